"""Maps that are affine in each coordinate alone, in the plane and in space. They do not compose."""

from typing import Annotated

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Doubles, helper
from ifsrender.maps.families.affine import of_affine
from ifsrender.maps.family import Family, PointBatch
from ifsrender.maps.maps import Maps
from ifsrender.maps.written import WrittenForm
from ifsrender.notation.deferred import Deferred
from ifsrender.notation.values import ListOf, Point, Precise

_ROUNDING = 2e-15  # a twist below this share of the corners' size is only their rounding

# The unit cube's corners: the bottom face in a bi-affine map's order, and then the top one.
CUBE = np.array([[x, y, z] for z in (0.0, 1.0) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]])
_TWISTS = [3, 5, 6, 7]  # the places of xy, xz, yz and xyz in `terms_of`


# Bi-affine maps, of the plane.


class Biaffine(Family):
    """The matrix is an affine map's, with the coefficients of xy in the third column."""

    is_multilinear = True

    @staticmethod
    def apply(m: Doubles, points: PointBatch) -> None:
        xs, ys, _, count = points[:4]
        a, b, p, e, c, d, q, f = m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7]
        for k in range(count):
            x, y = xs[k], ys[k]
            xs[k], ys[k] = a * x + b * y + p * x * y + e, c * x + d * y + q * x * y + f


_BIAFFINE = Biaffine()


class BiaffineForm(WrittenForm):
    key_sets = (("biaffine",),)

    biaffine: Deferred[Annotated[tuple[Point, ...], ListOf((4,), "four points")]] | None = None
    """The images of (0, 0), (1, 0), (1, 1) and (0, 1)."""

    def build(self, dimension: int) -> Maps:
        p0, p1, p2, p3 = np.array(self.biaffine)
        twist = p2 + p0 - p1 - p3
        if np.abs(twist).max() <= _ROUNDING * np.abs([p0, p1, p2, p3]).max():
            return of_affine(np.column_stack([p1 - p0, p3 - p0, p0])[None])
        return Maps.of(_BIAFFINE, np.column_stack([p1 - p0, p3 - p0, twist, p0])[None])


# Tri-affine maps, of space.


def terms_of(corners: Floats) -> Floats:
    """From images (..., 8, 3) of `CUBE`: the factors (..., 3, 8) of 1, x, y, xy, z, xz, yz, xyz."""
    terms = corners[..., [0, 1, 3, 2, 4, 5, 7, 6], :].reshape(*corners.shape[:-2], 2, 2, 2, 3)
    for axis in (-2, -3, -4):
        terms = np.diff(terms, axis=axis, prepend=0)
    return terms.reshape(corners.shape).swapaxes(-1, -2)


@helper
def _coordinate(m: Doubles, n: int, x: float, y: float, z: float) -> float:
    """One coordinate of a tri-affine image, from the eight factors that begin at `m[n]`."""
    bottom = m[n] + m[n + 1] * x + (m[n + 2] + m[n + 3] * x) * y
    return bottom + (m[n + 4] + m[n + 5] * x + (m[n + 6] + m[n + 7] * x) * y) * z


@helper
def triaffine_image(m: Doubles, x: float, y: float, z: float) -> tuple[float, float, float]:
    """The image of (x, y, z), where `m` has the 24 factors of `terms_of`, row by row."""
    return _coordinate(m, 0, x, y, z), _coordinate(m, 8, x, y, z), _coordinate(m, 16, x, y, z)


class Triaffine(Family):
    """Its 24 terms do not fit in a matrix, so each map is a family of its own."""

    dimension = 3
    is_multilinear = True

    def __init__(self, terms: Floats) -> None:
        self.constants = tuple(terms.flat)

    @staticmethod
    def apply(m: Doubles, points: PointBatch) -> None:
        xs, ys, zs, count = points[:4]
        for k in range(count):
            xs[k], ys[k], zs[k] = triaffine_image(m, xs[k], ys[k], zs[k])


_Corner = Annotated[tuple[Precise, ...], ListOf((3,), "[x, y, z]")]


class TriaffineForm(WrittenForm):
    key_sets = (("triaffine",),)

    triaffine: Deferred[Annotated[tuple[_Corner, ...], ListOf((8,), "eight points")]] | None = None
    """The images of (0, 0), (1, 0), (1, 1) and (0, 1) at z = 0, and then at z = 1."""

    def written_dimension(self) -> int:
        return 3

    def build(self, dimension: int) -> Maps:
        terms = terms_of(np.array(self.triaffine, float))
        if np.abs(terms[:, _TWISTS]).max() <= 1e-15 * np.abs(terms).max():
            return of_affine(terms[None, :, [1, 2, 4, 0]])
        return Maps.of(Triaffine(terms), np.zeros((1, 3, 4)))
