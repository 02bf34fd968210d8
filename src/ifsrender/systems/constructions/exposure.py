"""The boundary of any set whose pieces meet in finitely many ways.

A piece is exposed if it reaches the convex hull of its whole neighbourhood, for that point is on
the boundary. Pieces at the rim of any gap are, once they are small beside it. So the boundary is
the addresses from which an exposed piece can always be reached.
"""

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.graph import Boxes, Equations
from ifsrender.maps import affine
from ifsrender.systems.neighbourhoods import Automaton, Neighbourhoods, State
from ifsrender.systems.neighbours import Neighbours

_DIRECTIONS = 360
_MOST_ROUNDS = 300
_GRAZING = 1e-3  # of a set's size: a piece that comes so near the hull reaches it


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
