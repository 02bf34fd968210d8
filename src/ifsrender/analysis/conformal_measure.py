"""The conformal measure, as weighted points, and with it the dimension.

The points go through the maps, each weighted by |f′|^s, and those in one square of a grid merge at
their centre of mass. That is the transfer operator's dual, to second order in the squares' side.
It finds the sets by itself, and no point strays from them towards a pole.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ifsrender.analysis.conformal_maps import ConformalMaps
from ifsrender.arrays import Floats, Ints

_MOST_ROUNDS, _FEWEST_ROUNDS = 80, 10
_STILL = 1e-5
_POWERS, _NUDGE = 120, 1e-4
_KEPT = 0.25
_HIGHEST = 2.5
_FAINT = 1e-9  # of its set's mass
_MOST_PAIRS = 1_000_000
_FINEST = 2**11  # on finer grids, points near a parabolic one stall, which looks like converging


def estimates_by_measure(maps: ConformalMaps) -> Iterator[float]:
    """On grids that are each twice as fine as the last."""
    measure, across = _Measure(maps), 8
    while across <= _FINEST and 3 * measure.pairs < _MOST_PAIRS:
        values = []
        for _ in range(_MOST_ROUNDS):
            values.append(measure.advance(across))
            if np.isnan(values[-1]):
                return
            if values[-1] > _HIGHEST:
                break
            if (
                len(values) >= _FEWEST_ROUNDS
                and not np.ptp(values[-4:]) > _STILL * max(1, 64 / across) ** 2
            ):
                break
        yield float(np.mean(values[-4:]))
        across *= 2
        if measure.s > _HIGHEST:  # the grid was too coarse to part the set from a critical value
            measure = _Measure(maps)


class _Measure:
    """Each set's points have mass 1. The sets' own masses are solved for at each step."""

    def __init__(self, maps: ConformalMaps) -> None:
        self.maps, points = maps, maps.points[..., :64]
        self.sizes = np.ptp(maps.points, axis=2).max(axis=1) + 1e-9 * np.abs(maps.points).max()
        self.vertices = np.repeat(np.arange(len(points)), points.shape[2])
        self.spots = (points[:, 0] + 1j * points[:, 1]).ravel()
        self.mass = np.full(len(self.spots), 1 / points.shape[2])
        self.worths, self.shares = np.ones(
            (2, len(points))
        )  # the left eigenvector; it times the right
        self.totals, self.s, self.pairs = np.ones(len(points)), 1.0, 0

    def advance(self, across: int) -> float:
        equations, (chosen, edges) = self.maps.equations, self.maps.pairs(self.vertices)
        spots, self.pairs = self.spots[chosen], len(edges)
        logs = np.log(np.nan_to_num(self.maps.stretch(edges, spots), posinf=0) + 1e-300)
        mass = self.mass[chosen] * np.exp(self.s * logs)
        flows = np.bincount(edges, mass, len(equations.share)).astype(float)
        slopes = np.bincount(edges, mass * logs, len(flows)) / (flows + 1e-300)

        ways = equations.target, equations.source
        growth, totals = _growth(*ways, flows, self.totals)
        self.worths = _growth(ways[1], ways[0], flows, self.worths)[1]
        self.shares = totals * self.worths
        fall = growth - _growth(*ways, flows * np.exp(_NUDGE * slopes), self.totals)[0]
        step = np.clip(0.6 * growth * _NUDGE / max(fall, 0.05 * _NUDGE), -min(0.2, self.s / 2), 0.2)
        before, self.s, self.totals = self.s, self.s + float(step), totals
        mass *= np.exp((self.s - before) * logs) * self.totals[equations.source[edges]]
        self._merge(equations.target[edges], self.maps.images(edges, spots), mass, across)
        return self.s

    def _merge(self, vertices: Ints, spots: Any, mass: Floats, across: int) -> None:
        """With a part of the old points, or else a graph that is nearly periodic would swing."""
        mass = np.append(
            (1 - _KEPT) * mass / np.bincount(vertices, mass)[vertices], _KEPT * self.mass
        )
        vertices, spots = np.append(vertices, self.vertices), np.append(spots, self.spots)
        is_kept = (mass > _FAINT) & np.isfinite(spots)
        vertices, spots, mass = vertices[is_kept], spots[is_kept], mass[is_kept]
        # Askew, so that the grid has none of the set's symmetries; coarse if a set matters little.
        counts = np.maximum(
            across * np.cbrt(np.minimum(16 * self.shares / self.shares.max(), 1)), 4
        )
        places = spots * (np.exp(0.5j) * 2 ** np.ceil(np.log2(counts)) / self.sizes)[vertices]
        x, y = (np.floor(each).astype(np.int64) % 2**20 for each in (places.real, places.imag))
        names, square = np.unique((vertices << 40) + (x << 20) + y, return_inverse=True)
        self.vertices, self.mass = names >> 40, np.bincount(square, mass).astype(float)
        self.spots = (
            np.bincount(square, mass * spots.real) + 1j * np.bincount(square, mass * spots.imag)
        ) / self.mass


def _growth(target: Ints, source: Ints, flows: Floats, guess: Floats) -> tuple[float, Floats]:
    """The leading eigenvalue's logarithm, and its vector.

    By powers, since a ladder's long chain would give a general solver false eigenvalues.
    """
    for _ in range(min(_POWERS, 8 * len(guess))):
        pushed = np.bincount(target, flows * guess[source], len(guess))
        growth = pushed.sum() / guess.sum()
        guess = 0.2 * guess + 0.8 * pushed / growth + 1e-200
    return float(np.log(growth)), guess
