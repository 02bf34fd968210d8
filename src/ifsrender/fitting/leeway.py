"""How far an attractor moves when its maps change a little, and how the other numbers make up."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.maps import affine

_POINTS = 256
_DEPTH = 48  # letters of each point's address
_OWN_SHARE = 0.05  # how much a map's own copy counts, however few of the points lie in it
_THICKNESS = 1e-3  # of a set on a line, which would leave some numbers wholly free
_NONE = 1e-16  # a variance that only rounding makes


@dataclass(frozen=True)
class Leeway:
    """Maps that are being rounded, with the freedom that their numbers still have.

    A small change d of the numbers moves the attractor's points by a mean square of dᵀ·H·d pixels.
    `freedom` starts as the inverse of H, and each equation that is imposed takes a rank from it,
    as in conditioning a Gaussian. The numbers are those of `maps.ravel()`.
    """

    maps: Floats
    freedom: Floats

    @classmethod
    def of(cls, maps: Floats, unit: float) -> Self:
        """For a set about the origin, whose radius is near 1, which is `unit` pixels."""
        count, each = len(maps), np.arange(_POINTS)
        sizes = affine.singular_values(maps)
        areas = sizes[:, 0] * np.maximum(sizes[:, 1], sizes[:, 0] / 16) + 1e-9
        letters = np.random.default_rng(0).choice(count, (_DEPTH, _POINTS), p=areas / areas.sum())

        # Follow each address, with the slopes of its point by all the numbers.
        points = np.ones((_POINTS, 3))
        points[:, :2] = affine.fixed_points(maps)[letters[0]]
        slopes = np.zeros((_POINTS, 2, count * 6))
        for chosen in letters:
            slopes = maps[chosen, :, :2] @ slopes
            for row in (0, 1):
                slopes.reshape(_POINTS, 2, count, 2, 3)[each, row, chosen, row] += points
            points[:, :2] = affine.apply(maps[chosen], points[:, :2])

        whole = slopes.reshape(-1, count * 6)
        moments = points.T @ points / _POINTS + _THICKNESS * np.eye(3)
        squares = whole.T @ whole / _POINTS + _OWN_SHARE * np.kron(np.eye(2 * count), moments)
        return cls(maps, np.linalg.inv(squares * unit**2).astype(float))

    def imposing(self, factors: Floats, value: float) -> tuple[Self, float]:
        """The nearest maps whose numbers, times these factors, add up to the value.

        With them comes the distance that the attractor moves, in pixels.
        """
        row = factors.ravel()
        miss = value - float(row @ self.maps.ravel())
        way = self.freedom @ row
        variance = float(row @ way)
        if variance < _NONE:
            return self, 0.0 if abs(miss) < 1e-7 else math.inf
        maps = self.maps + (way * miss / variance).reshape(self.maps.shape)
        freedom = self.freedom - np.outer(way, way / variance)
        return type(self)(maps, freedom), abs(miss) / math.sqrt(variance)
