"""One map of a system, in any of its written forms."""

from collections.abc import Iterator
from itertools import combinations
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from ifsrender.arrays import Floats
from ifsrender.errors import Problem
from ifsrender.maps import affine
from ifsrender.maps.families.affine import of_affine
from ifsrender.maps.families.biaffine import biaffine
from ifsrender.maps.families.formula import formula
from ifsrender.maps.families.mobius import mobius
from ifsrender.maps.families.projective import between_quadrilaterals, projective
from ifsrender.maps.formulas.reading import FormulaText
from ifsrender.maps.maps import Maps
from ifsrender.notation.validation import Model, fail, keys_of
from ifsrender.notation.values import (
    Complex,
    Fraction,
    ListOf,
    Number,
    Point,
    PointInSpace,
    Scale,
    Weight,
)
from ifsrender.scene.colors import MapColor

# The keys that each form may have. `translate` belongs to two of them.
_FORMS = (
    ("affine",),
    ("matrix", "translate"),
    ("scale", "rotate", "center", "translate"),
    ("from", "to"),
    ("mobius", "conjugate"),
    ("projective",),
    ("biaffine",),
    ("formula",),
)


def _has_flat_corner(corners: tuple[Point, ...]) -> bool:
    return any(map(affine.is_flat, combinations(corners, 3)))


def _not_flat(corners: tuple[Point, ...]) -> tuple[Point, ...]:
    if _has_flat_corner(corners):
        raise ValueError("three of the points lie on one line; move one of them")
    return corners


def _square(rows: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
    if any(len(row) != len(rows) for row in rows):
        raise ValueError(f"is not square; give {len(rows)} numbers in each row")
    return rows


def _not_constant(coefficients: tuple[complex, ...]) -> tuple[complex, ...]:
    if affine.is_singular(np.reshape(coefficients, (2, 2))):
        raise ValueError("has ad − bc = 0, so it is no Möbius map; change a coefficient")
    return coefficients


def _has_denominator(rows: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
    if not any(rows[2]):
        raise ValueError("sends every point to infinity; make the last row other than 0")
    return rows


Row = Annotated[tuple[Number, ...], ListOf((2, 3), "a row of two numbers, or three")]
Matrix = Annotated[tuple[Row, ...], ListOf((2, 3), "[[a, b], [c, d]]"), AfterValidator(_square)]
Coefficients = Annotated[tuple[Number, ...], ListOf((6, 12), "[a, b, c, d, e, f]")]
Corners = Annotated[tuple[Point, ...], ListOf((3, 4), "three points: [[0, 0], [1, 0], [0, 1]]")]
MobiusCoefficients = Annotated[
    tuple[Complex, ...], ListOf((4,), "[a, b, c, d]"), AfterValidator(_not_constant)
]
ProjectiveMatrix = Annotated[
    tuple[Row, ...],
    ListOf((3,), "three rows of three numbers"),
    AfterValidator(_square),
    AfterValidator(_has_denominator),
]


class Form(Model):
    """A map, in one of its forms."""

    name: str | None = None
    """What messages call this map."""
    coefficients: Coefficients | None = Field(None, alias="affine")
    """[a, b, c, d, e, f] for (ax + by + e, cx + dy + f); in 3-D, nine by rows and three offsets."""
    matrix: Matrix | None = None
    """The linear part, by rows: 2×2, or 3×3 in 3-D."""
    scale: Scale | None = None
    """s, [sx, sy], [sx, sy, sz] or a complex number. A negative scale reflects."""
    rotate: Number | None = None
    """Degrees anticlockwise, after scaling."""
    center: PointInSpace | None = None
    """The point that scaling and rotation leave in place."""
    translate: PointInSpace | None = None
    """Added last."""
    source: Annotated[Corners, AfterValidator(_not_flat)] | None = Field(None, alias="from")
    """The three points, or four for a projective map, that the map takes to `to`."""
    target: Corners | None = Field(None, alias="to")
    """The images of the points `from`."""
    mobius: MobiusCoefficients | None = None
    """[a, b, c, d] for (az + b)/(cz + d)."""
    conjugate: bool | None = None
    """Apply `mobius` to the conjugate of z."""
    projective: ProjectiveMatrix | None = None
    """A matrix that acts on the column (x, y, 1)."""
    biaffine: Annotated[tuple[Point, ...], ListOf((4,), "four points")] | None = None
    """The images of (0, 0), (1, 0), (1, 1) and (0, 1)."""
    formula: FormulaText | None = None
    """An expression in complex z, or a pair in x and y."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        given = [key for key in data if any(key in form for form in _FORMS)]
        if not given and data.keys() <= set(keys_of(cls)) - {"of"}:  # a bare `of` is the identity
            yield Problem((), "is not a map yet; give a form such as affine, scale or mobius")
        elif not any(set(given) <= set(form) for form in _FORMS):
            own = next(form for form in _FORMS if given[0] in form)
            yield Problem((), f"mixes forms ({', '.join(given)}); keep to one: {', '.join(own)}")
        elif given in (["from"], ["to"]):
            yield Problem((), f"has only {given[0]}; give both from and to")
        elif given == ["conjugate"]:
            yield Problem((), "has only conjugate; give mobius too")

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        if self.source and self.target:
            if len(self.source) != len(self.target):
                fail([Problem(("to",), f"does not match from; give {len(self.source)} points")])
            if len(self.target) == 4 and _has_flat_corner(self.target):
                fail([Problem(("to",), "three of the points lie on one line; move one of them")])
        if len(set(self._lengths().values())) > 1:
            counts = ", ".join(f"{key} has {count}" for key, count in self._lengths().items())
            raise ValueError(f"mixes 2-D and 3-D ({counts}); give each the same count")
        return self

    def _lengths(self) -> dict[str, int]:
        parts = {key: getattr(self, key) for key in ("matrix", "scale", "center", "translate")}
        return {key: len(part) for key, part in parts.items() if isinstance(part, tuple)}

    @property
    def dimension(self) -> int | None:
        """2 or 3, or None for a bare scaling or rotation, which suits both."""
        if self.coefficients:
            return 2 if len(self.coefficients) == 6 else 3
        if self.source or self.mobius or self.projective or self.biaffine or self.formula:
            return 2
        return max(self._lengths().values(), default=None)

    def geometry(self, dimension: int = 2) -> Maps:
        """A list of this one map."""
        if self.mobius:
            return mobius(self.mobius, bool(self.conjugate))
        if self.projective:
            return projective(np.array(self.projective))
        if self.biaffine:
            return biaffine(self.biaffine)
        if self.formula:
            return formula(self.formula)
        if self.source and self.target and len(self.source) == 4:
            return between_quadrilaterals(self.source, self.target)
        return of_affine(self._affine(self.dimension or dimension)[None])

    def _affine(self, dimension: int) -> Floats:
        origin = (0.0,) * dimension
        if self.coefficients:
            linear = np.reshape(self.coefficients[:-dimension], (dimension, dimension))
            return affine.from_parts(linear, self.coefficients[-dimension:])
        if self.matrix:
            return affine.from_parts(self.matrix, self.translate or origin)
        if self.source and self.target:
            return affine.between_triangles(self.source, self.target)
        linear = self._scaling(dimension)
        linear[:2] = affine.rotation(self.rotate or 0.0) @ linear[:2]
        return affine.about(linear, self.center or origin, self.translate or origin)

    def _scaling(self, dimension: int) -> Floats:
        if isinstance(self.scale, tuple):
            return np.diag(self.scale)
        factor = 1.0 if self.scale is None else self.scale
        linear = np.eye(dimension) * (abs(factor) if factor.imag else factor.real)
        linear[:2, :2] = [[factor.real, -factor.imag], [factor.imag, factor.real]]
        return linear


class Tinted(Form):
    """A map that also moves colours."""

    color: MapColor | None = None
    """A place on the palette from 0 to 1, or a colour."""
    mix: Fraction | None = None
    """How far this map pulls the colour to its own. Default: color.mix."""


class Map(Tinted):
    """One of a system's maps."""

    weight: Weight | None = None
    """This piece's share of its set's mass. Give all or none in a list."""


class IfsMap(Map):
    """One of a plain IFS's maps."""

    opacity: Weight | None = None
    """Scales the mass that is drawn for this piece, but not that of its copies. Default: 1."""


class Piece(Map):
    """A map applied to one of a digraph's sets."""

    of: str
    """The set that this piece is a copy of."""
