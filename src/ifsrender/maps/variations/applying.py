"""The one loop that applies every map of variations, which is data to it.

The table has the affine map, `post` and the count of phases. A phase makes new points of the last
ones: it has the multiple of them that it keeps, and the count of its terms. A term has the address
of its variation's routine, the count of its numbers, and those.
"""

import numpy as np
from numpy import uint64

from ifsrender.jit.declarations import Doubles, fused
from ifsrender.jit.pointers import beyond, call, on_stack
from ifsrender.maps.loops import Stretch
from ifsrender.maps.variations.compiling import Block
from ifsrender.randomness import hashed

_BLOCK = 256
_VECTOR = 8  # a block is padded to whole vectors, as a scalar loop for the rest would cost more


def apply_varied(table: Doubles, points: Stretch) -> None:
    xs, ys, us, vs = on_stack(_BLOCK), on_stack(_BLOCK), on_stack(_BLOCK), on_stack(_BLOCK)
    for start in range(0, points.count, _BLOCK):
        count = min(_BLOCK, points.count - start)
        padded = (count + _VECTOR - 1) & -_VECTOR
        own_xs, own_ys = beyond(points.xs, start), beyond(points.ys, start)
        for k in range(padded - _VECTOR, padded):
            xs[k] = ys[k] = 0.5
        _transform(table, (own_xs, own_ys), (xs, ys), count)
        place = 13
        for _ in range(int(table[12])):
            kept, terms = table[place], int(table[place + 1])
            place += 2
            for k in range(padded):
                us[k], vs[k] = kept * xs[k], kept * ys[k]
            for _ in range(terms):
                key = int(np.int64(hashed(uint64(points.key), (start << 20) + place)))
                block = Block(xs, ys, us, vs, padded, key)
                call(int(table[place]), (beyond(table, place + 2), block))
                place += 2 + int(table[place + 1])
            xs, ys, us, vs = us, vs, xs, ys
        _transform(beyond(table, 6), (xs, ys), (own_xs, own_ys), count)


@fused
def _transform(
    m: Doubles, old: tuple[Doubles, Doubles], new: tuple[Doubles, Doubles], count: int
) -> None:
    a, b, e, c, d, f = m[0], m[1], m[2], m[3], m[4], m[5]
    for k in range(count):
        x, y = old[0][k], old[1][k]
        new[0][k], new[1][k] = a * x + b * y + e, c * x + d * y + f
