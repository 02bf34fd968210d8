"""An animated scene as a still scene for each frame, all with one framing and one exposure."""

import math
import warnings
from functools import cached_property

import numpy as np

from ifsrender.errors import RenderWarning
from ifsrender.maps import affine
from ifsrender.projections.camera import Rectangle
from ifsrender.rendering.plan import plan
from ifsrender.rendering.renderer import Renderer
from ifsrender.rendering.view import completed
from ifsrender.scene.loading import frame_of
from ifsrender.scene.model import Scene
from ifsrender.tonemap.develop import held_steady

_METERED_FRAMES = 8
_METERED_SIDE = 512
_METERED_SAMPLES = 10_000_000


class Frames:
    def __init__(self, scene: Scene, threads: int | None) -> None:
        assert scene.animate
        self.scene, self.threads = scene, threads
        self.values = scene.animate.values()

    def __getitem__(self, number: int) -> Scene:
        still = self._framed(number)
        if still.is_silhouette:
            return still  # shapes have a white of their own
        white, stages = self._exposure
        image = still.image.model_copy(update={"white": still.image.white or white})
        tonemap = [
            own._replace(stage=own.stage.model_copy(update=metered))
            for own, metered in zip(still.tonemap, stages, strict=True)
        ]
        return still.model_copy(update={"image": image, "tonemap": tonemap})

    def _still(self, number: int) -> Scene:
        return frame_of(self.scene, number, self.values[number])

    def _framed(self, number: int) -> Scene:
        still = self._still(number)
        if not self._extent:
            return still
        view = still.view
        if view.seen_through.has_far_side:
            view = view.model_copy(update={"orbit": view.orbit or self._extent.orbit})
        return still.model_copy(update={"view": completed(view, self._extent)})

    @cached_property
    def _extent(self) -> Rectangle | None:
        """A rectangle that holds the sets in every frame, unless the view needs none."""
        view = self.scene.view
        with warnings.catch_warnings(action="ignore", category=RenderWarning):
            if not view.seen_through.is_flat:
                return plan(self._still(0)).extent
            if view.is_complete:
                return None
            extents = [plan(self._still(number)).extent for number in range(len(self.values))]
        centers = np.array([each.center for each in extents])
        halves = np.array([(each.width, each.height) for each in extents]) / 2
        turns = np.array([affine.rotation(each.rotate) for each in extents])
        seen = centers @ turns[0].T
        center = turns[0].T @ ((seen - halves).min(axis=0) + (seen + halves).max(axis=0)) / 2
        reach = np.abs(np.einsum("nij,nj->ni", turns, centers - center)) + halves
        (x, y), (width, height) = center.tolist(), (2 * reach.max(axis=0)).tolist()
        return extents[0]._replace(center=(x, y), width=width, height=height)

    @cached_property
    def _exposure(self) -> tuple[float, list[dict[str, float]]]:
        """Metered once, on small renders of a few frames."""
        films = []
        for number in np.unique(np.linspace(0, len(self.values) - 1, _METERED_FRAMES).round()):
            still = self._framed(int(number))
            shrink = max(1.0, max(still.image.size) / _METERED_SIDE)
            size = tuple(math.ceil(side / shrink) for side in still.image.size)
            image = still.image.model_copy(update={"size": size, "supersample": 1})
            samples = min(still.render.samples or _METERED_SAMPLES, _METERED_SAMPLES)
            sampling = still.render.model_copy(update={"samples": samples})
            small = still.model_copy(update={"image": image, "render": sampling})
            with warnings.catch_warnings(action="ignore", category=RenderWarning):
                films.append(Renderer(self.threads).render(small).film)
        return held_steady(films, self.scene.tonemap)
