"""Taking a stretch of points along an edge."""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from ifsrender.arrays import Points
from ifsrender.jit.declarations import helper
from ifsrender.maps.applying import State, transform
from ifsrender.orbits.tree import Tree


@helper
def follow_edge(tree: Tree, edge: int, state: State, start: int, end: int, key: uint64) -> None:
    """Take points of an edge's source to its piece: position, colour and address."""
    transform(tree.maps, edge, state, np.int64(0), (start, end), key)
    transform(tree.shades, edge, state, tree.color_row, (start, end), key)
    if tree.address_row:
        below, mass = tree.edges[edge].below, tree.edges[edge].mass
        for k in range(uint64(start), uint64(end)):
            state[uint64(tree.address_row), k] = below + mass * state[uint64(tree.address_row), k]


@helper
def emit(
    tree: Tree, state: State, count: int, axes: NDArray[np.float64], out: Points, start: int
) -> None:
    """Copy points to `out` from `start`. `axes` is their zero (x, y, z) and their unit."""
    first = uint64(start)
    for row in range(len(state)):
        zero = axes[row] if row < tree.color_row else 0.0
        scale = 1 / axes[3] if row < tree.color_row else 1.0
        for k in range(uint64(count)):
            out[row, first + k] = (state[row, k] - zero) * scale
