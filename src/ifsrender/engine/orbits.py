"""The two ways to find points on the sets: forwards along orbits, or down from an address."""

import numpy as np

from ifsrender.arrays import Floats, Ints, Points, Records
from ifsrender.engine.tables import Tables
from ifsrender.film.splats import consecutive_runs
from ifsrender.kernels.draw import draw
from ifsrender.kernels.layout import LEVEL_OF_PATH
from ifsrender.kernels.walk import walk

# Below this many cells, a superIFS's own realization gives way to the mean of all.
FINEST_DETAIL = 1 / 32

_FEWEST_LANES = 16
_MAX_ADDRESS_LENGTH = 2**16
_MAX_STRATIFIED_LENGTH = 256  # each level costs a pass over the points, and slow maps gain little


class Orbits:
    """Chaos games side by side, with as many points on each set."""

    def __init__(self, tables: Tables, key: np.uint64, most_points: int, most_work: int) -> None:
        """Hold about `most_points` in all, or fewer if warming them up exceeds `most_work`."""
        graph = tables.graph
        self.tree, self.random = tables.tree, np.random.default_rng(key)
        vertices, dimension = graph.equations.vertex_count, self.tree.color_row
        lanes = max(_FEWEST_LANES, min(most_points, most_work // max(graph.warm_up, 1)) // vertices)
        self.lanes = 1 << lanes.bit_length() - 1
        self.shuffle = np.tile(self.random.permutation(self.lanes).astype(np.uint32), 2)
        self.state = np.full((2, vertices, tables.rows, self.lanes), 0.5)
        if graph.boxes:
            self.positions[:] = graph.boxes.center[..., None]
        else:  # bi-affine maps contract on the unit square only; chance avoids poles
            self.positions[:] = self.random.uniform(0.25, 0.75, (vertices, dimension, self.lanes))
        if graph.equations.maps.has_basin:  # it may be anywhere; strays get lost
            self.positions[..., ::2] = 4 * self.positions[..., ::2] - 2
        self.advance(graph.warm_up)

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
        walk(self.tree, self.state, self.shuffle, steps, key, starts, axes, out)


def tails(tables: Tables, key: np.uint64) -> Floats:
    """Independent points of every set, which end the addresses that `addressed` follows."""
    return Orbits(tables, key, most_points=2**14, most_work=2**22).state[0]


def addressed(
    tables: Tables,
    pieces: Records,
    counts: Ints,
    shrink: Floats,
    axes: Floats,
    ends: Floats,
    key: np.uint64,
) -> Points:
    """`counts` points of each piece's set, one piece after another. See the `draw` kernel."""
    length = _MAX_STRATIFIED_LENGTH
    if tables.graph.variability:
        length = min(length + 2 * tables.graph.warm_up, _MAX_ADDRESS_LENGTH)
    room = np.empty(length, LEVEL_OF_PATH), np.empty((tables.rows, counts.max(initial=0)))
    points = np.empty((tables.rows, counts.sum()), np.float32)
    draw(tables.tree, pieces, consecutive_runs(counts), shrink, axes, ends, key, *room, points)
    return points
