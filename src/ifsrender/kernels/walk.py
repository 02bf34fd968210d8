"""The chaos game, on many orbits side by side."""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from ifsrender.arrays import Points
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.kernels.layout import Tree
from ifsrender.kernels.transform import emit, follow_edge
from ifsrender.kernels.tree import fraction, hashed, next_run
from ifsrender.maps.applying import State


@helper
def _rescue(state: State, far: float, returns: bool, key: uint64) -> None:
    """Hold runaway points at `far`, in their direction. A lost orbit goes on from a sound one."""
    lanes, strays = state.shape[1], 0
    for lane in range(uint64(lanes)):
        strays += not abs(state[0, lane]) + abs(state[1, lane]) <= far
    if not strays:
        return
    for lane in range(lanes):
        size = abs(state[0, lane]) + abs(state[1, lane])
        if returns and far < size < np.inf:
            state[0, lane] *= far / size
            state[1, lane] *= far / size
        elif not size <= far:
            other = np.int64(fraction(hashed(key, lane + 2)) * lanes)
            if abs(state[0, other]) + abs(state[1, other]) < (np.inf if returns else far):
                for row in range(len(state)):
                    state[row, lane] = state[row, other]


@kernel
def walk(
    tree: Tree,
    orbits: NDArray[np.float64],
    shuffle: NDArray[np.uint32],
    steps: int,
    key: uint64,
    starts: NDArray[np.int64],
    axes: NDArray[np.float64],
    out: Points,
) -> None:
    """Advance `orbits` (2, vertices, rows, lanes) from its first half, by an even number of steps.

    Every set has points of its own. In a step they become images of those of the sets that it is
    made of, so the graph need not be strongly connected. Each edge gets a stretch of lanes, so its
    map runs as a vector loop; the orbits are dealt to the lanes afresh, by a random rotation of
    `shuffle`, which is a permutation of the lanes written twice over. The points of a vertex whose
    start is not negative go to `out` from there.
    """
    vertices, rows, lanes = orbits.shape[1:]
    for step in range(steps):
        for vertex in range(vertices):
            stream = hashed(key, step * vertices + vertex)
            offset, turn = fraction(stream), uint64(fraction(hashed(stream, 1)) * lanes)
            new = orbits[1 - (step & 1), vertex]
            done = np.int64(0)
            while done < lanes:
                edge, end = next_run(tree, vertex, int(done), lanes, offset)
                old = orbits[step & 1, tree.edges[edge].source]
                for row in range(uint64(rows)):
                    for lane in range(uint64(done), uint64(end)):
                        new[row, lane] = old[row, shuffle[turn + lane]]
                follow_edge(tree, edge, new, int(done), end)
                done = np.int64(end)
            _rescue(new, tree.far, tree.returns_from_far, stream)
            if starts[vertex] >= 0:
                emit(tree, new, lanes, axes, out, starts[vertex] + step * lanes)
