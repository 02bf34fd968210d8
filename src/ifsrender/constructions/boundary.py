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

_DIRECTIONS = 360  # in which a hull is measured in the plane; space gets more
_MOST_ROUNDS = 300  # for the hulls to settle
_GRAZING = 1e-3  # of a set's size: a piece that comes so near the hull reaches it

_AS_LARGE = 1e-6  # a dimension this near the space's own counts as equal to it


# Exposed pieces: the boundary of any set whose pieces meet in finitely many ways.


def _boundary_automaton(
    equations: Equations, boxes: Boxes, neighbours: Neighbours, vertices: list[int]
) -> Automaton | None:
    """The automaton of the addresses on the boundary, or None if it has too many states.

    Its first states are the boundaries of the sets `vertices`.
    """
    neighbourhoods = Neighbourhoods(equations, neighbours.starts, neighbours.links)
    if not (pieces := neighbourhoods.automaton(vertices)):
        return None
    hulls = _hulls(equations, boxes)

    # Keep the states from which an exposed one can be reached.
    is_kept = np.array([_is_exposed(each, neighbours, hulls, boxes) for each in pieces.states])
    while (new := pieces.target[is_kept[pieces.source] & ~is_kept[pieces.target]]).size:
        is_kept[new] = True

    # Drop those that no endless address goes through.
    while (is_dead_end := is_kept & ~_has_move(pieces, is_kept)).any():
        is_kept &= ~is_dead_end

    # Number the rest afresh.
    number = np.cumsum(is_kept) - 1
    moves = is_kept[pieces.target] & is_kept[pieces.source]
    return Automaton(
        [state for state, kept in zip(pieces.states, is_kept, strict=True) if kept],
        number[pieces.target[moves]],
        number[pieces.source[moves]],
        pieces.edge[moves],
    )


def _has_move(pieces: Automaton, is_kept: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Whether each state has a piece whose state is kept."""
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


def _is_exposed(state: State, neighbours: Neighbours, hulls: list[Floats], boxes: Boxes) -> bool:
    """Whether a piece reaches the convex hull of itself and its neighbourhood."""
    from scipy.spatial import ConvexHull, QhullError  # slow to import

    vertex, neighbourhood = state
    others = [
        affine.apply(neighbours.maps[each], hulls[neighbours.sets[each, 1]])
        for each in neighbourhood
    ]
    points = np.vstack([hulls[vertex], *others]) - boxes.center[vertex]
    try:
        faces = ConvexHull(points).equations
    except QhullError:  # they are flat, and so all boundary
        return True
    heights = affine.apply(faces, points[: len(hulls[vertex])])
    return bool(heights.max() > -_GRAZING * (boxes.half[vertex].max() or np.ptp(points)))


# Boundaries as set equations, and as a graph to draw.


def meeting_equations(equations: Equations, neighbours: Neighbours) -> Equations:
    """Equations with a set for each neighbour: the part of its first set that its second meets."""
    links = neighbours.links.take(np.argsort(neighbours.links.parent, kind="stable"))
    maps = joined([equations.maps, identities(1, equations.maps.dimension)])[links.first]
    return Equations(links.parent, links.child, np.ones(len(maps)), links.first, maps)


def has_tiles(equations: Equations, neighbours: Neighbours | None) -> bool:
    """Whether no two pieces are one, and some set's pieces add up to its volume."""
    if (
        not neighbours
        or not neighbours.is_complete
        or neighbours.is_same.any()
        or not len(neighbours.sets)
    ):
        return False
    return has_dimension_above(equations, equations.maps.dimension - _AS_LARGE)


def are_tiles(equations: Equations, neighbours: Neighbours | None) -> bool:
    """Whether every set is a tile, and comes again among its own pieces.

    Just then are copies of it surrounded by others, so that its neighbours hold all its boundary.
    """
    if not has_tiles(equations, neighbours):
        return False
    values = affine.singular_values(equations.maps.affine)
    parts = [Component(equations, each, values) for each in components(equations)]
    volume = equations.maps.dimension - _AS_LARGE
    return not any(len(part.exits) or part.shrinks(volume) for part in parts)


def boundary_equations(graph: Graph, neighbours: Neighbours) -> tuple[Equations, Ints] | None:
    """The boundary's equations where not all sets are tiles, and the set that each is part of.

    The shown sets' boundaries come first. An edge's `written` is the one that it stands for. None
    if there are too many states.
    """
    assert graph.boxes
    shown = [each.vertex for each in graph.shown]
    if not (automaton := _boundary_automaton(graph.equations, graph.boxes, neighbours, shown)):
        return None
    maps = graph.equations.maps[automaton.edge]
    owners = [vertex for vertex, _ in automaton.states]
    shares = np.ones(len(maps))
    equations = Equations(automaton.target, automaton.source, shares, automaton.edge, maps)
    return equations, np.array(owners)


def _boundary_of(graph: Graph, color: Color) -> Graph:
    """The graph that draws the shown sets' boundaries. Raises `SceneError` if there is no tile."""
    graph = with_unions(graph)
    neighbours = None
    if graph.boxes and not graph.variability:
        neighbours = neighbours_of(graph.equations, graph.boxes)
    if not (neighbours and neighbours.is_complete and len(neighbours.sets) <= MAX_NEIGHBOURS):
        reason = f"invertible affine maps whose pieces meet in at most {MAX_NEIGHBOURS:,} ways"
        raise SceneError(Problem(("boundary",), f"needs {reason}; give the maps' numbers exactly"))
    if not has_tiles(graph.equations, neighbours):
        reason = (
            "its pieces overlap"
            if neighbours.is_same.any()
            else "it has no area, and is its own boundary"
        )
        raise SceneError(Problem(("boundary",), f"needs a tile, and {reason}; remove boundary"))
    if are_tiles(graph.equations, neighbours):
        parts = _by_neighbours(graph, neighbours)
    else:
        parts = _by_exposure(graph, neighbours)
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
    """The parts of a boundary, as sets. The whole boundaries start at vertex `first_shown`."""

    equations: Equations
    color_transforms: Maps
    owners: Ints  # the set that each is a part of the boundary of
    first_shown: int


def _by_neighbours(graph: Graph, neighbours: Neighbours) -> _Parts:
    """A tile's boundary, as the parts where its neighbours meet it, each in its own colour."""
    meetings = meeting_equations(graph.equations, neighbours)
    shown = [each.vertex for each in graph.shown]

    # Add a set for each whole boundary: the union of its parts.
    target, source = np.nonzero(np.array(shown)[:, None] == neighbours.sets[:, 0])
    same = identities(len(target), graph.equations.maps.dimension)
    equations = meetings.extended(Equations(target, source, np.ones(len(target)), source, same))

    # Colour the parts in the order of their neighbours around the tile.
    gain = np.append(np.ones(len(meetings.share)), np.zeros(len(target)))
    angles = np.arctan2(*neighbours.offsets[source, 1::-1].T)
    on_palette = np.append(
        np.zeros(len(meetings.share)), spread(len(target))[np.argsort(np.argsort(angles))]
    )
    return _Parts(
        equations.weighted(even_weights(equations)),
        pulls(gain, on_palette[:, None]),
        np.append(neighbours.sets[:, 0], shown),
        len(neighbours.sets),
    )


def _by_exposure(graph: Graph, neighbours: Neighbours) -> _Parts:
    """A boundary by its exposed pieces, with a colour for each piece of a shown set."""
    boundary = boundary_equations(graph, neighbours)
    if not boundary or len(boundary[1]) > MAX_NEIGHBOURS:
        message = f"has over {MAX_NEIGHBOURS:,} kinds of piece; show only the sets that are tiles"
        raise SceneError(Problem(("boundary",), message))
    equations, owners = boundary
    is_first = equations.target < len(graph.shown)
    on_palette = np.zeros((len(is_first), 1))
    on_palette[is_first] = spread(int(is_first.sum()))
    return _Parts(
        equations.weighted(even_weights(equations)),
        pulls(np.where(is_first, 0.0, 1.0), on_palette),
        owners,
        0,
    )


class TileBoundary(Attractor):
    """The boundaries of the shown sets, drawn as the attractor of a graph of their own."""

    def graphs_of(self, scene: Scene, compiled: Compiled) -> Graphs:
        return Graphs(_boundary_of(compiled.graph, scene.color))

    @property
    def usual_style(self) -> str:
        return "ink"
