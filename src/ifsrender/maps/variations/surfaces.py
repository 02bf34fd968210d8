"""Variations that lay the plane on a surface in space."""

from math import pi, sqrt

import numpy as np

from ifsrender.maps.variations.variation import Triple
from ifsrender.maps.vector_maths import cos, from_polar, log, sin, sincos, tan


def taurus(
    x: float, y: float, weight: float, r_: float = 3, n: float = 5, inv: float = 1.5, sor: float = 1
) -> Triple:
    """A torus whose radius has `n` ripples. As `sor` goes to 0, its tube unrolls."""
    sine, cosine = sincos(y)
    across, up = from_polar(r_ * (inv + (1 - inv) * cos(n * x)) + sine, x)
    return across, up, sor * cosine + (1 - sor) * y / weight


def whitney_umbrella(x: float, y: float) -> Triple:
    return x * y, x, y * y


def dinis_surface_wf(x: float, y: float, a: float = 0.8, b: float = 0.2) -> Triple:
    """Dini's surface: a pseudosphere of radius `a`, twisted by `b`."""
    sine, cosine = sincos(y)
    across, up = from_polar(a * sine, x)
    return across, up, -a * (cosine + log(tan(abs(y) / 2))) - b * x


def ennepers2(
    x: float, y: float, r: float, a: float = 1, b: float = 0.3333, c: float = 0.075
) -> Triple:
    """A saddle, after Enneper's surface."""
    saddle = ((a * x) ** 2 - (b * y) ** 2) / r
    across = x * (a * a - saddle / r - c * sqrt(abs(x)))
    return across, y * (b * b - saddle / r - c * sqrt(abs(y))), saddle / 2


def cone(
    x: float,
    y: float,
    bearing: float,
    u: float,
    radius1: float = 0.5,
    radius2: float = 1,
    size1: float = 0.5,
    size2: float = 2,
    ywave: float = 1,
    xwave: float = 1,
    height: float = 1,
    warp: float = 1,
    branches: float = 2,
) -> Triple:
    """The origin goes to a cone's rim, and far points to its tip."""
    radius = size2 / sqrt(warp * x * x + y * y + size1)
    turn = radius1 * bearing + radius2 * pi * np.trunc(branches * u)
    return radius * cos(turn * xwave), radius * sin(turn * ywave), radius * height
