"""Variations that work on a square grid, or repeat the plane along a row."""

from math import pi, sqrt

import numpy as np
from numpy import floor

from ifsrender.jit.declarations import fused
from ifsrender.maps.variations.variation import TINY, NonZero, scaled, turned_by
from ifsrender.maps.vector_maths import Pair, cos, fmod, log, power, sin


def tile_log(x: float, y: float, u: float, v: float, spread: float = 1) -> Pair:
    """A whole number of steps to either side, ever fewer points going further."""
    return x + np.rint(log(u) * (spread if v < 0.5 else -spread)), y


def tile_hlp(x: float, y: float, u: float, width: NonZero = 1) -> Pair:
    """A step towards the y-axis, the likelier the further out a point is in its strip."""
    step = width if x / width > 0 else -width
    return x - step if cos(pi * fmod(x / width, 1.0)) < 2 * u - 1 else x, y


def boarders2(
    z: complex, u: float, c: float = 0.4, left: float = 0.65, right: float = 0.35
) -> Pair:
    """`boarders`, in which cells shrink to `c`. `left` widens the border, and `right` fills it."""
    middle = complex(np.rint(z.real), np.rint(z.imag))
    offset = z - middle
    outwards = abs(left) / max(abs(offset.real), abs(offset.imag))
    is_border = u < abs(c) * (1 + abs(right))
    return scaled(middle + offset * (abs(c) * (1 + outwards if is_border else 1.0)), 1.0)


@fused
def _shredded(x: float, distance: float, width: float) -> float:
    middle = (np.trunc(x / distance) + (-0.5 if x < 0 else 0.5)) * distance
    return middle + (x - middle) * width


def shredlin(
    x: float,
    y: float,
    sum_x: float,
    sum_y: float,
    weight: float,
    xdistance: NonZero = 1,
    xwidth: float = 0.5,
    ydistance: NonZero = 1,
    ywidth: float = 0.5,
    replaces: float = 0,
) -> Pair:
    """Each cell shrinks about its middle. If it `replaces`, the variations before it are undone."""
    cell = complex(_shredded(x, xdistance, xwidth), _shredded(y, ydistance, ywidth))
    return scaled(cell - complex(sum_x, sum_y) * (1 / weight) if replaces else cell, 1.0)


@fused
def _across_waffle(u: float, part: float, slices: float, thickness: float) -> float:
    """One coordinate: in a pit (part 0), on its edge (1), in a bar (2), or anywhere (3, 4)."""
    cell = floor(u * np.trunc(slices))
    share = u * np.trunc(slices) - cell
    cell = cell if slices > 0 else slices - 1  # as in JWildfire
    bar = thickness + share * (1 - thickness)
    inside = share * thickness if part == 0 else thickness if part == 1 else bar
    return u if part == 3 else (cell + (share if part == 4 else inside)) / slices


def waffle(
    u: float,
    v: float,
    t: float,
    slices: NonZero = 6,
    xthickness: float = 0.5,
    ythickness: float = 0.5,
    rotation: float = 0,
) -> Pair:
    """A blur on the unit square, in five equal parts: pits, their two edges, and bars both ways."""
    part = floor(5 * t)
    x = _across_waffle(u, part, slices, xthickness)
    y = _across_waffle(v, 5 - part if part else 0.0, slices, ythickness)
    return scaled(turned_by(complex(x, y), -rotation), 1.0)


@fused
def _is_flipped(x: float, y: float, seed: float, extended: float) -> bool:
    """Which way a Truchet tile lies, by a linear congruential generator that its place seeds."""
    column, row = floor(x + 0.5), floor(y + 0.5)
    if extended:
        steps = min(abs(column + row + column * row), 1000.0)
        state = floor(seed) + steps
        for _ in range(int(steps)):
            state = fmod(32747 * state + 12345, 65535.0)
    else:
        pitch = sqrt(0.375 / seed)
        place = (column + row + column * row * pitch) * pitch
        state = fmod(32747 * ((place + seed) * pitch / 2) + 12345, 65535.0)
    is_odd = fmod(state, 2.0) >= 1
    return seed == 1 if (seed == 0) | (seed == 1) else is_odd


@fused
def _on_arc(x: float, y: float, exponent: float, width: float) -> bool:
    """Whether a point is near the curve of norm ½."""
    norm = power(power(x, exponent) + power(y, exponent), 1 / exponent)
    return abs(2 * norm - 1) < (power(2.0, 1 / exponent) - 1) * width


def truchet(
    x: float,
    y: float,
    weight: float,
    extended: float = 0,
    exponent: NonZero = 2,
    arc_width: float = 0.5,
    rotation: float = 0,
    size: float = 1,
    seed: float = 50,
) -> Pair:
    """Points stay if they are on one of a tile's two arcs. The weight sets the size of the arcs."""
    zoom = (cos(rotation) + sin(rotation)) / weight
    across, up = x * zoom - floor(x * zoom), y * zoom - floor(y * zoom)
    is_flipped = _is_flipped(x, y, abs(seed), extended) != (extended != 0)
    first = 1 - across if is_flipped else across
    arcs = 1.0 * _on_arc(first, up, exponent, arc_width)
    arcs += _on_arc(1 - first, 1 - up, exponent, arc_width)
    return scaled(complex(floor(x) + across, floor(y) + up), arcs * size / weight)


def checks(
    x: float,
    y: float,
    u: float,
    x_: float = 3,
    y_: float = 3,
    size: float = 1,
    rnd: float = 0.5,
    parity: float = 0,
) -> Pair:
    """A chessboard's squares of this `parity` step back by (x, y), and the others forward."""
    square = np.rint(x / (size + TINY)) + np.rint(y / (size + TINY)) + parity
    if square == 2 * floor(square / 2):
        return x - x_ + rnd * u, y - y_
    return x + x_, y + y_ + rnd * u
