"""The graph of a fractal transformation: each x's address in the source, read in the target."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.constructions.transformation.interval import IntervalIfs, systems_of
from ifsrender.projections.camera import Camera
from ifsrender.scene.model import Scene
from ifsrender.shapes import Layer
from ifsrender.srgb import looked_up
from ifsrender.stopping import check_stop
from ifsrender.subjects.shapes import Shapes
from ifsrender.subjects.subject import Work, check_flat
from ifsrender.systems.colors import palette_of

_LINE_WIDTH = 1 / 320  # of the picture
_MOST_POINTS = 2**16
_HALVINGS = 44  # of a pixel: what is still apart after these is a jump


def transformed(
    source: IntervalIfs, mask: float, target: IntervalIfs, error: float, xs: Floats
) -> Floats:
    """The transformation at `xs`, to within `error`. The mask point itself takes the first map."""
    error = min(max(error / float(target.high - target.low), 1e-16), 0.1)
    letters = []
    for _ in range(math.ceil(math.log(error) / math.log(target.steepest))):
        letters.append(xs > mask)
        xs = source.preimages(letters[-1].astype(np.int64), xs)
    ys = np.full(len(xs), float(target.low + target.high) / 2)
    for each in reversed(letters):
        ys = target.images(each.astype(np.int64), ys)
    return ys


def _traced(function: Callable[[Floats], Floats], xs: Floats, camera: Camera) -> Floats:
    """Points (count, 2) of a rising graph, from those at `xs`, with more where it is steep."""
    points = np.column_stack([xs, function(xs)])
    for _ in range(_HALVINGS):
        check_stop()
        cells = camera.to_cells(points)
        low, high = np.minimum(cells[:-1], cells[1:]), np.maximum(cells[:-1], cells[1:])
        is_near = ((high >= -camera.half) & (low <= 3 * camera.half)).all(axis=1)
        gaps = np.flatnonzero(is_near & ((high - low).max(axis=1) > camera.supersample))
        if not len(gaps) or len(points) + len(gaps) > _MOST_POINTS:
            break
        middles = (points[gaps, 0] + points[gaps + 1, 0]) / 2
        points = np.insert(points, gaps + 1, np.column_stack([middles, function(middles)]), axis=0)
    return points


class TransformationGraph(Shapes):
    """The graph as a line that is broken at its jumps. It is traced anew for each view."""

    def __init__(self, scene: Scene) -> None:
        check_flat(scene.view)
        self.source, mask, self.target, _ = systems_of(scene)
        self.mask = float(mask)
        xs, ys = ((float(each.low), float(each.high)) for each in (self.source, self.target))
        corners = np.array([[[x, y] for x in xs for y in ys]])
        super().__init__(scene.view, [Layer("points", 0, corners, np.ones((1, 3), np.float32))])

    def work(self, scene: Scene, camera: Camera) -> Work:
        # Start with a point for each half pixel of the x's in view.
        reach = np.abs(np.linalg.inv(camera.linear)[0]) @ camera.half
        ends = camera.center[0] + np.array([-reach, reach])
        left, right = ends.clip(float(self.source.low), float(self.source.high))
        xs = np.linspace(left, right, min(2 * max(scene.image.size), _MOST_POINTS // 2) + 1)
        error = 0.05 / camera.magnification
        function = partial(transformed, self.source, self.mask, self.target, error)
        points = _traced(function, xs, camera)

        # Keep a point for each cell that the graph enters, and those on either side of a jump.
        cells = camera.to_cells(points)
        is_jump = np.abs(np.diff(cells, axis=0)).max(axis=1) > camera.supersample
        is_new = np.diff(np.floor(cells), axis=0).any(axis=1)
        kept = np.flatnonzero(np.append(True, is_new) | np.append(is_jump, True))

        # Join each to the next, or before a jump to itself.
        following = np.where(np.append(is_jump, True)[kept], kept, np.roll(kept, -1))
        strokes = np.stack([points[kept], points[following]], axis=1)
        colors = looked_up(np.linspace(0, 1, len(kept))[:, None], palette_of(scene.color))
        width = max(1.0, _LINE_WIDTH * max(scene.image.size))
        line = Layer("line", 0, strokes, colors.astype(np.float32), width)
        return Shapes(scene.view, [line]).work(scene, camera)
