"""Which cells of a grid a map takes each cell to."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Complexes, Floats, Ints
from ifsrender.maps.maps import Maps
from ifsrender.systems.constructions.conley.grids import DISTANT, Grid

_CORNERS = np.array([0, 1, 1j, 1 + 1j])[:, None]
_WIDEST = 4.0  # cells: a square with a wider image is quartered
_TORN_AFTER = 4  # quarterings in a row that leave an image as wide: it lies across a branch cut
_MOST_QUARTERINGS = 14
_BATCH = 2**14
_SQUARES_A_CELL = 6
_NEGLIGIBLE = 5e-3  # of the grid's cells

Links = tuple[Ints, Ints]  # cells, and a cell that the image of each meets


class _Squares(NamedTuple):
    cells: Ints  # that they are parts of
    corners: Complexes  # the lower left ones, in those cells' charts
    width: Floats  # of the image of the square that each is a quarter of
    stalls: Ints  # how many quarterings in a row have not changed that width

    def some(self, which: Any) -> "_Squares":
        cells, corners, width, stalls = self
        return _Squares(cells[which], corners[which], width[which], stalls[which])

    def quarters(self, size: float) -> "_Squares":
        corners = (self.corners[:, None] + size / 2 * _CORNERS.T).ravel()
        return self.some(np.repeat(np.arange(len(self.cells)), 4))._replace(corners=corners)


def links_of(map_: Maps, grid: Grid, cells: Ints) -> Iterator[Links]:
    """From these cells. Raises `ValueError` if the map cannot be followed."""
    squares = _Squares(cells, grid.corners(cells)[1], np.zeros(len(cells)), np.zeros_like(cells))
    room, negligible = _SQUARES_A_CELL * len(cells) + 2**17, _NEGLIGIBLE * grid.cell_count
    for depth in range(_MOST_QUARTERINGS + 1):
        size, width = 0.5**depth, np.empty(len(squares.cells))
        for first in range(0, len(width), _BATCH):
            batch = slice(first, first + _BATCH)
            width[batch], links = _boxed(map_, grid, squares.some(batch), size)
            yield from links
        if size**2 * np.count_nonzero(np.isnan(width)) > negligible:
            raise ValueError("has no value in a part of the plane; give it one everywhere")

        is_stalled = (width > 0.8 * squares.width) & (width < 1.25 * squares.width)
        squares = squares._replace(width=width, stalls=(squares.stalls + 1) * is_stalled)
        squares = squares.some(width > _WIDEST)
        is_left = squares.stalls == _TORN_AFTER
        room -= 4 * int(np.count_nonzero(~is_left))
        if room < 0 or depth == _MOST_QUARTERINGS:
            if size**2 * len(is_left) > negligible:
                raise ValueError("stretches too wildly to follow on a grid; use a gentler map")
            is_left[:] = True
        images = _images(map_, grid, squares.some(is_left), size)
        yield np.tile(squares.cells[is_left], 4), grid.cells_at(images).ravel()
        if is_left.all():
            return
        squares = squares.some(~is_left).quarters(size)


def _images(map_: Maps, grid: Grid, squares: _Squares, size: float) -> Complexes:
    """Of their corners, shape (4, count)."""
    points = grid.points(squares.cells // grid.side**2, squares.corners + size * _CORNERS)
    pairs = map_.apply(np.zeros(points.size, np.int64), points.reshape(-1, 1).view(float))
    far = DISTANT * grid.half
    return np.clip(pairs, -far, far, order="C").view(complex).reshape(points.shape)


def _boxed(map_: Maps, grid: Grid, squares: _Squares, size: float) -> tuple[Floats, list[Links]]:
    """The width of each image, or NaN. A narrow one is linked by its box in each chart it is in."""
    images = _images(map_, grid, squares, size)
    is_undefined = np.isnan(images).any(axis=0)
    charts = grid.charts_of(np.where(is_undefined, 0, images))
    width, boxes, links = np.where(is_undefined, np.nan, 0.0), [], []
    for chart in range(grid.chart_count):
        which = np.flatnonzero((charts == chart).any(axis=0) & ~is_undefined)
        places = grid.places(np.array(chart), images.take(which, axis=1))
        low, high = (
            np.array([each(places.real, axis=0), each(places.imag, axis=0)])
            for each in (np.min, np.max)
        )
        extent = np.nan_to_num((high - low).max(axis=0), nan=DISTANT, posinf=DISTANT)
        width[which] = np.maximum(width[which], extent)
        boxes.append((which, low, high))
    for chart, (which, low, high) in enumerate(boxes):
        is_narrow = width[which] <= _WIDEST
        owners, met = _in_boxes(grid, chart, low[:, is_narrow], high[:, is_narrow])
        links.append((squares.cells[which[is_narrow]][owners], met))
    return width, links


def _in_boxes(grid: Grid, chart: int, low: Floats, high: Floats) -> tuple[Ints, Ints]:
    """Every cell that each box (2, count) meets: the box's number, and the cell."""
    first, last = (np.clip(each, 0, grid.side - 1).astype(np.int64) for each in (low, high))
    columns, rows = last - first + 1
    counts = columns * rows
    owners = np.repeat(np.arange(len(counts)), counts)
    row, column = np.divmod(
        np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners], columns[owners]
    )
    corner = (chart * grid.side + first[1]) * grid.side + first[0]
    return owners, corner[owners] + row * grid.side + column
