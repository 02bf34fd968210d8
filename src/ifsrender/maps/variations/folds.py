"""Variations that turn or mirror some parts of the plane, and not others."""

from math import pi

import numpy as np

from ifsrender.maps.variations.variation import NonZero, scaled, turned_by
from ifsrender.maps.vector_maths import (
    Pair,
    fmod,
    from_polar,
    log,
    sincos,
)


def twoface(z: complex, r2: float) -> Pair:
    """`linear` on the left, and `spherical` on the right."""
    return scaled(z, 1 / r2 if z.real > 0 else 1.0)


def target(
    z: complex, r2: float, weight: float, even: float = 0, odd: float = 0, size: float = 1
) -> Pair:
    """Rings, turned by `even` and `odd` in turn. Its weight does nothing."""
    level = log(r2) / 2
    is_even = fmod(abs(level - size / 2 if level < 0 else level), size) < size / 2
    return scaled(turned_by(z, even if is_even else odd), 1 / weight)


def target_sp(
    z: complex,
    r2: float,
    angle: float,
    weight: float,
    twist: float = 0,
    n_of_sp: float = 1,
    size: float = 2,
    tightness: float = 0.6,
) -> Pair:
    """`target` with spirals for rings, of which every other is turned half round."""
    level = tightness * log(r2) / 2 + n_of_sp * (angle / pi + 1)
    is_even = fmod(abs(level - size / 2 if level < 0 else level), size) < size / 2
    return scaled(turned_by(z, pi * twist), (1 if is_even else -1) / weight)


def flipy(x: float, y: float) -> Pair:
    """The right half is upside down."""
    return x, -y if x > 0 else y


def kaleidoscope(
    x: float,
    y: float,
    weight: float,
    pull: float = 0,
    rotate: float = 1,
    line_up: float = 1,
    x_: float = 0,
    y_: float = 0,
    angle_: float = 45,
) -> Pair:
    """A turn by `angle` radians, with the half planes pulled apart. Its weight does nothing."""
    sine, cosine = sincos(angle_)
    shift = complex(line_up + x_, pull + line_up + y_ if y > 0 else -pull - line_up)
    return scaled(complex(x, y) * complex(rotate * cosine, sine) + shift, 1 / weight)


def eclipse(x: float, y: float, r2: float, weight: float, shift: float = 0.1) -> Pair:
    """The disc of radius `weight` slides along x. What would leave it is mirrored instead."""
    slid = x + shift * weight
    inside = slid if slid**2 + y * y < weight**2 else -x
    return inside if (r2 <= weight**2) & (weight > 0) else x, y


def flipcircle(x: float, y: float, r2: float, weight: float) -> Pair:
    return x, y if r2 > weight**2 else -y


def collideoscope(r: float, angle: float, a: float = 0.2, num: NonZero = 1) -> Pair:
    """Each half plane has `num` sectors, which roll by the share `a`, each against the last."""
    place = abs(angle) * num / pi
    sector = np.trunc(place)
    rolled = sector + fmod(place + (-a if fmod(sector, 2.0) else a), 1.0)
    return from_polar(r, rolled * (pi if angle >= 0 else -pi) / num)


def mirror_x(x: float, y: float, u: float, sum_x: float, sum_y: float, weight: float) -> Pair:
    """The point or its mirror image, in place of the sum so far. Its weight does nothing."""
    return scaled(complex((x if u < 0.5 else -x) - sum_x, y - sum_y), 1 / weight)


def mirror_y(x: float, y: float, u: float, sum_x: float, sum_y: float, weight: float) -> Pair:
    return scaled(complex(x - sum_x, (y if u < 0.5 else -y) - sum_y), 1 / weight)
