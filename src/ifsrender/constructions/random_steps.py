"""The steps of a random construction, which show doomed pieces too, for as long as they last."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Ints
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.pruning import DOOMED_KEEP, IS_EMPTY, LIFE, coins, living_shares
from ifsrender.engine.tree import descend_each
from ifsrender.systems.extinction import living_chances

EMPTY = 0  # as a piece's vertex: it has taken an empty member


class Generation(NamedTuple):
    """The pieces of one step."""

    nodes: Ints
    vertices: Ints
    is_doomed: NDArray[np.bool_]  # for V = ∞: the piece's line ends at some later step


def first_generation(packed: PackedGraph) -> Generation:
    """The shown sets."""
    shown, variability = packed.shown_pieces(), packed.graph.variability
    is_doomed = np.full(len(shown), bool(variability and variability.is_dead))
    return _with_members(packed, shown["node"].copy(), shown["vertex"].copy(), is_doomed)


def next_generation(packed: PackedGraph, pieces: Generation) -> tuple[Ints, Ints, Generation]:
    """The copies that the pieces keep: each one's parent and edge, and the copies themselves."""
    equations, variability, tree = packed.graph.equations, packed.graph.variability, packed.tree
    assert variability
    assert variability.branching
    filled = np.flatnonzero(pieces.vertices != EMPTY)
    parents, edges = equations.edges_of(pieces.vertices[filled])
    is_copy = equations.source[edges] == 0
    parents, edges = filled[parents[is_copy]], edges[is_copy]
    nodes, vertices, is_doomed = (each[parents] for each in pieces)

    # For V = ∞, a copy that does not live was either dropped, or kept and is doomed.
    written = equations.written[edges]
    keep = variability.branching.keep[written]
    if variability.screens:
        is_kept = coins(tree, nodes, LIFE + written) < keep
    else:
        life = keep * variability.survival
        is_doomed |= living_shares(tree, packed.pruning, nodes, vertices, edges) == 0
        is_kept = ~is_doomed | (
            coins(tree, nodes, DOOMED_KEEP + written) * (1 - life) < keep - life
        )
    nodes, vertices, edges = nodes[is_kept], vertices[is_kept], edges[is_kept]
    descend_each(tree, edges, nodes, vertices)
    return parents[is_kept], edges, _with_members(packed, nodes, vertices, is_doomed[is_kept])


def _with_members(
    packed: PackedGraph, nodes: Ints, vertices: Ints, is_doomed: NDArray[np.bool_]
) -> Generation:
    """These pieces, whose `vertices` are so far the members that they would have if they lived."""
    variability = packed.graph.variability
    if variability and (branching := variability.branching):
        draws = coins(packed.tree, nodes, IS_EMPTY)
        if variability.screens:
            vertices[draws < branching.empty] = EMPTY
        elif is_doomed.any():
            dying = branching.chances - living_chances(branching, variability.survival)
            above = np.cumsum([branching.empty, *dying[branching.chances > 0]])
            vertices[is_doomed] = np.searchsorted(above / above[-1], draws[is_doomed], "right")
    return Generation(nodes, vertices, is_doomed)
