"""Affine maps of the line, the plane and space. The offset is the matrix's last column."""

from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ifsrender.arrays import Digits, Floats
from ifsrender.jit.declarations import Doubles
from ifsrender.maps import affine
from ifsrender.maps.family import (
    ClosedFamily,
    PointBatch,
    ProjectionBatch,
    multiply,
    raster_point32,
    raster_vector,
    raster_vector32,
)
from ifsrender.maps.maps import Maps
from ifsrender.maps.precise import precise_rotation
from ifsrender.maps.written import Matrix, WrittenForm
from ifsrender.notation.values import ListOf, PointInSpace, Precise, Scale


class _Affine(ClosedFamily):
    """What the three dimensions share. Rows and columns that a dimension lacks are zeros."""

    is_affine = True
    can_narrow = True

    @staticmethod
    def compose(outer: Doubles, inner: Doubles, out: Doubles) -> None:
        multiply(outer, inner, out)

    @staticmethod
    def bound(m: Doubles, box: Doubles, viewport: Doubles, out: Doubles) -> None:
        """The box's image is its centre plus up to one each of three vectors: u, v and w."""
        x, y = raster_vector(
            viewport,
            m[0] * box[0] + m[1] * box[1] + m[2] * box[2] + m[3],
            m[4] * box[0] + m[5] * box[1] + m[6] * box[2] + m[7],
        )
        ux, uy = raster_vector(viewport, m[0] * box[3], m[4] * box[3])
        vx, vy = raster_vector(viewport, m[1] * box[4], m[5] * box[4])
        wx, wy = raster_vector(viewport, m[2] * box[5], m[6] * box[5])
        uv, uw, vw = abs(ux * vy - uy * vx), abs(ux * wy - uy * wx), abs(vx * wy - vy * wx)
        out[0], out[1] = x, y
        out[2], out[3] = abs(ux) + abs(vx) + abs(wx), abs(uy) + abs(vy) + abs(wy)
        out[4] = 4 * (uv + uw + vw)

        # A long, slanting piece may be parted from the view by one of its own sides.
        rounding = 1e-3 + 1e-14 * (out[2] + out[3])
        view_x, view_y = viewport[2] + rounding, viewport[5] + rounding
        if abs(ux * y - uy * x) > uv + uw + abs(uy) * view_x + abs(ux) * view_y:
            out[2] = -1.0
        if abs(vx * y - vy * x) > uv + vw + abs(vy) * view_x + abs(vx) * view_y:
            out[2] = -1.0

    def inverse(self, matrix: Floats) -> Floats:
        square = affine.square(matrix[: self.dimension, [*range(self.dimension), 3]])
        check_invertible(square[:-1, :-1])
        return of_affine(np.linalg.inv(square).astype(float)[None, :-1]).matrix[0]


class OfLine(_Affine):
    """Maps of one coordinate. They are the colour transforms of a place on the palette."""

    dimension = 1

    @staticmethod
    def apply(m: Doubles, points: PointBatch) -> None:
        xs, _, _, count = points[:4]
        gain, tint = m[0], m[3]
        for k in range(count):
            xs[k] = gain * xs[k] + tint

    @staticmethod
    def compose(outer: Doubles, inner: Doubles, out: Doubles) -> None:
        out[0] = outer[0] * inner[0]
        out[3] = outer[0] * inner[3] + outer[3]


class OfPlane(_Affine):
    """Maps (ax + by + e, cx + dy + f), as the rows [a, b, 0, e] and [c, d, 0, f]."""

    is_multilinear = True

    @staticmethod
    def apply(m: Doubles, points: PointBatch) -> None:
        xs, ys, _, count = points[:4]
        a, b, e, c, d, f = m[0], m[1], m[3], m[4], m[5], m[7]
        for k in range(count):
            xs[k], ys[k] = a * xs[k] + b * ys[k] + e, c * xs[k] + d * ys[k] + f

    @staticmethod
    def project(m: Doubles, batch: ProjectionBatch) -> None:
        axes, raster_from_view, count, xs, ys, _, across, down = batch
        e, f = raster_point32(
            raster_from_view,
            m[0] * axes[0] + m[1] * axes[1] + m[3],
            m[4] * axes[0] + m[5] * axes[1] + m[7],
        )
        a, c = raster_vector32(raster_from_view, m[0] * axes[3], m[4] * axes[3])
        b, d = raster_vector32(raster_from_view, m[1] * axes[3], m[5] * axes[3])
        for k in range(count):
            across[k], down[k] = a * xs[k] + b * ys[k] + e, c * xs[k] + d * ys[k] + f


class OfSpace(_Affine):
    """Maps of three coordinates. The view is along z, so `project` and `bound` drop that one."""

    dimension = 3
    is_multilinear = True

    @staticmethod
    def apply(m: Doubles, points: PointBatch) -> None:
        xs, ys, zs, count = points[:4]
        a, b, p, e, c, d, q, f = m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7]
        g, h, r, s = m[8], m[9], m[10], m[11]
        for k in range(count):
            x, y, z = xs[k], ys[k], zs[k]
            xs[k], ys[k] = a * x + b * y + p * z + e, c * x + d * y + q * z + f
            zs[k] = g * x + h * y + r * z + s

    @staticmethod
    def project(m: Doubles, batch: ProjectionBatch) -> None:
        axes, raster_from_view, count, xs, ys, zs, across, down = batch
        e, f = raster_point32(
            raster_from_view,
            m[0] * axes[0] + m[1] * axes[1] + m[2] * axes[2] + m[3],
            m[4] * axes[0] + m[5] * axes[1] + m[6] * axes[2] + m[7],
        )
        a, c = raster_vector32(raster_from_view, m[0] * axes[3], m[4] * axes[3])
        b, d = raster_vector32(raster_from_view, m[1] * axes[3], m[5] * axes[3])
        p, q = raster_vector32(raster_from_view, m[2] * axes[3], m[6] * axes[3])
        for k in range(count):
            u, v, w = xs[k], ys[k], zs[k]
            across[k], down[k] = a * u + b * v + p * w + e, c * u + d * v + q * w + f


_BY_DIMENSION = {1: OfLine(), 2: OfPlane(), 3: OfSpace()}


def of_affine(maps: Floats) -> Maps:
    """`Maps` in the family of their dimension, from an array (count, dimension, dimension + 1)."""
    count, dimension, _ = maps.shape
    matrices = np.zeros((count, dimension, 4))
    matrices[..., :dimension], matrices[..., 3] = maps[..., :-1], maps[..., -1]
    return Maps.of(_BY_DIMENSION[dimension], matrices)


def identities(count: int, dimension: int) -> Maps:
    return of_affine(np.tile(np.eye(dimension, dimension + 1), (count, 1, 1)))


def check_invertible(matrix: Floats) -> None:
    """Raise `ValueError`, with a message for the user, if this square matrix is singular."""
    if affine.is_singular(matrix):
        raise ValueError("it flattens the plane, so it has no inverse")


Coefficients = Annotated[tuple[Precise, ...], ListOf((6, 12), "[a, b, c, d, e, f]")]


class AffineForm(WrittenForm):
    key_sets: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("affine",),
        ("matrix", "translate"),
        ("scale", "rotate", "center", "translate"),
    )

    coefficients: Coefficients | None = Field(None, alias="affine")
    """[a, b, c, d, e, f] for (ax + by + e, cx + dy + f); in 3-D, nine by rows and three offsets."""
    matrix: Matrix | None = None
    """The linear part, by rows: 2×2, or 3×3 in 3-D."""
    scale: Scale | None = None
    """s, [sx, sy], [sx, sy, sz] or a complex number. A negative scale reflects."""
    rotate: Precise | None = None
    """Degrees anticlockwise, after scaling."""
    center: PointInSpace | None = None
    """The point that scaling and rotation leave in place."""
    translate: PointInSpace | None = None
    """Added last."""

    @model_validator(mode="after")
    def _of_one_dimension(self) -> Self:
        if len(set(self._lengths().values())) > 1:
            counts = ", ".join(f"{key} has {count}" for key, count in self._lengths().items())
            raise ValueError(f"mixes 2-D and 3-D ({counts}); give each the same count")
        return self

    def written_dimension(self) -> int | None:
        if self.coefficients:
            return 2 if len(self.coefficients) == 6 else 3
        return max(self._lengths().values(), default=None)

    def build(self, dimension: int) -> Maps:
        return of_affine(self._affine(dimension)[None])

    def build_precisely(self, dimension: int) -> Digits | None:
        scaled = self.model_copy(update={"scale": 1.0}) if self.scale is None else self
        fields = AffineForm.__annotations__.keys() - {"key_sets"}
        exact = scaled.with_digits(*fields)
        return np.asarray(exact._affine(dimension, precise_rotation), object) if exact else None

    def _lengths(self) -> dict[str, int]:
        """The count of coordinates in each key that was given as a list."""
        parts = {key: getattr(self, key) for key in ("matrix", "scale", "center", "translate")}
        return {key: len(part) for key, part in parts.items() if isinstance(part, tuple)}

    def _affine(self, dimension: int, rotation: Callable[[Any], Any] = affine.rotation) -> Floats:
        """The map (dimension, dimension + 1), in the fields' numbers: floats, or mpmath's."""
        origin = (0.0,) * dimension
        if self.coefficients:
            linear = np.reshape(self.coefficients[:-dimension], (dimension, dimension))
            return affine.from_parts(linear, self.coefficients[-dimension:])
        if self.matrix:
            return affine.from_parts(self.matrix, self.translate or origin)
        linear = self._scaling(dimension)
        linear[:2] = rotation(self.rotate or 0.0) @ linear[:2]
        return affine.about(linear, self.center or origin, self.translate or origin)

    def _scaling(self, dimension: int) -> Floats:
        """The linear map of `scale`. A complex one also turns about z."""
        if isinstance(self.scale, tuple):
            return np.diag(self.scale)
        factor = 1.0 if self.scale is None else self.scale
        linear = np.eye(dimension) * (abs(factor) if factor.imag else factor.real)
        linear[:2, :2] = [[factor.real, -factor.imag], [factor.imag, factor.real]]
        return linear
