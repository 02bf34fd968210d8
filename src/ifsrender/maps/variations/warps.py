"""Warps of the whole plane that flam3 lacks."""

from math import pi, sqrt, tau

import numpy as np

from ifsrender.maps.arithmetic import modulus, over
from ifsrender.maps.variations.variation import TINY, scaled
from ifsrender.maps.vector_maths import (
    Pair,
    cos,
    exp,
    from_polar,
    power,
    sin,
    sincos,
    sinhcosh,
)


def bi_linear(x: float, y: float) -> Pair:
    return y, x


def unpolar(x: float, y: float) -> Pair:
    """x is the bearing, and y the logarithm of the radius."""
    return from_polar(exp(y) / tau, pi / 2 - x)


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


def petal(x: float, y: float) -> Pair:
    sine, cosine = sincos(x)
    return scaled(complex(cosine**3, sine**3), cosine * cos(y) ** 3)


def tancos(x: float, y: float, r2: float) -> Pair:
    odd, even = sinhcosh(min(r2, 20.0))  # beyond which their ratio is 1
    return scaled(complex(x * odd / even, y * cos(r2)), 2 / (r2 + TINY))


def wdisc(r: float, angle: float) -> Pair:
    """The angle becomes the radius, and the radius an angle, in half a disc."""
    turn = pi / (r + 1)
    return from_polar(angle / pi, pi - turn if angle > 0 else turn)


def circlize(x: float, y: float, weight: float, hole: float = 0.4) -> Pair:
    """Squares about the origin become circles of the same length, then `hole` further out."""
    half_side = max(abs(x), abs(y))
    eighths = y / x + 4 * (x < 0) if abs(x) >= abs(y) else 2 - x / y + 4 * (y < 0)
    return from_polar(4 / pi * half_side + hole / weight, pi / 4 * eighths)


def rblur(
    z: complex,
    u: float,
    v: float,
    strength: float = 1,
    offset: float = 1,
    center_x: float = 0,
    center_y: float = 1,
) -> Pair:
    """A square blur that grows with the distance from a disc."""
    size = strength * max(modulus(z - complex(center_x, center_y)) - offset, 0.0)
    return scaled(z + complex(2 * u - 1, 2 * v - 1) * size, 1.0)


def idisc(r: float, angle: float) -> Pair:
    """`disc`, with all the plane's radii in half a turn."""
    return from_polar(angle / pi, pi / (r + 1))


def fdisc(
    x: float,
    y: float,
    r: float,
    angle: float,
    weight: float,
    ashift: float = 1,
    rshift: float = 1,
    xshift: float = 0,
    yshift: float = 0,
    term1: float = 1,
    term2: float = 0,
    term3: float = 0,
    term4: float = 0,
) -> Pair:
    """`idisc` in a whole turn. The later terms mix the point itself in."""
    radius, turn = (angle / pi + rshift) / 2, tau / (r + ashift)
    kept = term3 * radius + term4 / weight
    return (
        radius * cos(turn + xshift) * (term1 + term2 * x) + kept * x,
        radius * sin(turn + yshift) * (term1 + term2 * y) + kept * y,
    )


def cardioid(r2: float, angle: float, a: float = 1) -> Pair:
    """Opens a hole with `a` lobes."""
    return from_polar(sqrt(r2 + 1 + sin(a * angle)), angle)


def layered_spiral(x: float, r2: float, radius: float = 1) -> Pair:
    return from_polar(radius * x, r2)


def invsquircular(x: float, y: float, r2: float, weight: float) -> Pair:
    """At a weight of 1, the inverse of Fernández-Guasti's map of a square to a disc."""
    product = sqrt((r2 - sqrt(r2 * (weight * r2 - 4 * (x * y) ** 2 / weight))) / 2) / weight
    return product / x, product / y
