"""Going down a cusp in a few dozen steps, where its own cycle c would take 1/size of them.

A set X with a cusp is Y ∪ c(X). In a coordinate t in which c adds 1, let the rung Y_k be the first
4^k copies of Y, and X_k be X again, both shrunk by 4^k. Then Y_(k+1) is the four (Y_k + j)/4, and
X_k is Y_k ∪ (4·X_(k+1) + 1). The sets, the measure and the colours are the same as before.
"""

from collections.abc import Iterator
from functools import cache
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.graph import Equations
from ifsrender.maps import affine
from ifsrender.maps.families.mobius import MOBIUS, of_squares, squares
from ifsrender.maps.maps import Maps
from ifsrender.systems.tracing.short_words import Word

RUNGS = 24  # 4^24 turns reach to the rounding of float64
_FAT_RUNGS = 3  # the others are about lines
_LEAST_SHARE = 1e-300


class _Edge(NamedTuple):
    source: int
    share: float
    matrix: Floats
    shade: Floats


class Laddered(NamedTuple):
    equations: Equations  # the old vertices come first, and keep their coordinates
    shades: Maps
    is_thin: NDArray[np.bool_]  # for each set
    ends: tuple[int, ...]  # the last X_k of each ladder, which is cut down to its Y_k


def with_ladders(equations: Equations, shades: Maps, cusps: list[Word]) -> Laddered:
    old = list(
        map(_Edge, equations.source.tolist(), equations.share, equations.maps.matrix, shades.matrix)
    )
    sets = [old[first:end] for first, end in pairwise(equations.first_edge)]
    is_thin, taken, ends = [False] * len(sets), set[int](), []
    for cusp in cusps:
        vertices = equations.target[list(cusp)].tolist()
        way_round, others = _unrolled(
            [old[edge] for edge in cusp], [sets[each] for each in vertices]
        )
        if others and taken.isdisjoint(vertices):
            taken.update(vertices)
            sets[vertices[0]], *rungs = _ladder(way_round, others, len(sets))
            sets += rungs
            is_thin += [number // 2 >= _FAT_RUNGS for number in range(len(rungs))]
            ends.append(len(sets) - 2)
    if not taken:
        return Laddered(equations, shades, np.array(is_thin), ())
    sources, shares, matrices, tints = map(np.array, zip(*chain(*sets), strict=True))
    targets = np.repeat(np.arange(len(sets)), [len(each) for each in sets])
    new = Equations(targets, sources, shares, np.zeros_like(sources), Maps.of(MOBIUS, matrices))
    return Laddered(
        new.weighted(np.maximum(shares, _LEAST_SHARE)),
        Maps.of(shades.closed_family, tints),
        np.array(is_thin),
        tuple(ends),
    )


def _unrolled(cycle: list[_Edge], sets: list[list[_Edge]]) -> tuple[_Edge, list[_Edge]]:
    """The cycle as one edge, and the pieces that branch off it, which make Y."""
    path, others = _Edge(0, 1.0, _line(1, 0), np.eye(3, 4)), []
    for onward, edges in zip(cycle, sets, strict=True):
        others += [_joined(path, each) for each in edges if each is not onward]
        path = _joined(path, onward)
    return path, others


def _joined(outer: _Edge, inner: _Edge) -> _Edge:
    matrix = MOBIUS.composed(outer.matrix, inner.matrix)
    return _Edge(
        inner.source, outer.share * inner.share, matrix, affine.compose(outer.shade, inner.shade)
    )


def _ladder(cycle: _Edge, others: list[_Edge], first: int) -> Iterator[list[_Edge]]:
    """The new edges of X; and then, from the vertex `first` on, those of Y_0, X_1, Y_1, X_2, …"""
    to_plane, plain = _straightening(cycle.matrix), np.eye(3, 4)
    rung = [
        each._replace(matrix=MOBIUS.composed(MOBIUS.inverted(to_plane), each.matrix))
        for each in others
    ]
    share, shade = cycle.share, cycle.shade  # of 4^k turns
    for k in range(RUNGS):
        own = first + 2 * k
        tail = [
            _Edge(own, 1 - share, _line(1, 0), plain),
            _Edge(own + 1, share, _line(4, 1), shade),
        ]
        if not k:
            tail = [each._replace(matrix=MOBIUS.composed(to_plane, each.matrix)) for each in tail]
        yield tail[:1] if k == RUNGS - 1 else tail
        yield rung
        powers = list(accumulate([shade] * 4, affine.compose, initial=plain))
        rung = [_Edge(own, share**j, _line(0.25, j / 4), powers[j]) for j in range(4)]
        share, shade = share**4, powers[4]


def _straightening(parabolic: Floats) -> Floats:
    """The map from t, in which the parabolic one adds 1."""
    nilpotent = 2 * squares(parabolic) / np.trace(squares(parabolic)) - np.eye(2)
    start = np.eye(2)[np.argmax(np.abs(nilpotent).sum(axis=0))]
    return of_squares(np.column_stack([nilpotent @ start, start]))


@cache
def _line(gain: float, shift: float) -> Floats:
    return of_squares(np.array([[gain, shift], [0, 1]]))
