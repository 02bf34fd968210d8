"""Warps of the whole plane that flam3 lacks."""

from math import pi, sqrt, tau

import numpy as np

from ifsrender.maps.arithmetic import over
from ifsrender.maps.variations.variation import NonZero, scaled, turned_by
from ifsrender.maps.vector_maths import Pair, exp, fmod, from_polar, log, power, sincos


def bi_linear(x: float, y: float) -> Pair:
    return y, x


def unpolar(x: float, y: float) -> Pair:
    """x is the bearing, and y the logarithm of the radius."""
    return from_polar(exp(y) / tau, pi / 2 - x)


def twoface(z: complex, r2: float) -> Pair:
    """`linear` on the left, and `spherical` on the right."""
    return scaled(z, 1 / r2 if z.real > 0 else 1.0)


def murl(z: complex, r2: float, angle: float, c: float = 0.1, power_: float = 1) -> Pair:
    """`curl`, of any degree."""
    bend = c if power_ == 1 else c / (power_ - 1)
    x, y = from_polar(bend * power(r2, power_ / 2), angle * power_)
    return scaled(over(z, complex(1 + x, y)), 1 + bend)


def mcarpet(
    x: float,
    y: float,
    r2: float,
    x_: float = 1,
    y_: float = 0.75,
    twist: float = 0.5,
    tilt: float = -0.25,
) -> Pair:
    """A stretched `bubble`, plus Hénon's map."""
    swell = 4 / (r2 + 4)
    return x * x_ * swell + 1 - twist * x * x + y, y * y_ * swell + tilt * x


def barycentroid(
    x: float, y: float, a: float = 1, b: float = 0, c: float = 0, d: float = 1
) -> Pair:
    """The point's coordinates along (a, b) and (c, d), lengthened by its x and y."""
    first, second = scaled(complex(d * x - c * y, a * y - b * x), 1 / (a * d - b * c))
    return np.sign(first) * sqrt(first**2 + x * x), np.sign(second) * sqrt(second**2 + y * y)


def target(
    z: complex, r2: float, weight: float, even: float = 0, odd: float = 0, size: NonZero = 1
) -> Pair:
    """Rings, turned by `even` and `odd` in turn. Its weight does nothing."""
    level = log(r2) / 2
    is_even = fmod(abs(level - size / 2 if level < 0 else level), size) < size / 2
    return scaled(turned_by(z, even if is_even else odd), 1 / weight)


def kaleidoscope(
    x: float,
    y: float,
    weight: float,
    pull: float = 0,
    rotate: float = 1,
    line_up: float = 1,
    x_: float = 0,
    y_: float = 0,
    angle_: float = 45,
) -> Pair:
    """A turn by `angle` radians, with the half planes pulled apart. Its weight does nothing."""
    sine, cosine = sincos(angle_)
    shift = complex(line_up + x_, pull + line_up + y_ if y > 0 else -pull - line_up)
    return scaled(complex(x, y) * complex(rotate * cosine, sine) + shift, 1 / weight)
