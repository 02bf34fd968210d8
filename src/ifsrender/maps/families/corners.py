"""Maps written by their corners: affine for a triangle, and projective for a quadrilateral."""

from itertools import combinations
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, Field, model_validator

from ifsrender.arrays import Digits, Floats
from ifsrender.errors import Problem
from ifsrender.maps import affine
from ifsrender.maps.families.affine import of_affine
from ifsrender.maps.families.projective import projective
from ifsrender.maps.maps import Maps
from ifsrender.maps.written import WrittenForm
from ifsrender.notation.deferred import Deferred
from ifsrender.notation.validation import fail
from ifsrender.notation.values import ListOf, Point


def _has_flat_corner(corners: tuple[Point, ...]) -> bool:
    return any(map(affine.is_flat, combinations(corners, 3)))


def _not_flat(corners: tuple[Point, ...]) -> tuple[Point, ...]:
    if _has_flat_corner(corners):
        raise ValueError("three of the points lie on one line; move one of them")
    return corners


_Corners = Annotated[tuple[Point, ...], ListOf((3, 4), "three points: [[0, 0], [1, 0], [0, 1]]")]
_SpreadCorners = Annotated[_Corners, AfterValidator(_not_flat)]


class CornersForm(WrittenForm):
    key_sets = (("from", "to"),)

    source: Deferred[_SpreadCorners] | None = Field(None, alias="from")
    """The three points, or four for a projective map, that the map takes to `to`."""
    target: Deferred[_Corners] | None = Field(None, alias="to")
    """The images of the points `from`."""

    @staticmethod
    def lacking(given: list[str]) -> str | None:
        return f"has only {given[0]}; give both from and to" if len(given) == 1 else None

    @model_validator(mode="after")
    def _corners_match(self) -> Self:
        if self.source and self.target:
            if len(self.source) != len(self.target):
                fail([Problem(("to",), f"does not match from; give {len(self.source)} points")])
            if len(self.target) == 4 and _has_flat_corner(self.target):
                fail([Problem(("to",), "three of the points lie on one line; move one of them")])
        return self

    def build(self, dimension: int) -> Maps:
        assert self.source and self.target
        if len(self.source) == 4:
            return _between_quadrilaterals(self.source, self.target)
        return of_affine(affine.between_triangles(self.source, self.target)[None])

    def build_precisely(self, dimension: int) -> Digits | None:
        exact = self.with_digits("source", "target")
        if not (exact and exact.source and exact.target and len(exact.source) == 3):
            return None
        return np.asarray(affine.between_triangles(exact.source, exact.target), object)


def _between_quadrilaterals(source: ArrayLike, target: ArrayLike) -> Maps:
    """The projective map that takes four points to four others."""

    def from_basis(corners: ArrayLike) -> Floats:
        columns = np.vstack([np.transpose(corners), np.ones(4)])
        return columns[:, :3] * np.linalg.solve(columns[:, :3], columns[:, 3])

    matrix = from_basis(target) @ np.linalg.inv(from_basis(source))
    if np.abs(matrix[2, :2]).max() * np.abs(source).max() < 1e-14 * abs(matrix[2, 2]):
        matrix[2, :2] = 0  # between parallelograms the map is affine, but for rounding
    return projective(matrix)
