"""Lists of maps of any families. `kernels/layout.py` says how each family fills its matrix."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.kernels.layout import AFFINE, BIAFFINE, FORMULA, LINE, MAP, MOBIUS, PROJECTIVE, SOLID
from ifsrender.maps import affine
from ifsrender.maps.families.formula import Formula

_AFFINE_FAMILIES = (LINE, AFFINE, SOLID)  # by dimension


@dataclass(frozen=True, eq=False)
class Maps:
    family: Ints
    matrix: Floats  # (count, 3, 4)
    formula: NDArray[np.object_]  # a `Formula`, or None

    def __len__(self) -> int:
        return len(self.family)

    def __getitem__(self, index: Any) -> "Maps":
        return Maps(self.family[index], self.matrix[index], self.formula[index])

    @property
    def dimension(self) -> int:
        return 3 if SOLID in self.family else 1 if LINE in self.family else 2

    @property
    def is_affine(self) -> bool:
        return bool(np.isin(self.family, _AFFINE_FAMILIES).all())

    @cached_property
    def affine(self) -> Floats:
        """Affine maps as (count, dimension, dimension + 1)."""
        return np.ascontiguousarray(self.matrix[:, : self.dimension, [*range(self.dimension), 3]])

    @cached_property
    def records(self) -> Records:
        """For the kernels. They point into themselves and the formulas: never copy them."""
        from ifsrender.maps.families import routine  # Numba is slow to import

        records = np.zeros(len(self), MAP)
        records["matrix"] = self.matrix.reshape(-1, 12)
        records["constants"] = records.ctypes.data + MAP.itemsize * np.arange(len(self))
        for family in set(self.family.tolist()) - {FORMULA}:
            records["apply"][self.family == family] = routine(family, "apply")
        for index in np.flatnonzero(self.family == FORMULA):
            records["apply"][index], records["constants"][index] = self.formula[index].addresses()
        return records

    def apply(self, chosen: Ints, points: Floats) -> Floats:
        """The image of each of `points` (count, dimension) under its chosen map."""
        from ifsrender.kernels.transform import transform_each

        state = np.array(points.T, float, order="C")
        transform_each(self.records, np.array(chosen, np.int64), state)
        return state.T

    def in_family(self, family: int) -> "Maps | None":
        """The same maps, all written as PROJECTIVE or all as MOBIUS, if they can be."""
        flat = self.family == AFFINE
        if not (flat | (self.family == family)).all():
            return None
        matrix, rows = self.matrix.copy(), self.matrix[flat][:, :2, [0, 1, 3]]
        if family == PROJECTIVE:
            matrix[flat] = _padded(affine.square(rows))
        elif affine.is_similarity(rows).all():
            (a, _, e), (c, _, f) = rows.transpose(1, 2, 0)
            sign = np.where(np.linalg.det(rows[..., :2]) < 0, -1.0, 1.0)
            matrix[flat] = 0
            matrix[flat, 0] = np.column_stack([a, c, e, f])
            matrix[flat, 1, 2], matrix[flat, 2, 0] = 1, sign
        else:
            return None
        return Maps(np.full(len(self), family), matrix, self.formula)

    def inverse(self) -> "Maps":
        """The inverse of a single map. Raises `ValueError` with the reason if it has none."""
        (family,), (matrix,) = self.family, self.matrix
        if family in (BIAFFINE, FORMULA):
            raise ValueError("only affine, Möbius and projective maps can be inverted")
        if family == MOBIUS:
            a, b, c, d = np.ascontiguousarray(matrix[:2]).view(complex).ravel()
            undone = np.array([d, -b, -c, a])
            return mobius(undone.conj() if matrix[2, 0] < 0 else undone, matrix[2, 0] < 0)
        square = matrix[:, :3] if family == PROJECTIVE else affine.square(self.affine[0])
        if affine.is_singular(square if family == PROJECTIVE else square[:-1, :-1]):
            raise ValueError("it flattens the plane, so it has no inverse")
        inverse = np.linalg.inv(square).astype(float)
        return projective(inverse) if family == PROJECTIVE else of_affine(inverse[None, :-1])


def joined(parts: Sequence[Maps]) -> Maps:
    return Maps(
        np.concatenate([part.family for part in parts]),
        np.concatenate([part.matrix for part in parts]),
        np.concatenate([part.formula for part in parts]),
    )


def of_affine(maps: Floats) -> Maps:
    """From shape (count, dimension, dimension + 1)."""
    count, dimension, _ = maps.shape
    matrix = _padded(maps[..., :-1])
    matrix[:, :dimension, 3] = maps[..., -1]
    return Maps(np.full(count, _AFFINE_FAMILIES[dimension - 1]), matrix, np.full(count, None))


def identities(count: int, dimension: int) -> Maps:
    return of_affine(np.tile(np.eye(dimension, dimension + 1), (count, 1, 1)))


def projective(matrix: Floats) -> Maps:
    if not matrix[2, :2].any():
        return of_affine(matrix[None, :2] / matrix[2, 2])
    return _single(PROJECTIVE, _padded(matrix / np.abs(matrix[2]).max()))


def mobius(coefficients: ArrayLike, conjugate: bool) -> Maps:
    numbers, sign = np.array(coefficients, complex), -1.0 if conjugate else 1.0
    if not numbers[2]:
        gain, shift = numbers[:2] / numbers[3]
        rows = [
            [gain.real, -sign * gain.imag, shift.real],
            [gain.imag, sign * gain.real, shift.imag],
        ]
        return of_affine(np.array([rows]))
    parts = (numbers / np.abs(numbers[2:]).max()).view(float).reshape(2, 4)
    return _single(MOBIUS, np.vstack([parts, [sign, 0, 0, 0]]))


def biaffine(corners: ArrayLike) -> Maps:
    """The map that takes (0, 0), (1, 0), (1, 1) and (0, 1) to the corners."""
    p0, p1, p2, p3 = np.asarray(corners)
    twist = p2 + p0 - p1 - p3
    matrix = _padded(np.column_stack([p1 - p0, p3 - p0, twist, p0]))
    return _single(BIAFFINE if twist.any() else AFFINE, matrix)


def of_formula(formula: Formula) -> Maps:
    return _single(FORMULA, np.zeros((3, 4)), formula)


def between_quadrilaterals(source: ArrayLike, target: ArrayLike) -> Maps:
    """The projective map that takes four points to four others."""

    def from_basis(corners: ArrayLike) -> Floats:
        columns = np.vstack([np.transpose(corners), np.ones(4)])
        return columns[:, :3] * np.linalg.solve(columns[:, :3], columns[:, 3])

    matrix = from_basis(target) @ np.linalg.inv(from_basis(source))
    if np.abs(matrix[2, :2]).max() * np.abs(source).max() < 1e-14 * abs(matrix[2, 2]):
        matrix[2, :2] = 0  # between parallelograms the map is affine, but for rounding
    return projective(matrix)


def _single(family: int, matrix: Floats, formula: Formula | None = None) -> Maps:
    return Maps(np.array([family]), matrix[None], np.array([formula], object))


def _padded(matrices: Floats) -> Floats:
    padded = np.zeros((*matrices.shape[:-2], 3, 4))
    padded[..., : matrices.shape[-2], : matrices.shape[-1]] = matrices
    return padded
