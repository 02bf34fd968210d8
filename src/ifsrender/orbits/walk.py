"""The chaos game, on many orbits side by side."""

from typing import NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints, Points
from ifsrender.jit.compiler import kernel
from ifsrender.orbits.descent import next_run
from ifsrender.orbits.edges import emit, follow_edge
from ifsrender.orbits.rescue import rescue
from ifsrender.orbits.tree import Tree
from ifsrender.randomness import fraction, hashed

_FEWEST_LANES = 16


class _Recording(NamedTuple):
    """Where the points go."""

    starts: Ints  # of each vertex's in `out`, or −1 to drop them
    axes: Floats
    out: Points


@kernel
def _walk(
    tree: Tree,
    orbits: Floats,
    shuffle: NDArray[np.uint32],
    steps: int,
    key: uint64,
    record: _Recording,
) -> None:
    """Advance `orbits` (2, vertices, rows, lanes) from its first half, by an even number of steps.

    Every set has points of its own. In a step they become images of those of the sets that it is
    made of, so the graph need not be strongly connected. Each edge gets a stretch of lanes, so its
    map runs as a vector loop; the orbits are dealt to the lanes afresh, by a random rotation of
    `shuffle`, which is a permutation of the lanes written twice over.
    """
    (vertices, rows, lanes), (starts, axes, out) = orbits.shape[1:], record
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
                follow_edge(tree, edge, new, int(done), end, ~stream)
                done = np.int64(end)
            rescue(tree, new, int(np.int64(0)), lanes, stream)
            if starts[vertex] >= 0:
                emit(tree, new, lanes, axes, out, starts[vertex] + step * lanes)


class Orbits:
    """Chaos games side by side, with as many points on each set."""

    def __init__(self, tree: Tree, key: np.uint64, most_points: int, most_work: int) -> None:
        """Hold about `most_points` in all, or fewer if warming them up exceeds `most_work`."""
        self.tree, self.random = tree, np.random.default_rng(key)
        vertices, dimension = tree.vertex_count, tree.color_row
        lanes = max(_FEWEST_LANES, min(most_points, most_work // max(tree.warm_up, 1)) // vertices)
        self.lanes = 1 << lanes.bit_length() - 1
        self.shuffle = np.tile(self.random.permutation(self.lanes).astype(np.uint32), 2)
        self.state = np.full((2, vertices, tree.rows, self.lanes), 0.5)
        if tree.is_bounded:
            self.positions[:] = tree.boxes[:, :dimension, None]
        else:  # bi-affine maps contract on the unit square only; chance avoids poles
            self.positions[:] = self.random.uniform(0.25, 0.75, (vertices, dimension, self.lanes))
        if tree.has_basin:  # it may be anywhere; strays get lost
            self.positions[..., ::2] = 4 * self.positions[..., ::2] - 2
        self.advance(tree.warm_up)

    @property
    def positions(self) -> Floats:
        """Shape (vertices, dimension, lanes)."""
        return self.state[0, :, : self.tree.color_row]

    def advance(self, steps: int) -> None:
        unrecorded = np.full(self.state.shape[1], -1)
        self._walk(steps + steps % 2, unrecorded, np.ones(4), np.empty((0, 0), np.float32))

    def record(self, vertices: Ints, count: int, axes: Floats) -> tuple[Points, Ints]:
        """`count` or more further points of each vertex, and where each vertex's start."""
        steps = -(-count // (2 * self.lanes)) * 2
        starts = np.full(self.state.shape[1], -1)
        starts[vertices] = np.arange(len(vertices)) * steps * self.lanes
        points = np.empty((self.state.shape[2], len(vertices) * steps * self.lanes), np.float32)
        self._walk(steps, starts, axes, points)
        # A step's lanes are in the order of the edges, so a part of one would favour the first.
        for start in starts[vertices] + count // self.lanes * self.lanes:
            last = points[:, start : start + self.lanes * bool(count % self.lanes)]
            last[:] = last[:, self.shuffle[: last.shape[1]]]
        return points, starts[vertices]

    def _walk(self, steps: int, starts: Ints, axes: Floats, out: Points) -> None:
        key = self.random.integers(2**64, dtype=np.uint64)
        _walk(self.tree, self.state, self.shuffle, steps, key, _Recording(starts, axes, out))


def tails(tree: Tree, key: np.uint64) -> Floats:
    """Independent points of every set, which end the addresses that `addressed` follows."""
    return Orbits(tree, key, most_points=2**14, most_work=2**22).state[0]
