"""Variations that take random numbers."""

import math
from math import pi, tau

import numpy as np
from numpy import floor

from ifsrender.maps.variations.variation import TINY, Extra, NonZero, scaled, turned_by, wedged
from ifsrender.maps.vector_maths import (
    Pair,
    complex_exp,
    complex_log,
    cos,
    from_polar,
    log,
    power,
    sin,
    sincos,
    tan,
)


def blur(u: float, v: float) -> Pair:
    return from_polar(u, tau * v)


def gaussian_blur(u: float, bell: float) -> Pair:
    return from_polar(bell, tau * u)


def square(u: float, v: float) -> Pair:
    return u - 0.5, v - 0.5


def pie(
    u: float, v: float, t: float, slices: NonZero = 6, rotation: float = 0, thickness: float = 0.5
) -> Pair:
    return from_polar(t, rotation + tau / slices * (np.trunc(u * slices + 0.5) + v * thickness))


def arch(u: float, weight: float) -> Pair:
    sine, cosine = sincos(pi * weight * u)
    return sine, sine * sine / cosine


def noise(x: float, y: float, u: float, v: float) -> Pair:
    across, up = from_polar(u, tau * v)
    return x * across, y * up


def radial_blur(z: complex, bell: float, weight: float, angle_: float = 0) -> Pair:
    spin, zoom = sincos(angle_ * pi / 2)
    return scaled(turned_by(z, spin * weight * bell) + z * (zoom * weight * bell - 1), 1 / weight)


def julian(
    r2: float, angle: float, u: float, power_: NonZero = 1, dist: float = 1, branches: Extra = 0
) -> Pair:
    """One of the roots. It is chosen among so many `branches`, or by default among |power|."""
    branch = np.trunc((branches if branches else abs(power_)) * u)
    return from_polar(power(r2, dist / power_ / 2), (angle + tau * branch) * (1 / power_))


def juliascope(
    r2: float, angle: float, u: float, power_: NonZero = 1, dist: float = 1, branches: Extra = 0
) -> Pair:
    branch = floor((branches if branches else abs(power_)) * u)
    mirrored = angle if branch == 2 * floor(branch / 2) else -angle
    return from_polar(power(r2, dist / power_ / 2), (mirrored + tau * branch) * (1 / power_))


def wedge_julia(
    r2: float,
    angle: float,
    u: float,
    angle_: float = 0,
    count: float = 1,
    power_: NonZero = 1,
    dist: float = 0,
    branches: Extra = 0,
) -> Pair:
    turn = (angle + tau * floor((branches if branches else abs(power_)) * u)) * (1 / power_)
    return from_polar(power(r2, dist / power_ / 2), wedged(turn, angle_, count))


def cpow(z: complex, u: float, r_: float = 1, i: float = 0, power_: NonZero = 1) -> Pair:
    logarithm = complex_log(z) * complex(r_, i) + complex(0, tau * floor(power_ * u))
    return scaled(complex_exp(logarithm * (1 / power_)), 1.0)


def rays(x: float, y: float, r2: float, u: float, weight: float) -> Pair:
    return scaled(complex(cos(x), sin(y)), weight * tan(pi * weight * u) / (r2 + TINY))


def blade(x: float, r: float, u: float, weight: float) -> Pair:
    sine, cosine = sincos(weight * r * u)
    return x * (cosine + sine), x * (cosine - sine)


def twintrian(x: float, r: float, u: float, weight: float) -> Pair:
    sine, cosine = sincos(weight * r * u)
    height = log(sine * sine) / math.log(10) + cosine if sine else -30.0
    return x * height, x * (height - pi * sine)


def super_shape(
    z: complex,
    r: float,
    angle: float,
    u: float,
    rnd: float = 0,
    m: float = 0,
    n1: float = 1,
    n2: float = 1,
    n3: float = 1,
    holes: float = 0,
) -> Pair:
    """Gielis's superformula."""
    sine, cosine = sincos((m * angle + pi) / 4)
    outline = power(power(abs(cosine), n2) + power(abs(sine), n3), -1 / (n1 if n1 else 1e-30))
    return scaled(z, (r + rnd * (u - r) - holes) * outline / r)


def flower(
    z: complex, r: float, angle: float, u: float, petals: float = 0, holes: float = 0
) -> Pair:
    return scaled(z, (u - holes) * cos(petals * angle) / r)


def conic(z: complex, r: float, u: float, eccentricity: float = 1, holes: float = 0) -> Pair:
    return scaled(z, (u - holes) * eccentricity / (r + eccentricity * z.real))


def parabola(r: float, u: float, v: float, height: float = 0, width: float = 0) -> Pair:
    sine, cosine = sincos(r)
    return height * sine * sine * u, width * cosine * v


def boarders(z: complex, u: float) -> Pair:
    """Each cell shrinks by half, and three times in four goes on out to a border about that."""
    middle = complex(np.rint(z.real), np.rint(z.imag))
    offset = z - middle
    outwards = 0.25 / max(abs(offset.real), abs(offset.imag)) if u < 0.75 else 0.0
    return scaled(middle + offset * (0.5 + outwards), 1.0)
