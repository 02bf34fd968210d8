"""Variations that carry a point's depth along, or move it in depth alone."""

from math import pi, sqrt

from ifsrender.maps.variations.variation import TINY, Triple, scaled, turned_by
from ifsrender.maps.vector_maths import Pair, cos, sin


def linear3D(x: float, y: float, depth: float) -> Triple:
    return x, y, depth


def flatten(depth: float) -> float:
    return 0 * depth


def zscale(depth: float) -> float:
    return depth


def zscale_wf(sum_depth: float, weight: float, ztranslate: float = 0) -> float:
    """The depth of the sum so far is multiplied by the weight, and then raised."""
    return (sum_depth * (weight - 1) + ztranslate) / weight


def ztranslate() -> float:
    return 1.0


def zcone(r: float) -> float:
    return r


def zblur(bell: float) -> float:
    return bell


# The depths that other programs' `bubble`, `cylinder`, `hemisphere` and `waves2` give.


def zbubble(r2: float, lift: float = 1) -> float:
    return 2 / (r2 / 4 + lift + TINY) - lift


def zcylinder(x: float) -> float:
    return cos(x)


def zhemisphere(r2: float) -> float:
    return 1 / sqrt(r2 + 1)


def zwaves2(r: float, freq: float = 1) -> float:
    return sin(r * freq)


# The weight of each of these is its angle, in quarter turns, and does not scale the point.
# In a sum, the coordinate along the axis replaces the sum's, as in Fractorium.


def rotate_x(x: float, y: float, depth: float, sum_x: float, weight: float) -> Triple:
    turned = turned_by(complex(depth, y), weight * pi / 2) * (1 / weight)
    return (x - sum_x) / weight, turned.imag, turned.real


def rotate_y(x: float, y: float, depth: float, sum_y: float, weight: float) -> Triple:
    turned = turned_by(complex(x, depth), weight * pi / 2) * (1 / weight)
    return turned.real, (y - sum_y) / weight, turned.imag


def rotate_z(z: complex, weight: float) -> Pair:
    return scaled(turned_by(z, -weight * pi / 2), 1 / weight)
