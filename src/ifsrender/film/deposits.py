"""What a unit of work returns. The film is the sum of all deposits, in the units' order."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.film.splats import Splats
from ifsrender.film.splatting import AHEAD, BATCH, splat
from ifsrender.jit.compiler import address_of
from ifsrender.jit.declarations import Routine
from ifsrender.projections.camera import Window

CELL_BYTES = 32


def blank_cells(rows: int, columns: int) -> Floats:
    """Sums of red, green, blue and mass, aligned so that no cell straddles two cache lines."""
    room = np.zeros(4 * (rows * columns + 1))
    skip = -room.ctypes.data % CELL_BYTES // 8
    return room[skip : skip + 4 * rows * columns].reshape(rows, columns, 4)


class Patch(NamedTuple):
    """A rectangle of summed cells."""

    cells: Floats
    window: Window
    lowest_wins: bool


class Unbinned(NamedTuple):
    """Points, with the routine that takes them through their pieces' maps."""

    project: Routine
    splats: Iterable[Splats]


Deposit = Patch | Unbinned


def binned(points: Unbinned, window: Window) -> Patch:
    """The splats' sum, in a window that holds all of theirs."""
    cells, lowest_wins = blank_cells(window.height, window.width), False
    for each in points.splats:
        left, top, width, height = each.window
        moved = Window(left - window.left, top - window.top, width, height)
        add(points._replace(splats=[each._replace(window=moved)]), cells)
        lowest_wins = bool(each.colors.address)
    return Patch(cells, window, lowest_wins)


def add(deposit: Deposit, cells: Floats) -> None:
    if not isinstance(deposit, Patch):
        room = np.zeros((2, BATCH + AHEAD), np.uint32), np.empty((4, BATCH), np.float32)
        for each in deposit.splats:
            splat(address_of(deposit.project), each, cells, *room)
        return
    left, top, width, height = deposit.window
    target = cells[top : top + height, left : left + width]
    if deposit.lowest_wins:
        np.copyto(
            target[..., :2], deposit.cells[..., :2], where=deposit.cells[..., :1] > target[..., :1]
        )
        target[..., 3] += deposit.cells[..., 3]
    else:
        target += deposit.cells
