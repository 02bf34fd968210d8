"""Variations that cut the plane into Voronoi cells, and shrink or swell each about its site.

A point's *reach* is 0 at its cell's site, and 1 on the cell's edge.
"""

from math import inf, pi, sqrt, tau

import numpy as np
from numpy import floor, uint64

from ifsrender.jit.declarations import fused
from ifsrender.maps.variations.variation import scaled, turned_by
from ifsrender.maps.vector_maths import Pair, power, sincos
from ifsrender.randomness import hashed

_ROOT_3 = sqrt(3)
_STRAY = 0.295  # the standard deviation of the programs' simplex noise
_STRAY_PACE = 11.0  # radians for a unit of crackle's `z`, at which it changes as fast as theirs


@fused
def _dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@fused
def _site(cell: complex, blend: Pair) -> complex:
    """A point of the whole-number grid, astray by a blend of two random steps of its own."""
    bits = hashed(uint64(np.int64(np.int32(cell.real)) << 32), np.int64(np.int32(cell.imag)))
    first = complex(np.int16(bits), np.int16(bits >> uint64(16)))
    second = complex(np.int16(bits >> uint64(32)), np.int16(bits >> uint64(48)))
    return cell + (first * blend[0] + second * blend[1]) * (_ROOT_3 / 2**15)


# The nine cells around are visited without loops, as those would keep the points' loop scalar.
_Found = tuple[float, complex]  # a squared distance, and the cell whose site is so far


@fused
def _nearer(point: complex, cell: complex, blend: Pair, best: _Found) -> _Found:
    gap = _site(cell, blend) - point
    return (_dot(gap, gap), cell) if _dot(gap, gap) < best[0] else best


@fused
def _nearest_in_column(point: complex, cell: complex, blend: Pair, best: _Found) -> _Found:
    below = _nearer(point, cell - 1j, blend, best)
    return _nearer(point, cell + 1j, blend, _nearer(point, cell, blend, below))


@fused
def _reach(point: complex, site: complex, neighbour: complex) -> float:
    step = neighbour - site
    return 2 * _dot(point - site, step) / _dot(step, step)


@fused
def _reach_to_column(point: complex, site: complex, cell: complex, blend: Pair) -> float:
    return max(
        _reach(point, site, _site(cell - 1j, blend)),
        _reach(point, site, _site(cell, blend)),
        _reach(point, site, _site(cell + 1j, blend)),
    )


def crackle(
    z: complex,
    u: float,
    v: float,
    t: float,
    s: float,
    cellsize: float = 1,
    power_: float = 0.2,
    distort: float = 0,
    scale: float = 1,
    z_: float = 0,
) -> Pair:
    """A blur, cracked into cells whose sites stray by `distort` from a grid. `z_` varies how.

    It takes the point only so that its pre_ and post_ forms replace that, as Fractorium's do.
    """
    sine, cosine = sincos(pi / 4 + _STRAY_PACE * z_)
    blend = distort * _STRAY * cosine, distort * _STRAY * sine
    point = turned_by(complex((u + v + (t - 0.5) / 2) / cellsize), tau * s)  # in grid steps

    corner = complex(floor(point.real), floor(point.imag))
    left = _nearest_in_column(point, corner - 1, blend, (inf, corner))
    middle = _nearest_in_column(point, corner, blend, left)
    _, cell = _nearest_in_column(point, corner + 1, blend, middle)
    site = _site(cell, blend)
    reach = max(
        _reach_to_column(point, site, cell - 1, blend),
        _reach_to_column(point, site, cell + 1, blend),
        _reach(point, site, _site(cell - 1j, blend)),
        _reach(point, site, _site(cell + 1j, blend)),
    )
    moved = site + (point - site) * (scale * power(abs(reach), power_) / reach)
    return scaled(moved, cellsize / 2) if cellsize else (0.0, 0.0)


@fused
def _in_brick(z: complex) -> complex:
    """The offset from the nearest point of a grid that has every other hexagon's middle."""
    return z - complex(3 * np.rint(z.real / 3), _ROOT_3 * np.rint(z.imag / _ROOT_3))


@fused
def _reach_in_hexagon(offset: complex) -> float:
    up = abs(offset.imag) / _ROOT_3
    return up + max(up, abs(offset.real))


def hexes(
    z: complex, cellsize: float = 1, power_: float = 1, rotate: float = 0.166, scale: float = 1
) -> Pair:
    """Each hexagon is turned. Its middle keeps its shape, and its rim fits the old outline."""
    point = z * (1 / cellsize)
    even, odd = _in_brick(point), _in_brick(point - complex(1.5, _ROOT_3 / 2))
    offset = even if _dot(even, even) < _dot(odd, odd) else odd
    turned = turned_by(offset, -tau * rotate)
    before, after = _reach_in_hexagon(offset), _reach_in_hexagon(turned)
    rim = min(max((max(before, after) - 0.5) / 0.3, 0.0), 1.0)
    swell = scale * power(before, power_) * ((1 - rim) / before + rim / after)
    return scaled(point - offset + turned * swell, cellsize) if cellsize else (0.0, 0.0)
