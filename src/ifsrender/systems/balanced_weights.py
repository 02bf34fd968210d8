"""Weights tuned by measurement, for maps that theory gives no formula for.

The idea is from mathr, "Optimizing weights for iterated function systems": histogram the whole
limit set, and lighten each map whose points land in crowded cells. Here that goes in rounds, by the
mean logarithm of the crowding. For separate similarities, that is equal just at the weights r^s.
"""

from collections.abc import Callable

import numpy as np

from ifsrender.arrays import Floats, Ints, sums_by
from ifsrender.engine.survey import points_of_sets
from ifsrender.graph import Equations
from ifsrender.maps import affine
from ifsrender.projections.projection import Projection
from ifsrender.systems.convergence import convergence

_ROUNDS, _AVERAGED_ROUNDS = 24, 12  # the result is the mean of the last so many
_POINTS, _FEWEST_AN_EDGE = 2**16, 16
_POINTS_A_CELL = 16  # the cells' size adapts towards this
_BUCKETS = 2**20  # of the hash table that stands for the cells
_PACE = 0.6  # the part of a map's excess crowding that one round corrects
_LEAST_SHARE = 0.01  # of an equal share: a piece that lies on a crowded part must stay visible
_LONGEST_WARM_UP = 1024


def balanced(
    build: Callable[[Floats], Equations],
    start: Floats,
    judged: slice | Ints,
    is_free: np.ndarray,
    projection: Projection,
) -> Floats:
    """The weights `start`, with those that are free tuned to spread mass evenly.

    `build` makes equations from weights. Their `judged` edges are the weights' own, one for each.
    """
    equations = build(start)
    lists = equations.target[judged]
    choices = np.bincount(lists, is_free)[lists]
    is_free = is_free & (choices > 1)
    if not is_free.any():
        return start
    histogram = _Histogram(equations, np.unique(lists[is_free]), projection)

    # Lighten each map by how much more crowded its points are than the mean of its list.
    weights = start
    logs = []
    for round_ in range(_ROUNDS):
        equations = build(weights)
        crowding = histogram.crowding(equations, round_)[judged]
        excess = crowding - np.bincount(lists, equations.share[judged] * crowding)[lists]
        tuned = weights * np.exp(-_PACE * np.clip(excess, -2, 2))
        tuned = np.maximum(tuned / np.bincount(lists, tuned)[lists], _LEAST_SHARE / choices.clip(1))
        weights = np.where(is_free, tuned, start)
        logs.append(np.log(np.maximum(weights, 1e-300)))
    return np.where(is_free, np.exp(np.mean(logs[-_AVERAGED_ROUNDS:], axis=0)), start)


class _Histogram:
    """Measures how crowded some sets are, on a chart that covers them whole.

    Its cells adapt to hold a few points each.
    """

    def __init__(self, equations: Equations, vertices: Ints, projection: Projection) -> None:
        self.projection = projection
        self.side = 64.0  # about how many cells a unit of the chart has
        self.random = np.random.default_rng(0)
        self.warm_up = min(convergence(equations, projection).warm_up, _LONGEST_WARM_UP)
        # Every edge gets as many points, each weighed by its share, so light edges are seen too.
        owner, edges = equations.edges_of(vertices)
        self.repeats = np.maximum(_POINTS // len(vertices) // equations.degree, _FEWEST_AN_EDGE)
        self.edges = np.repeat(edges, self.repeats[vertices[owner]])
        self.owners = equations.target[self.edges]
        self.mass = np.zeros(_BUCKETS)
        self.count = max(_POINTS // equations.vertex_count, 256)
        self.picks = (
            equations.source[self.edges] * self.count + np.arange(len(self.edges)) % self.count
        )
        # The chart stays as it starts: one that followed the points would reward running off.
        self.chart = projection.chart(self._spots(equations, 0))

    def crowding(self, equations: Equations, key: int) -> Floats:
        """For each edge, the mean logarithm of the mass in the cells that its points land in."""
        cells = _cells(self.chart(self._spots(equations, key)), self.owners, self.side, self.random)
        point_mass = (equations.share / self.repeats[equations.target])[self.edges]
        np.add.at(self.mass, cells, point_mass)
        crowds = self.mass[cells] + 1e-300
        self.mass[cells] = 0

        # Adapt the cells' size for the next round.
        occupied = round(np.sum(point_mass / crowds))
        self.side *= np.sqrt(len(self.edges) / _POINTS_A_CELL / occupied)
        self.side = min(max(self.side, 4.0), 2.0**24)
        return (
            sums_by(self.edges, np.log(crowds), len(equations.share))
            / self.repeats[equations.target]
        )

    def _spots(self, equations: Equations, key: int) -> Floats:
        """A point (count, dimension) of the piece of each of `self.edges`, by this random key."""
        sources = points_of_sets(equations, self.warm_up, self.count, self.projection, key)
        picks = np.hstack(list(sources)).take(self.picks, axis=1)
        spots = np.clip(equations.maps.apply(self.edges, picks.T), -1e30, 1e30)
        spots[np.isnan(spots)] = 0
        return spots


def _cells(spots: Floats, owner: Ints, side: float, random: np.random.Generator) -> Ints:
    """A bucket for each set's cell. The grid's size and pose are random, lest they suit a piece."""
    rotation = np.eye(3)
    rotation[:2, :2] = affine.rotation(random.uniform(0, 360))
    size = side * 2 ** random.uniform(-1.5, -0.5)
    shift = random.random((3, 1))
    x, y, z = np.floor(size * rotation.T @ spots.T + shift).astype(np.int64)
    a, b, c, d = random.integers(2**63, size=4)
    hashes = a * x + b * y + c * z + d * owner
    return (hashes >> 40) & (_BUCKETS - 1)
