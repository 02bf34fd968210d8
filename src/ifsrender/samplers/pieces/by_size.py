"""Points that are spread over a set by size, however slowly its maps shrink."""

import math
from functools import cache, cached_property

import numpy as np

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.film.splats import consecutive_runs
from ifsrender.graph import Squares
from ifsrender.maps.maps import Maps
from ifsrender.orbits.carrying import Runs, carried
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.tracing import Tracer
from ifsrender.orbits.walk import tails
from ifsrender.randomness import stream
from ifsrender.samplers.pieces.allotting import whole_numbers

_FINENESS = 4  # leaves along a cell's side
_PLACES = 2**16
_SURVEY_POINTS, _SURVEY_RADIUS = 2**17, 32


class BySize:
    """Where maps compose, each set is cut into leaves, which get points by their size."""

    def __init__(self, packed: PackedGraph) -> None:
        self.packed, self._leaves = packed, cache(self._cut)

    def points(
        self, vertex: int, count: int, radius: float, ends: Floats, random: np.random.Generator
    ) -> Floats:
        """In the order of address, for pieces of up to this radius in cells."""
        level = math.ceil(np.log2(np.clip(min(_FINENESS * radius, count), 1, 2**12)))
        leaves = self._leaves(vertex, level)
        claims = leaves["area"] + 1e-9
        counts = whole_numbers(claims * (count / claims.sum()), random)
        counts[np.argmax(counts)] += count - counts.sum()
        tips = ends[
            np.repeat(leaves["vertex"], counts), :, random.integers(ends.shape[2], size=count)
        ].T
        if row := self.packed.tree.address_row:
            tips[row] = np.arange(count) / count
        plain = np.tile([0.0, 0, 0, 1], (len(ends), 1))
        runs = Runs(
            tips.astype(np.float32, "C"),
            leaves,
            consecutive_runs(counts),
            plain,
            np.zeros(len(leaves)),
        )
        return carried(self.packed, runs)

    def _cut(self, vertex: int, level: int) -> Records:
        *_, leaves = self._tracer.rounds_in_disc(np.array([vertex]), 2.0**-level, _PLACES)
        return leaves

    @cached_property
    def _tracer(self) -> Tracer:
        return Tracer(self.packed)


def points_of_squares(
    squares: Squares, chosen: Ints, counts: Ints, random: np.random.Generator
) -> Floats:
    """So many of each chosen square's, spread evenly."""
    rows, _, each = squares.points.shape
    steps = np.arange(counts.sum()) + np.repeat(
        random.random(len(counts)) + counts - np.cumsum(counts), counts
    )
    places = np.minimum(steps * np.repeat(each / counts, counts), each - 1).astype(np.int64)
    return squares.points.reshape(rows, -1).take(places + np.repeat(each * chosen, counts), axis=1)


def points_all_over(packed: PackedGraph) -> Floats:
    """Of the shown sets, in the scene's coordinates: shape (2, count)."""
    witnesses, random = packed.graph.witnesses, np.random.default_rng(0)
    assert witnesses
    shown = [each.vertex for each in packed.graph.shown]
    if squares := witnesses.squares:
        chosen = np.flatnonzero(np.isin(squares.vertex, shown))
        counts = np.ceil(squares.fullness[chosen]).astype(np.int64)
        return points_of_squares(squares, chosen, counts, random)[:2]
    by_size, ends, parts = BySize(packed), tails(packed.tree, stream(0)), []
    count = max(_SURVEY_POINTS // len(shown), 256)
    for vertex in shown:
        own = by_size.points(vertex, count, _SURVEY_RADIUS, ends, random)[:2].T
        to_plane = Maps.of(witnesses.family, witnesses.to_plane[[vertex]])
        parts.append(to_plane.apply(np.zeros(count, np.int64), own).T)
    return np.hstack(parts)


def shown_witnesses(packed: PackedGraph) -> Floats:
    """In the scene's coordinates: shape (2, count)."""
    witnesses = packed.graph.witnesses
    assert witnesses
    shown = [each.vertex for each in packed.graph.shown]
    owners = np.repeat(shown, witnesses.points.shape[2])
    points = np.hstack(list(witnesses.points[shown])).T
    return Maps.of(witnesses.family, witnesses.to_plane).apply(owners, points).T
