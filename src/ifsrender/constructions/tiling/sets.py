"""A curved system's sets, made ready to be tiles: in one family, bounded, and weighted by area."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.engine.survey import points_of_sets, typical_stretch
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Boxes, Coloring, Equations, Graph
from ifsrender.maps.maps import Maps
from ifsrender.projections.extent import is_bounded
from ifsrender.systems.colors import pulls

_POINTS = 2**16  # of all the sets together
_PROBES = 256  # of them, at which a map's stretch is measured
_ROOM = 1.08  # a box is this many times as wide as its set's points


class BoxedSets(NamedTuple):
    """The sets in a chart where they are bounded. It is the plane, unless they reach infinity."""

    graph: Graph  # black, as each tile has a colour of its own
    to_plane: Floats  # the matrix of the map from that chart
    points: Floats  # (vertices, count, 2), spread about evenly
    boxes: Boxes  # about those points, so not proven
    may_have_area: bool


def boxed_sets(graph: Graph) -> BoxedSets:
    """The graph's sets. They are refused if they cannot be tiles in its projection."""
    maps = _in_one_family(graph)
    family = maps.closed_family
    equations = replace(graph.equations, maps=maps).weighted(np.ones(len(maps)))

    def survey(equations: Equations) -> Floats:
        count = max(_POINTS // equations.vertex_count, 4 * _PROBES)
        return points_of_sets(equations, 2 * graph.warm_up, count, graph.projection).mT

    # Move the sets away from infinity, if they reach it.
    to_plane = family.identities(1)[0]
    points = survey(equations)
    if not all(is_bounded(each.T) for each in points):
        to_chart = family.away_from_infinity(points[:, : 4 * _PROBES].reshape(-1, 2).T)
        to_plane = family.inverted(to_chart)
        moved = family.composed(to_chart, family.composed(maps.matrix, to_plane))
        equations = replace(equations, maps=Maps.of(family, moved))
        points = survey(equations)

    # A set holds the fixed point of each of its own maps, which orbits may never come near.
    loops = np.flatnonzero(equations.source == equations.target)
    tips = np.array([family.attracting(each) for each in equations.maps.matrix[loops]])
    if not (np.isfinite(tips).all() and all(is_bounded(each.T) for each in points)):
        message = "cannot be made with maps that do not shrink the attractor to points"
        raise SceneError(Problem(("tiling",), f"{message}; make each of them contract"))
    outline = points.copy()
    outline[equations.source[loops], np.arange(len(loops)) % points.shape[1]] = tips.reshape(-1, 2)

    # Weigh the pieces by area. There is none if they fall short even at their greatest stretch.
    gains = _area_gains(equations, points)
    filled = np.bincount(equations.target, _piece_areas(equations, gains.max(axis=1)))
    equations = equations.weighted(_piece_areas(equations, gains.mean(axis=1)))
    points = survey(equations)
    boxes = _about(np.hstack([outline, points]), family.is_round)
    black = pulls(np.zeros(len(maps)), np.zeros((len(maps), 3)))
    drawn = replace(
        graph,
        equations=equations,
        warm_up=2 * graph.warm_up,
        coloring=Coloring(black, np.eye(3, 4)[None]),
        boxes=boxes,
        typical_stretch=typical_stretch(equations, points.mT),
    )
    return BoxedSets(drawn, to_plane, points, boxes, bool(filled.max() > 0.99))


def _in_one_family(graph: Graph) -> Maps:
    """The maps as members of their own curved family, which must be any globe's."""
    maps, projection = graph.equations.maps, graph.projection
    family = projection.family
    if not maps.is_affine:
        own = maps.in_one_family()
        if own and projection.can_cut(own.closed_family):
            return own
    elif family and (matrices := family.of_affine(maps.affine)) is not None:
        return Maps.of(family, matrices)
    advice = "tile the disc by affine or projective maps, and the sphere by Möbius maps"
    raise SceneError(Problem(("view", "projection"), f"does not suit these maps; {advice}"))


def _area_gains(equations: Equations, points: Floats) -> Floats:
    """How each map scales areas, at some points of its source: shape (edges, probes)."""
    edges = np.repeat(np.arange(len(equations.share)), _PROBES)
    probes = points[equations.source, :_PROBES].reshape(-1, 2)
    size = np.ptp(points, axis=1).max() or 1.0
    linear = jacobians(partial(equations.maps.apply, edges), probes, size)
    return np.abs(np.linalg.det(linear)).reshape(-1, _PROBES) + 1e-30


def _piece_areas(equations: Equations, gains: Floats) -> Floats:
    """Each piece's area over its target's, if each map scaled areas by its one gain."""
    areas = np.ones(equations.vertex_count)
    for _ in range(64):
        areas += np.bincount(equations.target, gains * areas[equations.source])
        areas /= areas.max()
    return gains * areas[equations.source] / areas[equations.target]


def _about(points: Floats, is_round: bool) -> Boxes:
    """A box about each set's points (vertices, count, 2); if round, about a disc about them."""
    low, high = points.min(axis=1), points.max(axis=1)
    center, half = (low + high) / 2, (high - low) / 2
    if is_round:
        half[:] = np.linalg.norm(points - center[:, None], axis=2).max(axis=1, keepdims=True)
    return Boxes(center, half + (_ROOM - 1) * (half.max() or 1.0))


def jacobians(
    image: Callable[[Floats], Floats], points: Floats, size: float, step: float = 1e-6
) -> Floats:
    """The derivatives (count, 2, 2) of a map at points of a set of this size, by differences."""
    middles = image(points)
    moves = [image(points + step * size * axis) - middles for axis in np.eye(2)]
    return np.stack(moves, axis=-1) / (step * size)
