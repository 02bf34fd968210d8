"""Maps that are affine in x and in y. They do not compose."""

from typing import Annotated

import numpy as np

from ifsrender.jit.declarations import Doubles
from ifsrender.maps.families.affine import of_affine
from ifsrender.maps.family import Family
from ifsrender.maps.loops import Stretch
from ifsrender.maps.maps import Maps
from ifsrender.maps.written import WrittenForm
from ifsrender.notation.values import ListOf, Point

_ROUNDING = 2e-15  # of a parallelogram's corners


class Biaffine(Family):
    """The matrix is an affine map's, with the coefficients of xy in the third column."""

    is_multilinear = True

    @staticmethod
    def apply(m: Doubles, points: Stretch) -> None:
        xs, ys, _, count, _ = points
        a, b, p, e, c, d, q, f = m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7]
        for k in range(count):
            x, y = xs[k], ys[k]
            xs[k], ys[k] = a * x + b * y + p * x * y + e, c * x + d * y + q * x * y + f


BIAFFINE = Biaffine()


class BiaffineForm(WrittenForm):
    key_sets = (("biaffine",),)

    biaffine: Annotated[tuple[Point, ...], ListOf((4,), "four points")] | None = None
    """The images of (0, 0), (1, 0), (1, 1) and (0, 1)."""

    def build(self, dimension: int) -> Maps:
        p0, p1, p2, p3 = np.array(self.biaffine)
        twist = p2 + p0 - p1 - p3
        if np.abs(twist).max() <= _ROUNDING * np.abs([p0, p1, p2, p3]).max():
            return of_affine(np.column_stack([p1 - p0, p3 - p0, p0])[None])
        return Maps.of(BIAFFINE, np.column_stack([p1 - p0, p3 - p0, twist, p0])[None])
