"""`boundary`: a set's boundary, as set equations. A tile's is where its neighbours meet it.

A piece is exposed if it reaches the convex hull of its whole neighbourhood, for that point is on
the boundary. Pieces at the rim of any gap are, once they are small beside it. So the boundary is
the addresses from which an exposed piece can always be reached.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.documents.limits import MAX_NEIGHBOURS
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Boxes, Coloring, Equations, Graph, Graphs
from ifsrender.maps import affine
from ifsrender.maps.families.affine import identities
from ifsrender.maps.maps import Maps, joined
from ifsrender.scene.model import Color, Scene
from ifsrender.subjects.attractor import Attractor
from ifsrender.systems.colors import palette_of, pulls, spread
from ifsrender.systems.compiler import Compiled
from ifsrender.systems.components import components
from ifsrender.systems.definition import with_unions
from ifsrender.systems.neighbours import Automaton, Neighbourhoods, Neighbours, State, neighbours_of
from ifsrender.systems.weights import Component, even_weights, has_dimension_above

_DIRECTIONS = 360
_MOST_ROUNDS = 300
_GRAZING = 1e-3  # of a set's size: a piece that comes so near the hull reaches it

_AS_LARGE = 1e-6


# The boundary of any set whose pieces meet in finitely many ways.


def boundary_automaton(
    equations: Equations, boxes: Boxes, found: Neighbours, vertices: list[int]
) -> Automaton | None:
    """Its first states are the boundaries of these sets. None if it has too many."""
    neighbourhoods = Neighbourhoods(equations, found.starts, found.links)
    if not (pieces := neighbourhoods.automaton(vertices)):
        return None
    hulls = _hulls(equations, boxes)
    is_kept = np.array([_is_exposed(each, found, hulls, boxes) for each in pieces.states])
    while (new := pieces.target[is_kept[pieces.source] & ~is_kept[pieces.target]]).size:
        is_kept[new] = True
    while (is_dead_end := is_kept & ~_has_move(pieces, is_kept)).any():
        is_kept &= ~is_dead_end
    number, moves = np.cumsum(is_kept) - 1, is_kept[pieces.target] & is_kept[pieces.source]
    return Automaton(
        [state for state, kept in zip(pieces.states, is_kept, strict=True) if kept],
        number[pieces.target[moves]],
        number[pieces.source[moves]],
        pieces.edge[moves],
    )


def _has_move(pieces: Automaton, is_kept: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return np.bincount(pieces.target, is_kept[pieces.source], len(is_kept)) > 0


def _hulls(equations: Equations, boxes: Boxes) -> list[Floats]:
    """Each set's farthest points (count, dimension), in many directions."""
    dimension = equations.maps.dimension
    directions = np.random.default_rng(0).normal(size=(dimension, _DIRECTIONS * dimension**2 // 4))
    hulls = [center[None] for center in boxes.center]
    reach = np.zeros((len(hulls), directions.shape[1]))
    for _ in range(_MOST_ROUNDS):
        before = reach.copy()
        for vertex in range(len(hulls)):
            edges = range(*equations.first_edge[vertex : vertex + 2])
            points = np.vstack(
                [affine.apply(equations.maps.affine[e], hulls[equations.source[e]]) for e in edges]
            )
            heights = points @ directions
            hulls[vertex] = points[np.unique(heights.argmax(axis=0))]
            reach[vertex] = heights.max(axis=0)
        if np.abs(reach - before).max() < 1e-4 * _GRAZING * boxes.half.max():
            break
    return hulls


def _is_exposed(state: State, found: Neighbours, hulls: list[Floats], boxes: Boxes) -> bool:
    from scipy.spatial import ConvexHull, QhullError  # slow to import

    vertex, neighbours = state
    others = [affine.apply(found.maps[each], hulls[found.sets[each, 1]]) for each in neighbours]
    points = np.vstack([hulls[vertex], *others]) - boxes.center[vertex]
    try:
        faces = ConvexHull(points).equations
    except QhullError:  # they are flat, and so all boundary
        return True
    heights = affine.apply(faces, points[: len(hulls[vertex])])
    return bool(heights.max() > -_GRAZING * (boxes.half[vertex].max() or np.ptp(points)))


# Boundaries, as set equations. A tile's is where its neighbours meet it.


def meeting_equations(equations: Equations, found: Neighbours) -> Equations:
    """A set for each neighbour: the part of the first set that the second meets."""
    links = found.links.take(np.argsort(found.links.parent, kind="stable"))
    maps = joined([equations.maps, identities(1, equations.maps.dimension)])[links.first]
    return Equations(links.parent, links.child, np.ones(len(maps)), links.first, maps)


def has_tiles(equations: Equations, found: Neighbours | None) -> bool:
    """Whether no two pieces are one, and some set's pieces add up to its volume."""
    if not found or not found.is_complete or found.is_same.any() or not len(found.sets):
        return False
    return has_dimension_above(equations, equations.maps.dimension - _AS_LARGE)


def are_tiles(equations: Equations, found: Neighbours | None) -> bool:
    """Whether every set is a tile, and comes again among its own pieces.

    Just then are copies of it surrounded by others, so that its neighbours hold all its boundary.
    """
    if not has_tiles(equations, found):
        return False
    values = affine.singular_values(equations.maps.affine)
    parts = [Component(equations, each, values) for each in components(equations)]
    volume = equations.maps.dimension - _AS_LARGE
    return not any(len(part.exits) or part.shrinks(volume) for part in parts)


def boundary_equations(graph: Graph, found: Neighbours) -> tuple[Equations, Ints] | None:
    """For sets that are not all tiles; and the set that each new one is a part of.

    The shown sets' boundaries come first. An edge's `written` is the one that it stands for.
    """
    assert graph.boxes
    shown = [each.vertex for each in graph.shown]
    if not (automaton := boundary_automaton(graph.equations, graph.boxes, found, shown)):
        return None
    maps, owners = graph.equations.maps[automaton.edge], [vertex for vertex, _ in automaton.states]
    return Equations(
        automaton.target, automaton.source, np.ones(len(maps)), automaton.edge, maps
    ), np.array(owners)


def boundary_of(graph: Graph, color: Color) -> Graph:
    """Of the shown sets."""
    graph = with_unions(graph)
    found = (
        graph.boxes and not graph.variability and neighbours_of(graph.equations, graph.boxes)
    ) or None
    if not (found and found.is_complete and len(found.sets) <= MAX_NEIGHBOURS):
        reason = f"invertible affine maps whose pieces meet in at most {MAX_NEIGHBOURS:,} ways"
        raise SceneError(Problem(("boundary",), f"needs {reason}; give the maps' numbers exactly"))
    if not has_tiles(graph.equations, found):
        reason = (
            "its pieces overlap"
            if found.is_same.any()
            else "it has no area, and is its own boundary"
        )
        raise SceneError(Problem(("boundary",), f"needs a tile, and {reason}; remove boundary"))
    parts = (_by_neighbours if are_tiles(graph.equations, found) else _by_exposure)(graph, found)
    assert graph.boxes
    return Graph(
        parts.equations,
        [each._replace(vertex=parts.first_shown + n) for n, each in enumerate(graph.shown)],
        4 * graph.warm_up,  # some edges cut only the other set
        graph.projection,
        Coloring(parts.color_transforms, identities(len(graph.shown), 1).matrix, palette_of(color)),
        Boxes(graph.boxes.center[parts.owners], graph.boxes.half[parts.owners]),
    )


class _Parts(NamedTuple):
    equations: Equations
    color_transforms: Maps
    owners: Ints  # the set that each is a part of the boundary of
    first_shown: int


def _by_neighbours(graph: Graph, found: Neighbours) -> _Parts:
    """Each neighbour's part has a colour."""
    meetings, shown = (
        meeting_equations(graph.equations, found),
        [each.vertex for each in graph.shown],
    )
    target, source = np.nonzero(np.array(shown)[:, None] == found.sets[:, 0])
    same = identities(len(target), graph.equations.maps.dimension)
    equations = meetings.extended(Equations(target, source, np.ones(len(target)), source, same))
    gain = np.append(np.ones(len(meetings.share)), np.zeros(len(target)))
    angles = np.arctan2(*found.offsets[source, 1::-1].T)
    places = np.append(
        np.zeros(len(meetings.share)), spread(len(target))[np.argsort(np.argsort(angles))]
    )
    return _Parts(
        equations.weighted(even_weights(equations)),
        pulls(gain, places[:, None]),
        np.append(found.sets[:, 0], shown),
        len(found.sets),
    )


def _by_exposure(graph: Graph, found: Neighbours) -> _Parts:
    """Each piece of a shown set has a colour."""
    boundary = boundary_equations(graph, found)
    if not boundary or len(boundary[1]) > MAX_NEIGHBOURS:
        message = f"has over {MAX_NEIGHBOURS:,} kinds of piece; show only the sets that are tiles"
        raise SceneError(Problem(("boundary",), message))
    equations, owners = boundary
    is_first = equations.target < len(graph.shown)
    places = np.zeros((len(is_first), 1))
    places[is_first] = spread(int(is_first.sum()))
    return _Parts(
        equations.weighted(even_weights(equations)),
        pulls(np.where(is_first, 0.0, 1.0), places),
        owners,
        0,
    )


# A tile's boundary, as the sets that its neighbour graph gives.


class TileBoundary(Attractor):
    def graphs_of(self, scene: Scene, compiled: Compiled) -> Graphs:
        return Graphs(boundary_of(compiled.graph, scene.color))

    @property
    def usual_style(self) -> str:
        return "ink"
