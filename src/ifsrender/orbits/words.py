"""Taking points through a word of maps that do not compose, letter by letter.

Words share their outer letters in a trie. A row of it is a word: the row of the word without its
innermost letter, and that letter's edge. Row 0 is the empty word.
"""

from typing import NamedTuple

import numpy as np

from ifsrender.jit.declarations import Doubles, Longs, helper, subroutine
from ifsrender.jit.pointers import beyond, call, on_stack
from ifsrender.maps.loops import Stretch

_MOST_BEND = 1e-3
_LEAST_PROBE = 1e-7  # of a point's size, so that rounding does not spoil a difference


class Letters(NamedTuple):
    """All that following a word takes."""

    words: Longs
    apply: Longs  # as in `PackedMaps`
    start: Longs
    numbers: Doubles
    apply_outermost: int  # the routine of the map that comes after the word
    size: float  # of the sets


class Cloud(NamedTuple):
    xs: Doubles
    ys: Doubles
    length: int


@subroutine
def follow_word(
    letters: Letters, word: int, outermost: Doubles, cloud: Cloud, small: float
) -> float:
    """Map the points in place, and return a bound on how far skipping has misplaced them.

    In a zoom, most of a word acts on a `small` cloud. While its letters are linear there, only a
    frame takes them: a middle and two axes, in which the points keep their places.
    """
    frame, is_framed, bend, step = on_stack(6), False, 0.0, 0
    while word >= 0:
        apply, numbers = letters.apply_outermost, outermost
        if word:
            edge = letters.words[2 * word + 1]
            apply, numbers = letters.apply[edge], beyond(letters.numbers, letters.start[edge])
        word = letters.words[2 * word] if word else -1
        if is_framed:
            more = _move_frame(apply, numbers, frame, letters.size)
            if more <= _MOST_BEND:
                bend += more
                continue
            _leave_frame(frame, cloud)
        call(apply, (numbers, Stretch(cloud.xs, cloud.ys, cloud.ys, cloud.length, 0)))
        step += 1
        is_framed = word > 0 and not step % 4 and _enter_frame(frame, cloud, small)
    if is_framed:
        _leave_frame(frame, cloud)
    return bend * _radius(cloud) if bend else 0.0


@helper
def _radius(cloud: Cloud) -> float:
    xs, ys, count = cloud
    radius = 0.0
    for k in range(count):
        radius = max(radius, abs(xs[k] - xs[0]) + abs(ys[k] - ys[0]))
    return radius


@helper
def _enter_frame(frame: Doubles, cloud: Cloud, small: float) -> bool:
    xs, ys, count = cloud
    x, y = xs[0], ys[0]
    if not abs(xs[count - 1] - x) < small:
        return False
    radius = _radius(cloud)
    if not 0 < radius < small:
        return False
    frame[0], frame[1], frame[2], frame[3], frame[4], frame[5] = x, y, radius, 0, 0, radius
    for k in range(count):
        xs[k], ys[k] = (xs[k] - x) * (1 / radius), (ys[k] - y) * (1 / radius)
    return True


@helper
def _leave_frame(frame: Doubles, cloud: Cloud) -> None:
    xs, ys, count = cloud
    x, y, a, c, b, d = frame[0], frame[1], frame[2], frame[3], frame[4], frame[5]
    for k in range(count):
        xs[k], ys[k] = x + (a * xs[k] + b * ys[k]), y + (c * xs[k] + d * ys[k])


@helper
def _move_frame(apply: int, numbers: Doubles, frame: Doubles, size: float) -> float:
    """How far the map is from linear across the frame. Unless that is too far, the frame moves."""
    xs, ys = on_stack(8), on_stack(8)
    least = _LEAST_PROBE * (abs(frame[0]) + abs(frame[1]) + 1e-3 * size)
    longer = max(1.0, least / (abs(frame[2]) + abs(frame[3])))
    for k in range(8):  # both ends of each axis, and then the middle
        axis, along = 2 + (k & 2), longer * (1 - 2 * (k & 1)) * (k < 4)
        xs[k], ys[k] = frame[0] + along * frame[axis], frame[1] + along * frame[axis + 1]
    call(apply, (numbers, Stretch(xs, ys, ys, 8, 0)))
    span = sag = 0.0
    for k in range(0, 4, 2):
        span += abs(xs[k] - xs[k + 1]) + abs(ys[k] - ys[k + 1])
        sag += abs(xs[k] + xs[k + 1] - 2 * xs[4]) + abs(ys[k] + ys[k + 1] - 2 * ys[4])
    if not sag < _MOST_BEND * span:
        return np.inf
    frame[0], frame[1] = xs[4], ys[4]
    for k in range(0, 4, 2):
        frame[2 + k] = (xs[k] - xs[k + 1]) / (2 * longer)
        frame[3 + k] = (ys[k] - ys[k + 1]) / (2 * longer)
    return sag / span / longer
