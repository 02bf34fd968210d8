"""Variations that cut the plane into parts, and move each on its own."""

import math
from math import pi, sqrt, tau

import numpy as np
from numpy import floor

from ifsrender.jit.declarations import fused
from ifsrender.maps.arithmetic import modulus
from ifsrender.maps.variations.variation import (
    TINY,
    Extra,
    NonZero,
    fanned,
    scaled,
    turned_by,
    wedged,
)
from ifsrender.maps.vector_maths import Pair, cos, exp, fmod, from_polar, power


def fan2(r: float, bearing: float, x_: float = 0, y_: float = 0, swap: Extra = 0) -> Pair:
    """With `swap`, the image's x and y change places."""
    turn = fanned(bearing, x_, y_)
    return from_polar(r, turn if swap else pi / 2 - turn)


def rings2(z: complex, r: float, val: float = 0) -> Pair:
    width = val**2 + TINY
    return scaled(z, (fmod(r + width, 2 * width) - width + r * (1 - width)) / r)


def ngon(
    z: complex,
    r2: float,
    angle: float,
    sides: NonZero = 5,
    power_: float = 3,
    circle: float = 1,
    corners: float = 2,
    far_side: Extra = 0,
) -> Pair:
    off_middle = abs(angle - tau / sides * np.rint(angle * sides / tau))
    off_middle -= abs(tau / sides) if far_side else 0.0  # then it is from the next nearest side
    reach = circle + corners * (1 / (cos(off_middle) + TINY) - 1)
    return scaled(z, reach / (power(r2, power_ / 2) + TINY))


@fused
def _mirrored_in_cell(x: float, size: float) -> float:
    return (2 * floor(x / size) + 1) * size - x if size else x


def rectangles(x: float, y: float, x_: float = 1, y_: float = 1) -> Pair:
    return _mirrored_in_cell(x, x_), _mirrored_in_cell(y, y_)


def secant2(x: float, r: float, weight: float) -> Pair:
    secant = 1 / cos(weight * r)
    return x, secant - math.copysign(1.0, secant)


def bent2(x: float, y: float, x_: float = 1, y_: float = 1) -> Pair:
    return x * x_ if x < 0 else x, y * y_ if y < 0 else y


@fused
def _interleaved(x: float, size: float) -> float:
    """Cells 0, −1, 1, −2, … go to 0, 1, 2, 3, …"""
    number = floor(x / size) if size else 0.0
    return x + size * (abs(2 * number + 0.5) - 0.5 - number)


def cell(x: float, y: float, size: float = 1) -> Pair:
    return _interleaved(x, size), -_interleaved(y, size)


def lazysusan(
    z: complex,
    weight: float,
    spin: float = 0,
    space: float = 0,
    twist: float = 0,
    x_: float = 0,
    y_: float = 0,
    weighted: Extra = 0,
) -> Pair:
    """The weight multiplies the way back to the centre only if `weighted`."""
    center = complex(x_, -y_)
    offset = z - center
    radius = modulus(offset)
    spun = turned_by(offset, spin + twist * (weight - radius))
    moved = spun if radius < weight else offset * (1 + space / radius)
    return scaled(moved + center * (1.0 if weighted else 1 / weight), 1.0)


def loonie(z: complex, r2: float, weight: float) -> Pair:
    return scaled(z, sqrt(abs(weight**2 / r2 - 1)) if r2 < weight**2 else 1.0)


@fused
def _wrapped(x: float, half: float) -> float:
    side = half if x > half else -half
    return fmod(x + side, 2 * half) - side if abs(x) > half else x


def modulus_(x: float, y: float, x_: float = 0, y_: float = 0) -> Pair:
    return _wrapped(x, x_), _wrapped(y, y_)


def oscilloscope(
    x: float,
    y: float,
    separation: float = 1,
    frequency: float = pi,
    amplitude: float = 1,
    damping: float = 0,
) -> Pair:
    trace = separation + amplitude * exp(-damping * abs(x)) * cos(tau * frequency * x)
    return x, -y if abs(y) <= trace else y


@fused
def _separated(x: float, gap: float, inside: float) -> float:
    apart = sqrt(x * x + gap * gap)
    return (apart if x > 0 else -apart) - x * inside


def separation(
    x: float, y: float, x_: float = 0, xinside: float = 0, y_: float = 0, yinside: float = 0
) -> Pair:
    return _separated(x, x_, xinside), _separated(y, y_, yinside)


def split(x: float, y: float, xsize: float = 0, ysize: float = 0) -> Pair:
    return x if cos(pi * ysize * y) >= 0 else -x, y if cos(pi * xsize * x) >= 0 else -y


def splits(
    x: float,
    y: float,
    x_: float = 0,
    y_: float = 0,
    lshear: Extra = 0,
    rshear: Extra = 0,
    ushear: Extra = 0,
    dshear: Extra = 0,
) -> Pair:
    """The halves move apart. The shears slide the left, right, upper and lower ones along."""
    sideways = complex(x_, rshear) if x >= 0 else -complex(x_, lshear)
    upwards = complex(ushear, y_) if y >= 0 else -complex(dshear, y_)
    return scaled(complex(x, y) + sideways + upwards, 1.0)


def stripes(x: float, y: float, space: float = 0, warp: float = 0) -> Pair:
    offset = x - floor(x + 0.5)
    return x - space * offset, y + warp * offset * offset


def wedge(
    r: float, angle: float, angle_: float = 0, hole: float = 0, count: float = 1, swirl: float = 0
) -> Pair:
    return from_polar(r + hole, wedged(angle + swirl * r, angle_, count))


def wedge_sph(
    r: float, angle: float, angle_: float = 0, hole: float = 0, count: float = 1, swirl: float = 0
) -> Pair:
    inverse = 1 / (r + TINY)
    return from_polar(inverse + hole, wedged(angle + swirl * inverse, angle_, count))


def bwraps(
    z: complex,
    cellsize: float = 1,
    space: float = 0,
    gain: float = 1,
    inner_twist: float = 0,
    outer_twist: float = 0,
) -> Pair:
    """A `bubble` in each cell of a grid, which twists from its middle to its rim."""
    radius = cellsize / (2 + 2 * space**2)
    zoom = gain**2 / (radius + 1e-6) + 1e-6
    at_rim = 1.0 if zoom * radius > 2 else 4 * zoom * radius / ((zoom * radius) ** 2 + 4)
    middle = complex(floor(z.real / cellsize) + 0.5, floor(z.imag / cellsize) + 0.5) * cellsize
    square = (z - middle).real ** 2 + (z - middle).imag ** 2
    swell = 4 * zoom / (zoom**2 * square + 4) / at_rim
    twist = inner_twist + (outer_twist - inner_twist) * swell**2 * square
    wrapped = middle + turned_by((z - middle) * (swell * radius), -twist)
    return scaled(wrapped if (cellsize != 0) & (square <= radius**2) else z, 1.0)
