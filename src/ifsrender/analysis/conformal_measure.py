"""The conformal measure, as weighted points, and with it the dimension.

The points go through the maps, each weighted by |f′|^s, and those in one square of a grid merge at
their centre of mass. That is the transfer operator's dual, to second order in the squares' side.
It finds the sets by itself, and no point strays from them towards a pole.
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


class _Points(NamedTuple):
    vertices: Ints  # in order
    spots: Complexes
    mass: Floats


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
        stretch = self.maps.stretch(edges, spots)
        logs = np.log(np.where(stretch < np.inf, stretch, 0) + 1e-300)
        mass = self.mass[chosen] * np.exp(self.s * logs)
        flows = sums_by(edges, mass, len(equations.share))
        slopes = sums_by(edges, mass * logs, len(flows)) / (flows + 1e-300)

        ways = equations.target, equations.source
        growth, totals = _growth(*ways, flows, self.totals)
        self.worths = _growth(ways[1], ways[0], flows, self.worths)[1]
        self.shares = totals * self.worths
        fall = growth - _growth(*ways, flows * np.exp(_NUDGE * slopes), self.totals)[0]
        step = np.clip(0.6 * growth * _NUDGE / max(fall, 0.05 * _NUDGE), -min(0.2, self.s / 2), 0.2)
        before, self.s, self.totals = self.s, self.s + float(step), totals
        mass *= np.exp((self.s - before) * logs) * self.totals[equations.source][edges]
        self._merge(equations.target[edges], self.maps.images(edges, spots), mass, across)
        return self.s

    def _merge(self, vertices: Ints, spots: Complexes, mass: Floats, across: int) -> None:
        """With a part of the old points, or else a graph that is nearly periodic would swing."""
        mass *= ((1 - _KEPT) / sums_by(vertices, mass, len(self.sizes)))[vertices]
        # Askew, so that the grid has none of the set's symmetries; coarse if a set matters little.
        counts = np.maximum(
            across * np.cbrt(np.minimum(16 * self.shares / self.shares.max(), 1)), 4
        )
        grids = np.exp(0.5j) * 2 ** np.ceil(np.log2(counts)) / self.sizes
        new, old = (
            _Points(vertices, spots, mass),
            _Points(self.vertices, self.spots, _KEPT * self.mass),
        )
        most = len(mass) + len(self.mass)
        merged = _Points(np.empty(most, np.int64), np.empty(most, complex), np.empty(most))
        table = np.full(2 * most + 2, -1, np.int32)
        count = _gather((new, old), grids, table, np.empty(most, np.int64), merged)
        self.vertices, self.mass = merged.vertices[:count], merged.mass[:count]
        self.spots = merged.spots[:count] / self.mass


@kernel
def _gather(
    batches: tuple[_Points, _Points],
    grids: Complexes,
    table: NDArray[np.int32],
    names: Ints,
    out: _Points,
) -> int:
    """Sum each square's mass and moment, and count the squares.

    The hash table holds their places in `out`. Each set takes only as much of it as it needs, which
    stays in cache.
    """
    count = 0
    for vertex in range(len(grids)):
        first, size = count, 2
        for points in batches:
            size += 2 * (_start(points, vertex + 1) - _start(points, vertex))
        for points in batches:
            for k in range(_start(points, vertex), _start(points, vertex + 1)):
                spot, mass = points.spots[k], points.mass[k]
                place = spot * grids[vertex]
                if not (mass > _FAINT and abs(place.real) + abs(place.imag) < 1e18):
                    continue
                name = (math.floor(place.real) << 32) + math.floor(place.imag)
                slot = int(np.int64(hashed(np.uint64(0), name) >> np.uint64(32))) * size >> 32
                while table[slot] >= first and names[table[slot]] != name:
                    slot = slot + 1 if slot + 1 < size else 0
                if table[slot] < first:
                    table[slot], names[count], out.vertices[count] = count, name, vertex
                    out.mass[count] = out.spots[count] = 0
                    count += 1
                out.mass[table[slot]] += mass
                out.spots[table[slot]] += mass * spot
    return count


@helper
def _start(points: _Points, vertex: int) -> int:
    return int(np.searchsorted(points.vertices, vertex))


def _growth(target: Ints, source: Ints, flows: Floats, guess: Floats) -> tuple[float, Floats]:
    """The leading eigenvalue's logarithm, and its vector.

    By powers, since a ladder's long chain would give a general solver false eigenvalues.
    """
    vector = guess.copy()
    return float(np.log(_powers(target, source, flows, vector, guess.copy()))), vector


@kernel
def _powers(target: Ints, source: Ints, flows: Floats, vector: Floats, pushed: Floats) -> float:
    growth = 1.0
    for _ in range(min(_POWERS, 8 * len(vector))):
        before = after = 0.0
        for k in range(len(vector)):
            before, pushed[k] = before + vector[k], 0.0
        for edge in range(len(flows)):
            flow = flows[edge] * vector[source[edge]]
            pushed[target[edge]] += flow
            after += flow
        growth = after / before
        for k in range(len(vector)):
            vector[k] = 0.2 * vector[k] + 0.8 * pushed[k] / growth + 1e-200
    return growth
