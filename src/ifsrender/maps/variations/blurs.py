"""Variations that fill a shape with random points, or smear the point."""

import math
from math import pi, tau

from ifsrender.jit.declarations import fused
from ifsrender.maps.variations.variation import Triple, scaled, stretched
from ifsrender.maps.vector_maths import Pair, atan2, from_polar, power


def blur_circle(u: float, v: float) -> Pair:
    """The unit disc, evenly."""
    return from_polar(math.sqrt(u), tau * v)


def sineblur(u: float, v: float, power_: float = 1) -> Pair:
    """A disc with a soft edge: the radius ρ has cos²(πρ/2) = u^power."""
    share = min(power(u, power_), 1.0)
    return from_polar(atan2(math.sqrt(1 - share), math.sqrt(share)) * (2 / pi), tau * v)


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


def farblur(
    sum_x: float,
    sum_y: float,
    sum_depth: float,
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
    """A blur3D that grows as the square of the distance from an origin to the sum so far."""
    square = (sum_x - x_origin) ** 2 + (sum_y - y_origin) ** 2 + (sum_depth - z_origin) ** 2
    return stretched(_on_ellipsoid((x_, y_, z_), u, v), square * bell)


def farblur_point(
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
    """Fractorium's farblur, which measures to the point."""
    square = (x - x_origin) ** 2 + (y - y_origin) ** 2 + (depth - z_origin) ** 2
    return stretched(_on_ellipsoid((x_, y_, z_), u, v), square * bell)


@fused
def _on_ellipsoid(axes: Triple, u: float, v: float) -> Triple:
    x, y, depth = _on_sphere(1.0, u, v)
    return axes[0] * x, axes[1] * y, axes[2] * depth
