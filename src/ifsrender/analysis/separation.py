"""Proving that the pieces of any maps that have bounds are disjoint."""

import numpy as np

from ifsrender.graph import Graph
from ifsrender.orbits.pieces import PIECE, Splitter, edgeless_lens, matrices
from ifsrender.orbits.tree import tree_of

_PLACES = 2**14
_ROUNDS = 12
_SPARSER = 17  # a sample tells whether there are too many pairs to list


def are_disjoint(graph: Graph) -> bool:
    """By ever smaller boxes about each set's pieces. In space, their shadows are tried."""
    from scipy.spatial import KDTree  # slow to import

    equations = graph.equations
    if not graph.boxes or graph.variability or len(equations.share) > _PLACES // 16:
        return False
    family = equations.maps.closed_family
    split, room = (
        Splitter(tree_of(equations, boxes=graph.boxes), family),
        np.empty(2 * _PLACES, PIECE),
    )
    lens = edgeless_lens(np.eye(2) * 1e6 / (graph.boxes.half.max() or 1))
    pieces = np.zeros(len(equations.share), PIECE)
    matrices(pieces, "place")[:] = equations.maps.matrix
    pieces["vertex"], pieces["node"], pieces["facet"] = (
        equations.source,
        equations.source,
        range(len(pieces)),
    )
    reach = 1e6
    for _ in range(_ROUNDS):
        if (finer := split(pieces, lens, reach, np.inf, room)) is None:
            return False
        edge = finer["facet"]
        middles = np.column_stack([finer["x"], finer["y"], 4e6 * equations.target[edge]])
        tree = KDTree(middles)
        near = tree.query_ball_point(middles[::_SPARSER], 2 * reach + 1, np.inf, return_length=True)
        if _SPARSER * near.sum() > 64 * _PLACES:  # as in a cusp
            break
        first, second = tree.query_pairs(2 * reach + 1, np.inf, output_type="ndarray").T
        meets = edge[first] != edge[second]
        for axis in "xy":
            meets &= (
                np.abs(finer[axis][first] - finer[axis][second])
                <= finer[f"reach_{axis}"][first] + finer[f"reach_{axis}"][second] + 1e-3
            )
        if not meets.any():
            return True
        pieces, reach = finer[np.union1d(first[meets], second[meets])], reach / 3
    return False
