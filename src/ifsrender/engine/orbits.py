"""The chaos game on many orbits side by side, with transitions, opacities and restarts."""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64
from numpy.typing import DTypeLike, NDArray

from ifsrender.arrays import Floats, Ints, Points
from ifsrender.engine.tree import Tree, emit, follow_edge, next_run, rescue
from ifsrender.graph import Chain
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper, subroutine
from ifsrender.jit.pointers import at
from ifsrender.maps.application import State
from ifsrender.randomness import fraction, hashed
from ifsrender.stopping import check_stop

_SLOT_BITS = 8
_LOST = 1e10  # flam3's

Lanes = NDArray[np.uint32]

_FEWEST_LANES = 16


# What a walk does beside following edges: transitions, opacities, a final map and restarts.


class PackedChain(NamedTuple):
    above: NDArray[np.uint32]  # each edge's chances added up, of 2³¹; empty without transitions
    guide: NDArray[np.uint8]  # (edges, slots): the choice at each even step of those
    opacity: Floats  # or empty
    final: int  # the vertex, or −1
    restarts: bool


def packed_chain(
    chain: Chain | None = None, vertices: int = 0, restarts: bool = False
) -> PackedChain:
    chances, opacity, has_final = chain or (None, None, False)
    sums = np.ones((0, 1)) if chances is None else np.cumsum(chances, axis=1)
    above = np.rint(sums / sums[:, -1:] * 2**31).astype(
        np.uint32, order="C"
    )  # or the walk compiles anew
    steps = np.arange(2**_SLOT_BITS) << 31 - _SLOT_BITS
    guide = np.array([np.searchsorted(row, steps, "right") for row in above], np.uint8)
    return PackedChain(
        above,
        guide.reshape(-1, len(steps)),
        np.zeros(0) if opacity is None else opacity,
        vertices - 1 if has_final else -1,
        restarts,
    )


@subroutine
def deal(chain: PackedChain, first_edge: int, counts: Lanes, piles: Lanes, key: uint64) -> None:
    """Put each lane in the pile of the edge that it takes next.

    The lanes are in the order of their last edges, and `counts` says how many took each. It
    becomes the piles' heights. The further rows of `piles` are room to work in.
    """
    size = len(counts)
    draws, before = piles[size], at(piles, (size + 1) * piles.shape[1])
    for lane in range(uint64(piles.shape[1])):
        draws[lane] = hashed(key, lane + uint64(2)) >> uint64(33)
    for last in range(size):
        before[last], counts[last] = counts[last], 0
    done = uint64(0)
    for last in range(size):
        row = uint64(first_edge + last)
        for lane in range(done, done + uint64(before[last])):
            choice = uint64(chain.guide[row, uint64(draws[lane] >> uint32(31 - _SLOT_BITS))])
            while draws[lane] >= chain.above[row, choice]:
                choice += uint64(1)
            piles[choice, counts[choice]] = lane
            counts[choice] += uint32(1)
        done += uint64(before[last])


@helper
def mark_lost(state: State) -> int:
    """Make NaN of the points that are too far out, so that they are not drawn, and count them."""
    lost = 0
    for lane in range(uint64(state.shape[1])):
        is_sound = (abs(state[0, lane]) <= _LOST) & (abs(state[1, lane]) <= _LOST)
        state[0, lane] = state[0, lane] if is_sound else np.nan
        lost += not is_sound
    return lost


@helper
def restart(state: State, dimension: int, key: uint64) -> None:
    """Put the marked points anywhere between −1 and 1."""
    for lane in range(state.shape[1]):
        if np.isnan(state[0, lane]):
            for row in range(dimension):
                state[row, lane] = 2 * fraction(hashed(key, 3 * lane + row)) - 1


# The chaos game, on many orbits side by side.


_UNCHAINED = packed_chain()


class _Lanes(NamedTuple):
    orbits: Floats  # (2, vertices, rows, lanes)
    shuffle: Lanes  # a permutation of the lanes, written twice over
    counts: Lanes  # with transitions: how many lanes of each vertex took each of its edges last
    piles: Lanes
    drawn: Floats  # (rows, lanes): room for the final map


class _Recording(NamedTuple):
    """Where the points go."""

    starts: Ints  # of each vertex's in `out`, or −1 to drop them
    axes: Floats
    out: Points  # with opacities, it has one more row for them
    lost: Ints  # of each vertex's points there, those that stand for an orbit that was lost


class Recorded(NamedTuple):
    points: Points
    each: int  # how many every set has
    starts: Ints  # of each set's
    kept: Floats  # the share of each set's that are not lost


@kernel
def _walk(
    tree: Tree, chain: PackedChain, lanes_of: _Lanes, steps: int, key: uint64, record: _Recording
) -> None:
    """Advance the orbits from their first half, by an even number of steps.

    Every set has points of its own. In a step they become images of those of the sets that it is
    made of, so the graph need not be strongly connected. Each edge gets a stretch of lanes, so its
    map runs as a vector loop; the orbits are dealt to the lanes afresh, by a random rotation of
    the shuffle, or else by the transitions.
    """
    orbits, shuffle, counts, piles, drawn = lanes_of
    (vertices, rows, lanes), (starts, axes, out, lost) = orbits.shape[1:], record
    for step in range(steps):
        for vertex in range(vertices):
            stream = hashed(key, step * vertices + vertex)
            offset, rotation = fraction(stream), np.int64(fraction(hashed(stream, 1)) * lanes)
            new, first_edge = orbits[1 - (step & 1), vertex], tree.first_edge[vertex]
            is_drawn, place = starts[vertex] >= 0, starts[vertex] + step * lanes
            if len(chain.above):
                deal(chain, first_edge, counts[vertex], piles, stream)
            done, edge = np.int64(0), first_edge - 1
            while done < lanes:
                if len(chain.above):
                    edge += 1
                    end = int(done + np.int64(counts[vertex, edge - first_edge]))
                    if end == done:
                        continue
                    taken = at(piles, (edge - first_edge) * lanes)
                else:
                    edge, end = next_run(tree, vertex, int(done), lanes, offset)
                    taken = at(shuffle, rotation + done)
                for row in range(rows):
                    source = (step & 1) * vertices + tree.edges[edge].source
                    old, to = at(orbits, (source * rows + row) * lanes), at(new, row * lanes + done)
                    for k in range(end - done):
                        to[k] = old[taken[k]]
                follow_edge(tree, edge, new, int(done), end, ~stream)
                if is_drawn and len(chain.opacity):
                    weights, opacity = at(out, rows * out.shape[1] + place), chain.opacity[edge]
                    for k in range(done, end):
                        weights[k] = opacity
                done = np.int64(end)
            strays = 0
            if chain.restarts:
                strays = mark_lost(new)
            else:
                rescue(tree, new, int(np.int64(0)), lanes, stream)
            if is_drawn:
                if chain.final >= 0:
                    _through_final(tree, chain.final, new, drawn, hashed(~stream, -1))
                emit(tree, drawn if chain.final >= 0 else new, lanes, axes, out, place)
                lost[vertex] += strays
            if strays:
                restart(new, tree.color_row, hashed(~stream, -2))


@helper
def _through_final(tree: Tree, vertex: int, state: State, drawn: State, key: uint64) -> None:
    (rows, lanes), edge = state.shape, tree.first_edge[vertex]
    old, new, chance = at(state, 0), at(drawn, 0), tree.edges[edge].mass
    for k in range(rows * lanes):
        new[k] = old[k]
    follow_edge(tree, edge, drawn, int(np.int64(0)), lanes, key)
    for row in range(rows if chance < 1 else 0):
        mapped, plain = at(drawn, row * lanes), at(state, row * lanes)
        for lane in range(lanes):
            first, second = mapped[lane], plain[lane]  # both are read, or this would be a branch
            mapped[lane] = first if fraction(hashed(~key, lane)) < chance else second


class Orbits:
    """Chaos games side by side, with as many points on each set."""

    def __init__(
        self,
        tree: Tree,
        key: np.uint64,
        most_points: int,
        most_work: int,
        chain: PackedChain = _UNCHAINED,
    ) -> None:
        """Hold about `most_points` in all, or fewer if warming them up exceeds `most_work`."""
        self.tree, self.chain, self.random = tree, chain, np.random.default_rng(key)
        vertices, dimension = tree.vertex_count - (chain.final >= 0), tree.color_row
        lanes = max(_FEWEST_LANES, min(most_points, most_work // max(tree.warm_up, 1)) // vertices)
        self.lanes = 1 << lanes.bit_length() - 1
        self.shuffle = np.tile(self.random.permutation(self.lanes).astype(np.uint32), 2)
        self.state = np.full((2, vertices, tree.rows, self.lanes), 0.5)
        if chain.restarts:
            self.state[0] = self.random.random(self.state.shape[1:])
            self.positions[:] = 2 * self.positions - 1
        elif tree.is_bounded:
            self.positions[:] = tree.boxes[:, :dimension, None]
        else:  # bi-affine maps contract on the unit square only; chance avoids poles
            self.positions[:] = self.random.uniform(0.25, 0.75, (vertices, dimension, self.lanes))
        if tree.has_basin and not chain.restarts:  # it may be anywhere; strays get lost
            self.positions[..., ::2] = 4 * self.positions[..., ::2] - 2
        counts = self._first_counts() if len(chain.above) else np.zeros((0, 0), np.uint32)
        piles = np.zeros(
            (counts.shape[1] + 2 + counts.shape[1] // self.lanes, self.lanes), np.uint32
        )
        self._lanes = _Lanes(self.state, self.shuffle, counts, piles, self.state[0, 0].copy())
        self.advance(tree.warm_up)

    def _first_counts(self) -> Lanes:
        """The lanes, shared among the edges as they will be in the long run."""
        above = self.tree.edges["above"][: len(self.chain.above)].reshape(self.state.shape[1], -1)
        ends = np.minimum(np.floor(above * self.lanes + self.random.random()), self.lanes)
        return np.diff(ends, prepend=0).astype(np.uint32)

    @property
    def positions(self) -> Floats:
        """Shape (vertices, dimension, lanes)."""
        return self.state[0, :, : self.tree.color_row]

    def advance(self, steps: int) -> None:
        unrecorded = np.full(self.state.shape[1], -1)
        self._walk(steps + steps % 2, unrecorded, np.ones(4), np.empty((0, 0), np.float32))

    def record(
        self, vertices: Ints, count: int, axes: Floats, dtype: DTypeLike = np.float32
    ) -> Recorded:
        """`count` or more further points of each vertex."""
        steps = -(-count // (2 * self.lanes)) * 2
        starts = np.full(self.state.shape[1], -1)
        starts[vertices] = np.arange(len(vertices)) * steps * self.lanes
        rows = self.tree.rows + bool(len(self.chain.opacity))
        points = np.empty((rows, len(vertices) * steps * self.lanes), dtype)
        lost = self._walk(steps, starts, axes, points)
        # A step's lanes are in the order of the edges, so a part of one would favour the first.
        for start in starts[vertices] + count // self.lanes * self.lanes:
            last = points[:, start : start + self.lanes * bool(count % self.lanes)]
            last[:] = last[:, self.shuffle[: last.shape[1]]]
        return Recorded(points, count, starts[vertices], 1 - lost[vertices] / (steps * self.lanes))

    def _walk(self, steps: int, starts: Ints, axes: Floats, out: Points) -> Ints:
        check_stop()
        key, lost = self.random.integers(2**64, dtype=np.uint64), np.zeros_like(starts)
        _walk(self.tree, self.chain, self._lanes, steps, key, _Recording(starts, axes, out, lost))
        return lost


def tails(tree: Tree, key: np.uint64, chain: PackedChain = _UNCHAINED) -> Floats:
    """Independent points of every set, which end the addresses that `addressed` follows."""
    return Orbits(tree, key, most_points=2**14, most_work=2**22, chain=chain).state[0]
