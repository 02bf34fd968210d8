"""The chaos game on many orbits side by side, with transitions, opacities and restarts."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import DTypeLike

from ifsrender.arrays import Floats, Ints, Points, Record
from ifsrender.buffers import aligned
from ifsrender.engine.chain import (
    LaneNumbers,
    PackedChain,
    deal,
    deal_vectors,
    mark_lost,
    packed_chain,
    restart,
    through_final,
)
from ifsrender.engine.tree import Tree, emit, follow_edge, next_run, rescue
from ifsrender.film.accumulation import Listing, list_hits
from ifsrender.film.deposits import Hits
from ifsrender.haste import effort
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import Doubles, helper
from ifsrender.jit.pointers import at
from ifsrender.jit.vectors import VECTOR
from ifsrender.randomness import fraction, hashed
from ifsrender.stopping import check_stop

MOST_TAILS = 2**14  # of all the sets
_FEWEST_LANES = 16
_LISTED_AT_ONCE = 2048  # points
_FEWEST_DEALT_VECTORS = 64

_UNCHAINED = packed_chain()


class _Lanes(NamedTuple):
    """The orbits, and the arrays that `_walk` works in."""

    orbits: Floats  # (2, vertices, rows, lanes): the points before a step and after it, in turn
    shuffle: LaneNumbers  # a permutation of the lanes, written twice over
    vector_shuffle: LaneNumbers  # the same of whole vectors, if the orbits are dealt as those
    counts: LaneNumbers  # with transitions: how many of each vertex's lanes took each edge last
    piles: LaneNumbers  # with transitions: the lanes that take each edge next
    drawn: Floats  # (2, rows, lanes): room for the final maps


class _Recording(NamedTuple):
    """Where `_walk` writes the points that are drawn."""

    starts: Ints  # each vertex's first column of `out`, or −1 to drop its points
    axes: Floats  # the zero (x, y, z) and the unit to measure them in
    out: Points  # with opacities, it has one more row for them
    lost: Ints  # of each vertex's points there, those that stand for an orbit that was lost


class Drift(NamedTuple):
    """How a walk's numbers move while its hits are listed, for motion blur.

    They are those of its maps, its colour transforms, its piece's transform, its axes and its
    raster, end to end. Each is `start` plus a share of `change`.
    """

    start: Floats
    change: Floats
    shares: Floats  # one for each equal part of the points; empty if nothing moves


NO_DRIFT = Drift(np.zeros(0), np.zeros(0), np.zeros(0))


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
                deal(chain, first_edge, counts[vertex], piles, hashed(stream, 2))
            if chain is not None and len(vector_shuffle):
                deal_vectors(orbits[step & 1, vertex], new, vector_shuffle, int(rotation >> shift))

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
                strays = mark_lost(new)
            else:
                rescue(tree, new, int(np.int64(0)), lanes, stream)

            # Record the points, after any final maps.
            if is_drawn:
                shown = new
                if chain is not None and chain.final >= 0:
                    for final in range(chain.final, len(tree.boxes)):
                        own_key = hashed(~stream, 2 * (chain.final - final) - 1)
                        through_final(tree, final, shown, drawn[final & 1], own_key)
                        shown = drawn[final & 1]
                emit(tree, shown, lanes, axes, out, column)
                lost[vertex] += strays

            # Restart the marked orbits only now, so that their new starts are not drawn.
            if chain is not None and strays:
                restart(new, tree.color_row, hashed(~stream, -2))


@helper
def _move(tree: Tree, record: _Recording, listing: Listing, drift: Drift, share: float) -> None:
    """Write the numbers that a walk has at this share of its drift."""
    splats = listing.splats
    piece: Record = splats.pieces[0]
    done = _blend(at(tree.maps.numbers, 0), len(tree.maps.numbers), drift, share, int(np.int64(0)))
    colors = tree.color_transforms.numbers
    done = _blend(at(colors, 0), len(colors), drift, share, done)
    done = _blend(at(piece.transform, 0), len(piece.transform), drift, share, done)
    _blend(at(splats.axes, 4 * piece.vertex), len(record.axes), drift, share, done)
    done = _blend(at(record.axes, 0), len(record.axes), drift, share, done)
    _blend(at(splats.raster_from_view, 0), splats.raster_from_view.size, drift, share, done)


@helper
def _blend(numbers: Doubles, count: int, drift: Drift, share: float, first: int) -> int:
    """Write `count` of the drift's numbers, from the `first` on. Returns the place of the next."""
    for k in range(count):
        numbers[k] = drift.start[first + k] + share * drift.change[first + k]
    return first + count


@kernel
def _walk_and_list(  # noqa: PLR0917
    tree: Tree,
    chain: PackedChain | None,
    lanes_of: _Lanes,
    key: uint64,
    record: _Recording,
    listing: Listing,
    drift: Drift,
) -> int:
    """Walk a few steps at a time, and list the hits of their points while those are in cache.

    One set is drawn, and `record.out` is the points of the listing's splats. It is filled as many
    times as the listing has room for. Returns the count of hits.
    """
    few = record.out.shape[1] // lanes_of.orbits.shape[3]
    listed = int(np.int64(0))
    fillings = len(listing.hits.cell) // record.out.shape[1]
    share = np.nan
    for filling in range(fillings):
        if len(drift.shares) and drift.shares[filling * len(drift.shares) // fillings] != share:
            share = drift.shares[filling * len(drift.shares) // fillings]
            _move(tree, record, listing, drift, share)
        _walk(tree, chain, lanes_of, few, hashed(key, -1 - filling), record)
        listed = list_hits(listing, listed)
    return listed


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
        most_work = effort(most_work, in_haste=2**16)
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
        self.advance(effort(tree.warm_up, in_haste=2**11))

    def _vector_shuffle(self) -> LaneNumbers:
        """A flame's orbits are dealt by vectors, if they are many and have no transitions."""
        vectors = self.lanes // VECTOR
        is_alike = self.state.shape[1] == 1 and not len(self.chain.above)
        if not (self.chain.restarts and is_alike and vectors >= _FEWEST_DEALT_VECTORS):
            return np.zeros(0, np.uint32)
        return np.tile(self.random.permutation(vectors).astype(np.uint32), 2)

    def _first_counts(self) -> LaneNumbers:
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

    @cached_property
    def room_for_steps(self) -> Points:
        """An array for the points of a few steps, which stays in cache."""
        return aligned((self._drawn_rows, max(2 * self.lanes, _LISTED_AT_ONCE)), np.float32)

    def list_hits(
        self, count: int, axes: Floats, listing: Listing, drift: Drift = NO_DRIFT
    ) -> tuple[Hits, float]:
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
        listed = _walk_and_list(self.tree, chain, self._lanes, key, record, listing, drift)
        hits = listing.first(listed)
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
