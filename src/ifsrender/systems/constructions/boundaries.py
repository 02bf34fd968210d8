"""Boundaries, as set equations. A tile's is where its neighbours meet it."""

from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Ints
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Boxes, Coloring, Equations, Graph
from ifsrender.maps import affine
from ifsrender.maps.families.affine import identities
from ifsrender.maps.maps import Maps, joined
from ifsrender.scene.limits import MAX_NEIGHBOURS
from ifsrender.scene.model import Color
from ifsrender.systems.coloring import palette_of, pulls, spread
from ifsrender.systems.constructions.exposure import boundary_automaton
from ifsrender.systems.neighbours import Neighbours, neighbours_of
from ifsrender.systems.showing import with_unions
from ifsrender.systems.structure import components
from ifsrender.systems.weights import Component, even_weights, has_dimension_above

_AS_LARGE = 1e-6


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
        Coloring(parts.shades, identities(len(graph.shown), 1).matrix, palette_of(color)),
        Boxes(graph.boxes.center[parts.owners], graph.boxes.half[parts.owners]),
    )


class _Parts(NamedTuple):
    equations: Equations
    shades: Maps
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
