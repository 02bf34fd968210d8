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
_FAT_RUNGS = 3  # the sets of later rungs are nearly lines
_LEAST_SHARE = 1e-300

_LETTERS = 2**13  # to go round a cycle for
_STARTS = 16  # beyond a cut, an orbit may settle elsewhere
_SLOW = 0.4  # a cycle whose turn keeps more of lengths than this is slow
_NEUTRAL = 0.98  # and above this it counts as a cusp's


class _Edge(NamedTuple):
    """An edge of a set, while the sets are lists of these. `matrix` is its Möbius map."""

    source: int
    share: float
    matrix: Floats
    color_transform: Floats


class Laddered(NamedTuple):
    """Set equations with a ladder for each cusp, as `with_ladders` makes them."""

    equations: Equations  # the old vertices come first, and keep their coordinates
    color_transforms: Maps
    is_thin: NDArray[np.bool_]  # for each set: it is so far down a ladder as to be nearly a line
    ends: tuple[int, ...]  # the last X_k of each ladder, which is cut down to its Y_k


def with_ladders(equations: Equations, color_transforms: Maps, cusps: list[Word]) -> Laddered:
    """The same sets with a ladder for each cusp, which is given as a parabolic cycle of edges.

    A cusp gets none if it shares a vertex with an earlier ladder's, or nothing branches off it.
    """
    # List each set's edges.
    columns = equations.source.tolist(), equations.share, equations.maps.matrix
    old = list(map(_Edge, *columns, color_transforms.matrix))
    sets = [old[first:end] for first, end in pairwise(equations.first_edge)]

    # Give the first set of each cusp's cycle new edges, which lead to its ladder's sets.
    is_thin = [False] * len(sets)
    taken: set[int] = set()
    ends = []
    for cusp in cusps:
        vertices = equations.target[list(cusp)].tolist()
        way_round, others = _unrolled(
            [old[edge] for edge in cusp], [sets[each] for each in vertices]
        )
        if others and taken.isdisjoint(vertices):
            taken.update(vertices)
            ladder = list(_ladder(way_round, others, len(sets)))
            sets[vertices[0]] = ladder[0]
            rungs = ladder[1:]
            sets += rungs
            is_thin += [number // 2 >= _FAT_RUNGS for number in range(len(rungs))]
            ends.append(len(sets) - 2)
    if not taken:
        return Laddered(equations, color_transforms, np.array(is_thin), ())

    # Turn the lists back into equations.
    sources, shares, matrices, color_matrices = map(np.array, zip(*chain(*sets), strict=True))
    targets = np.repeat(np.arange(len(sets)), [len(each) for each in sets])
    new = Equations(targets, sources, shares, np.zeros_like(sources), Maps.of(MOBIUS, matrices))
    return Laddered(
        new.weighted(np.maximum(shares, _LEAST_SHARE)),
        Maps.of(color_transforms.closed_family, color_matrices),
        np.array(is_thin),
        tuple(ends),
    )


def _unrolled(cycle: list[_Edge], sets: list[list[_Edge]]) -> tuple[_Edge, list[_Edge]]:
    """The cycle as one edge, and the pieces that branch off it, which make Y."""
    path = _Edge(0, 1.0, _line(1, 0), np.eye(3, 4))
    others = []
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
    to_plane = _straightening(cycle.matrix)
    plain = np.eye(3, 4)
    rung = [
        each._replace(matrix=MOBIUS.composed(MOBIUS.inverted(to_plane), each.matrix))
        for each in others
    ]
    share, color_transform = cycle.share, cycle.color_transform  # of 4^k turns
    for k in range(RUNGS):
        # X_k is Y_k and the rest, X_(k+1). The last one has no rest.
        rung_vertex = first + 2 * k
        tail = [
            _Edge(rung_vertex, 1 - share, _line(1, 0), plain),
            _Edge(rung_vertex + 1, share, _line(4, 1), color_transform),
        ]
        if not k:
            # X itself keeps the plane's coordinates.
            tail = [each._replace(matrix=MOBIUS.composed(to_plane, each.matrix)) for each in tail]
        yield tail[:1] if k == RUNGS - 1 else tail
        yield rung

        # Y_(k+1) is four copies of Y_k.
        powers = list(accumulate([color_transform] * 4, affine.compose, initial=plain))
        rung = [_Edge(rung_vertex, share**j, _line(0.25, j / 4), powers[j]) for j in range(4)]
        share, color_transform = share**4, powers[4]


def _straightening(parabolic: Floats) -> Floats:
    """The map to the plane from the coordinate t in which this parabolic map adds 1."""
    nilpotent = 2 * to_2x2(parabolic) / np.trace(to_2x2(parabolic)) - np.eye(2)
    start = np.eye(2)[np.argmax(np.abs(nilpotent).sum(axis=0))]
    return from_2x2(np.column_stack([nilpotent @ start, start]))


@cache
def _line(gain: float, shift: float) -> Floats:
    """The Möbius matrix of t ↦ gain·t + shift."""
    return from_2x2(np.array([[gain, shift], [0, 1]]))


# The ends of slow cycles.


class CycleEnd(NamedTuple):
    """The point that a slow cycle leads to. A piece that goes round the cycle reaches to there."""

    slowness: float  # the factor by which a turn shrinks lengths there
    cycle: Word  # of the automaton's edges
    point: complex

    @property
    def is_neutral(self) -> bool:
        """Whether a turn hardly shrinks lengths at all, as at a cusp."""
        return self.slowness > _NEUTRAL


def cycle_ends(automaton: Automaton, cycles: list[Word], points: Floats) -> list[list[CycleEnd]]:
    """For each of the automaton's sets, the ends of the slow ones of `cycles`, the slowest first.

    The cycles are of the old edges, and `points` (vertices, 2, count) are of the automaton's sets.
    """
    # Follow each cycle to its end, and go round once more for the ends of its rotations.
    tree = tree_of(automaton.old)
    found = []
    for cycle in cycles:
        if not (settled := automaton.cycle(cycle)):
            continue
        starts = points[automaton.equations.target[settled[0]], :, :_STARTS]
        slowness, end = _slowest_end(tree, cycle, starts)
        if slowness > _SLOW:
            for shift in reversed(range(len(cycle))):
                end = followed(tree, [cycle[shift]], end)
                new_edges = settled[shift:] + settled[:shift]
                old_edges = cycle[shift:] + cycle[:shift]
                found.append((CycleEnd(slowness, new_edges, complex(*end[:2, 0])), old_edges))

    # An end belongs to every set from which its cycle can be gone round.
    ends: list[list[CycleEnd]] = [[] for _ in points]
    for cycle_end, old_edges in sorted(found, key=lambda pair: -pair[0].slowness):
        if abs(cycle_end.point) < FAR:
            for vertex in automaton.starts_of(old_edges):
                ends[vertex].append(cycle_end)
    return ends


def _slowest_end(tree: Tree, cycle: Word, starts: Floats) -> tuple[float, Floats]:
    """Take the starts round the cycle many times. Returns the slowest end's stretch, and it."""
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
    stretches = []
    for cycle in short_cycles(equations).slow:
        starts = points[equations.target[cycle[0]], :, :_STARTS]
        slowness, _ = _slowest_end(tree, cycle, starts)
        stretches.append(slowness ** (1 / len(cycle)))
    return max(stretches, default=0.0)
