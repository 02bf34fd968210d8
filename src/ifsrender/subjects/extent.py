"""Finding the rectangle that the shown sets fill."""

from functools import partial

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.engine.packed_graph import PackedGraph, PackedGraphs
from ifsrender.engine.survey import finite, points_all_about, points_shown
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Graph, Group
from ifsrender.limit_sets.closure import Closure
from ifsrender.limit_sets.sampler import points_all_over, shown_witnesses
from ifsrender.maps import affine
from ifsrender.projections.camera import Rectangle, aim
from ifsrender.projections.extent import bulk, is_bounded, section_of_endless
from ifsrender.samplers.pieces.cut import rough_cut

_SURVEY_CELLS = 4096
_LOPSIDED = 15
_STRIP_CELLS = 512
_OUTERMOST = 0.001  # of points that are spread by size
_NEAR_TIPS = 0.01, 0.5  # of a set's size: how far out one must be to matter, and may be
_OUTSKIRTS = 0.05  # of the chaos game's points: they reach far in no set that goes on for ever


def extent(all_packed: PackedGraphs, rotate: float, orbit: tuple[float, float]) -> Rectangle:
    """The least rectangle that holds the sets; without a bound, one that holds most of the mass.

    `rotate` and `orbit` are the view's.
    """
    packed, group = all_packed.plain, all_packed.unpacked.group
    projection = packed.graph.projection
    if projection.domain:
        return projection.domain._replace(rotate=rotate, orbit=orbit)
    rotation = affine.rotation(rotate)
    seen = rotation @ affine.orbit(*orbit)[:2]
    framed = partial(Rectangle.between, rotate=rotate, orbit=orbit)

    # Without boxes, points of the sets tell.
    if not projection.is_affine:
        with np.errstate(all="ignore"):
            spots = projection.seen(finite(points_shown(all_packed)).T, affine.orbit(*orbit)).T
        if not finite(spots).size:
            raise SceneError(Problem(("view",), f"all of the set {projection.hidden_point}"))
        is_flame = packed.graph.equations.maps.needs_restarts
        return framed(*_of_points(rotation @ finite(spots), may_be_endless=is_flame))
    if group and group.periods:
        return framed(*_a_few_periods(group, rotation))
    if all_packed.limit_set and not packed.graph.boxes:
        return framed(*_of_limit_set(packed.graph, all_packed.limit_set, rotation))
    if not packed.graph.boxes or packed.graph.has_roomy_boxes:
        spots = seen[:, : packed.tree.color_row] @ finite(points_shown(all_packed))
        if packed.graph.equations.maps.is_affine:
            return framed(*bulk(spots, reaches_infinity=False))
        return framed(*_of_points(spots, may_be_endless=True))

    # Boxes may be loose, or askew to the view. Small pieces then hug the sets.
    boxes = packed.tree.boxes[packed.shown_pieces()["vertex"]]
    middle, reach = boxes[:, :3] @ seen.T, boxes[:, 3:] @ np.abs(seen.T)
    low, high = (middle - reach).min(axis=0), (middle + reach).max(axis=0)
    is_upright = np.isin(seen, (-1, 0, 1)).all() and packed.graph.has_tight_boxes
    if np.any(high - low < 1e-100) or (is_upright and not packed.graph.variability):
        return framed(low, high)
    return framed(*_hugged(packed, framed(low, high), low, high))


def _of_points(spots: Floats, may_be_endless: bool) -> tuple[Floats, Floats]:
    """The corners of a box about all the spots (2, count), or about most if some are far-flung."""
    if is_bounded(spots):
        return spots.min(axis=1), spots.max(axis=1)
    return bulk(spots, reaches_infinity=may_be_endless)


def _of_limit_set(graph: Graph, limit_set: PackedGraph, rotation: Floats) -> tuple[Floats, Floats]:
    """The whole of it, or a section if it goes on for ever."""
    spots = rotation @ finite(points_all_over(limit_set))
    distances = np.hypot(*spots - np.median(spots, axis=1, keepdims=True))
    ends = distances.max() < _LOPSIDED * np.median(distances) or is_bounded(spots, _OUTERMOST)
    if graph.equations.vertex_count > 1:
        # Points that go by size miss a lone point, such as one of a condensation set.
        shown = [each.vertex for each in graph.shown]
        by_address = rotation @ finite(np.hstack(list(points_all_about(graph, 2**14)[shown])))
        if is_bounded(by_address, _OUTSKIRTS):
            spots, ends = np.hstack([spots, by_address]), True
    if not ends:
        return section_of_endless(spots)
    # They also stop short of a thin cusp, but a witness is at its tip.
    tips = rotation @ shown_witnesses(limit_set)
    low, high = spots.min(axis=1, keepdims=True), spots.max(axis=1, keepdims=True)
    beyond = np.maximum(low - tips, tips - high).max(axis=0) / (high - low).max()
    spots = np.hstack([spots, tips[:, (beyond > _NEAR_TIPS[0]) & (beyond < _NEAR_TIPS[1])]])
    return spots.min(axis=1), spots.max(axis=1)


def _a_few_periods(group: Group, rotation: Floats) -> tuple[Floats, Floats]:
    """Of a lattice, or of a strip across its whole width. It is about the origin, if it can be."""
    period, closure = group.periods[0], Closure(_STRIP_CELLS, _STRIP_CELLS)
    top, bottom = group.points.T
    closure.close(group.elements, top / (bottom + 1e-100))
    (a, b), (_, d) = group.frame
    # In periods: along the first, and across it.
    spots = (a * closure.points[np.abs(closure.points) < 1e6] + b) / d / period
    middle = b / d / period if abs(b / d / period) > 3 else 0j
    if len(group.periods) == 2:
        side = 1.5 * max(map(abs, group.periods))
        center = rotation @ [(middle * period).real, (middle * period).imag]
        return center - side, center + side
    low, high = spots.imag.min(), spots.imag.max()
    half = max(high - low, 1.0 if high - low > 0.9 else 1.5)
    corners = (
        period * np.add.outer(middle.real + np.array([-half, half]), [1j * low, 1j * high]).ravel()
    )
    seen = rotation @ [corners.real, corners.imag]
    return seen.min(axis=1), seen.max(axis=1)


def _hugged(
    packed: PackedGraph, loose: Rectangle, low: Floats, high: Floats
) -> tuple[Floats, Floats]:
    """The boxes hold every realization, upright. Small pieces hug this one, at any angle."""
    camera = aim(loose, (_SURVEY_CELLS, _SURVEY_CELLS), stretch=True)
    shown = packed.shown_pieces(camera.center, camera.rotation)
    cover = rough_cut(packed, camera, shown)
    if cover.is_random or not len(cover.pieces):
        return low, high
    cell = (high - low) / _SURVEY_CELLS
    middle = (low + high) / 2 + cell * np.column_stack([cover.pieces["x"], -cover.pieces["y"]])
    reach = cell * np.column_stack([cover.pieces["reach_x"], cover.pieces["reach_y"]])
    return np.maximum(low, (middle - reach).min(0)), np.minimum(high, (middle + reach).max(0))
