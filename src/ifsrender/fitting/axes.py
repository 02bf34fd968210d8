"""A plot's axes, with its labels and its grid, which are marks but no part of the set."""

from typing import NamedTuple

import numpy as np

from ifsrender.fitting.canvas import Mask, box_of

_CLEAR = 5  # pixels on each side of an axis that are mostly bare
_TICK = 0.03  # of the picture's side: how far an axis may overshoot a corner


class _Rule(NamedTuple):
    """A long thin line in the rows from `top` to before `bottom`, and likewise its columns."""

    top: int
    bottom: int
    left: int
    right: int


def within_axes(marks: Mask) -> Mask | None:
    """The marks that two axes span, or None if no two long, lone lines meet in a corner."""
    reach = _TICK * max(marks.shape)
    uprights = _rules(marks.T)
    corners = [
        (level, upright)
        for level in _rules(marks)
        for upright in uprights
        if _ends_at(level, upright, reach) and _ends_at(upright, level, reach)
    ]
    if not corners:
        return None
    levels, uprights = map(list, zip(*corners, strict=True))
    box = _span(levels, uprights), _span(uprights, levels)
    kept = np.zeros_like(marks)
    kept[box] = marks[box]
    if not kept.any() or kept[box].size < 0.4 * marks[box_of(marks)].size:
        return None  # the lines are a part of the set
    _erase_grid(kept[box])
    _erase_grid(kept[box].T)
    return kept


def without_grid(marks: Mask) -> Mask | None:
    """The marks off a grid that goes from edge to edge both ways, or None if there is none."""
    for plane in marks, marks.T:
        bridged = plane | _is_ruled(plane)[:, None]
        if sum(rule.right - rule.left == plane.shape[1] for rule in _rules(bridged, 0.4)) < 3:
            return None
    kept = marks.copy()
    _erase_grid(kept)
    _erase_grid(kept.T)
    return kept


def _bands(rows: Mask) -> list[list[int]]:
    """The start and stop of each run of true values."""
    return np.flatnonzero(np.diff(rows, prepend=False, append=False)).reshape(-1, 2).tolist()


def _is_ruled(marks: Mask) -> Mask:
    """Whether each row is a line from side to side. A pale one is lost next to the set."""
    from scipy.ndimage import maximum_filter

    return (marks.mean(axis=1) > 0.7) & (maximum_filter(marks, 3).mean(axis=1) > 0.97)


def _thickest(marks: Mask) -> int:
    return max(4, max(marks.shape) // 100)


def _rules(marks: Mask, bare: float = 0.7) -> list[_Rule]:
    """The level lines that have at least this share of their length bare on each side."""
    found, long = [], 0.3 * marks.shape[1]
    runs = {
        row: max(_bands(marks[row]), key=lambda run: run[1] - run[0])
        for row in np.flatnonzero(marks.sum(axis=1) > long).tolist()
    }
    is_long = np.zeros(len(marks), bool)
    is_long[[row for row, (left, right) in runs.items() if right - left > long]] = True
    for top, bottom in _bands(is_long):
        left, right = runs[(top + bottom) // 2]
        sides = marks[max(0, top - _CLEAR) : max(0, top - 1)], marks[bottom + 1 : bottom + _CLEAR]
        is_alone = all(side[:, left:right].any(axis=0).mean() < 1 - bare for side in sides)
        if is_alone and bottom - top <= _thickest(marks):
            found.append(_Rule(top, bottom, left, right))
    return found


def _ends_at(rule: _Rule, across: _Rule, reach: float) -> bool:
    return min(abs(rule.left - across.top), abs(rule.right - across.bottom)) <= reach


def _span(levels: list[_Rule], uprights: list[_Rule]) -> slice:
    """The rows that the upright axes pass, between the level ones."""
    start, stop = min(each.left for each in uprights), max(each.right for each in uprights)
    middle = (start + stop) / 2
    start = max([start, *(each.bottom + 1 for each in levels if each.top < middle)])
    stop = min([stop, *(each.top - 1 for each in levels if each.top > middle)])
    return slice(start, stop)


def _erase_grid(marks: Mask) -> None:
    """Clears each thin line from side to side, except where the set is on both sides of it."""
    padded = np.pad(marks, ((1, 1), (0, 0)))
    for top, bottom in _bands(_is_ruled(marks)):
        above, below = padded[top], padded[bottom + 1]
        if bottom - top <= _thickest(marks) and (above | below).mean() < 0.85:
            marks[top:bottom] = above & below
