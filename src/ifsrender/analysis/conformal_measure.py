"""The conformal measure, as weighted points, and with it the dimension.

The points go through the maps, each weighted by |f′|^s, and those in one square of a grid merge at
their centre of mass. That is the transfer operator's dual, to second order in the squares' side.
It finds the sets by itself, and no point strays from them towards a pole.
"""

import cmath
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ifsrender.analysis.conformal_maps import ConformalMaps
from ifsrender.analysis.weighted_points import WeightedPoints
from ifsrender.arrays import Complexes, Floats, Ints
from ifsrender.jit.compiler import kernel
from ifsrender.jit.pointers import at

_USUAL_ROUNDS = 36  # the most on a coarse grid
_OVERHEAD = 4000  # of a round, in pairs
_FINEST_RESTART = 256  # squares across: past this, a measure that has run off is given up
_WILD = 0.2  # a swing that makes an estimate useless
_PATIENCE = 400  # rounds, in which a wild swing on a fine grid may die down
_POWERS = 120  # the most steps of the power method
_NUDGE = 1e-4  # the relative change in s by which a slope is measured
_ASKEW = cmath.exp(0.5j) / 2
_SHIFT = 0.7548776662, 0.5698402910  # its multiples spread evenly over a square
_LEAST_SLOPE = 0.25  # one round's slope can be far below the long run's
_GAINS = 0.05, 0.6  # the least and the most of a Newton step that is taken
_HIGHEST = 2.3  # of s
_MOST_PAIRS = 1_000_000  # of a point and a map, in one round
_MOST_WORK = 40_000_000  # pairs in all, if the maps are Möbius maps
_FINEST = 2**16  # squares across


class Estimate(NamedTuple):
    """A dimension, and how far it may be from the truth."""

    value: float
    error: float = 0.0  # on one grid, only how far chance may have moved it
    work: float = 0.0  # the part of the most that is allowed, which it took


def estimates_by_measure(maps: ConformalMaps, enough: float, threads: int) -> Iterator[Estimate]:
    """The dimension on grids each twice as fine as the last. `enough` is an error that would do.

    Mass creeps towards a parabolic point, with no end. So a finer grid also gets twice the rounds,
    unless the value would hardly drift in as many rounds again.
    """
    measure = _Measure(maps, threads)
    across = 8
    work = 0.0
    cost = 0.0
    last = move = 0.0
    while (
        across <= _FINEST
        and 3 * measure.points.pairs < _MOST_PAIRS
        and work + 3 * cost < _MOST_WORK
    ):
        # Advance on this grid until s is still, or the rounds are used up.
        values: list[float] = []
        work += cost
        cost = 0.0
        still = max(enough, min(move / 4, 5e-3))
        unrest = np.inf
        while len(values) < max(_USUAL_ROUNDS, 2 * across):
            values += [measure.advance(across) for _ in range(4)]
            cost += 4 * (measure.points.pairs * maps.cost + _OVERHEAD)
            if np.isnan(values[-1]) or work + cost > 1.5 * _MOST_WORK:
                return
            # The latest third of the rounds, in four parts.
            if length := len(values) // 12:
                latest = np.array(values[-4 * length :])
                means = latest.reshape(4, length).mean(axis=1)
                unrest = float(np.ptp(means))
                swing = 3 * float(latest.var())  # means hide it, and its middle is off by this
                if unrest * measure.rounds / (3 * length) < still:
                    break
                # No finer grid is worth the wait if this one cannot hold s.
                if across > _FINEST_RESTART and len(values) > _PATIENCE and swing > _WILD:
                    yield Estimate(float(means.mean()), unrest + swing)
                    return

        # Report the value, and go on to a finer grid.
        value = float(means.mean())
        move = abs(value - last)
        last = value
        across *= 2
        if value < _HIGHEST - 0.1:
            yield Estimate(value, unrest + swing, (work + cost) / _MOST_WORK)
        elif across > _FINEST_RESTART:
            return
        else:  # the grid was too coarse to part the set from a critical value
            measure = _Measure(maps, threads)


class _Measure:
    """The measure and its exponent `s`, which each round brings nearer to the conformal ones.

    Each set's points have mass 1. The sets' own masses, `totals`, are solved for at each step.
    """

    def __init__(self, maps: ConformalMaps, threads: int) -> None:
        self.maps = maps
        self.points = WeightedPoints(maps, threads)
        count = len(maps.radii)
        self.totals, self.worths = np.ones((2, count))  # the right and left eigenvectors
        self.s = 1.0
        self.rounds = 0
        self._step = 0.0
        self._gain = 0.3
        self._least = 0.5 if len(maps.last_rungs) else 0.0

    def advance(self, across: int) -> float:
        """One round, on a grid with so many squares across a set's disc. Returns the new s."""
        self.rounds += 1
        before = self.s
        self._solve(*self.points.carry(self.s))
        # The grid moves with each round, so that a critical value keeps no one spot in its square.
        shift = complex(self.rounds * _SHIFT[0] % 1, self.rounds * _SHIFT[1] % 1)
        self.points.merge(self.s - before, self.totals, self._grids(across), shift)
        return self.s

    def _grids(self, across: int) -> Complexes:
        """What takes each set's chart onto unit squares.

        It is askew, so as to have none of the set's symmetries, and coarse if a set matters little.
        """
        shares = self.totals * self.worths
        counts = np.maximum(across * np.cbrt(np.minimum(shares * (16 / shares.max()), 1)), 4)
        grids: Complexes = np.exp2(np.ceil(np.log2(counts))) * _ASKEW
        return grids

    def _solve(self, flows: Floats, slopes: Floats) -> None:
        """Most of a Newton step towards the s at which the mass neither grows nor fades.

        Each edge has a flow of mass, whose logarithm has a slope.
        """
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
        self._gain = min(max(self._gain * factor, _GAINS[0]), _GAINS[1])
        self._step = step
        self.s += min(max(self._gain * step, -0.2, (self._least - self.s) / 2), 0.2)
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
    old, new = at(vector, 0), at(pushed, 0)
    total = 0.0  # which no step changes
    for k in range(len(vector)):
        total += old[k]
    growth = 1.0
    for _ in range(min(_POWERS, 8 * len(vector))):
        pushed[:] = 0.0
        for edge in range(len(flows)):
            new[target[edge]] += flows[edge] * old[source[edge]]
        growth = 0.0
        for k in range(len(vector)):
            growth += new[k]
        growth /= total
        scale = 0.8 / growth
        for k in range(len(vector)):
            old[k] = 0.2 * old[k] + scale * new[k] + 1e-200
    return growth
