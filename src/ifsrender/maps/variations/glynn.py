"""Imitations of Glynn's fractal, which empty a disc onto a small shape, and invert in its rim."""

from math import radians, tau

from ifsrender.jit.declarations import fused
from ifsrender.maps.arithmetic import modulus
from ifsrender.maps.variations.variation import scaled, turned_by
from ifsrender.maps.vector_maths import Pair, from_polar, power


@fused
def _maybe_inverted(z: complex, u: float, radius: float, contrast: float, fall: float) -> complex:
    """Inverted in the circle, with a chance that is `contrast` there, and falls away outside."""
    nearness = abs(radius) / modulus(z)
    return z if u > contrast * power(nearness, abs(fall)) else z * nearness**2


def glynnSim1(
    z: complex,
    r: float,
    u: float,
    v: float,
    t: float,
    radius: float = 1,
    radius1: float = 0.1,
    phi1: float = 110,
    thickness: float = 0.1,
    pow_: float = 1.5,
    contrast: float = 0.5,
) -> Pair:
    """The shape is a ring about a point of the rim. It also takes what would land in it."""
    middle = turned_by(complex(radius), radians(phi1))
    ring = middle + turned_by(complex(radius1 * (thickness + (1 - thickness) * v)), tau * t)
    image = _maybe_inverted(z, u, radius, contrast, pow_)
    return scaled(ring if (r < radius) | (modulus(image - middle) < abs(radius1)) else image, 1.0)


def glynnSim2(
    z: complex,
    r: float,
    u: float,
    v: float,
    radius: float = 1,
    thickness: float = 0.1,
    contrast: float = 0.5,
    pow_: float = 1.5,
    phi1: float = 110,
    phi2: float = 150,
) -> Pair:
    """The shape is an arc of the band between a larger circle and its inverse."""
    outer = radius + thickness
    arc = from_polar(outer + (radius**2 / outer - outer) * u, radians(phi1 + (phi2 - phi1) * v))
    return arc if r < radius else scaled(_maybe_inverted(z, u, radius, contrast, pow_), 1.0)


def glynnSim3(
    z: complex,
    r: float,
    u: float,
    v: float,
    radius: float = 1,
    thickness: float = 0.1,
    contrast: float = 0.5,
    pow_: float = 1.5,
) -> Pair:
    """The shape is a larger circle and its inverse, equally dense."""
    outer = radius + thickness
    inner = radius**2 / outer
    circles = from_polar(outer if u < outer / (outer + inner) else inner, tau * v)
    return circles if r < outer else scaled(_maybe_inverted(z, u, radius, contrast, pow_), 1.0)
