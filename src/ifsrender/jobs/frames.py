"""An animated scene as a still scene for each frame, all with one framing and one exposure."""

import secrets
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, TypeVar

import numpy as np

from ifsrender.errors import Problem, RenderWarning
from ifsrender.film.film import Film
from ifsrender.jobs.crew import Crew
from ifsrender.maps import affine
from ifsrender.planning.blur import exposed, framed
from ifsrender.planning.figure_checks import check_figure, check_steady_colorbar
from ifsrender.planning.page_layout import with_steady_page
from ifsrender.planning.plan import plan, subject_of
from ifsrender.planning.stills import still_at
from ifsrender.projections.camera import Rectangle
from ifsrender.runtime.diagnostics import check_reach
from ifsrender.runtime.drafts import Draft, size_within
from ifsrender.runtime.renderer import Renderer
from ifsrender.scene.model import Scene, with_keys
from ifsrender.scene.provenance import located
from ifsrender.scene.shutter import Shutter
from ifsrender.scene.styles import Style
from ifsrender.styles import style_of
from ifsrender.styles.style import tones_of
from ifsrender.subjects.subject import Subject
from ifsrender.tonemap.develop import held_steady, steady_white

_Result = TypeVar("_Result")

_KEPT_BYTES = 2**25  # little beside the rest, so that a long animation takes no more memory
_BYTES_A_FRAME = 2**17  # for its palette and its scene's own keys
_METERED_FRAMES = 8
_METERED_SIDE = 512
_METERED_SAMPLES = 10_000_000


@dataclass
class _Kept:
    """The stills and subjects that one process has made of an animation, for their own renders."""

    room: int  # in bytes
    frames: dict[int, tuple[Scene, Subject]] = field(default_factory=dict)


@lru_cache(maxsize=1)
def _kept_by_worker(animation: str, room: int) -> _Kept:
    return _Kept(room)


def _is_metered(still: Scene) -> bool:
    """Shapes have a white of their own, and a flame's brightness goes by the plane's units."""
    is_flame = [name for name, _ in still.tonemap] == ["flame"] and not still.figure
    return style_of(still).is_toned and not (still.is_silhouette or is_flame)


class Frames:
    """The stills of an animation, by number.

    With a `crew`, its workers compile and meter the frames. Each gets a copy of this object, with
    all that is settled so far, and keeps the subjects that it makes from one copy to the next.
    """

    def __init__(self, scene: Scene, threads: int | None, crew: Crew | None = None) -> None:
        assert scene.animate
        self.scene, self.threads, self._crew = scene, threads, crew
        self.numbers = scene.animate.numbers
        self._kept = _Kept(_KEPT_BYTES)
        self._token = secrets.token_hex(8)  # tells it from other animations
        spaced = np.linspace(self.numbers[0], self.numbers[-1], _METERED_FRAMES)
        self._metered: list[int] = np.unique(spaced.round().astype(int)).tolist()

    def __getstate__(self) -> dict[str, Any]:
        """For a worker, with its share of the room. Subjects hold addresses in this process."""
        room = _KEPT_BYTES // (self._crew.size if self._crew else 1)
        return vars(self) | {"threads": 1, "_crew": None, "_kept": room}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _kept=_kept_by_worker(state["_token"], state["_kept"]))

    def __getitem__(self, number: int) -> tuple[Scene, Subject | None]:
        """The still, and its subject if that is at hand from framing or metering."""
        return self._steady(number), self._kept.frames.pop(number, (None, None))[1]

    def settle(self, number: int) -> None:
        """Work out all that this frame shares with the others, so that no worker has to."""
        self._steady(number)

    def _steady(self, number: int) -> Scene:
        """The still with the animation's framing, page and exposure."""
        still = self._exposed(number)
        if still.figure:
            still = with_steady_page(still, self._some_framed)
        if _is_metered(still):
            white, stages = self._exposure
            tonemap = [
                own._replace(stage=own.stage.model_copy(update=metered))
                for own, metered in zip(still.tonemap, stages, strict=True)
            ]
            still = with_keys(still, "image", white=still.image.white or white)
            still = still.model_copy(update={"tonemap": tonemap})
        return still

    @cached_property
    def _some_framed(self) -> list[Scene]:
        """For a figure's page. Its faults are found here, before any frame is metered."""
        frames = [self.framed(number) for number in self._metered]
        check_steady_colorbar(frames[0])
        check_figure(frames[0], self._subject(self.numbers[0]).panel_count)
        return frames

    @cached_property
    def _usual_style(self) -> Style:
        """A set that passes through a line must not turn into a bar for that frame."""
        with warnings.catch_warnings(action="ignore", category=RenderWarning):
            first = self._subject(self.numbers[0]).usual_style
            is_same = (self._subject(each).usual_style == first for each in self._metered)
            return Style.named(first if first == "density" or all(is_same) else "density")

    def still(self, number: int) -> Scene:
        if number in self._kept.frames:
            return self._kept.frames[number][0]
        return still_at(self.scene, number)

    def _subject(self, number: int) -> Subject:
        """Kept for the frame's own render, while there is room."""
        if number in self._kept.frames:
            return self._kept.frames[number][1]
        still = self.still(number)
        subject = subject_of(still)
        if (room := self._kept.room - subject.memory - _BYTES_A_FRAME) > 0:
            self._kept.frames[number], self._kept.room = (still, subject), room
        return subject

    def framed(self, number: int) -> Scene:
        """The still in the animation's framing, but with an exposure of its own."""
        extent, still = self._extent, self.still(number)
        still = still.model_copy(update={"style": still.style or self._usual_style})
        return framed(still, extent)

    def _exposed(self, number: int) -> Scene:
        """The framed still, with a shutter if it has motion blur."""
        return exposed(self.framed(number), Shutter(self.scene, number, self._extent, self._token))

    @cached_property
    def _extent(self) -> Rectangle | None:
        """A rectangle around every frame's sets and streaks, unless the view needs none."""
        view, may_diverge = self.scene.view, False
        if self.scene.animate and self.scene.animate.is_morph:
            from ifsrender.morphing import divergence, flames, prepared  # which few animations need

            with warnings.catch_warnings(action="ignore", category=RenderWarning):
                prepared.check_blends(self.scene)
                first = self.still(self.numbers[0])
            view, may_diverge = first.view, not flames.is_flame(first)
            if not may_diverge:
                divergence.warn_of_divergence(self.scene)
        with warnings.catch_warnings(action="ignore", category=RenderWarning):
            if view.seen_through.domain:
                return self._subject(self.numbers[0]).extent
            if view.is_complete and not may_diverge:  # better told now than after many frames
                return None
            extents = self._of_each(self._extent_of, self.numbers)
            extents += map(self._extent_at, self._streak_ends())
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
        metered = self._of_each(self._metered_film, self._metered)
        metered = [(scene, film) for scene, film in metered if film.mass_in_view]
        if not metered:
            first = self.framed(self.numbers[0])
            check_reach(plan(first))  # which says where the set is, if it can
            message = "shows nothing in the frames that set the exposure; move or widen the view"
            raise located(first, Problem(("view",), message))
        white = steady_white([film for _, film in metered])
        tones = [tones_of(scene, film, film.white_density(white)) for scene, film in metered]
        return white, held_steady(tones, metered[0][0].tonemap)

    def _of_each(
        self, work: Callable[[int, Any], _Result], numbers: Sequence[int]
    ) -> list[_Result]:
        """What `work` gives for each frame's number and a count of threads."""
        if self._crew:
            return list(self._crew.map(work, numbers, len(numbers), home=int))
        return [work(number, self.threads) for number in numbers]

    def _extent_of(self, number: int, _: int | None) -> Rectangle:
        return self._subject(number).extent

    def _streak_ends(self) -> list[float]:
        """The moments, other than frames, at which a shutter opens or closes."""
        animate = self.scene.animate
        if not (animate and animate.blur and animate.sub_frames > 1):
            return []
        spans = (Shutter(self.scene, number, None).span for number in self.numbers)
        ends = {moment for span in spans for moment in span}
        if animate.loop:  # its last moment need not be like its first
            ends.add(self.numbers[0] - 1e-6)
        return sorted(ends - set(self.numbers))

    def _extent_at(self, moment: float) -> Rectangle:
        return subject_of(still_at(self.scene, moment)).extent

    def _metered_film(self, number: int, threads: int | None) -> tuple[Scene, Film]:
        subject, still = self._subject(number), self._exposed(number)
        samples = min(still.render.samples or _METERED_SAMPLES, _METERED_SAMPLES)
        small = Draft(size_within(still.image.size, _METERED_SIDE), 1, samples).of(still)
        with warnings.catch_warnings(action="ignore", category=RenderWarning):
            picture = Renderer(threads).render(small, subject)
        return picture.scene, picture.shown.film
