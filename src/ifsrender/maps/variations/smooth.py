"""Variations that bend the plane without tearing it, but at poles and branch cuts."""

from math import copysign, pi, sqrt, tau

import numpy as np

from ifsrender.jit.declarations import fused
from ifsrender.maps.arithmetic import over, root
from ifsrender.maps.variations.variation import TINY, Extra, scaled, turned_by
from ifsrender.maps.vector_maths import (
    Pair,
    atan2,
    complex_cos,
    cos,
    exp,
    log,
    sin,
    sincos,
    sinhcosh,
    tan,
)


def eyefish(z: complex, r: float) -> Pair:
    return scaled(z, 2 / (r + 1))


def bubble(z: complex, r2: float) -> Pair:
    return scaled(z, 4 / (r2 + 4))


def hemisphere(z: complex, r2: float) -> Pair:
    return scaled(z, 1 / sqrt(r2 + 1))


def cylinder(x: float, y: float) -> Pair:
    return sin(x), y


def blob(z: complex, bearing: float, low: float = 0, high: float = 1, waves: float = 1) -> Pair:
    return scaled(z, low + (high - low) * (sin(waves * bearing) + 1) / 2)


def pdj(x: float, y: float, a: float = 0, b: float = 0, c: float = 0, d: float = 0) -> Pair:
    return sin(a * y) - cos(b * x), sin(c * x) - cos(d * y)


def perspective(x: float, y: float, angle_: float = 0, dist: float = 0) -> Pair:
    sine, cosine = sincos(angle_ * pi / 2)
    return scaled(complex(x, y * cosine), dist / (dist - y * sine))


def tangent(x: float, y: float) -> Pair:
    sine, cosine = sincos(y)
    return scaled(complex(sin(x), sine), 1 / cosine)


def cross(z: complex, signed: Extra = 0) -> Pair:
    """It divides by |x² − y²|, or if `signed` by x² − y²."""
    excess = (z * z).real
    return scaled(z, (-1 if (signed != 0) & (excess < 0) else 1) / sqrt(excess**2 + TINY))


def disc2(x: float, y: float, bearing: float, rot: float = 0, twist: float = 0) -> Pair:
    (sine, cosine), (up, across) = sincos(pi * rot * (x + y)), sincos(twist)
    gain = 1 + twist - min(max(twist, -tau), tau)  # beyond a whole turn
    return scaled(complex(sine + gain * (across - 1), cosine + gain * up), bearing / pi)


def bipolar(x: float, y: float, r2: float, shift: float = 0) -> Pair:
    around = atan2(2 * y, r2 - 1) / pi - shift
    return log((r2 + 1 + 2 * x) / (r2 + 1 - 2 * x)) / tau, around - 2 * np.rint(around / 2)


def butterfly(x: float, y: float) -> Pair:
    wing = 4 / sqrt(3 * pi) * sqrt(abs(x * y) / (x * x + 4 * y * y + TINY))
    return x * wing, 2 * y * wing


def curve(
    x: float,
    y: float,
    xamp: float = 0,
    yamp: float = 0,
    xlength: float = 1,
    ylength: float = 1,
    squared: Extra = 1,
) -> Pair:
    """A bell curve along each axis. Its exponent is divided by the length, `squared` or not."""
    across = -1 / (max(xlength**2, 1e-20) if squared or not xlength else xlength)
    up = -1 / (max(ylength**2, 1e-20) if squared or not ylength else ylength)
    return x + xamp * exp(y * y * across), y + yamp * exp(x * x * up)


@fused
def _elliptic_coordinates(x: float, r2: float) -> Pair:
    """About the foci ±1: the angle, and what flam3 has for the logarithmic radius."""
    major = (sqrt(abs(r2 + 1 + 2 * x)) + sqrt(abs(r2 + 1 - 2 * x))) / 2
    angle = atan2(sqrt(max(major * major - x * x, 0.0)), x)
    return angle, log(major + sqrt(max(major - 1, 0.0)))


def edisc(x: float, y: float, r2: float, mirror: Extra = 0) -> Pair:
    angle, radius = _elliptic_coordinates(x, r2)
    angle = -angle if mirror else angle
    return scaled(complex_cos(complex(radius, -angle if y > 0 else angle)), 2 / exp(pi))


def elliptic(x: float, y: float, r2: float) -> Pair:
    angle, radius = _elliptic_coordinates(x, r2)
    return 1 - angle * (2 / pi), (radius if y > 0 else -radius) * (2 / pi)


def elliptic_mirrored(x: float, r2: float, u: float) -> Pair:
    """`elliptic`, to either side of the x-axis by chance."""
    angle, radius = _elliptic_coordinates(x, r2)
    return 1 - angle * (2 / pi), (radius if u < 0.5 else -radius) * (2 / pi)


def foci(x: float, y: float) -> Pair:
    (odd, even), (sine, cosine) = sinhcosh(x), sincos(y)
    return scaled(complex(odd, sine), 1 / (even - cosine))


def polar2(r2: float, bearing: float) -> Pair:
    return bearing / pi, log(r2) / tau


def popcorn2(x: float, y: float, x_: float = 0, y_: float = 0, c: float = 0) -> Pair:
    return x + x_ * sin(tan(c * y)), y + y_ * sin(tan(c * x))


def scry(z: complex, r: float, r2: float, weight: float) -> Pair:
    return scaled(z, 1 / (r * (weight * r2 + 1)))


def whorl(z: complex, r: float, weight: float, inside: float = 0, outside: float = 0) -> Pair:
    return scaled(turned_by(z, (inside if r < weight else outside) / (weight - r)), 1.0)


def waves2(
    x: float, y: float, scalex: float = 0, scaley: float = 0, freqx: float = 0, freqy: float = 0
) -> Pair:
    return x + scalex * sin(freqx * y), y + scaley * sin(freqy * x)


def auger(
    x: float, y: float, sym: float = 0, amount: float = 0.5, freq: float = 1, scale: float = 1
) -> Pair:
    across, up = sin(freq * y) * (scale / 2 + abs(x)), sin(freq * x) * (scale / 2 + abs(y))
    return x + sym * amount * across, y + amount * up


def flux(z: complex, weight: float, spread: float = 0) -> Pair:
    """The root of (z + w)/(z − w), mirrored. Its cut belongs to the upper half plane."""
    image = root(over(z + weight, z - weight))
    return scaled(complex(image.real, copysign(image.imag, weight * z.imag)), 2 + spread)
