"""Each variation's function as a loop, and the one loop that applies a map of them.

A map is a table of floats, which `Varied.constants` makes. It has the affine map and `post`
(3×4 each), the share of direct colour, the count of phases, and then the phases. A phase makes new
points of the last ones: it has the multiples of their x and y and of their depth that it keeps, the
count of its terms, and then the terms. A term has the address of its variation's routine, the count
of its numbers, and those.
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
from ifsrender.jit.declarations import Doubles, Routine, fused, helper
from ifsrender.jit.pointers import beyond, call, on_stack
from ifsrender.jit.vectors import two_at_once
from ifsrender.maps.application import address_in
from ifsrender.maps.chance import bell, uniform
from ifsrender.maps.family import PointBatch
from ifsrender.maps.variations.variation import (
    CONSTANT_INPUTS,
    POINT_INPUTS,
    RANDOM_INPUTS,
    Gives,
    Variation,
)
from ifsrender.maps.vector_maths import atan2
from ifsrender.randomness import hashed

_BLOCK = 256  # points that go through all of a map's phases together
_VECTOR = 8  # a block is padded to whole vectors, as a scalar loop for the rest would cost more
_POST, _DIRECT_COLOR, _PHASES = 12, 24, 25  # places in a map's table

# The names of what a variation gives, and the source that stores each.
_RESULTS = {Gives.PLANE: "uv", Gives.DEPTH: "w", Gives.SPACE: "uvw", Gives.COLOR: "uvwc"}
_STORES = {
    "u": "us[k] += c0 * u",
    "v": "vs[k] += c0 * v",
    "w": "ws[k] += c0 * w",
    "c": "colors[k] = min(1.0, c) if c > 0 else 0.0",
}


class Block(NamedTuple):
    """Points (xs, ys, zs), and the sums (us, vs, ws) to which a variation adds its images of them.

    In the plane, `zs`, `ws` and `colors` lead to other data.
    """

    xs: Doubles
    ys: Doubles
    zs: Doubles
    us: Doubles
    vs: Doubles
    ws: Doubles
    colors: Doubles
    count: int  # type: ignore[assignment]
    key: int


@fused
def _square(x: float, y: float) -> float:
    return x * x + y * y


@cache
def _routine_for(variation: Variation) -> Routine:
    """The routine that adds a variation's weighted images of a block to the block's sums.

    Its numbers come in a table, so it is compiled only once: `CONSTANT_INPUTS`, then its
    parameters.
    """
    constants = [f"c{number}" for number in range(len(CONSTANT_INPUTS) + len(variation.defaults))]
    known = POINT_INPUTS | RANDOM_INPUTS | dict(zip(CONSTANT_INPUTS, constants, strict=False))
    arguments = [known[name] for name in variation.inputs] + constants[len(CONSTANT_INPUTS) :]
    results = _RESULTS[variation.gives]
    lines = [
        "    xs, ys, zs, us, vs, ws, colors, count, key = block",
        *(f"    {name} = table[{number}]" for number, name in enumerate(constants)),
        "    for k in range(count):",
        f"        {', '.join(results)} = function({', '.join(arguments)})",
        *(f"        {_STORES[each]}\n" for each in results),
        "        two_at_once()\n",
    ]
    names = {
        "function": fused(variation.function),
        "math": math,
        "two_at_once": two_at_once,
        "atan2": atan2,
        "square": _square,
        "uniform": uniform,
        "bell": bell,
        "Doubles": Doubles,
        "Block": Block,
    }
    return generated("table: Doubles, block: Block", "\n".join(lines), names, _origin(variation))


def address_for(variation: Variation, is_single: bool = False) -> int:
    """Compile the variation's routine, and give its address. Raises `RenderError` if that fails."""
    try:
        return address_in(_routine_for(variation), is_single)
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


def apply_in_plane(table: Doubles, points: PointBatch) -> None:
    """The `apply` routine of every map of variations. The module's docstring lays out `table`."""
    _apply(table, points, None)


def apply_in_space(table: Doubles, points: PointBatch) -> None:
    """The same for points that have a depth, and whose colour a variation may set."""
    _apply(table, points, (on_stack(_BLOCK), on_stack(_BLOCK), on_stack(_BLOCK)))


@helper
def _apply(
    table: Doubles, points: PointBatch, more: tuple[Doubles, Doubles, Doubles] | None
) -> None:
    """Map the points a block at a time. `more` is room for depths, their sums, and colours.

    In the plane it is None, and Numba compiles none of the branches that need it.
    """
    xs, ys, us, vs = on_stack(_BLOCK), on_stack(_BLOCK), on_stack(_BLOCK), on_stack(_BLOCK)
    zs = ws = colors = xs
    if more is not None:
        zs, ws, colors = more
    for start in range(0, points.count, _BLOCK):
        # Take a block through the affine map, and pad it with harmless points.
        count = min(_BLOCK, points.count - start)
        padded = (count + _VECTOR - 1) & -_VECTOR
        given = beyond(points.xs, start), beyond(points.ys, start), beyond(points.zs, start)
        given_colors = beyond(points.colors, start)
        for k in range(padded - _VECTOR, padded):
            xs[k] = ys[k] = zs[k] = colors[k] = 0.5
        if more is None:
            _in_plane(table, given, (xs, ys, zs), count)
        else:
            _in_space(table, given, (xs, ys, zs), count)
            for k in range(count):
                colors[k] = given_colors[k] if points.have_colors else 0.5

        # Each phase sums its terms in (us, vs, ws), which are then the next one's points.
        cursor = _PHASES + 1
        for _ in range(int(table[_PHASES])):
            kept, kept_depth, terms = table[cursor], table[cursor + 1], int(table[cursor + 2])
            cursor += 3
            for k in range(padded):
                us[k], vs[k] = kept * xs[k], kept * ys[k]
            if more is not None:
                for k in range(padded):
                    ws[k] = kept_depth * zs[k]
            for _ in range(terms):
                key = int(np.int64(hashed(uint64(points.key), (start << 20) + cursor)))
                block = Block(xs, ys, zs, us, vs, ws, colors, padded, key)
                call(int(table[cursor]), (beyond(table, cursor + 2), block))
                cursor += 2 + int(table[cursor + 1])
            xs, ys, zs, us, vs, ws = us, vs, ws, xs, ys, zs

        # Put the block back, through `post`.
        if more is None:
            _in_plane(beyond(table, _POST), (xs, ys, zs), given, count)
        else:
            _in_space(beyond(table, _POST), (xs, ys, zs), given, count)
            for k in range(count if points.have_colors else 0):
                given_colors[k] += table[_DIRECT_COLOR] * (colors[k] - given_colors[k])


_Coordinates = tuple[Doubles, Doubles, Doubles]


@fused
def _in_plane(m: Doubles, old: _Coordinates, new: _Coordinates, count: int) -> None:
    """Write to `new` the x and y of the points `old`, after a 3×4 affine map."""
    a, b, e, c, d, f = m[0], m[1], m[3], m[4], m[5], m[7]
    for k in range(count):
        x, y = old[0][k], old[1][k]
        new[0][k], new[1][k] = a * x + b * y + e, c * x + d * y + f


@fused
def _in_space(m: Doubles, old: _Coordinates, new: _Coordinates, count: int) -> None:
    """Write to `new` the points `old`, after a 3×4 affine map. A hidden one keeps its x and y."""
    for row in range(3):
        a, b, c, offset = m[4 * row], m[4 * row + 1], m[4 * row + 2], m[4 * row + 3]
        out = new[row]
        for k in range(count):
            z = old[2][k] if row == 2 or abs(old[2][k]) < math.inf else 0.0
            out[k] = a * old[0][k] + b * old[1][k] + c * z + offset
