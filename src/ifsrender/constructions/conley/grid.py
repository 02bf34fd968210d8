"""Square cells all over a compact space: the plane with one point at infinity, or with a line.

Points here are complex numbers, in the projective plane too.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ifsrender.arrays import Complexes, Ints

DISTANT = 1e20  # stands for infinity, in half sides of the first chart
_NUDGE = 1e-9 * (1 + 0.618j)  # keeps the cells' corners off infinity, and off the maps' poles


@dataclass(frozen=True)
class Grid(ABC):
    """Each chart is the square from −1 − i to 1 + i. The first is a square of the plane itself."""

    center: complex
    half: float  # of that square's side
    side: int  # cells along each side of a chart

    chart_count: ClassVar[int]

    @abstractmethod
    def _chart_of(self, points: Complexes) -> Ints: ...

    @abstractmethod
    def _into(self, chart: Ints, points: Complexes) -> Complexes: ...

    def _out_of(self, chart: Ints, spots: Complexes) -> Complexes:
        """Each change of chart here undoes itself."""
        return self._into(chart, spots)

    @property
    def cell_count(self) -> int:
        return self.chart_count * self.side**2

    def charts_of(self, points: Complexes) -> Ints:
        return self._chart_of((points - self.center) / self.half)

    def places(self, chart: Ints, points: Complexes) -> Complexes:
        """In cells from the chart's corner."""
        with np.errstate(all="ignore"):
            spots = self._into(chart, (points - self.center) / self.half)
            return (spots + (1 + 1j)) * (self.side / 2)

    def points(self, chart: Ints, places: Complexes) -> Complexes:
        spots = places * (2 / self.side) - (1 + 1j) + _NUDGE
        return self._out_of(chart, spots) * self.half + self.center

    def cells(self, chart: Ints, places: Complexes) -> Ints:
        column, row = (
            np.clip(each, 0, self.side - 1).astype(np.int64) for each in (places.real, places.imag)
        )
        return (chart * self.side + row) * self.side + column

    def cells_at(self, points: Complexes) -> Ints:
        chart = self.charts_of(points)
        return self.cells(chart, self.places(chart, points))

    def corners(self, cells: Ints) -> tuple[Ints, Complexes]:
        """Each cell's chart, and its lower left corner there."""
        chart, row, column = np.unravel_index(cells, (self.chart_count, self.side, self.side))
        return chart, column + 1j * row

    def middles(self, cells: Ints, shift: complex = 0) -> Complexes:
        """In the plane. `shift` is in cells."""
        chart, corners = self.corners(cells)
        return self.points(chart, corners + (0.5 + 0.5j + shift))

    def at_infinity(self, directions: Complexes) -> Ints:
        return self.cells_at(self.center + DISTANT * self.half * np.exp(1j * np.angle(directions)))

    @property
    def infinity(self) -> Ints:
        """All the cells that meet it."""
        return np.unique(self.at_infinity(np.exp(1j * np.linspace(0, 2 * np.pi, 16 * self.side))))


class SphereGrid(Grid):
    """What is outside the first chart is seen through 1/z."""

    chart_count = 2

    def _chart_of(self, points: Complexes) -> Ints:
        return (np.maximum(np.abs(points.real), np.abs(points.imag)) > 1).astype(np.int64)

    def _into(self, chart: Ints, points: Complexes) -> Complexes:
        return np.divide(1, points, out=points.copy(), where=chart == 1)


class ProjectiveGrid(Grid):
    """Three faces of a cube: (x, y, 1) is divided by its largest coordinate."""

    chart_count = 3

    def _chart_of(self, points: Complexes) -> Ints:
        x, y = np.abs(points.real), np.abs(points.imag)
        return np.where(np.maximum(x, y) <= 1, 0, np.where(x >= y, 1, 2))

    def _into(self, chart: Ints, points: Complexes) -> Complexes:
        x, y = points.real, points.imag
        rays = np.where(chart == 1, 1, x) + 1j * np.where(chart == 2, 1, y)
        return rays / np.where(chart == 0, 1, np.where(chart == 1, x, y))
