"""Steps down the tree of addresses."""

import math

import numpy as np
from numpy import int64, uint64
from numpy.typing import NDArray

from ifsrender.arrays import Record, Records
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.orbits.tree import FIXED, INFINITE, Tree
from ifsrender.randomness import fraction, hashed

LEVEL = 2**32  # a V-variable node is LEVEL · (step − level) + screen

_JUST_BELOW_ONE = 1 - 2.0**-53


@helper
def next_run(tree: Tree, vertex: int, done: int, count: int, offset: float) -> tuple[int, int]:
    """Share `count` points among a vertex's edges: point k takes the edge at (k + offset)/count.

    Returns the edge of point `done`, and the first point after it that takes another.
    """
    place = min((done + offset) / count, _JUST_BELOW_ONE)
    edge = uint64(tree.guide[uint64(vertex), uint64(int64(place * tree.guide.shape[1]))])
    while place >= tree.edges[edge].above:
        edge += uint64(1)
    end = math.ceil(min(tree.edges[edge].above * count - offset, float(count)))
    return int(int64(edge)), max(end, done + 1)


@helper
def member_vertex(tree: Tree, node: int) -> int:
    place = fraction(hashed(hashed(tree.realization, node), 0))
    vertex = 1
    for member in range(len(tree.member_above) - 1):
        vertex += place >= tree.member_above[member]
    return vertex


@kernel
def choose_members(tree: Tree, pieces: Records) -> None:
    """Set each piece's vertex from its node, in a superIFS."""
    for index in range(len(pieces)):
        piece: Record = pieces[index]
        piece.vertex = member_vertex(tree, piece.node)


@helper
def descend(tree: Tree, node: int, edge: Record) -> tuple[int, int]:
    """The node and the vertex of the set that `edge` leads to from `node`."""
    if tree.screens == FIXED:
        return edge.source, edge.source
    bits = hashed(hashed(tree.realization, node), edge.written + 1)
    if tree.screens == INFINITE:
        child = int64(bits)
    else:
        screen = (int64(bits >> uint64(32)) * tree.screens) >> 32
        child = (node & -LEVEL) - LEVEL + screen
    return int(child), member_vertex(tree, int(child))


@kernel
def descend_each(
    tree: Tree, edges: NDArray[np.int64], nodes: NDArray[np.int64], vertices: NDArray[np.int64]
) -> None:
    """Move each node, and its vertex, down its edge."""
    for index in range(len(edges)):
        nodes[index], vertices[index] = descend(tree, nodes[index], tree.edges[edges[index]])
