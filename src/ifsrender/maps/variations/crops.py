"""Variations that keep a box, a disc or a polygon, and clear the plane around it."""

import math
from math import nan, pi, tau

from numpy import floor, rint

from ifsrender.jit.declarations import fused
from ifsrender.maps.variations.variation import NonZero, Triple, scaled
from ifsrender.maps.vector_maths import Pair, cos, from_polar, power, sin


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


def smartcrop(
    x: float,
    y: float,
    r: float,
    angle: float,
    u: float,
    v: float,
    t: float,
    power_: NonZero = 4,
    radius: float = 1,
    roundstr: float = 0,
    roundwidth: float = 1,
    distortion: float = 1,
    edge: float = 0,
    scatter: float = 0,
    offset: float = 0,
    rotation: float = 0,
    cropmode: float = 1,
) -> Pair:
    """It keeps a polygon of `power` sides, or below 2 a sector of that many half turns.

    If `power` and `radius` differ in sign, it keeps the rest. Other points go to a band along the
    boundary; at a `cropmode` of 0 to the polygon's middle, and at −1 they only turn by `rotation`.
    """
    sides, keeps_inside, fray = abs(power_), (power_ > 0) == (radius > 0), edge * (u - 0.5)
    band = offset + scatter * v
    if sides < 2:
        turns = angle / tau + fray
        is_kept = (turns - floor(turns) > sides / 2) != keeps_inside
        moved = from_polar(r, pi * (sides + band + fray if t < 0.5 else -band - fray))
    else:
        reach = power(_polygon(angle, sides, roundstr, roundwidth), distortion)
        boundary = reach * (abs(radius) + fray)
        is_kept = (r > boundary) != keeps_inside
        distance = r if cropmode < 0 else reach * band + (boundary if cropmode else 0.0)
        moved = from_polar(distance, angle + rotation * tau / sides)
    return (x, y) if is_kept else moved


@fused
def _polygon(angle: float, sides: float, rounding: float, exponent: float) -> float:
    """The radius at this angle of a polygon around the unit circle, with its corners rounded."""
    place = (angle + pi) * sides / tau
    aside = abs(place - rint(place))  # from the middle of a side, which is 1 long
    share = (
        rounding * power(2 * aside, exponent) * 2 / (sides * sin(pi / sides)) if rounding else 0.0
    )
    return abs(share + (1 - share) / cos(aside * tau / sides))
