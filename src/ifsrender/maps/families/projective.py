"""Projective maps. A box goes to a quadrilateral, unless a part of it goes to infinity."""

import math
from typing import Annotated

import numpy as np
from numpy import float32
from pydantic import AfterValidator

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Doubles
from ifsrender.maps import affine
from ifsrender.maps.affine import DIRECTIONS, frame_about
from ifsrender.maps.arithmetic import real_over
from ifsrender.maps.families.affine import check_invertible, of_affine
from ifsrender.maps.family import (
    ClosedFamily,
    PointBatch,
    ProjectionBatch,
    keep_in_range,
    multiply,
    raster_point32,
    raster_vector,
    raster_vector32,
)
from ifsrender.maps.maps import Maps
from ifsrender.maps.written import Row, WrittenForm, checked_square
from ifsrender.notation.deferred import Deferred
from ifsrender.notation.values import ListOf


class Projective(ClosedFamily):
    """Maps by a 3×3 matrix that acts on the column (x, y, 1). The fourth column is zeros."""

    @staticmethod
    def apply(m: Doubles, points: PointBatch) -> None:
        xs, ys, _, count = points[:4]
        a, b, e, c, d, f, p, q, r = m[0], m[1], m[2], m[4], m[5], m[6], m[8], m[9], m[10]
        for k in range(count):
            x, y = xs[k], ys[k]
            scale = real_over(1.0, p * x + q * y + r)
            xs[k], ys[k] = (a * x + b * y + e) * scale, (c * x + d * y + f) * scale

    @staticmethod
    def compose(outer: Doubles, inner: Doubles, out: Doubles) -> None:
        multiply(outer, inner, out)
        keep_in_range(out, 12)

    @staticmethod
    def bound(m: Doubles, box: Doubles, viewport: Doubles, out: Doubles) -> None:
        # If the divisor is 0 anywhere in the box, the image is unbounded.
        if not abs(m[8] * box[0] + m[9] * box[1] + m[10]) > abs(m[8]) * box[3] + abs(m[9]) * box[4]:
            out[2] = out[3] = math.inf
            return
        # Otherwise it lies between the images of the corners.
        left, right, top, bottom = math.inf, -math.inf, math.inf, -math.inf
        for corner in range(4):
            u = box[0] + (corner % 2 * 2 - 1) * box[3]
            v = box[1] + (corner // 2 * 2 - 1) * box[4]
            scale = 1 / (m[8] * u + m[9] * v + m[10])
            x, y = raster_vector(
                viewport, (m[0] * u + m[1] * v + m[2]) * scale, (m[4] * u + m[5] * v + m[6]) * scale
            )
            left, right, top, bottom = min(left, x), max(right, x), min(top, y), max(bottom, y)
        out[0], out[1] = (left + right) / 2, (top + bottom) / 2
        out[2], out[3] = (right - left) / 2, (bottom - top) / 2
        out[4] = 2 * out[2] * out[3]

    @staticmethod
    def project(m: Doubles, batch: ProjectionBatch) -> None:
        axes, raster_from_view, count, xs, ys, _, across, down = batch
        depth = 1 / (m[8] * axes[0] + m[9] * axes[1] + m[10])
        x = (m[0] * axes[0] + m[1] * axes[1] + m[2]) * depth
        y = (m[4] * axes[0] + m[5] * axes[1] + m[6]) * depth
        e, f = raster_point32(raster_from_view, x, y)
        unit = axes[3] * depth
        a, c = raster_vector32(raster_from_view, (m[0] - x * m[8]) * unit, (m[4] - y * m[8]) * unit)
        b, d = raster_vector32(raster_from_view, (m[1] - x * m[9]) * unit, (m[5] - y * m[9]) * unit)
        p, q = float32(m[8] * unit), float32(m[9] * unit)
        one = float32(1)
        for k in range(count):
            u, v = xs[k], ys[k]
            scale = one / (p * u + q * v + one)
            across[k], down[k] = (a * u + b * v) * scale + e, (c * u + d * v) * scale + f

    def inverse(self, matrix: Floats) -> Floats:
        check_invertible(matrix[:, :3])
        undone = self.inverted(matrix)
        return undone / np.abs(undone[2]).max()

    def of_affine(self, maps: Floats) -> Floats:
        return _padded(affine.square(maps))

    def composed(self, outer: Floats, inner: Floats) -> Floats:
        return _padded(outer[..., :3] @ inner[..., :3])

    def inverted(self, matrices: Floats) -> Floats:
        return _padded(np.linalg.inv(matrices[..., :3]).astype(float))

    def attracting(self, matrix: Floats) -> Floats:
        # If a point attracts, a high power has rank 1, and takes nearly everything to it.
        power = matrix[:, :3]
        for _ in range(64):
            power = power @ power / np.abs(power).max() ** 2
        axes, (first, second, _), _ = np.linalg.svd(power)
        x, y, w = axes[:, 0]
        if second < 1e-9 * first:
            return np.array([real_over(x, w), real_over(y, w)])
        return np.full(2, np.nan)

    def away_from_infinity(self, points: Floats) -> Floats:
        # Send to infinity the line that passes farthest from any point.
        rays = np.vstack([points, np.ones(points.shape[1])])
        clearance = np.abs(DIRECTIONS @ (rays / np.linalg.norm(rays, axis=0))).min(axis=1)
        return _padded(frame_about(DIRECTIONS[np.argmax(clearance)]))


PROJECTIVE = Projective()


def _padded(squares: Floats) -> Floats:
    """The family's matrices (..., 3, 4), from square ones."""
    return np.concatenate([squares, np.zeros_like(squares[..., :1])], axis=-1)


def projective(matrix: Floats) -> Maps:
    """The one map of this 3×3 matrix. If its divisor is constant, it is of the affine family."""
    if not matrix[2, :2].any():
        return of_affine(matrix[None, :2] / matrix[2, 2])
    return Maps.of(PROJECTIVE, matrix[None] / np.abs(matrix[2]).max())


def _has_denominator(rows: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
    if not any(rows[2]):
        raise ValueError("sends every point to infinity; make the last row other than 0")
    return rows


_ProjectiveMatrix = Annotated[
    tuple[Row, ...],
    ListOf((3,), "three rows of three numbers"),
    AfterValidator(checked_square),
    AfterValidator(_has_denominator),
]


class ProjectiveForm(WrittenForm):
    key_sets = (("projective",),)

    projective: Deferred[_ProjectiveMatrix] | None = None
    """A matrix that acts on the column (x, y, 1)."""

    def build(self, dimension: int) -> Maps:
        return projective(np.array(self.projective))
