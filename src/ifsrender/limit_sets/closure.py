"""Closing points of a limit set under its group, with one point for each cell of a grid.

The grid is on the Riemann sphere. One square chart has the points with |x| and |y| up to 1, and a
second has 1/z for all others. Cells hold true points of the set, so nothing is blurred.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Complexes, Floats, Ints, Plane, Record, Records
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.maps.arithmetic import over
from ifsrender.stopping import check_stop

_MOST_POINTS = 2**24
_USUAL_ELEMENTS = 24  # all points take the first so many; the rest are tried on a sample
_SAMPLE = 8  # one point in so many
_POINTS_BETWEEN_STOPS = 2**16
_BESIDE, _TAKEN = 1, 2  # a cell that is not empty is next to a seed's, or holds a point


class _Grid(NamedTuple):
    """The state of a `Closure`, packed for its kernels."""

    side: int  # cells across the first chart
    outer_side: int  # and across the second
    stride: int  # from one row of `cells` to the next
    cells: NDArray[np.uint8]  # of both charts, with a border; each 0, _BESIDE or _TAKEN
    points: Complexes  # room for all; the first `filled` are in use
    errors: Plane  # how far rounding may have moved each point on the sphere
    filled: Ints  # how many points there are, as its one entry


class Closure:
    """A growing set of points of a limit set, at most one in each cell.

    Make it with the number of cells across each chart, `seed` it with what is drawn already, if
    anything, and `close` it. The `points` after the seeds are those that were missing.
    """

    def __init__(self, side: int, outer_side: int) -> None:
        stride = max(side, outer_side) + 3
        room = min((side + 3) ** 2 + (outer_side + 3) ** 2, _MOST_POINTS)
        cells = np.zeros(2 * stride**2, np.uint8)
        points = np.empty(room, complex)
        errors = np.empty(room, np.float32)
        self._grid = _Grid(side, outer_side, stride, cells, points, errors, np.zeros(1, np.int64))

    @property
    def points(self) -> Complexes:
        """The points so far, in the order in which they were added."""
        return self._grid.points[: self._grid.filled[0]]

    @property
    def is_full(self) -> bool:
        """Whether room has run out, so that points may be missing."""
        return len(self.points) == len(self._grid.points)

    def seed(self, pieces: Records, witnesses: Floats, scale: complex, error: float) -> None:
        """Add the images of Möbius pieces' witnesses, times `scale`, each off by up to `error`.

        The pieces draw what lies between those, so the cells beside them count as met.
        """
        _seed(self._grid, pieces, witnesses, scale, error)

    def close(self, elements: Complexes, starts: Complexes) -> None:
        """Add `starts`, and the images of all points, until no element finds an empty cell."""
        _add_all(self._grid, starts)
        self._spread(elements[:_USUAL_ELEMENTS], 0)
        self._spread(elements, len(self.points))

    def _spread(self, elements: Complexes, sampled: int) -> None:
        """Take all points, new ones too, through the elements; of the first `sampled`, some."""
        done = 0
        while done < len(self.points) and not self.is_full:
            check_stop()
            done = _spread(self._grid, np.ascontiguousarray(elements), done, sampled)


@helper
def _cell_of(grid: _Grid, z: complex) -> int:
    """The index in `grid.cells` of the cell that z is in."""
    first = 0
    half = grid.side / 2
    if not (abs(z.real) <= 1 and abs(z.imag) <= 1):
        z = over(1 + 0j, z)
        first = grid.stride**2
        half = grid.outer_side / 2
    x, y = (min(1.0, z.real) + 1) * half, (min(1.0, z.imag) + 1) * half
    return first + (int(max(0.0, y)) + 1) * grid.stride + int(max(0.0, x)) + 1


@helper
def _take(grid: _Grid, cell: int, z: complex, error: float) -> None:
    """Add z as the point of this cell, if there is room."""
    if grid.filled[0] < len(grid.points):
        grid.points[grid.filled[0]] = z
        grid.errors[grid.filled[0]] = error
        grid.cells[cell] = _TAKEN
        grid.filled[0] += 1


@kernel
def _add_all(grid: _Grid, points: Complexes) -> None:
    """Add to the grid each of these points whose cell is empty."""
    for z in points:
        cell = _cell_of(grid, z)
        if not grid.cells[cell]:
            _take(grid, cell, z, 1e-14)


@kernel
def _seed(grid: _Grid, pieces: Records, witnesses: Floats, scale: complex, error: float) -> None:
    """Add each piece's images of `witnesses` (vertices, 2, count), and mark the cells beside them.

    The images are multiplied by `scale`, and `error` is how far rounding may have moved them.
    """
    for index in range(len(pieces)):
        piece: Record = pieces[index]
        m = piece.transform
        for k in range(witnesses.shape[2]):
            # The matrix holds a, b, c and d, and then a sign that is −1 for a mirror.
            z = complex(witnesses[piece.vertex, 0, k], m[8] * witnesses[piece.vertex, 1, k])
            top = complex(m[0], m[1]) * z + complex(m[2], m[3])
            z = scale * over(top, complex(m[4], m[5]) * z + complex(m[6], m[7]))
            cell = _cell_of(grid, z)
            if grid.cells[cell] != _TAKEN:
                for row in range(cell - grid.stride, cell + grid.stride + 1, grid.stride):
                    for beside in range(row - 1, row + 2):
                        grid.cells[beside] = max(grid.cells[beside], _BESIDE)
                _take(grid, cell, z, error)


@kernel
def _spread(grid: _Grid, elements: Complexes, first: int, sampled: int) -> int:
    """Take some points from `first` on through every element, and add the images in empty cells.

    `elements` has shape (count, 2, 2). Of the points before `sampled`, only one in `_SAMPLE` is
    taken. Returns the index to go on from.
    """
    index = first
    while index < min(grid.filled[0], first + _POINTS_BETWEEN_STOPS):
        z, error = grid.points[index], grid.errors[index]
        index += _SAMPLE if index + _SAMPLE < sampled else 1
        for k in range(len(elements)):
            top = elements[k, 0, 0] * z + elements[k, 0, 1]
            bottom = elements[k, 1, 0] * z + elements[k, 1, 1]
            image = over(top, bottom)
            cell = _cell_of(grid, image)
            if not grid.cells[cell]:
                # Keep the image only if its rounding error is a small part of a cell.
                stretch = (1 + abs(z) ** 2) / (abs(top) ** 2 + abs(bottom) ** 2)
                moved = error * stretch + 1e-12
                if moved * grid.side < 0.25:
                    _take(grid, cell, image, moved)
    return index
