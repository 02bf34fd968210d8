"""The chaos game on many orbits side by side, with transitions, opacities and restarts."""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64
from numpy.typing import DTypeLike, NDArray

from ifsrender.arrays import Floats, Ints, Points
from ifsrender.buffers import aligned
from ifsrender.engine.tree import Tree, emit, follow_edge, next_run, rescue
from ifsrender.film.accumulation import Listing, list_hits
from ifsrender.film.deposits import Hits
from ifsrender.graph import Chain
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper, subroutine
from ifsrender.jit.pointers import at
from ifsrender.jit.vectors import VECTOR, short_hash, transpose
from ifsrender.maps.application import State
from ifsrender.randomness import fraction, hashed
from ifsrender.stopping import check_stop

_SLOT_BITS = 8  # the top bits of a draw, which index a chain's guide
_LOST = 1e10  # an orbit with a larger coordinate restarts, as in flam3
MOST_TAILS = 2**14  # of all the sets
_FEWEST_LANES = 16
_LISTED_AT_ONCE = 2048  # points
_FEWEST_DEALT_VECTORS = 64

_LaneNumbers = NDArray[np.uint32]  # numbers of lanes, or counts of them


# What a walk does beside following edges: transitions, opacities, a final map and restarts.


class PackedChain(NamedTuple):
    """A `Chain` packed for `_walk`, and whether lost orbits restart."""

    above: NDArray[np.uint32]  # each edge's chances added up, of 2³¹; empty without transitions
    guide: NDArray[np.uint8]  # (edges, slots): the choice at each even step of those
    opacity: Floats  # of each edge, or empty
    final: int  # from this vertex on, each one's first edge is a final map; or −1
    restarts: bool

    @property
    def is_plain(self) -> bool:
        """Whether a walk only follows edges."""
        return not (len(self.above) or len(self.opacity) or self.final >= 0 or self.restarts)


def packed_chain(
    chain: Chain | None = None, vertices: int = 0, restarts: bool = False
) -> PackedChain:
    """Pack the chain of a graph with so many vertices. The default is a plain chaos game."""
    chances, opacity, finals = chain or (None, None, 0)
    sums = np.ones((0, 1)) if chances is None else np.cumsum(chances, axis=1)
    # In any order but C's, the walk would compile anew.
    above = np.rint(sums / sums[:, -1:] * 2**31).astype(np.uint32, order="C")
    steps = np.arange(2**_SLOT_BITS) << (31 - _SLOT_BITS)
    guide = np.array([np.searchsorted(row, steps, "right") for row in above], np.uint8)
    return PackedChain(
        above,
        guide.reshape(-1, len(steps)),
        np.zeros(0) if opacity is None else opacity,
        vertices - finals if finals else -1,
        restarts,
    )


@subroutine
def _deal(
    chain: PackedChain, first_edge: int, counts: _LaneNumbers, piles: _LaneNumbers, key: uint64
) -> None:
    """Put each lane of one vertex in the pile of the edge that it takes next, by the transitions.

    The lanes are in the order of their last edges, and `counts` says how many took each. It becomes
    the piles' heights. `piles` has a row for each of the vertex's edges, which start at
    `first_edge`, and further rows to work in.
    """
    size = len(counts)
    draws = piles[size]
    before = at(piles, (size + 1) * piles.shape[1])

    # Draw 31 bits for each lane, and empty the piles.
    for lane in range(uint64(piles.shape[1])):
        draws[lane] = short_hash(key, lane) >> uint32(1)
    for last in range(size):
        before[last] = counts[last]
        counts[last] = 0

    # Look each draw up among the chances that follow its lane's last edge, and replace it by that.
    done = uint64(0)
    for last in range(size):
        row = uint64(first_edge + last)
        for lane in range(done, done + uint64(before[last])):
            choice = uint64(chain.guide[row, uint64(draws[lane] >> uint32(31 - _SLOT_BITS))])
            while draws[lane] >= chain.above[row, choice]:
                choice += uint64(1)
            draws[lane] = choice
        done += uint64(before[last])

    # Pile the lanes. A read may wait to learn where earlier writes go, so four are read at once.
    choices, piled, lanes = at(draws, 0), at(piles, 0), piles.shape[1]
    for first in range(0, lanes, 4):
        a, b, c, d = choices[first], choices[first + 1], choices[first + 2], choices[first + 3]
        places = _top(counts, a), _top(counts, b), _top(counts, c), _top(counts, d)
        piled[a * lanes + places[0]], piled[b * lanes + places[1]] = first, first + 1
        piled[c * lanes + places[2]], piled[d * lanes + places[3]] = first + 2, first + 3


@helper
def _top(counts: _LaneNumbers, pile: uint32) -> int:
    """Make a pile one higher, and return the new place in it."""
    height = counts[pile]
    counts[pile] = height + uint32(1)
    return int(height)


@helper
def _deal_vectors(old: State, new: State, shuffle: _LaneNumbers, rotation: int) -> None:
    """Copy the orbits to other lanes a vector at a time, which is far faster than singly.

    Each new vector has one orbit from every eighth of the lanes, so no two stay together. It goes
    to its place in a `rotation` of the `shuffle`, which is a permutation of the vectors.
    """
    rows, lanes = old.shape
    stride = lanes // VECTOR
    for row in range(rows):
        for first in range(0, stride, VECTOR):
            places = at(shuffle, rotation + first)
            transpose(at(old, row * lanes + first), stride, at(new, row * lanes), places)


@helper
def _mark_lost(state: State) -> int:
    """Make NaN of the points that are too far out, so that they are not drawn, and count them."""
    far = state.dtype.type(_LOST)
    lost = uint32(0)
    for lane in range(uint64(state.shape[1])):
        is_sound = (abs(state[0, lane]) <= far) & (abs(state[1, lane]) <= far)
        lost = uint32(lost + uint32(not is_sound))
    for lane in range(uint64(state.shape[1] if lost else 0)):
        if not (abs(state[0, lane]) <= far) & (abs(state[1, lane]) <= far):
            state[0, lane] = np.nan
    return int(lost)


@helper
def _restart(state: State, dimension: int, key: uint64) -> None:
    """Put the points that are marked as lost anywhere between −1 and 1, at depth 0."""
    for lane in range(state.shape[1]):
        if np.isnan(state[0, lane]):
            for row in range(dimension):
                state[row, lane] = (2 * fraction(hashed(key, 3 * lane + row)) - 1) * (row < 2)


# The walk.


_UNCHAINED = packed_chain()


class _Lanes(NamedTuple):
    """The orbits, and the arrays that `_walk` works in."""

    orbits: Floats  # (2, vertices, rows, lanes): the points before a step and after it, in turn
    shuffle: _LaneNumbers  # a permutation of the lanes, written twice over
    vector_shuffle: _LaneNumbers  # the same of whole vectors, if the orbits are dealt as those
    counts: _LaneNumbers  # with transitions: how many of each vertex's lanes took each edge last
    piles: _LaneNumbers  # with transitions: the lanes that take each edge next
    drawn: Floats  # (2, rows, lanes): room for the final maps


class _Recording(NamedTuple):
    """Where `_walk` writes the points that are drawn."""

    starts: Ints  # each vertex's first column of `out`, or −1 to drop its points
    axes: Floats  # the zero (x, y, z) and the unit to measure them in
    out: Points  # with opacities, it has one more row for them
    lost: Ints  # of each vertex's points there, those that stand for an orbit that was lost


class Recorded(NamedTuple):
    """Points of some sets, from `Orbits.record`."""

    points: Points  # (rows, count), with a further row if there are opacities
    each: int  # how many of every set's to use
    starts: Ints  # each set's first column
    kept: Floats  # the share of each set's that are not lost


@kernel
def _walk(
    tree: Tree,
    chain: PackedChain | None,
    lanes_of: _Lanes,
    steps: int,
    key: uint64,
    record: _Recording,
) -> None:
    """Advance every orbit by an even number of `steps`, and write the drawn points to `record`.

    Each step reads one half of the orbits and writes the other, so they start and end in the first.

    Every set has points of its own. In a step they become images of those of the sets that it is
    made of, so the graph need not be strongly connected. Each edge gets a run of lanes, so its map
    runs as a vector loop; the orbits are dealt to the lanes afresh, by a random rotation of the
    shuffle, or else by the transitions.

    A plain game has no `chain`. Numba then leaves out each branch under `chain is not None`, which
    saves over a third of the time to compile this.
    """
    orbits, shuffle, vector_shuffle, counts, piles, drawn = lanes_of
    vertices, rows, lanes = orbits.shape[1:]
    starts, axes, out, lost = record
    shift = 3 if chain is not None and len(vector_shuffle) else 0  # runs are of 2^shift lanes
    for step in range(steps):
        for vertex in range(vertices):
            stream = hashed(key, step * vertices + vertex)
            new = orbits[1 - (step & 1), vertex]
            first_edge = tree.first_edge[vertex]
            is_drawn = starts[vertex] >= 0
            column = starts[vertex] + step * lanes

            # Deal the orbits to the edges: by the shares and the shuffle, or by the transitions.
            offset = fraction(stream)
            rotation = np.int64(fraction(hashed(stream, 1)) * lanes)
            if chain is not None and len(chain.above):
                _deal(chain, first_edge, counts[vertex], piles, hashed(stream, 2))
            if chain is not None and len(vector_shuffle):
                _deal_vectors(orbits[step & 1, vertex], new, vector_shuffle, int(rotation >> shift))

            done = np.int64(0)
            edge = first_edge - 1
            while done < lanes:
                # Find the next edge, the end of its run of lanes, and the old lanes that it takes.
                if chain is not None and len(chain.above):
                    edge += 1
                    end = int(done + np.int64(counts[vertex, edge - first_edge]))
                    if end == done:
                        continue
                    taken = at(piles, (edge - first_edge) * lanes)
                else:
                    edge, end = next_run(tree, vertex, int(done >> shift), lanes >> shift, offset)
                    end <<= shift
                    taken = at(shuffle, rotation + done)

                # Gather those points of the edge's source, unless they were dealt here; map them.
                for row in range(0 if shift else rows):
                    source = (step & 1) * vertices + tree.edges[edge].source
                    old = at(orbits, (source * rows + row) * lanes)
                    to = at(new, row * lanes + done)
                    for k in range(end - done):
                        to[k] = old[taken[k]]
                follow_edge(tree, edge, new, int(done), end, ~stream)

                # Record the edge's opacity beside them.
                if chain is not None and is_drawn and len(chain.opacity):
                    weights = at(out, rows * out.shape[1] + column)
                    opacity = chain.opacity[edge]
                    for k in range(done, end):
                        weights[k] = opacity
                done = np.int64(end)

            # Mark the orbits that ran off, or mend them at once.
            strays = 0
            if chain is not None and chain.restarts:
                strays = _mark_lost(new)
            else:
                rescue(tree, new, int(np.int64(0)), lanes, stream)

            # Record the points, after any final maps.
            if is_drawn:
                shown = new
                if chain is not None and chain.final >= 0:
                    for final in range(chain.final, len(tree.boxes)):
                        own_key = hashed(~stream, 2 * (chain.final - final) - 1)
                        _through_final(tree, final, shown, drawn[final & 1], own_key)
                        shown = drawn[final & 1]
                emit(tree, shown, lanes, axes, out, column)
                lost[vertex] += strays

            # Restart the marked orbits only now, so that their new starts are not drawn.
            if chain is not None and strays:
                _restart(new, tree.color_row, hashed(~stream, -2))


@kernel
def _walk_and_list(
    tree: Tree,
    chain: PackedChain | None,
    lanes_of: _Lanes,
    key: uint64,
    record: _Recording,
    listing: Listing,
) -> int:
    """Walk a few steps at a time, and list the hits of their points while those are in cache.

    One set is drawn, and `record.out` is the points of the listing's splats. It is filled as many
    times as the listing has room for. Returns the count of hits.
    """
    few = record.out.shape[1] // lanes_of.orbits.shape[3]
    listed = int(np.int64(0))
    for filling in range(len(listing.hits.cell) // record.out.shape[1]):
        _walk(tree, chain, lanes_of, few, hashed(key, -1 - filling), record)
        listed = list_hits(listing, listed)
    return listed


@helper
def _through_final(tree: Tree, vertex: int, state: State, drawn: State, key: uint64) -> None:
    """Write to `drawn` the points of `state` after the final map, which is `vertex`'s first edge.

    Each point takes the map with the chance of that edge's share, and otherwise stays as it is.
    """
    rows, lanes = state.shape
    edge = tree.first_edge[vertex]
    chance = tree.edges[edge].mass
    old, new = at(state, 0), at(drawn, 0)
    for k in range(rows * lanes):
        new[k] = old[k]
    follow_edge(tree, edge, drawn, int(np.int64(0)), lanes, key)
    chosen, bound = hashed(key, -1), uint32(min(chance * 2.0**32, 2.0**32 - 1))
    for row in range(rows if chance < 1 else 0):
        mapped, plain = at(drawn, row * lanes), at(state, row * lanes)
        for lane in range(lanes):
            # Both are read, and one has 0 added, or LLVM would make a branch of the choice.
            first, second = mapped[lane] + state.dtype.type(0), plain[lane]
            mapped[lane] = first if short_hash(chosen, lane) < bound else second


class Orbits:
    """Chaos games side by side, with as many orbits on each set, warmed up and ready to record.

    `state[0]`, of shape (vertices, rows, lanes), has their present points.
    """

    def __init__(
        self,
        tree: Tree,
        key: np.uint64,
        most_points: int,
        most_work: int,
        chain: PackedChain = _UNCHAINED,
        precision: DTypeLike = np.float64,
    ) -> None:
        """Hold about `most_points` in all, or fewer if warming up would map over `most_work`.

        `precision` is the type of the points that the tree's maps take.
        """
        self.tree, self.chain = tree, chain
        self.random = np.random.default_rng(key)
        vertices = chain.final if chain.final >= 0 else tree.vertex_count
        dimension = tree.color_row
        lanes = max(_FEWEST_LANES, min(most_points, most_work // max(tree.warm_up, 1)) // vertices)
        self.lanes = 1 << (lanes.bit_length() - 1)
        self.shuffle = np.tile(self.random.permutation(self.lanes).astype(np.uint32), 2)

        # Choose where the orbits start.
        self.state = aligned((2, vertices, tree.rows, self.lanes), precision)
        self.state[:] = 0.5
        if chain.restarts:
            self.state[0] = self.random.random(self.state.shape[1:])
            self.positions[:] = 2 * self.positions - 1
            self.positions[:, 2:] = 0
        elif tree.is_bounded:
            self.positions[:] = tree.boxes[:, :dimension, None]
        else:  # bi-affine maps contract on the unit square only; chance avoids poles
            self.positions[:] = self.random.uniform(0.25, 0.75, (vertices, dimension, self.lanes))
        if tree.has_basin and not chain.restarts:  # it may be anywhere; strays get lost
            self.positions[..., ::2] = 4 * self.positions[..., ::2] - 2

        # Make the room that dealing needs, and warm up.
        counts = self._first_counts() if len(chain.above) else np.zeros((0, 0), np.uint32)
        degree = counts.shape[1]
        piles = np.zeros((degree + 2 + degree // self.lanes, self.lanes), np.uint32)
        drawn = aligned((2, *self.state.shape[2:]), precision)
        self._lanes = _Lanes(self.state, self.shuffle, self._vector_shuffle(), counts, piles, drawn)
        self.advance(tree.warm_up)

    def _vector_shuffle(self) -> _LaneNumbers:
        """A flame's orbits are dealt by vectors, if they are many and have no transitions."""
        vectors = self.lanes // VECTOR
        is_alike = self.state.shape[1] == 1 and not len(self.chain.above)
        if not (self.chain.restarts and is_alike and vectors >= _FEWEST_DEALT_VECTORS):
            return np.zeros(0, np.uint32)
        return np.tile(self.random.permutation(vectors).astype(np.uint32), 2)

    def _first_counts(self) -> _LaneNumbers:
        """The lanes, shared among the edges as they will be in the long run."""
        above = self.tree.edges["above"][: len(self.chain.above)].reshape(self.state.shape[1], -1)
        ends = np.minimum(np.floor(above * self.lanes + self.random.random()), self.lanes)
        return np.diff(ends, prepend=0).astype(np.uint32)

    @property
    def positions(self) -> Floats:
        """A writable view of the points' coordinates, shape (vertices, dimension, lanes)."""
        return self.state[0, :, : self.tree.color_row]

    def advance(self, steps: int) -> None:
        """Take this many steps, rounded up to an even number, and record nothing."""
        unrecorded = np.full(self.state.shape[1], -1)
        self._walk(steps + steps % 2, unrecorded, np.ones(4), np.empty((0, 0), np.float32))

    def record(
        self, vertices: Ints, count: int, axes: Floats, dtype: DTypeLike = np.float32
    ) -> Recorded:
        """Walk on until each of these vertices has `count` or more points, measured in `axes`."""
        steps = -(-count // (2 * self.lanes)) * 2
        starts = np.full(self.state.shape[1], -1)
        starts[vertices] = np.arange(len(vertices)) * steps * self.lanes
        points = aligned((self._drawn_rows, len(vertices) * steps * self.lanes), dtype)
        lost = self._walk(steps, starts, axes, points)
        # A step's lanes are in the order of the edges, so a part of one would favour the first.
        if count % self.lanes:
            for start in starts[vertices] + count // self.lanes * self.lanes:
                last = points[:, start : start + self.lanes]
                last[:] = last[:, self.shuffle[: self.lanes]]
        return Recorded(points, count, starts[vertices], 1 - lost[vertices] / (steps * self.lanes))

    def room_for_steps(self) -> Points:
        """An array for the points of a few steps, which stays in cache."""
        return aligned((self._drawn_rows, max(2 * self.lanes, _LISTED_AT_ONCE)), np.float32)

    def list_hits(self, count: int, axes: Floats, listing: Listing) -> tuple[Hits, float]:
        """Walk on for `count` points of the listing's one piece.

        Returns those in view, and the share that are not lost. The listing's points are from
        `room_for_steps`, and `count` is a multiple of those, for which it has room.
        """
        check_stop()
        splats = listing.splats
        starts = np.full(self.state.shape[1], -1)
        starts[splats.pieces["vertex"]] = 0
        record = _Recording(starts, axes, splats.points, np.zeros_like(starts))
        key = self.random.integers(2**64, dtype=np.uint64)
        chain = None if self.chain.is_plain else self.chain
        hits = listing.first(_walk_and_list(self.tree, chain, self._lanes, key, record, listing))
        hits.runs["start"], hits.runs["count"] = 0, len(hits.cell)
        return hits, 1 - record.lost.sum() / count

    @property
    def _drawn_rows(self) -> int:
        return self.tree.rows + 1 if len(self.chain.opacity) else self.tree.rows

    def _walk(self, steps: int, starts: Ints, axes: Floats, out: Points) -> Ints:
        """Run the kernel with a fresh key, and return how many of each vertex's points are lost."""
        check_stop()
        key = self.random.integers(2**64, dtype=np.uint64)
        lost = np.zeros_like(starts)
        chain = None if self.chain.is_plain else self.chain
        _walk(self.tree, chain, self._lanes, steps, key, _Recording(starts, axes, out, lost))
        return lost


def tails(
    tree: Tree, key: np.uint64, chain: PackedChain = _UNCHAINED, most: int = MOST_TAILS
) -> Floats:
    """Independent points of every set, shape (vertices, rows, lanes), to end addresses with."""
    return Orbits(tree, key, most_points=most, most_work=2**22, chain=chain).state[0]
