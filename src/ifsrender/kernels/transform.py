"""Applying one map to a stretch of points."""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from ifsrender.arrays import Record, Records
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.jit.pointers import at, call
from ifsrender.kernels.layout import Points, State, Tree

Index = int | np.int64  # a plain 0 would make Numba compile a copy for that literal


@helper
def transform(map_: Record, state: State, row: Index, start: Index, end: int) -> None:
    """Map the columns from `start` up to `end` in place. Their coordinates begin at `row`."""
    first, step = row * state.shape[1] + start, state.shape[1]
    xs, ys, zs = at(state, first), at(state, first + step), at(state, first + 2 * step)
    call(map_.apply, (map_.constants, xs, ys, zs, end - start))


@kernel
def transform_each(maps: Records, chosen: NDArray[np.int64], state: State) -> None:
    """Map each column in place, by its chosen map."""
    start = row = np.int64(0)
    for end in range(1, len(chosen) + 1):
        if end == len(chosen) or chosen[end] != chosen[start]:
            transform(maps[chosen[start]], state, row, start, end)
            start = np.int64(end)


@helper
def follow_edge(tree: Tree, edge: int, state: State, start: int, end: int) -> None:
    """Take points of an edge's source to its piece: position, colour and address."""
    transform(tree.maps[edge], state, np.int64(0), start, end)
    transform(tree.shades[edge], state, tree.color_row, start, end)
    if tree.address_row:
        below, mass = tree.edges[edge].below, tree.edges[edge].mass
        for k in range(uint64(start), uint64(end)):
            state[uint64(tree.address_row), k] = below + mass * state[uint64(tree.address_row), k]


@helper
def emit(
    tree: Tree, state: State, count: int, frame: NDArray[np.float64], out: Points, start: int
) -> None:
    """Copy points to `out` from `start`. `frame` is their zero (x, y, z) and their unit."""
    first = uint64(start)
    for row in range(len(state)):
        zero = frame[row] if row < tree.color_row else 0.0
        scale = 1 / frame[3] if row < tree.color_row else 1.0
        for k in range(uint64(count)):
            out[row, first + k] = (state[row, k] - zero) * scale
