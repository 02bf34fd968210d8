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
    """`chart_count` square charts of `side`² cells each, which together cover the space.

    Each chart is the square from −1 − i to 1 + i. The first is the square of the plane about
    `center`. A *point* is in the plane. A *position* is in cells from its chart's lower left
    corner. A *cell* is a number, counted by chart, then row, then column. A subclass gives the
    charts.
    """

    center: complex
    half: float  # of that square's side
    side: int  # cells along each side of a chart

    chart_count: ClassVar[int]

    @abstractmethod
    def _chart_of(self, points: Complexes) -> Ints:
        """The chart of each point, which is given in the first chart's coordinates."""

    @abstractmethod
    def _into(self, chart: Ints, points: Complexes) -> Complexes:
        """Points in the first chart's coordinates, changed to those of `chart`."""

    def _out_of(self, chart: Ints, spots: Complexes) -> Complexes:
        """The inverse of `_into`, which is the same, as each change of chart undoes itself."""
        return self._into(chart, spots)

    @property
    def cell_count(self) -> int:
        return self.chart_count * self.side**2

    def charts_of(self, points: Complexes) -> Ints:
        return self._chart_of((points - self.center) / self.half)

    def positions(self, chart: Ints, points: Complexes) -> Complexes:
        """The points' positions in these charts."""
        with np.errstate(all="ignore"):
            spots = self._into(chart, (points - self.center) / self.half)
            return (spots + (1 + 1j)) * (self.side / 2)

    def points(self, chart: Ints, positions: Complexes) -> Complexes:
        """The points at these positions in these charts."""
        spots = positions * (2 / self.side) - (1 + 1j) + _NUDGE
        return self._out_of(chart, spots) * self.half + self.center

    def cells(self, chart: Ints, positions: Complexes) -> Ints:
        """The cells at these positions in these charts, or the nearest ones there."""
        column, row = (
            np.clip(each, 0, self.side - 1).astype(np.int64)
            for each in (positions.real, positions.imag)
        )
        return (chart * self.side + row) * self.side + column

    def cells_at(self, points: Complexes) -> Ints:
        """The cell that holds each point."""
        chart = self.charts_of(points)
        return self.cells(chart, self.positions(chart, points))

    def corners(self, cells: Ints) -> tuple[Ints, Complexes]:
        """Each cell's chart, and its lower left corner there."""
        chart, row, column = np.unravel_index(cells, (self.chart_count, self.side, self.side))
        return chart, column + 1j * row

    def middles(self, cells: Ints, shift: complex = 0) -> Complexes:
        """The points at the cells' middles, moved by `shift` cells."""
        chart, corners = self.corners(cells)
        return self.points(chart, corners + (0.5 + 0.5j + shift))

    def at_infinity(self, directions: Complexes) -> Ints:
        """The cells that lie at infinity in these directions."""
        return self.cells_at(self.center + DISTANT * self.half * np.exp(1j * np.angle(directions)))

    @property
    def infinity(self) -> Ints:
        """All the cells that meet infinity."""
        return np.unique(self.at_infinity(np.exp(1j * np.linspace(0, 2 * np.pi, 16 * self.side))))


class SphereGrid(Grid):
    """The Riemann sphere. What is outside the first chart is seen through 1/z."""

    chart_count = 2

    def _chart_of(self, points: Complexes) -> Ints:
        return (np.maximum(np.abs(points.real), np.abs(points.imag)) > 1).astype(np.int64)

    def _into(self, chart: Ints, points: Complexes) -> Complexes:
        return np.divide(1, points, out=points.copy(), where=chart == 1)


class ProjectiveGrid(Grid):
    """The projective plane, as three faces of a cube: (x, y, 1) over its largest coordinate."""

    chart_count = 3

    def _chart_of(self, points: Complexes) -> Ints:
        x, y = np.abs(points.real), np.abs(points.imag)
        return np.where(np.maximum(x, y) <= 1, 0, np.where(x >= y, 1, 2))

    def _into(self, chart: Ints, points: Complexes) -> Complexes:
        x, y = points.real, points.imag
        rays = np.where(chart == 1, 1, x) + 1j * np.where(chart == 2, 1, y)
        return rays / np.where(chart == 0, 1, np.where(chart == 1, x, y))
