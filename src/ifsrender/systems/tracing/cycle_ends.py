"""The points that slow cycles lead to. A piece that goes round one stretches from there."""

from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.graph import Equations
from ifsrender.orbits.images import followed
from ifsrender.orbits.tree import FAR, Tree, tree_of
from ifsrender.systems.tracing.automaton import Automaton
from ifsrender.systems.tracing.short_words import Word, short_cycles

_LETTERS = 2**13  # to go round a cycle for
_STARTS = 16  # beyond a cut, an orbit may settle elsewhere
_SLOW, _NEUTRAL = 0.4, 0.98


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
            for turn in reversed(range(len(cycle))):
                end = followed(tree, [cycle[turn]], end)
                own_end = CycleEnd(slowness, settled[turn:] + settled[:turn], complex(*end[:2, 0]))
                found.append((own_end, cycle[turn:] + cycle[:turn]))
    ends: list[list[CycleEnd]] = [[] for _ in points]
    for each, turned in sorted(found, key=lambda pair: -pair[0].slowness):
        for vertex in automaton.starts_of(turned) if abs(each.point) < FAR else ():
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
