"""Variations that put points on a named curve, or inside it."""

from math import pi, radians, sqrt

from ifsrender.jit.declarations import fused
from ifsrender.maps.variations.variation import NonZero, scaled, turned_by
from ifsrender.maps.vector_maths import Pair, cos, from_polar, sin, sincos


def epispiral(angle: float, u: float, n: float = 6, thickness: float = 0, holes: float = 1) -> Pair:
    return from_polar((u * thickness if thickness else 1.0) / cos(n * angle) - holes, angle)


def epispiral_wf(bearing: float, waves: float = 4) -> Pair:
    return from_polar(0.5 / cos(waves * bearing), pi / 2 - bearing)


@fused
def _filled(radius: float, share: float, u: float) -> float:
    """The radius, or for this share of the points, any part of it."""
    return radius * (u / min(share, 1.0) if u < share else 1.0)


def cannabiscurve_wf(bearing: float, u: float, filled: float = 0.85) -> Pair:
    leaves = (1 + 0.9 * cos(8 * bearing)) * (1 + 0.1 * cos(24 * bearing)) * (1 + sin(bearing))
    teeth = 0.9 + 0.1 * cos(200 * bearing)
    return from_polar(_filled(leaves * teeth, filled, u), -bearing)


def cloverleaf_wf(bearing: float, u: float, filled: float = 0.85) -> Pair:
    leaves = sin(2 * bearing) + sin(6 * bearing) / 4
    return from_polar(_filled(leaves, filled, u), pi / 2 - bearing)


def rose_wf(
    bearing: float, u: float, amp: float = 0.5, waves: float = 4, filled: float = 0.85
) -> Pair:
    return from_polar(_filled(amp * cos(waves * bearing), filled, u), pi / 2 - bearing)


def spirograph(
    u: float,
    v: float,
    a: float = 3,
    b: NonZero = 2,
    d: float = 0,
    tmin: float = -1,
    tmax: float = 1,
    ymin: float = -1,
    ymax: float = 1,
    c1: float = 0,
    c2: float = 0,
) -> Pair:
    """An epitrochoid, smeared along the diagonal."""
    turn, smear = tmin + (tmax - tmin) * u, ymin + (ymax - ymin) * v
    x, y = from_polar(a + b + d, turn)
    sine, cosine = sincos((a + b) / b * turn)
    return x - c1 * cosine + smear, y - c2 * sine + smear


def heart_wf(
    r: float,
    bearing: float,
    scale_x: float = 1,
    shift_t: float = 0,
    scale_r_left: float = 1,
    scale_r_right: float = 1,
) -> Pair:
    """Circles become hearts, each half of which is a curve over 60 degrees."""
    pace, side = (scale_r_left, -scale_x) if bearing < 0 else (scale_r_right, scale_x)
    degrees = min(60 / pi * abs(bearing) * pace - shift_t, 60.0)
    sine, cosine = sincos(radians(degrees))
    bulge = degrees * (40 - degrees) / 1000
    return side * r * (bulge + 1.2) * sine, -r * (bulge + 0.4) * cosine


def xheart(x: float, y: float, r2: float, angle_: float = 0, ratio: float = 0) -> Pair:
    """A `bubble` in a tilted ellipse, whose left half is mirrored."""
    oval = turned_by(complex(4 * x, (6 + 2 * ratio) * y), pi / 8 * (2 + angle_))
    return scaled(oval if oval.real > 0 else oval.conjugate(), 1 / (r2 + 4))


def yin_yang(
    z: complex,
    r2: float,
    u: float,
    radius: float = 0.5,
    ang1: float = 0,
    ang2: float = 0,
    dual_t: float = 1,
    outside: float = 0,
) -> Pair:
    """The unit disc goes to one drop of the symbol, or with `dual_t`, to either."""
    is_second = (dual_t == 1) & (u > 0.5)
    head = radius if is_second else 1 - radius
    x, y = scaled(turned_by(z, pi * (ang2 if is_second else ang1)), 1.0)
    # The lower half shrinks to the head, and each chord of the upper half crosses the tail.
    half_chord = sqrt(abs(1 - y * y))
    inset = head * (1 - x / half_chord) / 2
    along = complex(2 * half_chord - 1, 2 * sqrt(abs(half_chord * (1 - half_chord))))
    drop = along * (1 - inset) - inset if y > 0 else complex(x - 1, y) * head + 1
    return scaled(drop, -1.0 if is_second else 1.0) if r2 < 1 else scaled(z, 1.0 * (outside == 1))
