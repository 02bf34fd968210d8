"""Where pieces meet, as set equations. For a tile, that is its boundary."""

import numpy as np

from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Boxes, Coloring, Equations, Graph
from ifsrender.maps.families.affine import identities
from ifsrender.maps.maps import joined
from ifsrender.scene.limits import MAX_NEIGHBOURS
from ifsrender.scene.model import Color
from ifsrender.systems.coloring import palette_of, pulls, spread
from ifsrender.systems.neighbours import Neighbours, neighbours_of
from ifsrender.systems.weights import even_weights, has_dimension_above

_AS_LARGE = 1e-6


def meeting_equations(equations: Equations, found: Neighbours) -> Equations:
    """A set for each neighbour: the part of the first set that the second meets."""
    links = found.links.take(np.argsort(found.links.parent, kind="stable"))
    maps = joined([equations.maps, identities(1, equations.maps.dimension)])[links.first]
    return Equations(links.parent, links.child, np.ones(len(maps)), links.first, maps)


def are_tiles(equations: Equations, found: Neighbours | None) -> bool:
    """Whether the pieces do not overlap, and their volumes add up to the whole's."""
    if not found or not found.is_complete or found.is_same.any() or not len(found.sets):
        return False
    return has_dimension_above(equations, equations.maps.dimension - _AS_LARGE)


def boundary_of(graph: Graph, color: Color) -> Graph:
    """Of the shown sets. Each neighbour's part of it has a colour."""
    found = (
        graph.boxes and not graph.variability and neighbours_of(graph.equations, graph.boxes)
    ) or None
    if not (found and found.is_complete and len(found.sets) <= MAX_NEIGHBOURS):
        reason = f"invertible affine maps whose pieces meet in at most {MAX_NEIGHBOURS:,} ways"
        raise SceneError(Problem(("boundary",), f"needs {reason}; give the maps' numbers exactly"))
    if not are_tiles(graph.equations, found):
        reason = (
            "its pieces overlap"
            if found.is_same.any()
            else "it has no area, and is its own boundary"
        )
        raise SceneError(Problem(("boundary",), f"needs a tile, and {reason}; remove boundary"))
    assert graph.boxes
    meetings, count = meeting_equations(graph.equations, found), len(found.sets)
    # A shown set that is in no other is the union of its pieces, and has no neighbours of its own.
    target, source = np.nonzero(
        np.array([each.vertex for each in graph.shown])[:, None] == found.sets[:, 0]
    )
    if len(np.unique(target)) < len(graph.shown):
        raise SceneError(
            Problem(("boundary",), "needs sets that are pieces of others; show only those")
        )
    same = identities(len(target), graph.equations.maps.dimension)
    equations = meetings.extended(Equations(target, source, np.ones(len(target)), source, same))
    equations = equations.weighted(even_weights(equations))
    gain = np.append(np.ones(len(meetings.share)), np.zeros(len(target)))
    angles = np.arctan2(*found.offsets[source, 1::-1].T)
    places = np.append(
        np.zeros(len(meetings.share)), spread(len(target))[np.argsort(np.argsort(angles))]
    )
    owners = np.append(found.sets[:, 0], [each.vertex for each in graph.shown])
    return Graph(
        equations,
        [each._replace(vertex=count + number) for number, each in enumerate(graph.shown)],
        4 * graph.warm_up,  # some edges cut only the other set
        graph.projection,
        Coloring(
            pulls(gain, places[:, None]), identities(len(graph.shown), 1).matrix, palette_of(color)
        ),
        Boxes(graph.boxes.center[owners], graph.boxes.half[owners]),
    )
