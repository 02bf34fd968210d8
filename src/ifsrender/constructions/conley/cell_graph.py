"""The graph of which cells the maps take each cell to, and its attractors and repellers."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from ifsrender.arrays import Complexes, Floats, Ints
from ifsrender.constructions.conley.grid import DISTANT, Grid
from ifsrender.errors import Problem, SceneError
from ifsrender.maps.maps import Maps
from ifsrender.systems.definition import Definition

_CORNERS = np.array([0, 1, 1j, 1 + 1j])[:, None]  # of the unit square
_WIDEST = 4.0  # cells: a square with a wider image is quartered
_TORN_AFTER = 4  # quarterings in a row that leave an image as wide: it lies across a branch cut
_MOST_QUARTERINGS = 14
_BATCH = 2**14  # squares that are mapped at once
_SQUARES_A_CELL = 6  # the budget for quartering
_NEGLIGIBLE = 5e-3  # of the grid's cells

_Links = tuple[Ints, Ints]  # cells, and a cell that the image of each meets

_Cells = NDArray[np.bool_]  # for each cell of the grid

# A grid breaks the fringe of a component into crumbs, which chains with steps this long rejoin.
_NEAR = [step * way for step in (1, 2, 3) for way in (1, 1j, 1 + 1j, 1 - 1j)]
_FINER = 8  # times as many cells along a side, in the grid that confirms small components


# Which cells of a grid a map takes each cell to.


class _Squares(NamedTuple):
    """Parts of cells, all of one size, whose images are still to be followed."""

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


def _links_of(map_: Maps, grid: Grid, cells: Ints) -> Iterator[_Links]:
    """Batches of links from these cells to all the cells that their images under one map meet.

    Raises `ValueError` if the map cannot be followed.
    """
    squares = _Squares(cells, grid.corners(cells)[1], np.zeros(len(cells)), np.zeros_like(cells))
    room = _SQUARES_A_CELL * len(cells) + 2**17
    negligible = _NEGLIGIBLE * grid.cell_count
    for depth in range(_MOST_QUARTERINGS + 1):
        # Link the squares whose images are narrow.
        size = 0.5**depth
        width = np.empty(len(squares.cells))
        for first in range(0, len(width), _BATCH):
            batch = slice(first, first + _BATCH)
            width[batch], links = _boxed(map_, grid, squares.some(batch), size)
            yield from links
        if size**2 * np.count_nonzero(np.isnan(width)) > negligible:
            raise ValueError("has no value in a part of the plane; give it one everywhere")

        # Keep the wide ones. Those that are torn, or past the budget, are left as they are.
        is_stalled = (width > 0.8 * squares.width) & (width < 1.25 * squares.width)
        squares = squares._replace(width=width, stalls=(squares.stalls + 1) * is_stalled)
        squares = squares.some(width > _WIDEST)
        is_left = squares.stalls == _TORN_AFTER
        room -= 4 * int(np.count_nonzero(~is_left))
        if room < 0 or depth == _MOST_QUARTERINGS:
            if size**2 * len(is_left) > negligible:
                raise ValueError("stretches too wildly to follow on a grid; use a gentler map")
            is_left[:] = True

        # Link those by their corners alone, and quarter the rest.
        images = _images(map_, grid, squares.some(is_left), size)
        yield np.tile(squares.cells[is_left], 4), grid.cells_at(images).ravel()
        if is_left.all():
            return
        squares = squares.some(~is_left).quarters(size)


def _images(map_: Maps, grid: Grid, squares: _Squares, size: float) -> Complexes:
    """The images of the squares' corners, shape (4, count). `size` is their side, in cells."""
    points = grid.points(squares.cells // grid.side**2, squares.corners + size * _CORNERS)
    pairs = map_.apply(np.zeros(points.size, np.int64), points.reshape(-1, 1).view(float))
    far = DISTANT * grid.half
    return np.clip(pairs, -far, far, order="C").view(complex).reshape(points.shape)


def _boxed(map_: Maps, grid: Grid, squares: _Squares, size: float) -> tuple[Floats, list[_Links]]:
    """Each square's image's width in cells, or NaN; and the links of those that are narrow.

    A narrow image is linked by its box in each chart that it is in.
    """
    images = _images(map_, grid, squares, size)
    is_undefined = np.isnan(images).any(axis=0)
    charts = grid.charts_of(np.where(is_undefined, 0, images))

    # Box each image in every chart that a corner is in.
    width = np.where(is_undefined, np.nan, 0.0)
    boxes = []
    links = []
    for chart in range(grid.chart_count):
        which = np.flatnonzero((charts == chart).any(axis=0) & ~is_undefined)
        positions = grid.positions(np.array(chart), images.take(which, axis=1))
        low = np.array([positions.real.min(axis=0), positions.imag.min(axis=0)])
        high = np.array([positions.real.max(axis=0), positions.imag.max(axis=0)])
        extent = np.nan_to_num((high - low).max(axis=0), nan=DISTANT, posinf=DISTANT)
        width[which] = np.maximum(width[which], extent)
        boxes.append((which, low, high))

    # Link the narrow ones to the cells in their boxes.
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


# Chain components, attractors and repellers, as cycles and reach in a graph of cells.


class Pair(NamedTuple):
    """A Conley attractor and its dual repeller, outside which is its basin."""

    attractor: _Cells
    repeller: _Cells


class Landscape:
    """A system's chain components on a grid, from which its Conley attractors are found.

    `links` is the graph from each cell to those that any map's image of it meets. A path in it is
    an ε-chain, where ε is a few cells, and a chain component is a strong component with a cycle.
    """

    def __init__(self, definition: Definition, grid: Grid) -> None:
        self.grid = grid
        size = grid.cell_count
        self.links = _graph(_links_from(np.arange(size), definition, grid), size)
        self.component = _components(self.links)  # of each cell, or −1 if it is not recurrent
        if len(bridges := self._bridges()):
            self.links = self.links + _graph([np.vstack([bridges, bridges[:, ::-1]]).T], size)
            self.component = _components(self.links)
        self.component = _confirmed(self.component, definition, grid)
        cells = np.flatnonzero(self.recurrent)
        # One cell of each component stands for it.
        self._firsts = cells[np.unique(self.component[cells], return_index=True)[1]]

    @property
    def recurrent(self) -> _Cells:
        return self.component >= 0

    @property
    def component_count(self) -> int:
        return len(self._firsts)

    def pair_around(self, cells: Ints) -> Pair:
        """The least attractor whose basin holds these cells, with its repeller."""
        return self._pair(_reached(self.links, cells)[self._firsts])

    def all_pairs(self, most: int) -> list[Pair] | None:
        """A pair for each attractor but the empty one, smallest first; None if over `most`."""
        if self.component_count > most:
            return None
        unions = {frozenset[int]()}
        for first in self._firsts:
            below = np.flatnonzero(_reached(self.links, first[None])[self._firsts]).tolist()
            unions |= {each.union(below) for each in unions}
            if len(unions) > most + 1:
                return None
        numbers = np.arange(self.component_count)
        pairs = [self._pair(np.isin(numbers, own)) for own in sorted(map(sorted, unions))[1:]]
        return sorted(pairs, key=lambda pair: np.count_nonzero(pair.attractor))

    def _pair(self, is_held: NDArray[np.bool_]) -> Pair:
        """The attractor that the held components lead to, and all that leads to any other."""
        return Pair(
            _reached(self.links, self._firsts[is_held]),
            _reached(self._backwards, self._firsts[~is_held]),
        )

    @cached_property
    def _backwards(self) -> csr_array:
        return self.links.T.tocsr()

    def _bridges(self) -> Ints:
        """Pairs of cells (count, 2) that are near each other, but of different components."""
        cells = np.flatnonzero(self.recurrent)
        pairs = []
        largest = np.argmax(np.bincount(self.component[cells], minlength=1))
        cells = cells[self.component[cells] != largest]
        for shift in (*_NEAR, *np.negative(_NEAR)):
            near = self.grid.cells_at(self.grid.middles(cells, shift))
            is_other = (self.component[near] >= 0) & (self.component[near] != self.component[cells])
            pairs.append(np.column_stack([cells, near])[is_other])
        return np.vstack(pairs)


def _links_from(cells: Ints, definition: Definition, grid: Grid) -> Iterator[Ints]:
    """Each map's links from these cells, shape (2, count)."""
    for number, written in enumerate(definition.written):
        try:
            found = _links_of(definition.equations.maps[number : number + 1], grid, cells)
            yield np.hstack([np.array(each, np.int32) for each in found])
        except ValueError as error:
            raise SceneError(Problem(written.path, str(error))) from None


def _graph(lots: Iterable[Ints], size: int) -> csr_array:
    """The sparse matrix of these links, each lot of shape (2, count), among `size` cells."""
    links = csr_array((size, size))
    for sources, targets in lots:
        links = links + csr_array((np.ones(len(sources)), (sources, targets)), shape=(size, size))
    return links


def _confirmed(component: Ints, definition: Definition, grid: Grid) -> Ints:
    """`component`, less the small ones in which a finer grid has no cycle, as beside a saddle."""
    cells = np.flatnonzero(component >= 0)

    # Doubt the smallest components, as many as can be afforded.
    sizes = np.bincount(component[cells])
    order = np.argsort(sizes, kind="stable")
    doubted = order[np.cumsum(sizes[order]) <= max(256, grid.cell_count // _FINER**2 // 4)]
    if not len(cells := cells[np.isin(component[cells], doubted)]):
        return component

    # Cut their cells finer, and find the links among the parts.
    fine = replace(grid, side=_FINER * grid.side)
    chart, corners = grid.corners(cells)
    steps = np.arange(_FINER) + 0.5
    positions = _FINER * corners[:, None] + (steps + 1j * steps[:, None]).ravel()
    parts, first = np.unique(fine.cells(chart[:, None], positions), return_index=True)
    among = (
        np.searchsorted(parts, links[:, np.isin(links[1], parts)])
        for links in _links_from(parts, definition, fine)
    )

    # Drop the components that have no part on a cycle.
    is_on_cycle = _components(_graph(among, len(parts))) >= 0
    spurious = np.setdiff1d(doubted, component[cells[first[is_on_cycle] // _FINER**2]])
    return _numbered(component, (component >= 0) & ~np.isin(component, spurious))


def _components(links: csr_array) -> Ints:
    """Each cell's strong component, or −1 if it is on no cycle."""
    _, labels = connected_components(links, connection="strong")
    return _numbered(labels, (np.bincount(labels)[labels] > 1) | (links.diagonal() > 0))


def _numbered(labels: Ints, is_on_cycle: _Cells) -> Ints:
    """The labels numbered afresh from 0, and −1 for the cells that are on no cycle."""
    component = np.full(len(labels), -1)
    component[is_on_cycle] = np.unique(labels[is_on_cycle], return_inverse=True)[1]
    return component


def _reached(links: csr_array, starts: Ints) -> _Cells:
    is_reached = np.zeros(links.shape[0], bool)
    for start in starts:
        if not is_reached[start]:
            is_reached[breadth_first_order(links, start, return_predecessors=False)] = True
    return is_reached
