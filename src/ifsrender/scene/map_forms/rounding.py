"""Choosing the numbers of a form: the old ones where they serve, or else the shortest."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.notation.expressions import evaluate
from ifsrender.scene.map_forms.wording import Written, decimals_near, exactly, is_same

_Choice = tuple[Written, float]  # a number as it is written, and its value


class Slot(NamedTuple):
    """One real number of a form."""

    wanted: float  # before rounding
    old: _Choice | None = None
    is_offset: bool = False  # whether it only moves the image, so it can make up for others
    is_angle: bool = False


class Candidate(NamedTuple):
    """A map in one form, before its numbers are chosen. The functions take one for each slot."""

    slots: list[Slot]
    affine: Callable[[Floats], Floats]  # gives the map (2, 3)
    written: Callable[[list[Written]], Any]  # gives the keys, or a bare expression


@dataclass(frozen=True)
class Goal:
    """The wanted map, and how near to it is near enough."""

    affine: Floats  # (2, 3)
    corners: Floats  # (3, 4): columns (x, y, 1), of a square about the frame
    reach: float  # how far a corner's image may be from where it is wanted

    def is_met(self, affine: Floats, share: float = 1.0) -> bool:
        """Whether a map is within this share of the reach."""
        dx, dy = (affine - self.affine) @ self.corners
        return bool(np.hypot(dx, dy).max() <= share * self.reach)


def rounded(candidate: Candidate, goal: Goal, likes_decimals: bool) -> Any:
    """The candidate as it is to be written, or None if its form cannot meet the goal."""
    # Half of the reach is for the form and for numbers that are kept, and the rest for rounding.
    values = _balanced(candidate, goal, np.array([slot.wanted for slot in candidate.slots]), set())
    if not goal.is_met(candidate.affine(values), 0.5):
        return None
    chosen: dict[int, Written] = {}

    def settle(index: int, choices: Iterable[_Choice], share: float) -> None:
        """Take the first of the choices that stays within this share of the reach, if any does."""
        nonlocal values
        for written, value in choices:
            tried = values.copy()
            tried[index] = value
            tried = _balanced(candidate, goal, tried, {*chosen, index})
            if goal.is_met(candidate.affine(tried), share):
                values, chosen[index] = tried, written
                return

    def unsettled() -> list[tuple[int, Slot]]:
        rest = [(index, slot) for index, slot in enumerate(candidate.slots) if index not in chosen]
        return sorted(rest, key=lambda each: each[1].is_offset)

    # First what has not changed, then what was snapped, and then what has hardly changed.
    for index, slot in unsettled():
        if slot.old and is_same(slot.old[1], values[index]):
            settle(index, [slot.old], 0.5)
    for index, slot in unsettled():
        settle(index, _exact(values[index], likes_decimals or slot.is_angle), 0.5)
    for index, slot in unsettled():
        settle(index, [slot.old] if slot.old else [], 0.5)

    # The others share what is left of the reach, so that the first does not make the last long.
    rest = unsettled()
    for count, (index, _) in enumerate(rest, 1):
        choices = ((each, each) for each in decimals_near(values[index]))
        settle(index, choices, 0.5 + 0.49 * count / len(rest))
    return candidate.written(
        [chosen.get(index, float(value)) for index, value in enumerate(values)]
    )


def _exact(value: float, likes_decimals: bool) -> Iterator[_Choice]:
    if (written := exactly(float(value), likes_decimals)) is not None:
        yield written, evaluate(str(written), {}).real


def _balanced(candidate: Candidate, goal: Goal, values: Floats, settled: set[int]) -> Floats:
    """The values, with the offsets that are still free set to put the frame's middle in place."""
    free = [n for n, slot in enumerate(candidate.slots) if slot.is_offset and n not in settled]
    if not free:
        return values
    # The map is linear in its offsets: see how each moves the image, and solve for them.
    values = values.copy()
    values[free] = 0
    unmoved = candidate.affine(values)
    miss = (goal.affine - unmoved) @ goal.corners.mean(axis=1)
    step = max(1.0, np.abs(unmoved[:, 2]).max())  # long enough to outweigh rounding
    nudged = values + step * np.eye(len(values))[free]
    slopes = np.column_stack([(candidate.affine(each) - unmoved)[:, 2] / step for each in nudged])
    values[free] = np.linalg.lstsq(slopes, miss)[0]
    return values
