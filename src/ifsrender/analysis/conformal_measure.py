"""The conformal measure, as weighted points, and with it the dimension.

The points go through the maps, each weighted by |f′|^s, and those in one square of a grid merge at
their centre of mass. That is the transfer operator's dual, to second order in the squares' side.
It finds the sets by itself, and no point strays from them towards a pole.

A set may reach infinity. So let u be the coordinate in which its disc is the unit disc: outside
that, squares and lengths are those of 1/u.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.analysis.conformal_maps import ConformalMaps
from ifsrender.arrays import Complexes, Floats, Ints, sums_by
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.randomness import hashed

_USUAL_ROUNDS = 36  # the most on a coarse grid
_OVERHEAD = 4000  # of a round, in pairs
_FINEST_RESTART = 256  # squares across: past this, a measure that has run off is given up
_POWERS = 120  # the most steps of the power method
_NUDGE = 1e-4  # the relative change in s by which a slope is measured
_KEPT = 0.25  # the part of the mass that stays with the old points in each round
_SHIFT = np.array([0.7548776662, 0.5698402910])  # its multiples spread evenly over a square
_LEAST_SLOPE = 0.25  # one round's slope can be far below the long run's
_GAINS = 0.05, 0.6  # the least and the most of a Newton step that is taken
_HIGHEST = 2.3  # of s
_FAINT = 1e-9  # of its set's mass: a fainter point is dropped
_MOST_PAIRS = 1_000_000  # of a point and a map, in one round
_MOST_WORK = 40_000_000  # pairs in all, if the maps are Möbius maps
_FINEST = 2**16  # squares across


class Estimate(NamedTuple):
    """A dimension, and how far it may be from the truth."""

    value: float
    error: float = 0.0  # on one grid, only how far chance may have moved it


def estimates_by_measure(maps: ConformalMaps, enough: float) -> Iterator[Estimate]:
    """The dimension on grids each twice as fine as the last. `enough` is an error that would do.

    Mass creeps towards a parabolic point, with no end. So a finer grid also gets twice the rounds,
    unless the value would hardly drift in as many rounds again.
    """
    measure = _Measure(maps)
    across = 8
    work = 0.0
    cost = 0.0
    last = move = 0.0
    while across <= _FINEST and 3 * measure.pairs < _MOST_PAIRS and work + 3 * cost < _MOST_WORK:
        # Advance on this grid until s is still, or the rounds are used up.
        values: list[float] = []
        work += cost
        cost = 0.0
        still = max(enough, min(move / 4, 5e-3))
        unrest = np.inf
        while len(values) < max(_USUAL_ROUNDS, 2 * across):
            values += [measure.advance(across) for _ in range(4)]
            cost += 4 * (measure.pairs * maps.cost + _OVERHEAD)
            if np.isnan(values[-1]) or work + cost > 1.5 * _MOST_WORK:
                return
            # The latest third of the rounds, in four parts.
            if length := len(values) // 12:
                means = np.reshape(values[-4 * length :], (4, length)).mean(axis=1)
                unrest = float(np.ptp(means))
                if unrest * measure.rounds / (3 * length) < still:
                    break

        # Report the value, and go on to a finer grid.
        value = float(means.mean())
        move = abs(value - last)
        last = value
        across *= 2
        if value < _HIGHEST - 0.1:
            # Means hide a swing, whose middle is off by about its variance.
            yield Estimate(value, unrest + 3 * float(np.var(values[-4 * length :])))
        elif across > _FINEST_RESTART:
            return
        else:  # the grid was too coarse to part the set from a critical value
            measure = _Measure(maps)


class _Points(NamedTuple):
    """Weighted points of the sets, each in its own set's chart."""

    vertices: Ints  # in order
    spots: Complexes  # each is u, or 1/u if it is outside
    is_outside: NDArray[np.bool_]
    mass: Floats


class _Measure:
    """The measure and its exponent `s`, which each round brings nearer to the conformal ones.

    Each set's points have mass 1. The sets' own masses, `totals`, are solved for at each step.
    """

    def __init__(self, maps: ConformalMaps) -> None:
        self.maps = maps
        x, y = maps.points[..., :64].transpose(1, 0, 2)
        count = len(x)
        vertices = np.repeat(np.arange(len(x)), x.shape[1])
        self.points = self._charted(vertices, (x + 1j * y).ravel())
        self.points.mass[:] = 1 / x.shape[1]
        self.totals, self.worths = np.ones((2, count))  # the right and left eigenvectors
        self.s = 1.0
        self.pairs = 0
        self.rounds = 0
        self._step = 0.0
        self._gain = 0.3
        self._least = 0.5 if len(maps.last_rungs) else 0.0

    def advance(self, across: int) -> float:
        """One round, on a grid with so many squares across a set's disc. Returns the new s."""
        equations = self.maps.equations
        chosen, edges = self.maps.pairs(self.points.vertices)
        self.pairs = len(edges)
        self.rounds += 1

        # Take each point through each map, and see how far that stretches the charts' lengths.
        spots, lengths = self._in_plane(self.points)
        moved, stretch = self.maps.images_and_stretch(edges, spots[chosen])
        images = self._charted(equations.target[edges], moved)
        stretch *= lengths[chosen] / self._lengths(images)
        logs = np.log(np.where(stretch < np.inf, stretch, 0) + 1e-300)
        mass = self.points.mass[chosen] * np.exp(self.s * logs)

        # Move s towards the value at which the mass neither grows nor fades.
        before = self.s
        flows = sums_by(edges, mass, len(equations.share))
        self._solve(flows, sums_by(edges, mass * logs, len(flows)) / (flows + 1e-300))

        # Merge, with a part of the old points, or else a graph that is nearly periodic would swing.
        mass *= np.exp((self.s - before) * logs) * self.totals[equations.source][edges]
        sums = sums_by(images.vertices, mass, len(self.totals))
        images.mass[:] = mass * ((1 - _KEPT) / sums)[images.vertices]
        self._merge(images, self.points._replace(mass=_KEPT * self.points.mass), across)
        return self.s

    def _solve(self, flows: Floats, slopes: Floats) -> None:
        """Most of a Newton step in s. Each edge has a flow of mass, whose logarithm has a slope."""
        target = self.maps.equations.target
        source = self.maps.equations.source
        nudge = _NUDGE * (self.s - self._least)
        here = self._with_tails(flows, self.s)
        beside = flows * np.exp(nudge * slopes)
        growth, totals = _growth(target, source, here, self.totals)
        next_growth, _ = _growth(
            target, source, self._with_tails(beside, self.s + nudge), self.totals
        )
        step = growth / max((growth - next_growth) / nudge, _LEAST_SLOPE)
        # The measure lags behind s, which can make s swing. So take less of a step that turns back.
        factor = 0.5 if step * self._step < 0 else 1.05
        self._gain = float(np.clip(self._gain * factor, *_GAINS))
        self._step = step
        self.s += float(np.clip(self._gain * step, -min(0.2, (self.s - self._least) / 2), 0.2))
        self.s = min(self.s, _HIGHEST)
        self.worths = _growth(source, target, here, self.worths)[1]
        # The masses go only half way, as they and the sets' shapes could swing against each other.
        self.totals = np.sqrt(self.totals) * np.sqrt(totals)

    def _with_tails(self, flows: Floats, s: float) -> Floats:
        """The flows, with each ladder's last rung standing for all the rest too.

        Each further rung has 4^(1 − 2s) times the flow of the last.
        """
        flows = flows.copy()
        flows[self.maps.last_rungs] /= 1 - 4 ** (1 - 2 * s)
        return flows

    def _charted(self, vertices: Ints, spots: Complexes) -> _Points:
        """Points of the plane, in their sets' charts. Their masses are still to be set."""
        spots = (spots - self.maps.centers[vertices]) / self.maps.radii[vertices]
        is_outside = spots.real**2 + spots.imag**2 > 1
        spots[is_outside] = 1 / spots[is_outside]
        return _Points(vertices, spots, is_outside, np.empty(len(spots)))

    def _in_plane(self, points: _Points) -> tuple[Complexes, Floats]:
        """The points in the plane, and their `_lengths`."""
        spots = points.spots.copy()
        spots[points.is_outside] = 1 / spots[points.is_outside]
        spots = self.maps.centers[points.vertices] + self.maps.radii[points.vertices] * spots
        return spots, self._lengths(points)

    def _lengths(self, points: _Points) -> Floats:
        """The length in the plane of a unit of each point's chart, at that point."""
        lengths = self.maps.radii[points.vertices]
        lengths[points.is_outside] /= np.abs(points.spots[points.is_outside]) ** 2
        return lengths

    def _merge(self, new: _Points, old: _Points, across: int) -> None:
        """Make `points` of both lots, with those in one square merged at their centre of mass."""
        # Askew, so that the grid has none of the set's symmetries; coarse if a set matters little.
        shares = self.totals * self.worths
        counts = np.maximum(across * np.cbrt(np.minimum(16 * shares / shares.max(), 1)), 4)
        grids = np.exp(0.5j) * 2 ** np.ceil(np.log2(counts)) / 2
        # It moves with each round, so that a critical value does not keep one spot in its square.
        shift = complex(*(self.rounds * _SHIFT % 1))
        most = len(new.mass) + len(old.mass)
        merged = _Points._make(np.empty(most, each.dtype) for each in new)
        table = np.full(2 * most + 2, -1, np.int32)
        count = _gather((new, old), grids, shift, table, np.empty(most, np.int64), merged)
        sums = _Points._make(each[:count] for each in merged)
        self.points = sums._replace(spots=sums.spots / sums.mass)


@kernel
def _gather(
    batches: tuple[_Points, _Points],
    grids: Complexes,
    shift: complex,
    table: NDArray[np.int32],
    names: Ints,
    out: _Points,
) -> int:
    """Sum each square's mass and moment into `out`, and return the count of squares.

    A set's points are multiplied by its entry in `grids` and moved by `shift`, onto unit squares.
    `table` is a hash table of indices in `out`, and starts as all −1. Each set takes only as much
    of it as it needs, which stays in cache. `names` is scratch space for the squares' keys.
    """
    count = 0
    for vertex in range(len(grids)):
        # Size this set's part of the table.
        first = count
        size = 2
        for points in batches:
            size += 2 * (_start(points, vertex + 1) - _start(points, vertex))
        for points in batches:
            for k in range(_start(points, vertex), _start(points, vertex + 1)):
                # Name the point's square.
                spot = points.spots[k]
                mass = points.mass[k]
                on_grid = spot * grids[vertex] + shift
                if not (mass > _FAINT and abs(on_grid.real) + abs(on_grid.imag) < 1e18):
                    continue
                name = (math.floor(on_grid.real) << 32) + 2 * math.floor(on_grid.imag)
                name += points.is_outside[k]

                # Find its slot, or open one. An entry below `first` is an earlier set's.
                slot = int(np.int64(hashed(np.uint64(0), name) >> np.uint64(32))) * size >> 32
                while table[slot] >= first and names[table[slot]] != name:
                    slot = slot + 1 if slot + 1 < size else 0
                if table[slot] < first:
                    table[slot], names[count], out.vertices[count] = count, name, vertex
                    out.mass[count] = out.spots[count] = 0
                    out.is_outside[count] = points.is_outside[k]
                    count += 1
                out.mass[table[slot]] += mass
                out.spots[table[slot]] += mass * spot
    return count


@helper
def _start(points: _Points, vertex: int) -> int:
    """The index of the first point whose vertex is this one or a later one."""
    return int(np.searchsorted(points.vertices, vertex))


def _growth(target: Ints, source: Ints, flows: Floats, guess: Floats) -> tuple[float, Floats]:
    """The leading eigenvalue's logarithm, and its vector.

    By powers, since a ladder's long chain would give a general solver false eigenvalues.
    """
    vector = guess.copy()
    return float(np.log(_powers(target, source, flows, vector, guess.copy()))), vector


@kernel
def _powers(target: Ints, source: Ints, flows: Floats, vector: Floats, pushed: Floats) -> float:
    """The leading eigenvalue of the edges' flows, by the damped power method.

    `vector` is a guess, and is replaced by the eigenvector. `pushed` is scratch space.
    """
    growth = 1.0
    for _ in range(min(_POWERS, 8 * len(vector))):
        before = after = 0.0
        for k in range(len(vector)):
            before += vector[k]
            pushed[k] = 0.0
        for edge in range(len(flows)):
            flow = flows[edge] * vector[source[edge]]
            pushed[target[edge]] += flow
            after += flow
        growth = after / before
        for k in range(len(vector)):
            vector[k] = 0.2 * vector[k] + 0.8 * pushed[k] / growth + 1e-200
    return growth
