"""Motions of hyperbolic space, in Poincaré's ball."""

from math import pi, tau

from numpy import floor

from ifsrender.jit.declarations import fused
from ifsrender.maps.variations.hyperbolic import tile_spacing
from ifsrender.maps.variations.variation import NonZero, Triple, dot, stretched, turned_by
from ifsrender.maps.vector_maths import from_polar


@fused
def _translated(point: Triple, target: Triple) -> Triple:
    """The point's image under the translation that takes the centre to `target`."""
    (x, y, depth), (across, up, away) = point, target
    along, square, reach = dot(point, target), dot(point, point), dot(target, target)
    kept, added = 1 - reach, 1 + 2 * along + square
    moved = kept * x + added * across, kept * y + added * up, kept * depth + added * away
    return stretched(moved, 1 / (1 + 2 * along + reach * square))


def poincare3D(
    x: float, y: float, depth: float, r_: float = 0, a: float = 0, b: float = 0
) -> Triple:
    """The centre goes `r` away, to a longitude `a` and a latitude `b` in quarter turns."""
    level, away = from_polar(r_, b * pi / 2)
    across, up = from_polar(level, -a * pi / 2)
    return _translated((x, y, depth), (across, up, away))


def hypertile3D1(
    x: float, y: float, depth: float, u: float, p: NonZero = 3, q: NonZero = 7
) -> Triple:
    """hypertile1, extended from the disc to the ball."""
    across, up = from_polar(tile_spacing(p, q), floor(u * p) * (tau / p))
    return _translated((x, y, depth), (across, up, 0.0))


def hypertile3D2(
    x: float, y: float, depth: float, u: float, p: NonZero = 3, q: NonZero = 7
) -> Triple:
    """hypertile2, extended from the disc to the ball."""
    x, y, depth = _translated((x, y, depth), (tile_spacing(p, q), 0.0, 0.0))
    turned = turned_by(complex(x, y), floor(u * p) * (tau / p))
    return turned.real, turned.imag, depth
