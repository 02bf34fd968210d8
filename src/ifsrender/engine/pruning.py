"""Which pieces of a superIFS hold any of its limit set, where pieces may be dropped or empty.

An edge *lives* at a node if it is kept there, and leads to a set that is not empty. Kernels follow
only those, and share a node's mass among them. `systems/extinction.py` works out the odds.

A kernel takes its `Pruning` as an argument of its own, which is None for all other systems. Numba
then leaves out the branches that use it, so those systems pay nothing.
"""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints, Record
from ifsrender.engine.tree import LEVEL, Tree, descend, member_vertex
from ifsrender.graph import Pruning
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.randomness import fraction, hashed

# A node's random numbers, beyond those of `tree.py`. The last two are followed by one for each map.
FIRST_LIVING, IS_EMPTY, LIFE, DOOMED_KEEP = 2**40, 2**41, 2**42, 2**43


@helper
def _coin(tree: Tree, node: int, counter: int) -> float:
    """One of a node's random numbers, from 0 to 1."""
    return fraction(hashed(hashed(tree.realization, node), counter))


@helper
def lives(tree: Tree, pruning: Pruning, node: int, edge: Record) -> bool:
    """Whether an edge lives at a node that does."""
    if edge.source:  # a condensation set is always there
        return True
    odds, written = pruning.odds, edge.written
    if len(pruning.lasts):
        depth = pruning.step - node // LEVEL + 1
        if depth >= len(pruning.lasts):
            return True
        if not pruning.lasts[depth, descend(tree, node, edge)[0] % LEVEL]:
            return False
    first = _coin(tree, node, FIRST_LIVING)
    is_lucky = _coin(tree, node, LIFE + written) < odds[written, 0]
    return bool((first < odds[written, 2]) & ((first >= odds[written, 1]) | is_lucky))


@helper
def living_mass(tree: Tree, pruning: Pruning, node: int, vertex: int) -> float:
    """The sum of the shares of a node's living edges."""
    total = 0.0
    for edge in range(tree.first_edge[vertex], tree.first_edge[vertex + 1]):
        total += tree.edges[edge].mass * lives(tree, pruning, node, tree.edges[edge])
    return total


@helper
def next_living_run(tree: Tree, pruning: Pruning, level: Record) -> tuple[int, int]:
    """As `next_run`, among the living edges of one level of an address in `stratified.py`."""
    if not level.done:
        level.total = living_mass(tree, pruning, level.node, level.vertex)
        level.next_edge, level.passed = tree.first_edge[level.vertex], 0.0
    while True:
        edge = level.next_edge
        level.next_edge += 1
        is_living = lives(tree, pruning, level.node, tree.edges[edge])
        level.passed += tree.edges[edge].mass * is_living
        if level.passed >= level.total:  # the same sum, so it is exact at the last that lives
            return edge, level.count
        end = int(np.ceil(level.passed / level.total * level.count - level.offset))
        if end > level.done:
            return edge, end


@kernel
def _share_out(tree: Tree, pruning: Pruning, steps: tuple[Ints, Ints, Ints], out: Floats) -> None:
    nodes, vertices, edges = steps
    total = 0.0
    for index in range(len(edges)):
        node, edge = nodes[index], tree.edges[edges[index]]
        if not index or node != nodes[index - 1]:
            total = living_mass(tree, pruning, node, vertices[index])
        out[index] = edge.mass / total if lives(tree, pruning, node, edge) else 0.0


def living_shares(
    tree: Tree, pruning: Pruning | None, nodes: Ints, vertices: Ints, edges: Ints
) -> Floats:
    """Each edge's share of the mass of its node, which has that vertex; 0 if it does not live."""
    shares: Floats = tree.edges["mass"][edges]
    if pruning:
        _share_out(tree, pruning, (nodes.copy(), vertices.copy(), edges.copy()), shares)
    return shares


def coins(tree: Tree, nodes: Ints, counters: Ints | int) -> Floats:
    """`_coin` for many nodes."""
    bits = hashed(hashed(tree.realization, nodes), np.broadcast_to(counters, nodes.shape))  # type: ignore[arg-type]
    return np.asarray((bits >> uint64(11)) * 2.0**-53)


@kernel
def find_lasting(
    tree: Tree, keep: Floats, empty: float, step: int, lasts: NDArray[np.bool_]
) -> None:
    """Fill in `Pruning.lasts`, which starts as False, from the bottom up.

    `keep` is each written map's chance of being kept, and `empty` that of an empty member.
    """
    has_condensation = len(tree.boxes) > len(tree.member_above) + 1
    lasts[-1] = True
    for depth in range(len(lasts) - 2, -1, -1):
        for screen in range(tree.screens):
            node = (step - depth) * LEVEL + screen
            if _coin(tree, node, IS_EMPTY) < empty:
                continue
            vertex = member_vertex(tree, node)
            for number in range(tree.first_edge[vertex], tree.first_edge[vertex + 1]):
                edge: Record = tree.edges[number]
                if edge.source or (
                    _coin(tree, node, LIFE + edge.written) < keep[edge.written]
                    and lasts[depth + 1, descend(tree, node, edge)[0] % LEVEL]
                ):
                    lasts[depth, screen] = True
                    break
        if not (has_condensation or lasts[depth].any()):
            return
