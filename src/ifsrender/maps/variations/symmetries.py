"""Variations that send a point to one of several copies, at random."""

from math import pi, tau

from numpy import floor

from ifsrender.maps.variations.variation import (
    Colored,
    NonZero,
    Triple,
    stretched,
    turned_by,
)
from ifsrender.maps.vector_maths import fmod


def axis_symmetry_wf(
    x: float,
    y: float,
    depth: float,
    color: float,
    u: float,
    weight: float,
    axis: float = 0,
    centre_x: float = 0.25,
    centre_y: float = 0.5,
    centre_z: float = 0.5,
    rotation: float = 30,
    x1colorshift: float = 0,
    y1colorshift: float = 0,
    z1colorshift: float = 0,
    x2colorshift: float = 0,
    y2colorshift: float = 0,
    z2colorshift: float = 0,
) -> Colored:
    """Two mirror images, the weight apart along x, y or z (`axis` 0, 1 or 2).

    Each is turned by `rotation` degrees about the centre.
    """
    side = 1.0 if u < 0.5 else -1.0
    if axis == 0:
        copy = complex(side * (x - centre_x + weight / 2), y - centre_y)
        shift = x1colorshift if side > 0 else x2colorshift
    elif axis == 1:
        copy = complex(x - centre_x, side * (y - centre_y + weight / 2))
        shift = y1colorshift if side > 0 else y2colorshift
    else:
        copy = complex(x - centre_x, side * (depth - centre_z + weight / 2))
        shift = z1colorshift if side > 0 else z2colorshift
    copy = turned_by(copy, -side * rotation * pi / 180)
    if axis in (0, 1):
        y = centre_y + copy.imag
    else:  # as in JWildfire, turned copies are put back about centre_y
        depth = (centre_y if rotation else centre_z) + copy.imag
    x, y, depth = stretched((centre_x + copy.real, y, depth), 1 / weight)
    return x, y, depth, fmod(color + shift, 1.0)


def point_symmetry_wf(
    z: complex,
    depth: float,
    color: float,
    u: float,
    weight: float,
    centre_x: float = 0.25,
    centre_y: float = 0.5,
    order: NonZero = 3,
    colorshift: float = 0,
) -> Colored:
    """`order` copies around a centre, about which the weight scales x and y."""
    centre, number = complex(centre_x, centre_y), floor(order * u)
    copy = centre + turned_by((z - centre) * weight, -number * (tau / order))
    x, y, depth = stretched((copy.real, copy.imag, depth), 1 / weight)
    return x, y, depth, fmod(color + number * colorshift, 1.0)


def mirror_wf(
    x: float,
    y: float,
    depth: float,
    color: float,
    u: float,
    v: float,
    t: float,
    weight: float,
    xaxis: float = 1,
    yaxis: float = 0,
    zaxis: float = 0,
    xshift: float = 0,
    yshift: float = 0,
    zshift: float = 0,
    xscale: float = 1,
    yscale: float = 1,
    xcolorshift: float = 0,
    ycolorshift: float = 0,
    zcolorshift: float = 0,
) -> Colored:
    """Half of the points are mirrored along each chosen axis. The weight has no effect."""
    if xaxis > 0 and u < 0.5:
        x, y, color = -(x + xshift) * xscale, y * yscale, fmod(color + xcolorshift, 1.0)
    if yaxis > 0 and v < 0.5:
        x, y, color = x * xscale, -(y + yshift) * yscale, fmod(color + ycolorshift, 1.0)
    if zaxis > 0 and t < 0.5:
        depth, color = -(depth + zshift), fmod(color + zcolorshift, 1.0)
    x, y, depth = stretched((x, y, depth), 1 / weight)
    return x, y, depth, color


def mirror_z(
    x: float,
    y: float,
    depth: float,
    sum_x: float,
    sum_y: float,
    sum_depth: float,
    u: float,
    weight: float,
) -> Triple:
    """The point or its mirror image, in place of the sum so far. Its weight does nothing."""
    return stretched((x - sum_x, y - sum_y, (depth if u < 0.5 else -depth) - sum_depth), 1 / weight)
