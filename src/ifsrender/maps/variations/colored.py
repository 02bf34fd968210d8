"""Variations that colour a point by where it is."""

from ifsrender.maps.variations.variation import Colored, turned_by
from ifsrender.maps.vector_maths import fmod


def dc_linear(
    z: complex,
    depth: float,
    sum_x: float,
    sum_y: float,
    weight: float,
    offset: float = 0,
    angle_: float = 0.3,
    scale: float = 0.8,
    scale_z: float = 1,
) -> Colored:
    """The point, and stripes of the palette across the sum so far, each 2·`scale` wide."""
    along = turned_by(complex(sum_x, sum_y) + z * weight, -angle_).real + offset
    place = (1 + along / (scale if scale else 1e-5)) / 2
    return z.real, z.imag, scale_z * depth, fmod(abs(place), 1.0)
