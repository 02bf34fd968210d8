"""Each variation's function as a loop, and the one loop that applies a map of them.

The table has the affine map, `post` and the count of phases. A phase makes new points of the last
ones: it has the multiple of them that it keeps, and the count of its terms. A term has the address
of its variation's routine, the count of its numbers, and those.
"""

import math
import secrets
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numba.core.errors import NumbaError
from numpy import uint64

from ifsrender.errors import RenderError
from ifsrender.jit.codegen import generated
from ifsrender.jit.compiler import address_of
from ifsrender.jit.declarations import Doubles, Routine, fused, helper
from ifsrender.jit.pointers import beyond, call, on_stack
from ifsrender.maps.family import PointBatch
from ifsrender.maps.variations.variation import CONSTANT_INPUTS, INPUTS, RANDOM_INPUTS, Variation
from ifsrender.maps.vector_maths import atan2
from ifsrender.randomness import hashed

_BLOCK = 256
_VECTOR = 8  # a block is padded to whole vectors, as a scalar loop for the rest would cost more


# A variation's function to a loop. Its numbers come in a table, so it is compiled only once.


class Block(NamedTuple):
    """Points, and the sums that a variation adds its images of them to."""

    xs: Doubles
    ys: Doubles
    us: Doubles
    vs: Doubles
    count: int  # type: ignore[assignment]
    key: int


@fused
def _square(x: float, y: float) -> float:
    return x * x + y * y


@helper
def _uniform(key: int, point: int, which: int) -> float:
    """Two are made of one hash."""
    bits = hashed(uint64(key), 4 * point + which // 2) >> uint64(32 * (which % 2))
    return (np.int32(bits) + (2.0**31 + 0.5)) * 2.0**-32


@helper
def _bell(key: int, point: int) -> float:
    bits, low = hashed(uint64(key), 4 * point + 2), uint64(0x0000FFFF0000FFFF)
    pairs = (bits & low) + (bits >> uint64(16) & low)
    return (np.int32(pairs + (pairs >> uint64(32))) + 2) * 2.0**-16 - 2


@cache
def routine_for(variation: Variation) -> Routine:
    """Its table has the constant inputs, and then the parameters."""
    constants = [f"c{number}" for number in range(len(CONSTANT_INPUTS) + len(variation.defaults))]
    known = INPUTS | RANDOM_INPUTS | dict(zip(CONSTANT_INPUTS, constants, strict=False))
    arguments = [known[name] for name in variation.inputs] + constants[len(CONSTANT_INPUTS) :]
    lines = [
        "    xs, ys, us, vs, count, key = block",
        *(f"    {name} = table[{number}]" for number, name in enumerate(constants)),
        "    for k in range(count):",
        f"        u, v = function({', '.join(arguments)})",
        "        us[k], vs[k] = us[k] + c0 * u, vs[k] + c0 * v\n",
    ]
    names = {"function": fused(variation.function), "math": math, "atan2": atan2}
    names |= {
        "square": _square,
        "uniform": _uniform,
        "bell": _bell,
        "Doubles": Doubles,
        "Block": Block,
    }
    return generated("table: Doubles, block: Block", "\n".join(lines), names, _origin(variation))


def address_for(variation: Variation) -> int:
    try:
        return address_of(routine_for(variation))
    except NumbaError as error:
        reason = next(filter(None, str(error).splitlines()[1:]), type(error).__name__)
        name = f"{variation.function.__module__}.{variation.function.__name__}"
        raise RenderError(f"the variation {name} cannot be compiled ({reason}); mend it") from None


def _origin(variation: Variation) -> str:
    """All of its module, which may hold what it calls."""
    function = variation.function
    try:
        return function.__qualname__ + Path(function.__code__.co_filename).read_text("utf-8")
    except (OSError, ValueError):
        return secrets.token_hex()


# The one loop that applies every map of variations, which is data to it.


def apply_varied(table: Doubles, points: PointBatch) -> None:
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
