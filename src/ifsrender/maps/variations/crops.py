"""Variations that keep a box or a disc, and clear the plane around it."""

import math
from math import nan

from ifsrender.jit.declarations import fused
from ifsrender.maps.variations.variation import Triple, scaled
from ifsrender.maps.vector_maths import Pair


def crop(
    x: float,
    y: float,
    sum_x: float,
    sum_y: float,
    u: float,
    v: float,
    weight: float,
    left: float = -1,
    right: float = 1,
    top: float = -1,
    bottom: float = 1,
    scatter_area: float = 0,
    zero: float = 0,
    replaces: float = 0,
) -> Pair:
    """A point outside goes to a band within the box's edge, or with `zero` to the origin.

    If it `replaces`, as in JWildfire, the variations before it in the sum are undone.
    """
    kept = complex(
        _within(x, left, right, scatter_area * u), _within(y, top, bottom, scatter_area * v)
    )
    is_cleared = (zero != 0) & (_is_beyond(x, left, right) | _is_beyond(y, top, bottom))
    undone = complex(sum_x, sum_y) * (1 / weight if replaces else 0.0)
    return scaled((0j if is_cleared else kept) - undone, 1.0)


def crop_hide(
    x: float,
    y: float,
    depth: float,
    sum_x: float,
    sum_y: float,
    weight: float,
    left: float = -1,
    right: float = 1,
    top: float = -1,
    bottom: float = 1,
    scale_z: float = 1,
) -> Triple:
    """JWildfire's crop with `zero`: a point outside goes to the origin, and is not drawn."""
    is_outside = _is_beyond(x, left, right) | _is_beyond(y, top, bottom)
    x, y = scaled((0j if is_outside else complex(x, y)) - complex(sum_x, sum_y) * (1 / weight), 1.0)
    return x, y, nan if is_outside else scale_z * depth


@fused
def _is_beyond(place: float, first: float, last: float) -> bool:
    return (place < min(first, last)) | (place > max(first, last))


@fused
def _within(place: float, first: float, last: float, share: float) -> float:
    """The place, or if it is beyond an end, a share of the way from that to the middle."""
    low, high = min(first, last), max(first, last)
    inset = share * (high - low) / 2
    return low + inset if place < low else high - inset if place > high else place


def circlecrop(
    z: complex,
    u: float,
    weight: float,
    radius: float = 1,
    x_: float = 0,
    y_: float = 0,
    scatter_area: float = 0,
    zero: float = 1,
) -> Pair:
    """A point outside goes to a band around the disc, or with `zero` to the origin.

    The weight scales about the disc's centre.
    """
    offset = z - complex(x_, y_)
    distance = _length(offset)
    band = radius + u * min(max(scatter_area, -1.0), 1.0) / 2
    kept = offset * (band / distance if distance > radius else 1.0) + complex(x_, y_) * (1 / weight)
    return scaled(kept, 0.0 if (zero != 0) & (distance > radius) else 1.0)


def circlecrop_hide(
    z: complex,
    depth: float,
    sum_x: float,
    sum_y: float,
    weight: float,
    radius: float = 1,
    x_: float = 0,
    y_: float = 0,
    scale_z: float = 1,
) -> Triple:
    """JWildfire's circlecrop with `zero`: a point outside goes to the origin, and is not drawn."""
    offset = z - complex(x_, y_)
    is_outside = _length(offset) > radius
    kept = offset * weight + complex(x_, y_)
    x, y = scaled(-complex(sum_x, sum_y) if is_outside else kept, 1 / weight)
    return x, y, nan if is_outside else scale_z * depth


@fused
def _length(z: complex) -> float:
    return math.sqrt(z.real * z.real + z.imag * z.imag)
