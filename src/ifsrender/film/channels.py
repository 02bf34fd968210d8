"""What a film's cells hold while they accumulate."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from ifsrender.arrays import Plane, Records
from ifsrender.film.accumulation import add_hits
from ifsrender.film.binning import Room, blank_room
from ifsrender.film.deposits import Deposit, Patch, Unbinned
from ifsrender.film.splats import Splats
from ifsrender.jit.compiler import address_of
from ifsrender.projections.camera import Window

CELL_BYTES = 32  # four float64 channels, the last of which is `mass`


class Channels(ABC):
    """A cell's named channels, and how points and other cells are added to them."""

    cell: ClassVar[np.dtype[np.void]]

    @abstractmethod
    def splat(self, project: int, splats: Splats, cells: Records, room: Room) -> None:
        """Add points to cells. `project` is the address of the routine that places them."""

    @abstractmethod
    def merge(self, cells: Records, others: Records) -> None:
        """Add other cells to as many of these."""

    @abstractmethod
    def resolve(self, cells: Records, rows: tuple[int, int], color: Plane) -> None:
        """Fill these rows of `color` (3, rows, columns) with the lit cells' linear RGB."""

    def scattered(self, points: Unbinned, stride: int) -> Deposit:
        """Points that fall all over a film `stride` cells wide, made ready to be added."""
        return points._replace(splats=list(points.splats))

    def blank(self, window: Window) -> Patch:
        """Aligned, so that no cell straddles two cache lines."""
        room = np.zeros(4 * (window.height * window.width + 1))
        skip = -room.ctypes.data % CELL_BYTES // 8
        cells = room[skip : skip + 4 * window.height * window.width].view(self.cell)
        return Patch(cells.reshape(window.height, window.width), window)

    def binned(self, points: Unbinned, window: Window) -> Patch:
        """The points' sum, in a window that holds all of theirs."""
        patch = self.blank(window)
        moved = (each._replace(window=each.window.within(window)) for each in points.splats)
        self.add(points._replace(splats=moved), patch.cells)
        return patch

    def add(self, deposit: Deposit, cells: Records) -> None:
        if isinstance(deposit, Patch):
            self.merge(cells[deposit.window.slices], deposit.cells)
            return
        if isinstance(deposit, list):
            for hits in deposit:
                add_hits(hits, cells)
            return
        project, room = address_of(deposit.project), blank_room()
        for each in deposit.splats:
            self.splat(project, each, cells, room)
