"""Each variation's function as a loop, and the one loop that applies a map of them.

A map is a table of floats, which `Varied.constants` makes. It has the affine map (6 numbers),
`post` (6), the count of phases, and then the phases. A phase makes new points of the last ones: it
has the multiple of them that it keeps, the count of its terms, and then the terms. A term has the
address of its variation's routine, the count of its numbers, and those.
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

_BLOCK = 256  # points that go through all of a map's phases together
_VECTOR = 8  # a block is padded to whole vectors, as a scalar loop for the rest would cost more


class Block(NamedTuple):
    """Points (xs, ys), and the sums (us, vs) to which a variation adds its images of them."""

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
    """A point's random number `which`, between 0 and 1. Two are made of one hash."""
    bits = hashed(uint64(key), 4 * point + which // 2) >> uint64(32 * (which % 2))
    return (np.int32(bits) + (2.0**31 + 0.5)) * 2.0**-32


@helper
def _bell(key: int, point: int) -> float:
    """A point's sum of four uniform numbers, less 2. All four are made of one hash."""
    bits = hashed(uint64(key), 4 * point + 2)
    low = uint64(0x0000FFFF0000FFFF)
    pairs = (bits & low) + (bits >> uint64(16) & low)
    return (np.int32(pairs + (pairs >> uint64(32))) + 2) * 2.0**-16 - 2


@cache
def _routine_for(variation: Variation) -> Routine:
    """The routine that adds a variation's weighted images of a block to the block's sums.

    Its numbers come in a table, so it is compiled only once: `CONSTANT_INPUTS`, then its
    parameters.
    """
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
    names = {
        "function": fused(variation.function),
        "math": math,
        "atan2": atan2,
        "square": _square,
        "uniform": _uniform,
        "bell": _bell,
        "Doubles": Doubles,
        "Block": Block,
    }
    return generated("table: Doubles, block: Block", "\n".join(lines), names, _origin(variation))


def address_for(variation: Variation) -> int:
    """Compile the variation's routine, and give its address. Raises `RenderError` if that fails."""
    try:
        return address_of(_routine_for(variation))
    except NumbaError as error:
        reason = next(filter(None, str(error).splitlines()[1:]), type(error).__name__)
        name = f"{variation.function.__module__}.{variation.function.__name__}"
        raise RenderError(f"the variation {name} cannot be compiled ({reason}); mend it") from None


def _origin(variation: Variation) -> str:
    """Text that changes with the variation's code: all of its module, which has what it calls."""
    function = variation.function
    try:
        return function.__qualname__ + Path(function.__code__.co_filename).read_text("utf-8")
    except (OSError, ValueError):
        return secrets.token_hex()


def apply_varied(table: Doubles, points: PointBatch) -> None:
    """The `apply` routine of every map of variations. The module's docstring lays out `table`."""
    xs, ys, us, vs = on_stack(_BLOCK), on_stack(_BLOCK), on_stack(_BLOCK), on_stack(_BLOCK)
    for start in range(0, points.count, _BLOCK):
        # Take a block through the affine map, and pad it with harmless points.
        count = min(_BLOCK, points.count - start)
        padded = (count + _VECTOR - 1) & -_VECTOR
        given_xs, given_ys = beyond(points.xs, start), beyond(points.ys, start)
        for k in range(padded - _VECTOR, padded):
            xs[k] = ys[k] = 0.5
        _transform(table, (given_xs, given_ys), (xs, ys), count)

        # Each phase sums its terms in (us, vs), which are then the next one's points.
        cursor = 13
        for _ in range(int(table[12])):
            kept, terms = table[cursor], int(table[cursor + 1])
            cursor += 2
            for k in range(padded):
                us[k], vs[k] = kept * xs[k], kept * ys[k]
            for _ in range(terms):
                key = int(np.int64(hashed(uint64(points.key), (start << 20) + cursor)))
                block = Block(xs, ys, us, vs, padded, key)
                call(int(table[cursor]), (beyond(table, cursor + 2), block))
                cursor += 2 + int(table[cursor + 1])
            xs, ys, us, vs = us, vs, xs, ys

        # Put the block back, through `post`.
        _transform(beyond(table, 6), (xs, ys), (given_xs, given_ys), count)


@fused
def _transform(
    m: Doubles, old: tuple[Doubles, Doubles], new: tuple[Doubles, Doubles], count: int
) -> None:
    """Write to `new` the images of the points `old`, under an affine map of six numbers."""
    a, b, e, c, d, f = m[0], m[1], m[2], m[3], m[4], m[5]
    for k in range(count):
        x, y = old[0][k], old[1][k]
        new[0][k], new[1][k] = a * x + b * y + e, c * x + d * y + f
