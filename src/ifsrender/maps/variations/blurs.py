"""Variations that fill a shape with random points, or smear the point."""

import math
from math import pi, tau

import numpy as np

from ifsrender.jit.declarations import fused
from ifsrender.maps.variations.variation import NonZero, Triple, scaled, stretched, turned_by
from ifsrender.maps.vector_maths import Pair, atan2, from_polar, power


def blur_circle(u: float, v: float) -> Pair:
    """The unit disc, evenly."""
    return from_polar(math.sqrt(u), tau * v)


def sineblur(u: float, v: float, power_: float = 1) -> Pair:
    """A disc with a soft edge: the radius ρ has cos²(πρ/2) = u^power."""
    return from_polar(_soft_radius(u, power_), tau * v)


def sphereblur(u: float, v: float, t: float, power_: float = 1) -> Triple:
    """A ball with a soft edge."""
    height = 2 * t - 1
    x, y = from_polar(math.sqrt(1 - height * height), tau * v)
    return stretched((x, y, height), power(_soft_radius(u, power_), 2 / 3))


@fused
def _soft_radius(u: float, exponent: float) -> float:
    share = min(power(u, exponent), 1.0)
    return atan2(math.sqrt(1 - share), math.sqrt(share)) * (2 / pi)


def starblur(
    u: float, v: float, power_: NonZero = 5, range_: float = 0.4016228317, sense: float = 1
) -> Pair:
    """A star of `power` points, whose notches are `range` from its middle.

    `sense`, 1 or −1, is the side of each point that comes first. It shows if `power` is not whole.
    """
    sides = 2 * power_ * u
    side, tip = np.trunc(sides), np.trunc(sides / 2)
    across, up = scaled(turned_by(complex(range_), pi / power_) - 1, sides - side)
    on_side = complex(
        abs(1 - math.copysign(across, sides)), up * (sense if side == 2 * tip else -sense)
    )
    return scaled(turned_by(on_side, tip * (tau / power_) - pi / 2), math.sqrt(v))


def blur3D(u: float, v: float, bell: float) -> Triple:
    return _on_sphere(bell, u, v)


@fused
def _on_sphere(radius: float, u: float, v: float) -> Triple:
    """Longitude and latitude are each even, so points crowd at the poles."""
    depth, level = from_polar(radius, pi * v)
    x, y = from_polar(level, tau * u)
    return x, y, depth


def gaussian(z: complex, u: float, bell: float, weight: float) -> Pair:
    """The point, which the weight does not scale, and a Gaussian blur."""
    across, up = from_polar(bell, tau * u)
    return scaled(z * (1 / weight) + complex(across, up), 1.0)


def blur_linear(x: float, y: float, u: float, length: float = 1, angle_: float = 0.5) -> Pair:
    across, up = from_polar(length * u, angle_)
    return x + across, y + up


def blur_zoom(
    z: complex, u: float, length: float = 0.24, x_: float = 0.2, y_: float = -0.1
) -> Pair:
    """A smear away from (x, −y)."""
    return scaled(z + (z - complex(x_, -y_)) * (length * u), 1.0)


def blur_pixelize(
    x: float, y: float, u: float, v: float, size: NonZero = 0.1, scale: float = 1
) -> Pair:
    """Anywhere in a square about the middle of the point's cell, `scale` times the cell's size."""
    middle = complex(np.floor(x / size) + 0.5, np.floor(y / size) + 0.5)
    return scaled(middle + complex(u - 0.5, v - 0.5) * scale, size)


def farblur(
    x: float,
    y: float,
    depth: float,
    u: float,
    v: float,
    bell: float,
    x_: float = 1,
    y_: float = 1,
    z_: float = 1,
    x_origin: float = 0,
    y_origin: float = 0,
    z_origin: float = 0,
) -> Triple:
    """A blur3D that grows as the square of the point's distance from an origin."""
    square = (x - x_origin) ** 2 + (y - y_origin) ** 2 + (depth - z_origin) ** 2
    across, up, away = _on_sphere(square * bell, u, v)
    return x_ * across, y_ * up, z_ * away
