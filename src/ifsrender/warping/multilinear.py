"""Doing and undoing a map of the unit square or cube. In the square, z stays as it is.

A bi-affine map is the numbers a, b, p, e, c, d, q, f of (ax + by + pxy + e, cx + dy + qxy + f),
and a tri-affine one is its 24 terms. After those come its norm, and 1 over its determinant at 0.
"""

import math

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import helper, subroutine
from ifsrender.maps.families.multilinear import triaffine_image

Point = tuple[float, float, float]

_BIAFFINE_LENGTH = 10  # a longer row is a tri-affine map
_NEWTON_STEPS = 20
_NOWHERE = 1e9  # a coordinate far outside the cube, for a point with no preimage


@helper
def norm(maps: Floats, number: int) -> float:
    """The most by which map `number` stretches a length in the square or cube."""
    return maps[number, maps.shape[1] - 2]


@helper
def image(m: Floats, x: float, y: float, z: float) -> Point:
    """The point that the map `m` takes (x, y, z) to."""
    if len(m) > _BIAFFINE_LENGTH:
        return triaffine_image(m, x, y, z)
    return m[0] * x + m[1] * y + m[2] * x * y + m[3], m[4] * x + m[5] * y + m[6] * x * y + m[7], z


@helper
def preimage(m: Floats, u: float, v: float, w: float) -> Point:
    """The point that the map takes to (u, v, w); of two, the one that is nearer to the square."""
    if len(m) > _BIAFFINE_LENGTH:
        return _by_newton(m, u, v, w)
    a, b, p, c, d, q = m[0], m[1], m[2], m[4], m[5], m[6]
    u, v = u - m[3], v - m[7]
    if p == 0 and q == 0:
        return (d * u - b * v) * m[9], (a * v - c * u) * m[9], w
    # Eliminating x leaves a quadratic in y.
    square = p * d - q * b
    linear = a * d - b * c + u * q - v * p
    constant = u * c - v * a
    discriminant = linear * linear - 4 * square * constant
    if discriminant < 0:
        return _NOWHERE, _NOWHERE, w
    half = -(linear + math.copysign(math.sqrt(discriminant), linear)) / 2
    y = constant / half
    if abs(half / square - 0.5) < abs(y - 0.5):
        y = half / square
    across, up = a + p * y, c + q * y
    return ((u - b * y) * across + (v - d * y) * up) / (across * across + up * up), y, w


@helper
def _minus(a: Point, b: Point) -> Point:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@helper
def _determinant(a: Point, b: Point, c: Point) -> float:
    first = a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2])
    return first + a[2] * (b[0] * c[1] - b[1] * c[0])


@subroutine
def _by_newton(m: Floats, u: float, v: float, w: float) -> Point:
    """The preimage under a tri-affine map, by Newton's method from the cube's centre.

    The map is affine along each axis, so a step of 1 gives its slope there exactly.
    """
    x = y = z = 0.5
    for _ in range(_NEWTON_STEPS):
        here = triaffine_image(m, x, y, z)
        a = _minus(triaffine_image(m, x + 1, y, z), here)
        b = _minus(triaffine_image(m, x, y + 1, z), here)
        c = _minus(triaffine_image(m, x, y, z + 1), here)
        miss = _minus((u, v, w), here)
        scale = 1 / _determinant(a, b, c)
        dx = scale * _determinant(miss, b, c)
        dy = scale * _determinant(a, miss, c)
        dz = scale * _determinant(a, b, miss)
        if abs(dx) + abs(dy) + abs(dz) < 1e-6:  # which leaves an error of its square
            return x + dx, y + dy, z + dz
        # Far from the cube the map may fold.
        x, y = min(max(x + dx, -0.5), 1.5), min(max(y + dy, -0.5), 1.5)
        z = min(max(z + dz, -0.5), 1.5)
    return _NOWHERE, _NOWHERE, _NOWHERE
