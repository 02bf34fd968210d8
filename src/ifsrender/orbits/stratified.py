"""Stratified points of a set, found by sharing them out down the tree of addresses."""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints, Points, Record, Records
from ifsrender.film.splats import consecutive_runs
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.maps.applying import State
from ifsrender.orbits.descent import descend, next_run
from ifsrender.orbits.edges import emit, follow_edge
from ifsrender.orbits.randomness import fraction, hashed
from ifsrender.orbits.tree import FIXED, Tree

# One level of an address that `draw` is following.
LEVEL_OF_PATH = np.dtype(
    [(name, "i8") for name in ("vertex", "node", "edge", "start", "count", "done")]
    + [("offset", "f8"), ("size", ("f8", 6))]
)

# Below this many cells, a superIFS's own realization gives way to the mean of all.
FINEST_DETAIL = 1 / 32
_MAX_ADDRESS_LENGTH = 2**16
_MAX_STRATIFIED_LENGTH = 256  # each level costs a pass over the points, and slow maps gain little
_STRIDE = 10125  # odd, and near the golden section of 2^14, so a run of tails is spread evenly


@helper
def _shrink(parent: Record, edge: Record, child: Record) -> float:
    """Follow two rows of the composed linear part, and return their size."""
    size = 0.0
    for row in range(2):
        for column in range(3):
            entry = 0.0
            for inner in range(3):
                entry += parent.size[3 * row + inner] * edge.stretch[3 * inner + column]
            child.size[3 * row + column] = entry
            size += abs(entry)
    return size


@kernel
def draw(
    tree: Tree,
    pieces: Records,
    runs: Records,
    shrink: NDArray[np.float64],
    axes: NDArray[np.float64],
    tails: NDArray[np.float64],
    key: uint64,
    path: Records,
    state: State,
    out: Points,
) -> None:
    """Fill each run of `out` with points of the set that its piece copies, in order of address.

    Going down, a piece's points are shared among its edges. That ends where it has shrunk by
    `shrink` or, in a fixed graph, has one point; `tails` (vertices, rows, 2^n) then stand for the
    rest of the address. Coming up, each edge's map takes its whole stretch of points at once.
    `axes` has each vertex's zero and unit; `path` and `state` are room to work in.
    """
    counter, last_lane = 0, tails.shape[2] - 1
    for index in range(len(pieces)):
        run: Record = runs[index]
        level: Record = path[0]
        level.vertex, level.node = pieces[index].vertex, pieces[index].node
        level.start, level.count, level.done = 0, run.count, 0
        for entry in range(6):
            level.size[entry] = 1.0 if entry % 4 == 0 else 0.5 if entry % 3 == 2 else 0.0
        counter += 1
        level.offset = fraction(hashed(key, counter))
        depth = 0
        while depth or level.done < level.count:
            if level.done == level.count:
                follow_edge(tree, level.edge, state, level.start, level.start + level.count)
                depth -= 1
                level = path[depth]
                continue
            edge, end = next_run(tree, level.vertex, level.done, level.count, level.offset)
            depth += 1
            child: Record = path[depth]
            child.edge, child.start, child.count = edge, level.start + level.done, end - level.done
            child.node, child.vertex = descend(tree, level.node, tree.edges[edge])
            counter += 1
            child.offset, child.done, level.done = fraction(hashed(key, counter)), 0, end
            is_small = _shrink(level, tree.edges[edge], child) <= 2 * shrink[index]
            level = child
            if is_small or depth + 1 == len(path) or (tree.screens == FIXED and level.count == 1):
                lane = np.int64(level.offset * tails.shape[2])
                for row in range(len(state)):
                    for k in range(level.count):
                        tail = uint64((lane + k * _STRIDE) & last_lane)
                        state[row, uint64(level.start + k)] = tails[uint64(level.vertex), row, tail]
                level.done = level.count
        emit(tree, state, run.count, axes[level.vertex], out, run.start)


def addressed(
    tree: Tree,
    pieces: Records,
    counts: Ints,
    shrink: Floats,
    axes: Floats,
    ends: Floats,
    key: np.uint64,
) -> Points:
    """`counts` points of each piece's set, one piece after another. See the `draw` kernel."""
    length = _MAX_STRATIFIED_LENGTH
    if tree.screens != FIXED:
        length = min(length + 2 * tree.warm_up, _MAX_ADDRESS_LENGTH)
    room = np.empty(length, LEVEL_OF_PATH), np.empty((tree.rows, counts.max(initial=0)))
    points = np.empty((tree.rows, counts.sum()), np.float32)
    draw(tree, pieces, consecutive_runs(counts), shrink, axes, ends, key, *room, points)
    return points
