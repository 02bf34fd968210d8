"""An animated scene as a still scene for each frame, all with one framing and one exposure."""

import warnings
from functools import cached_property

import numpy as np

from ifsrender.errors import RenderWarning
from ifsrender.maps import affine
from ifsrender.planning.page_layout import with_steady_page
from ifsrender.planning.plan import subject_of
from ifsrender.projections.camera import Rectangle
from ifsrender.runtime.drafts import Draft, size_within
from ifsrender.runtime.renderer import Renderer
from ifsrender.scene.loader import frame_of
from ifsrender.scene.model import Scene, with_keys
from ifsrender.scene.styles import Style
from ifsrender.styles import style_of
from ifsrender.styles.style import tones_of
from ifsrender.subjects.subject import Subject
from ifsrender.tonemap.develop import held_steady, steady_white

_KEPT_BYTES = 2**27
_BYTES_A_FRAME = 2**17  # for its palette and its scene's own keys
_METERED_FRAMES = 8
_METERED_SIDE = 512
_METERED_SAMPLES = 10_000_000


class Frames:
    """The stills of an animation, by number."""

    def __init__(self, scene: Scene, threads: int | None) -> None:
        assert scene.animate
        self.scene, self.threads = scene, threads
        self.values = scene.animate.values()
        self._kept: dict[int, tuple[Scene, Subject]] = {}
        self._room = _KEPT_BYTES
        spaced = np.linspace(0, len(self.values) - 1, _METERED_FRAMES)
        self._metered: list[int] = np.unique(spaced.round().astype(int)).tolist()

    def __getitem__(self, number: int) -> tuple[Scene, Subject | None]:
        """The still, and its subject if that is at hand from framing or metering."""
        still = self.framed(number)
        if still.figure:
            still = with_steady_page(still, self._some_framed)
        if style_of(still).is_toned and not still.is_silhouette:  # shapes have a white of their own
            white, stages = self._exposure
            tonemap = [
                own._replace(stage=own.stage.model_copy(update=metered))
                for own, metered in zip(still.tonemap, stages, strict=True)
            ]
            still = with_keys(still, "image", white=still.image.white or white)
            still = still.model_copy(update={"tonemap": tonemap})
        return still, self._kept.pop(number, (None, None))[1]

    @cached_property
    def _some_framed(self) -> list[Scene]:
        return [self.framed(number) for number in self._metered]

    @cached_property
    def _usual_style(self) -> Style:
        """A set that passes through a line must not turn into a bar for that frame."""
        with warnings.catch_warnings(action="ignore", category=RenderWarning):
            first = self._subject(0).usual_style
            is_same = (self._subject(each).usual_style == first for each in self._metered)
            return Style.named(first if first == "density" or all(is_same) else "density")

    def still(self, number: int) -> Scene:
        if number in self._kept:
            return self._kept[number][0]
        return frame_of(self.scene, number, self.values[number])

    def _subject(self, number: int) -> Subject:
        """Kept for the frame's own render, while there is room."""
        if number in self._kept:
            return self._kept[number][1]
        still = self.still(number)
        subject = subject_of(still)
        if (room := self._room - subject.memory - _BYTES_A_FRAME) > 0:
            self._kept[number], self._room = (still, subject), room
        return subject

    def framed(self, number: int) -> Scene:
        """The still in the animation's framing, but with an exposure of its own."""
        extent, still = self._extent, self.still(number)
        still = still.model_copy(update={"style": still.style or self._usual_style})
        if not extent or still.view.address or still.view.snap:  # each frame finds its own centre
            return still
        view = still.view
        if view.seen_through.hidden_set:  # the default orbit follows the set, and must not move
            view = view.model_copy(update={"orbit": view.orbit or extent.orbit})
        return still.model_copy(update={"view": style_of(still).completed(view, extent)})

    @cached_property
    def _extent(self) -> Rectangle | None:
        """A rectangle that holds the sets in every frame, unless the view needs none."""
        view = self.scene.view
        with warnings.catch_warnings(action="ignore", category=RenderWarning):
            if view.seen_through.domain:
                return self._subject(0).extent
            if view.is_complete:
                return None
            extents = [self._subject(number).extent for number in range(len(self.values))]
        centers = np.array([each.center for each in extents])
        halves = np.array([(each.width, each.height) for each in extents]) / 2
        rotations = np.array([affine.rotation(each.rotate) for each in extents])
        seen = centers @ rotations[0].T
        center = rotations[0].T @ ((seen - halves).min(axis=0) + (seen + halves).max(axis=0)) / 2
        reach = np.abs(np.einsum("nij,nj->ni", rotations, centers - center)) + halves
        (x, y), (width, height) = center.tolist(), (2 * reach.max(axis=0)).tolist()
        return extents[0]._replace(center=(x, y), width=width, height=height)

    @cached_property
    def _exposure(self) -> tuple[float, list[dict[str, float]]]:
        """The white, and each stage's automatic values, from small renders of a few frames."""
        pictures = []
        for number in self._metered:
            subject, still = self._subject(number), self.framed(number)
            samples = min(still.render.samples or _METERED_SAMPLES, _METERED_SAMPLES)
            small = Draft(size_within(still.image.size, _METERED_SIDE), 1, samples).of(still)
            with warnings.catch_warnings(action="ignore", category=RenderWarning):
                pictures.append(Renderer(self.threads).render(small, subject))
        films = [each.shown.film for each in pictures]
        white = steady_white(films)
        tones = [
            tones_of(each.scene, film, film.white_density(white))
            for each, film in zip(pictures, films, strict=True)
        ]
        return white, held_steady(tones, self.scene.tonemap)
