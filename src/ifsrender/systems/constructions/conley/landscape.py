"""Chain components, attractors and repellers, as cycles and reach in a graph of cells."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from ifsrender.arrays import Ints
from ifsrender.errors import Problem, SceneError
from ifsrender.systems.constructions.conley.grids import Grid
from ifsrender.systems.constructions.conley.links import links_of
from ifsrender.systems.definition import Definition

Cells = NDArray[np.bool_]  # for each cell of the grid

# A grid breaks the fringe of a component into crumbs, which chains with steps this long rejoin.
_NEAR = [step * way for step in (1, 2, 3) for way in (1, 1j, 1 + 1j, 1 - 1j)]
_FINER = 8


class Pair(NamedTuple):
    """A Conley attractor and its dual repeller, outside which is its basin."""

    attractor: Cells
    repeller: Cells


class Landscape:
    """A path in the graph is an ε-chain, where ε is a few cells."""

    def __init__(self, definition: Definition, grid: Grid) -> None:
        self.grid, size = grid, grid.cell_count
        self.links = _graph(_links_from(np.arange(size), definition, grid), size)
        self.component = _components(self.links)  # of each cell, or −1 if it is not recurrent
        if len(bridges := self._bridges()):
            self.links = self.links + _graph([np.vstack([bridges, bridges[:, ::-1]]).T], size)
            self.component = _components(self.links)
        self.component = _confirmed(self.component, definition, grid)
        cells = np.flatnonzero(self.recurrent)
        self._firsts = cells[np.unique(self.component[cells], return_index=True)[1]]

    @property
    def recurrent(self) -> Cells:
        return self.component >= 0

    @property
    def component_count(self) -> int:
        return len(self._firsts)

    def pair_around(self, cells: Ints) -> Pair:
        """With the least attractor whose basin holds these cells."""
        return self._pair(_reached(self.links, cells)[self._firsts])

    def all_pairs(self, most: int) -> list[Pair] | None:
        """One for each attractor but the empty one, the smallest first; None if there are more."""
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
        """All that these components lead to, and all that leads to any other."""
        return Pair(
            _reached(self.links, self._firsts[is_held]),
            _reached(self._backwards, self._firsts[~is_held]),
        )

    @cached_property
    def _backwards(self) -> csr_array:
        return self.links.T.tocsr()

    def _bridges(self) -> Ints:
        """Pairs of cells (count, 2) that are near each other, but of different components."""
        cells, pairs = np.flatnonzero(self.recurrent), []
        largest = np.argmax(np.bincount(self.component[cells], minlength=1))
        cells = cells[self.component[cells] != largest]
        for shift in (*_NEAR, *np.negative(_NEAR)):
            near = self.grid.cells_at(self.grid.middles(cells, shift))
            is_other = (self.component[near] >= 0) & (self.component[near] != self.component[cells])
            pairs.append(np.column_stack([cells, near])[is_other])
        return np.vstack(pairs)


def _links_from(cells: Ints, definition: Definition, grid: Grid) -> Iterator[Ints]:
    """Each map's, shape (2, count)."""
    for number, written in enumerate(definition.written):
        try:
            found = links_of(definition.equations.maps[number : number + 1], grid, cells)
            yield np.hstack([np.array(each, np.int32) for each in found])
        except ValueError as error:
            raise SceneError(Problem(written.path, str(error))) from None


def _graph(lots: Iterable[Ints], size: int) -> csr_array:
    links = csr_array((size, size))
    for sources, targets in lots:
        links = links + csr_array((np.ones(len(sources)), (sources, targets)), shape=(size, size))
    return links


def _confirmed(component: Ints, definition: Definition, grid: Grid) -> Ints:
    """Without the small components that a finer grid has no cycle in, such as those by a saddle."""
    cells = np.flatnonzero(component >= 0)
    sizes = np.bincount(component[cells])
    order = np.argsort(sizes, kind="stable")
    doubted = order[np.cumsum(sizes[order]) <= max(256, grid.cell_count // _FINER**2 // 4)]
    if not len(cells := cells[np.isin(component[cells], doubted)]):
        return component
    fine = replace(grid, side=_FINER * grid.side)
    chart, corners = grid.corners(cells)
    steps = np.arange(_FINER) + 0.5
    places = _FINER * corners[:, None] + (steps + 1j * steps[:, None]).ravel()
    parts, first = np.unique(fine.cells(chart[:, None], places), return_index=True)
    among = (
        np.searchsorted(parts, links[:, np.isin(links[1], parts)])
        for links in _links_from(parts, definition, fine)
    )
    is_on_cycle = _components(_graph(among, len(parts))) >= 0
    false = np.setdiff1d(doubted, component[cells[first[is_on_cycle] // _FINER**2]])
    return _numbered(component, (component >= 0) & ~np.isin(component, false))


def _components(links: csr_array) -> Ints:
    _, labels = connected_components(links, connection="strong")
    return _numbered(labels, (np.bincount(labels)[labels] > 1) | (links.diagonal() > 0))


def _numbered(labels: Ints, is_on_cycle: Cells) -> Ints:
    component = np.full(len(labels), -1)
    component[is_on_cycle] = np.unique(labels[is_on_cycle], return_inverse=True)[1]
    return component


def _reached(links: csr_array, starts: Ints) -> Cells:
    is_reached = np.zeros(links.shape[0], bool)
    for start in starts:
        if not is_reached[start]:
            is_reached[breadth_first_order(links, start, return_predecessors=False)] = True
    return is_reached
