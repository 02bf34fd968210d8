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
from ifsrender.engine.survey import followed
from ifsrender.engine.tree import FAR, Tree, tree_of
from ifsrender.graph import Equations
from ifsrender.limit_sets.relations import Automaton, Word, short_cycles
from ifsrender.maps import affine
from ifsrender.maps.families.mobius import MOBIUS, from_2x2, to_2x2
from ifsrender.maps.maps import Maps

RUNGS = 24  # 4^24 turns reach to the rounding of float64
_FAT_RUNGS = 3  # the others are about lines
_LEAST_SHARE = 1e-300

_LETTERS = 2**13  # to go round a cycle for
_STARTS = 16  # beyond a cut, an orbit may settle elsewhere
_SLOW, _NEUTRAL = 0.4, 0.98


class _Edge(NamedTuple):
    source: int
    share: float
    matrix: Floats
    color_transform: Floats


class Laddered(NamedTuple):
    equations: Equations  # the old vertices come first, and keep their coordinates
    color_transforms: Maps
    is_thin: NDArray[np.bool_]  # for each set
    ends: tuple[int, ...]  # the last X_k of each ladder, which is cut down to its Y_k


def with_ladders(equations: Equations, color_transforms: Maps, cusps: list[Word]) -> Laddered:
    old = list(
        map(
            _Edge,
            equations.source.tolist(),
            equations.share,
            equations.maps.matrix,
            color_transforms.matrix,
        )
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
        return Laddered(equations, color_transforms, np.array(is_thin), ())
    sources, shares, matrices, tints = map(np.array, zip(*chain(*sets), strict=True))
    targets = np.repeat(np.arange(len(sets)), [len(each) for each in sets])
    new = Equations(targets, sources, shares, np.zeros_like(sources), Maps.of(MOBIUS, matrices))
    return Laddered(
        new.weighted(np.maximum(shares, _LEAST_SHARE)),
        Maps.of(color_transforms.closed_family, tints),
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
        inner.source,
        outer.share * inner.share,
        matrix,
        affine.compose(outer.color_transform, inner.color_transform),
    )


def _ladder(cycle: _Edge, others: list[_Edge], first: int) -> Iterator[list[_Edge]]:
    """The new edges of X; and then, from the vertex `first` on, those of Y_0, X_1, Y_1, X_2, …"""
    to_plane, plain = _straightening(cycle.matrix), np.eye(3, 4)
    rung = [
        each._replace(matrix=MOBIUS.composed(MOBIUS.inverted(to_plane), each.matrix))
        for each in others
    ]
    share, color_transform = cycle.share, cycle.color_transform  # of 4^k turns
    for k in range(RUNGS):
        own = first + 2 * k
        tail = [
            _Edge(own, 1 - share, _line(1, 0), plain),
            _Edge(own + 1, share, _line(4, 1), color_transform),
        ]
        if not k:
            tail = [each._replace(matrix=MOBIUS.composed(to_plane, each.matrix)) for each in tail]
        yield tail[:1] if k == RUNGS - 1 else tail
        yield rung
        powers = list(accumulate([color_transform] * 4, affine.compose, initial=plain))
        rung = [_Edge(own, share**j, _line(0.25, j / 4), powers[j]) for j in range(4)]
        share, color_transform = share**4, powers[4]


def _straightening(parabolic: Floats) -> Floats:
    """The map from t, in which the parabolic one adds 1."""
    nilpotent = 2 * to_2x2(parabolic) / np.trace(to_2x2(parabolic)) - np.eye(2)
    start = np.eye(2)[np.argmax(np.abs(nilpotent).sum(axis=0))]
    return from_2x2(np.column_stack([nilpotent @ start, start]))


@cache
def _line(gain: float, shift: float) -> Floats:
    return from_2x2(np.array([[gain, shift], [0, 1]]))


# The points that slow cycles lead to. A piece that goes round one stretches from there.


class CycleEnd(NamedTuple):
    slowness: float  # the factor by which a turn shrinks lengths there
    cycle: Word  # of the automaton's edges
    point: complex

    @property
    def is_neutral(self) -> bool:
        return self.slowness > _NEUTRAL


def cycle_ends(automaton: Automaton, cycles: list[Word], points: Floats) -> list[list[CycleEnd]]:
    """For each of the automaton's sets, which have these points; the slowest first."""
    tree, found = tree_of(automaton.old), []
    for cycle in cycles:
        if not (settled := automaton.cycle(cycle)):
            continue
        own = points[automaton.equations.target[settled[0]]]
        slowness, end = _slowest_end(tree, cycle, own[:, :_STARTS])
        if slowness > _SLOW:
            for shift in reversed(range(len(cycle))):
                end = followed(tree, [cycle[shift]], end)
                own_end = CycleEnd(
                    slowness, settled[shift:] + settled[:shift], complex(*end[:2, 0])
                )
                found.append((own_end, cycle[shift:] + cycle[:shift]))
    ends: list[list[CycleEnd]] = [[] for _ in points]
    for each, rotated in sorted(found, key=lambda pair: -pair[0].slowness):
        for vertex in automaton.starts_of(rotated) if abs(each.point) < FAR else ():
            ends[vertex].append(each)
    return ends


def _slowest_end(tree: Tree, cycle: Word, starts: Floats) -> tuple[float, Floats]:
    ends = followed(tree, cycle, np.pad(starts, [(0, 1), (0, 0)]), _LETTERS // len(cycle))
    aside = np.zeros_like(ends)
    aside[0] = 1e-7 * (np.median(np.abs(starts)) + np.abs(ends).sum(axis=0)) + 1e-30
    moves = followed(tree, cycle, ends + aside) - followed(tree, cycle, ends)
    slowness = np.nan_to_num(np.linalg.norm(moves, axis=0) / aside[0])
    slowest = np.argmax(np.where(slowness < 1.1, slowness, 0))
    return float(slowness[slowest]), ends[:, slowest, None]


def slowest_letter(equations: Equations, points: Floats) -> float:
    """The most that a short cycle keeps of lengths at its end, for each of its letters."""
    tree = tree_of(equations)
    return max(
        (
            _slowest_end(tree, cycle, points[equations.target[cycle[0]], :, :_STARTS])[0]
            ** (1 / len(cycle))
            for cycle in short_cycles(equations).slow
        ),
        default=0.0,
    )
