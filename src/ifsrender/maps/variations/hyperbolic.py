"""Motions of the hyperbolic plane, as a disc. Its tiling {p, q} has q p-gons at each corner."""

from math import sqrt, tau

import numpy as np
from numpy import floor

from ifsrender.jit.declarations import fused
from ifsrender.maps.arithmetic import over
from ifsrender.maps.variations.variation import NonZero, any_whole, scaled, turned_by
from ifsrender.maps.vector_maths import Pair, cos


@fused
def tile_spacing(p: float, q: float) -> float:
    """How far the middle of the next tile is from the middle of the disc."""
    square = (cos(tau / p) + cos(tau / q)) / (1 + cos(tau / q))
    return sqrt(square) if square > 0 else 1.0


@fused
def _to_next_tile(z: complex, p: float, q: float, side: float) -> complex:
    """The translation that takes the middle tile across a side, which is numbered clockwise."""
    middle = turned_by(complex(tile_spacing(p, q)), -side * tau / p)
    return over(z + middle, middle.conjugate() * z + 1)


def hypertile(z: complex, p: NonZero = 3, q: NonZero = 7, n: float = 1) -> Pair:
    """Across the tile's side `n`."""
    return scaled(_to_next_tile(z, p, q, n), 1.0)


def hypertile1(z: complex, u: float, p: NonZero = 3, q: NonZero = 7) -> Pair:
    """Across any side."""
    return scaled(_to_next_tile(z, p, q, floor(u * np.trunc(p))), 1.0)


def hypertile2(z: complex, u: float, p: NonZero = 3, q: NonZero = 7) -> Pair:
    """Across the first side, and then round the middle tile."""
    return scaled(turned_by(_to_next_tile(z, p, q, 0.0), -any_whole(u) * (tau / p)), 1.0)


def hypershift(z: complex, r2: float, weight: float, shift: float = 2, stretch: float = 1) -> Pair:
    """The translation that takes 0 to `shift`, as two inversions."""
    moved = over(complex(1 - shift**2), z.conjugate() * (1 / r2) + shift)
    return moved.real + shift / weight, moved.imag * stretch
