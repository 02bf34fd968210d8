"""A 3-D set whose surface is sampled, for the solid style to light."""

import math
from functools import partial

import numpy as np

from ifsrender.arrays import Digits
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Equations
from ifsrender.maps import affine
from ifsrender.projections.camera import Camera, Rectangle, aim
from ifsrender.samplers.sampler import SamplerOptions
from ifsrender.samplers.solid.perspective import Eye, rough_cut_from
from ifsrender.samplers.solid.sampler import SolidSampler
from ifsrender.scene.model import Scene
from ifsrender.subjects.attractor import Attractor, misses_view
from ifsrender.subjects.subject import Work
from ifsrender.systems.compiler import Compiled
from ifsrender.systems.weights import evenly_weighted

_SAMPLES_A_PIXEL = 16  # they give the measure, and play no part in the picture
_SURVEY_CELLS = 4096  # along a side of the camera that finds the extent in perspective

NOT_IN_SPACE = Problem(("style",), "solid is for 3-D systems; use ink for a flat set")
HAS_NO_BOXES = Problem(
    ("style",), "solid needs affine maps that contract, not only on average; use ink"
)


class SolidBody(Attractor):
    """A 3-D attractor with boxes, whose sampler records the depth of its surface."""

    is_filled = False  # whether its sets are known to have volume

    def __init__(self, scene: Scene, compiled: Compiled | None = None) -> None:
        assert scene.style and scene.style.solid
        if scene.view.camera:
            message = "cannot go with style: solid; use view.orbit, and the style's perspective"
            raise SceneError(Problem(("view", "camera"), message))
        super().__init__(scene, compiled)
        if self.packed.graph.equations.maps.dimension != 3:
            raise SceneError(NOT_IN_SPACE)
        if not self.packed.graph.boxes:
            raise SceneError(HAS_NO_BOXES)
        centers, halves = np.hsplit(self.packed.tree.boxes[self.packed.shown_pieces()["vertex"]], 2)
        self.eye = Eye.on(
            (centers - halves).min(axis=0),
            (centers + halves).max(axis=0),
            scene.style.solid.perspective,
        )
        if self.eye.nearness:
            if scene.view.snap:
                raise SceneError(
                    Problem(("view", "snap"), "cannot go with perspective; use address")
                )
            self.extent = self._in_perspective(self.extent)

    def _in_perspective(self, flat: Rectangle) -> Rectangle:
        """The extent as the eye sees it, given the one without perspective."""
        side = 6 * self.eye.radius
        camera = aim(flat._replace(width=side, height=side), (_SURVEY_CELLS, _SURVEY_CELLS))
        pieces = rough_cut_from(self.eye, self.packed, camera).pieces
        middles = np.array([pieces["x"], -pieces["y"]])
        reach = np.array([pieces["reach_x"], pieces["reach_y"]])
        corners = np.array([(middles - reach).min(axis=1), (middles + reach).max(axis=1)])
        low, high = corners / camera.magnification + affine.rotation(flat.rotate) @ flat.center
        return Rectangle.between(low, high, flat.rotate, flat.orbit)

    def _even(self) -> Equations:
        """The set equations, weighted evenly over the set where written weights may not be."""
        assert self.compiled
        equations = self.packed.graph.equations
        if self.compiled.definition.has_default_weights or self.packed.graph.variability:
            return equations
        return evenly_weighted(equations)

    def seen(self, point: Digits, rotation: Digits) -> Digits:
        return self.eye.seen(point, rotation)

    def affine_sets(self) -> PackedGraph | None:
        return None if self.eye.nearness else super().affine_sets()

    def work(self, scene: Scene, camera: Camera) -> Work:
        if camera.digits:
            message = "is too narrow for a solid; keep it wider than 1e-12 of the set, or use ink"
            raise SceneError(Problem(("view",), message))
        options = SamplerOptions(scene.render.seed, fade=self.fade(scene, camera))
        usual = max(_SAMPLES_A_PIXEL, scene.render.quality or 0) * math.prod(scene.image.size)
        arguments = self.packed, camera, options, self.eye, self._even()
        sampler = partial(SolidSampler, *arguments, is_filled=self.is_filled)
        work = Work(sampler, scene.render.samples or max(round(usual), 10**6), self.packed.graph)
        if self.eye.nearness:
            return work
        return work._replace(misses_view=partial(misses_view, self.packed, camera))
