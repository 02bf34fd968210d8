"""The first variations, which have no parameters. The oldest flames number them in this order."""

from math import pi

from ifsrender.maps.arithmetic import root
from ifsrender.maps.variations.variation import TINY, fanned, scaled
from ifsrender.maps.vector_maths import (
    Pair,
    complex_cos,
    cos,
    exp,
    fmod,
    from_polar,
    power,
    sin,
    sincos,
    tan,
)


def linear(x: float, y: float) -> Pair:
    return x, y


def sinusoidal(x: float, y: float) -> Pair:
    return sin(x), sin(y)


def spherical(x: float, y: float, r2: float) -> Pair:
    scale = 1 / (r2 + TINY)
    return x * scale, y * scale


def swirl(x: float, y: float, r2: float) -> Pair:
    sine, cosine = sincos(r2)
    return x * sine - y * cosine, x * cosine + y * sine


def horseshoe(z: complex, r: float) -> Pair:
    return scaled(z * z, 1 / (r + TINY))


def polar(r: float, bearing: float) -> Pair:
    return bearing / pi, r - 1


def handkerchief(r: float, bearing: float) -> Pair:
    return r * sin(bearing + r), r * cos(bearing - r)


def heart(r: float, bearing: float) -> Pair:
    return from_polar(r, bearing * r - pi / 2)


def disc(r: float, bearing: float) -> Pair:
    return from_polar(bearing / pi, pi / 2 - pi * r)


def spiral(x: float, y: float, r: float) -> Pair:
    (sine, cosine), scale = sincos(r), 1 / r
    return (y * scale + sine) * scale, (x * scale - cosine) * scale


def hyperbolic(x: float, y: float, r2: float) -> Pair:
    return x / r2, y


def diamond(x: float, y: float, r: float) -> Pair:
    (sine, cosine), scale = sincos(r), 1 / r
    return x * scale * cosine, y * scale * sine


def ex(r: float, bearing: float) -> Pair:
    p, q = sin(bearing + r), cos(bearing - r)
    return r * (p * p * p + q * q * q), r * (p * p * p - q * q * q)


def julia(x: float, y: float, u: float) -> Pair:
    return scaled(root(complex(y, x)), 1.0 if u < 0.5 else -1.0)


def bent(x: float, y: float) -> Pair:
    return 2 * x if x < 0 else x, y / 2 if y < 0 else y


def waves(
    x: float, y: float, affine_b: float, affine_d: float, affine_e: float, affine_f: float
) -> Pair:
    across, up = 1 / (affine_e**2 + TINY), 1 / (affine_f**2 + TINY)
    return x + affine_b * sin(y * across), y + affine_d * sin(x * up)


def fisheye(x: float, y: float, r: float) -> Pair:
    return scaled(complex(y, x), 2 / (r + 1))


def popcorn(x: float, y: float, affine_e: float, affine_f: float) -> Pair:
    return x + affine_e * sin(tan(3 * y)), y + affine_f * sin(tan(3 * x))


def exponential(x: float, y: float) -> Pair:
    return from_polar(exp(x - 1), pi * y)


def power_(x: float, y: float, r: float) -> Pair:
    return scaled(complex(y, x), power(r, x / r - 1))


def cosine(x: float, y: float) -> Pair:
    return scaled(complex_cos(complex(pi * x, y)), 1.0)


def rings(x: float, y: float, r: float, affine_e: float) -> Pair:
    width = affine_e**2 + TINY
    return scaled(complex(y, x), (fmod(r + width, 2 * width) - width + r * (1 - width)) / r)


def fan(r: float, bearing: float, affine_e: float, affine_f: float) -> Pair:
    return from_polar(r, fanned(bearing, affine_e, affine_f))
