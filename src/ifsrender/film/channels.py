"""What a film's cells hold while they accumulate."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from ifsrender.arrays import Floats, Plane, Records
from ifsrender.buffers import Empty
from ifsrender.film.accumulation import add_hits
from ifsrender.film.binning import Room, blank_room
from ifsrender.film.deposits import Deposit, Patch, Unbinned
from ifsrender.film.splats import Splats
from ifsrender.jit.compiler import address_of
from ifsrender.projections.camera import Window

CELL_BYTES = 32  # four float64 channels, the last of which is `mass`


class Channels(ABC):
    """What each cell holds while it accumulates, and how points and other cells are added to it.

    A sampler names its channels. Its units use `binned`, `scattered` or `blank` to make their
    deposits, on any thread, so channels keep no state that changes. `Sums` then calls `add` for
    each deposit in the units' order, and `resolve` at the end.

    A subclass gives `cell`, `splat`, `merge` and `resolve`. Its `cell` is a record of four
    float64s, of which the last is `mass`: the summed weight of the cell's points. All zeros is an
    empty cell. Arrays of cells have shape (rows, columns).
    """

    cell: ClassVar[np.dtype[np.void]]

    @abstractmethod
    def splat(self, project: int, splats: Splats, cells: Records, room: Room) -> None:
        """Add points to `cells`, which are contiguous and hold the splats' window.

        `project` is the address of the routine that takes the points through their pieces'
        transforms, and `room` is scratch.
        """

    @abstractmethod
    def merge(self, cells: Records, others: Records) -> None:
        """Add `others` to `cells` of the same shape, as if their points had been splatted there."""

    @abstractmethod
    def resolve(self, cells: Records, rows: tuple[int, int], color: Plane) -> None:
        """Write the lit cells' linear RGB to `color` (3, rows, columns), which starts as zeros.

        Only the rows from `rows[0]` up to `rows[1]` may be touched: other threads do the rest.
        """

    def scattered(self, points: Unbinned, stride: int, empty: Empty = np.empty) -> Deposit:
        """A deposit of points that fall all over a film that is `stride` cells wide.

        This runs on the unit's thread, and should leave little to the one thread that adds. By
        default it only makes the points, which may come from a generator. `empty` makes arrays.
        """
        return points._replace(splats=list(points.splats))

    def blank(self, window: Window) -> Patch:
        """A patch of empty cells."""
        shape = window.height, window.width
        return Patch(aligned_zeros((*shape, 4)).view(self.cell).reshape(shape), window)

    def binned(self, points: Unbinned, window: Window) -> Patch:
        """A deposit of points, summed in a `window` of the film that holds all their windows."""
        patch = self.blank(window)
        moved = (each._replace(window=each.window.within(window)) for each in points.splats)
        self.add(points._replace(splats=moved), patch.cells)
        return patch

    def add(self, deposit: Deposit, cells: Records) -> None:
        """Add a deposit of any kind to `cells`, from whose corner its windows are counted."""
        if isinstance(deposit, Patch):
            self.merge(cells[deposit.window.slices], deposit.cells)
        elif isinstance(deposit, list):
            for hits in deposit:
                add_hits(hits, cells)
        else:
            project = address_of(deposit.project)
            room = blank_room()
            for splats in deposit.splats:
                self.splat(project, splats, cells, room)


def aligned_zeros(shape: tuple[int, ...]) -> Floats:
    """Numbers for cells, aligned so that no cell straddles two cache lines."""
    size = math.prod(shape)
    numbers = np.zeros(size + 4)
    skip = -numbers.ctypes.data % CELL_BYTES // 8
    return numbers[skip : skip + size].reshape(shape)
