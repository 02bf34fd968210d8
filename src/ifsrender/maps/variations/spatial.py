"""Smooth variations in space, most of them kin to one in the plane."""

import math
from math import pi

from ifsrender.jit.declarations import fused
from ifsrender.maps.variations.variation import TINY, Triple, dot, stretched, turned_by
from ifsrender.maps.vector_maths import cos, power, sin, sincos, sinhcosh


def spherical3D(x: float, y: float, depth: float, r2: float) -> Triple:
    return stretched((x, y, depth), 1 / (r2 + depth * depth + TINY))


def spherical3D_wf(
    x: float, y: float, depth: float, r2: float, invert: float = 0, exponent: float = 2
) -> Triple:
    """The point over a power of its length, and through the origin if `invert`."""
    factor = power(r2 + depth * depth + TINY, -exponent / 2)
    return stretched((x, y, depth), -factor if invert else factor)


def curl3D(
    x: float, y: float, depth: float, r2: float, cx: float = 0, cy: float = 0.05, cz: float = 0.05
) -> Triple:
    """An inversion in the unit sphere, a step of (cx, −cy, cz), and the inversion again."""
    return _curled((x, y, depth), r2 + depth * depth, (cx, -cy, cz), 1.0)


def curl3D_skew(
    x: float,
    y: float,
    depth: float,
    r2: float,
    weight: float,
    cx: float = 0,
    cy: float = 0,
    cz: float = 0,
) -> Triple:
    """Apophysis's post_curl3D. The weight scales the step, and y bends against the divisor."""
    step = stretched((cx, -cy, cz), weight)
    return stretched(_curled((x, y, depth), r2 + depth * depth, step, -1.0), 1 / weight)


@fused
def _curled(point: Triple, square: float, step: Triple, y_sign: float) -> Triple:
    (x, y, depth), (across, up, away) = point, step
    bent = x + across * square, y + y_sign * up * square, depth + away * square
    return stretched(bent, 1 / (1 + 2 * dot(point, step) + dot(step, step) * square))


def blob3D(
    x: float,
    y: float,
    r: float,
    bearing: float,
    low: float = 0.3,
    high: float = 1.2,
    waves: float = 6,
) -> Triple:
    wave = sin(waves * bearing)
    return stretched((x, y, r * wave), low + (high - low) * (1 + wave) / 2)


def bubble2(
    x: float, y: float, depth: float, r2: float, x_: float = 1, y_: float = 1, z_: float = 0
) -> Triple:
    """A bubble with a scale for each axis, whose halves are `z` above and below the plane."""
    factor = 4 / (4 + r2 + depth * depth)
    lift = depth * factor + (1.0 if depth >= 0 else -1.0)
    return x * x_ * factor, y * y_ * factor, depth + z_ * lift


def butterfly3D(x: float, y: float, r: float) -> Triple:
    factor = 4 * math.sqrt(abs(x * y) / (3 * pi * (x * x + 4 * y * y + TINY)))
    return stretched((x, 2 * y, abs(y) * r / 2), factor)


def blade3D(
    x: float, y: float, depth: float, r: float, u: float, weight: float, from_depth: float = 0
) -> Triple:
    """As blade, with a depth that goes by y, or if `from_depth` by depth."""
    sine, cosine = sincos(weight * r * u)
    return x * (cosine + sine), x * (cosine - sine), (depth if from_depth else y) * (sine - cosine)


def cylinder_apo(x: float, y: float) -> Triple:
    sine, cosine = sincos(x)
    return sine, y, cosine


def foci_3D(x: float, y: float, depth: float, angle: float) -> Triple:
    """A point that has no depth takes its angle for one."""
    phase = depth if depth else angle
    odd, even = sinhcosh(x)
    return stretched((odd, sin(y), sin(phase)), 1 / (even - cos(y) * cos(phase)))


def waves2_3D(x: float, y: float, depth: float, freq: float = 2, scale: float = 1) -> Triple:
    ripple = stretched((sin(freq * y), sin(freq * x), sin(freq * (x + y) / 2)), scale)
    return x + ripple[0], y + ripple[1], depth + ripple[2]


def linearT3D(
    x: float, y: float, depth: float, powx: float = 1.35, powy: float = 0.85, powz: float = 1.15
) -> Triple:
    """Each coordinate to a power, with its own sign."""
    return _odd_power(x, powx), _odd_power(y, powy), _odd_power(depth, powz)


@fused
def _odd_power(base: float, exponent: float) -> float:
    return math.copysign(power(abs(base), exponent), base)


def affine3D(
    x: float,
    y: float,
    depth: float,
    translatex: float = 0,
    translatey: float = 0,
    translatez: float = 0,
    scalex: float = 1,
    scaley: float = 1,
    scalez: float = 1,
    rotatex: float = 0,
    rotatey: float = 0,
    rotatez: float = 0,
    shearxy: float = 0,
    shearxz: float = 0,
    shearyx: float = 0,
    shearyz: float = 0,
    shearzx: float = 0,
    shearzy: float = 0,
) -> Triple:
    """Scale, shear, turn by degrees about x, then y, then z, and translate."""
    x, y, depth = scalex * x, scaley * y, scalez * depth
    x, y, depth = (
        x + shearxy * y + shearxz * depth,
        y + shearyx * x + shearyz * depth,
        depth + shearzx * x + shearzy * y,
    )
    about_x = turned_by(complex(y, depth), rotatex * pi / 180)
    about_y = turned_by(complex(about_x.imag, x), rotatey * pi / 180)
    about_z = turned_by(complex(about_y.imag, about_x.real), rotatez * pi / 180)
    return about_z.real + translatex, about_z.imag + translatey, about_y.real + translatez
