"""Where a piece is and how large, by the images of a few points of its set."""

import math

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.graph import Witnesses
from ifsrender.jit.compiler import address_of
from ifsrender.jit.declarations import Doubles
from ifsrender.jit.pointers import call, on_stack
from ifsrender.maps.loops import Stretch, turned

MOST_WITNESSES = 64
ROOM = 4.0  # a piece is taken to reach this many times as far as its witnesses show

_HEADING = 4


def as_boxes(witnesses: Witnesses, far: float) -> Floats:
    """A row for each set, for `witness`. Beyond `far` cells, a piece lies about infinity."""
    sets, _, count = witnesses.points.shape
    heading = np.tile([address_of(witnesses.family.apply), count, far], (sets, 1))
    return np.column_stack([heading, witnesses.exponent, witnesses.points.reshape(sets, -1)])


def witness(m: Doubles, box: Doubles, lens: Doubles, out: Doubles) -> None:
    """As a closed family's `bound`, with the piece's claim on the light as its area."""
    apply, count, far, exponent = int(box[0]), int(box[1]), box[2], box[3]
    xs, ys = on_stack(MOST_WITNESSES), on_stack(MOST_WITNESSES)
    for k in range(count):
        xs[k], ys[k] = box[_HEADING + k], box[_HEADING + count + k]
    call(apply, (m, Stretch(xs, ys, ys, count, 0)))
    left, right, low, high, nearest = np.inf, -np.inf, np.inf, -np.inf, np.inf
    for k in range(count):
        x, y = xs[k], ys[k] = turned(lens, xs[k], ys[k])
        left, right, low, high = min(left, x), max(right, x), min(low, y), max(high, y)
        nearest = min(nearest, abs(x) + abs(y))
    out[0], out[1], square = (left + right) / 2, (low + high) / 2, 0.0
    for k in range(count):
        square = max(square, (xs[k] - out[0]) ** 2 + (ys[k] - out[1]) ** 2)
    out[2] = out[3] = ROOM * math.sqrt(square) if nearest <= far else -1.0
    out[4] = square ** (exponent / 2)
