"""Variations in space that take one of the `power` roots of x + iy, at random."""

from math import tau

from numpy import floor

from ifsrender.jit.declarations import fused
from ifsrender.maps.variations.variation import TINY, NonZero, Triple
from ifsrender.maps.vector_maths import Pair, atan2, from_polar, power


@fused
def _root(radius: float, angle: float, degree: float, u: float) -> Pair:
    """The point at `radius`, in the direction of the root of `angle` that `u` picks."""
    return from_polar(radius, (angle + tau * floor(abs(degree) * u)) * (1 / degree))


def julia3D(
    r: float, r2: float, angle: float, depth: float, u: float, power_: NonZero = 2
) -> Triple:
    """Depth is divided by the power, and then the length in space goes to its root."""
    lowered = depth * (1 / abs(power_))
    factor = power(r2 + lowered * lowered, (1 / power_ - 1) / 2)
    x, y = _root(factor * r, angle, power_, u)
    return x, y, factor * lowered


def julia3Dz(
    r: float, r2: float, angle: float, depth: float, u: float, power_: NonZero = 2
) -> Triple:
    """The root in the plane, with depth scaled as lengths are near the point."""
    radius = power(r2, 0.5 / power_)
    x, y = _root(radius, angle, power_, u)
    return x, y, depth * radius / (r * abs(power_) + TINY)


def julian3Dx(
    x: float,
    y: float,
    r: float,
    r2: float,
    depth: float,
    u: float,
    power_: NonZero = 2,
    dist: float = 1,
    a: float = 1,
    b: float = 0,
    c: float = 0,
    d: float = 1,
    e: float = 0,
    f: float = 0,
    from_depth: float = 0,
) -> Triple:
    """As julia3D, with the angle of an affine image. Unless `from_depth`, x stands for depth."""
    lowered = (depth if from_depth else x) * (1 / abs(power_))
    factor = power(r2 + lowered * lowered, (dist / power_ - 1) / 2)
    across, up = _root(factor * r, atan2(c * x + d * y + f, a * x + b * y + e), power_, u)
    return across, up, factor * lowered
