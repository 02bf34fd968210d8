"""The multifractal spectrum of a measure that is made by similarities.

The masses of balls of size δ have Σ mass^q ≈ δ^τ. Then α = dτ/dq is a local dimension, and
f = qα − τ is the dimension of the points that have it. See Edgar and Mauldin, "Multifractal
decompositions of digraph recursive fractals".
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints

_MOST_STEPS = 80  # of Newton's method, which seldom needs ten
_SOLVED = 1e-12  # of a logarithm, beside the largest
_LEAK = 1e-13  # keeps a step solvable where a large q all but cuts the graph in two
_EQUAL = 1e-9  # two values of q or τ that differ by less

# For an array of q: the rows τ and α. They are NaN where they were not found.
Curve = Callable[[Floats], Floats]


class Point(NamedTuple):
    """A point of the spectrum, as `info` reports it."""

    q: float
    tau: float
    alpha: float
    f: float


class Similarities(NamedTuple):
    """The edges of one strongly connected component, in the order of their targets."""

    target: Ints  # sets are counted from 0
    source: Ints
    log_share: Floats
    log_ratio: Floats  # its sum round any cycle is below 0
    log_chance: Floats  # that the edge is there at all, which is 1 but in a superIFS

    def curve(self, qs: Floats) -> Floats:
        """The τ at which the matrix of Σ chance · share^q · ratio^−τ has spectral radius 1, and α.

        Newton's method finds τ together with the logarithm of the Perron vector, so nothing
        overflows. The equations are convex, so it needs no good start.
        """
        count = int(self.target[-1]) + 1
        firsts = np.searchsorted(self.target, np.arange(count))
        found = np.full((2, len(qs)), np.nan)
        left = np.arange(len(qs))  # the q that are not solved yet
        tau = np.zeros(len(qs))
        perron = np.zeros((len(qs), count))  # the first set's stays 0
        for _ in range(_MOST_STEPS):
            # See by how much each set's sum misses, and what part of it each edge has.
            logs = self.log_chance + np.outer(qs[left], self.log_share)
            logs += perron[:, self.source] - np.outer(tau, self.log_ratio)
            sums, parts = _log_sums(logs, firsts, self.target)
            miss = sums - perron

            # Solve for the step, and for the slope in q. The first column is for τ.
            slopes = np.tile((1 + _LEAK) * np.eye(count), (len(left), 1, 1))
            np.subtract.at(slopes, (np.arange(len(left))[:, None], self.target, self.source), parts)
            slopes[..., 0] = np.add.reduceat(parts * self.log_ratio, firsts, axis=1)
            by_q = np.add.reduceat(parts * self.log_share, firsts, axis=1)
            step, slope = np.moveaxis(np.linalg.solve(slopes, np.stack([miss, by_q], -1)), -1, 0)

            # Put by those that are solved, and move the others.
            scale = 1 + np.abs(tau) + np.abs(qs[left] * self.log_share.min())
            is_solved = np.abs(miss).max(axis=1) < _SOLVED * scale
            tau += step[:, 0]
            perron[:, 1:] += step[:, 1:]
            found[:, left[is_solved]] = tau[is_solved], slope[is_solved, 0]
            left, tau, perron = left[~is_solved], tau[~is_solved], perron[~is_solved]
            if not len(left):
                break
        return found


class Levels(NamedTuple):
    """The maps of a superIFS with V = 1, where each level of pieces has one member."""

    member: Ints  # of each map, in order
    log_share: Floats
    log_ratio: Floats
    chances: Floats  # of each member

    def curve(self, qs: Floats) -> Floats:
        """The τ at which the members' mean of log Σ share^q · ratio^−τ is 0, and α."""
        firsts = np.searchsorted(self.member, np.arange(len(self.chances)))
        tau = np.zeros(len(qs))
        for _ in range(_MOST_STEPS):
            logs = np.outer(qs, self.log_share) - np.outer(tau, self.log_ratio)
            sums, parts = _log_sums(logs, firsts, self.member)
            parts *= self.chances[self.member]
            step = sums @ self.chances / (parts @ self.log_ratio)
            tau += step
            if np.all(np.abs(step) < _SOLVED * (1 + np.abs(tau))):
                return np.array([tau, parts @ self.log_share / (parts @ self.log_ratio)])
        return np.full((2, len(qs)), np.nan)


def _log_sums(logs: Floats, firsts: Ints, owner: Ints) -> tuple[Floats, Floats]:
    """The logarithm of each owner's sum of exp(logs), and each column's part of its owner's."""
    largest = np.maximum.reduceat(logs, firsts, axis=1)
    terms = np.exp(logs - largest[:, owner])
    sums = np.add.reduceat(terms, firsts, axis=1)
    return largest + np.log(sums), terms / sums[:, owner]


def spectrum_of(curves: Sequence[Curve], qs: Floats) -> list[Point] | None:
    """The spectrum of a graph whose components have these curves, or None if one was not solved.

    At each q, the component with the least τ leads. Where the lead changes, τ has a corner, which
    gets two points: with the α on either side.
    """
    values = np.array([curve(qs) for curve in curves])
    if not np.isfinite(values).all():
        return None
    leaders = np.argmax(values[:, 0] < values[:, 0].min(axis=0) + _EQUAL, axis=0)
    corners = [
        point
        for n in np.flatnonzero(np.diff(leaders))
        for point in _corners(curves, curves[leaders[n]], curves[leaders[n + 1]], *qs[n : n + 2])
    ]
    points = [
        _point(q, *values[leaders[n], :, n])
        for n, q in enumerate(qs)
        if all(abs(q - corner.q) > _EQUAL for corner in corners)
    ]
    return sorted(points + corners, key=lambda each: (each.q, -each.alpha))


def _corners(
    curves: Sequence[Curve], before: Curve, after: Curve, low: float, high: float
) -> list[Point]:
    """The points at which the lead passes from `before`, at q = `low`, to `after`, at `high`."""
    # Find where those two cross: by Newton's method, or by halving where that would stray.
    q, least, most = low, low, high
    for _ in range(_MOST_STEPS):
        first, second = (each(np.array([q]))[:, 0] for each in (before, after))
        gap, slope = first - second
        if abs(gap) < _SOLVED:
            break
        least, most = (q, most) if gap < 0 else (least, q)
        q = q - gap / slope if slope > 0 else np.nan
        q = q if least <= q <= most else (least + most) / 2

    # A third may lead there, between the two.
    taus = [each(np.array([q]))[0, 0] for each in curves]
    if min(taus) < min(first[0], second[0]) - 2 * _EQUAL:
        third = curves[taus.index(min(taus))]
        return _corners(curves, before, third, low, q) + _corners(curves, third, after, q, high)
    if not slope > np.sqrt(_EQUAL):  # they only touch
        return []
    return [_point(round(q, 10), first[0], alpha) for alpha in (first[1], second[1])]


def _point(q: float, tau: float, alpha: float) -> Point:
    """With its f, and with rounding errors about 0 taken away."""
    return Point(
        *(float(each) if abs(each) > 1e-11 else 0.0 for each in (q, tau, alpha, q * alpha - tau))
    )
