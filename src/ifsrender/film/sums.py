"""A whole film's cells, while they accumulate."""

import mmap
from contextlib import suppress

import numpy as np

from ifsrender.arrays import Floats, Plane, Records
from ifsrender.film.channels import Channels, aligned_zeros
from ifsrender.film.counts import Counts
from ifsrender.film.deposits import Deposit
from ifsrender.jit.compiler import kernel
from ifsrender.threads import side_by_side

_STRIP_CELLS = 2**18
_SMALL_STRIP_CELLS = 2**14  # these stay in cache between the passes over them
_SMALL_BYTES = 2**24  # so small an array is quicker to get from the heap, and is not worth freeing


class _Pages:
    """A large array of float64 zeros, whose memory can be given back a part at a time."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.is_small = 8 * np.prod(shape, dtype=float) <= _SMALL_BYTES
        if self.is_small:
            self.array = aligned_zeros(shape)
            return
        private = {"flags": mmap.MAP_PRIVATE} if hasattr(mmap, "MAP_PRIVATE") else {}
        try:
            self._memory = mmap.mmap(-1, 8 * int(np.prod(shape)), **private)
        except OSError as error:
            raise MemoryError from error
        self._advise("MADV_HUGEPAGE", 0, len(self._memory))
        self.array = np.frombuffer(self._memory).reshape(shape)  # all zero

    def give_back(self, rows: tuple[int, int]) -> None:
        """Free the whole pages within this range of rows, which must not be read again."""
        start, end = (row * self.array.strides[0] for row in rows)
        start += -start % mmap.PAGESIZE
        end -= end % mmap.PAGESIZE
        if start < end and not self.is_small:
            self._advise("MADV_DONTNEED", start, end)

    def _advise(self, advice: str, start: int, end: int) -> None:
        with suppress(AttributeError, OSError):  # not every system takes advice
            self._memory.madvise(getattr(mmap, advice), start, end - start)


class Sums:
    """The cells of a whole film, of `shape` (rows, columns), with the channels that add to them.

    An `Accumulator` adds deposits, from one thread. A checkpoint stores `numbers`.
    """

    def __init__(self, channels: Channels, shape: tuple[int, int]) -> None:
        self.channels = channels
        self._pages = _Pages((*shape, 4))
        self._cells: Records = self._pages.array.view(channels.cell).reshape(shape)
        self._counts: Counts | None = None  # hits that are yet to reach the cells

    @property
    def cells(self) -> Records:
        """The cells, with all that has been added so far."""
        self.spill()
        return self._cells

    def spill(self) -> None:
        """Move any counted hits to the cells."""
        if self._counts:
            self._counts.spill()
            self._counts = None

    @property
    def numbers(self) -> Floats:
        """The cells without their channels' names, shape (rows, columns, 4)."""
        return self.cells.view(float).reshape(self._pages.array.shape)

    def add(self, deposit: Deposit) -> None:
        if isinstance(deposit, list):
            for hits in deposit:
                if len(hits.words):
                    self._counts = self._counts or Counts(self._cells)
                    self._counts.add(hits)
            deposit = [hits for hits in deposit if not len(hits.words)]
        self.channels.add(deposit, self._cells)

    def take_planes(self, threads: int) -> tuple[float, Plane, Plane]:
        """Return the total mass, and a `Film`'s density and colour. This uses the sums up.

        The cells are freed on the way, so that they and these planes are never both whole.
        """
        height, width = self.cells.shape
        density = np.zeros((height, width), "f4")
        color = np.zeros((3, height, width), "f4")
        total = _total_mass(self.cells)
        step = 1 + (_SMALL_STRIP_CELLS if self._pages.is_small else _STRIP_CELLS) // width

        def use_up(top: int) -> None:
            rows = top, min(top + step, height)
            _share_out(self.cells, rows, total, density)
            self.channels.resolve(self.cells, rows, color)
            self._pages.give_back(rows)

        side_by_side(use_up, range(0, height, step), threads)
        return total, density, color


@kernel
def _total_mass(cells: Records) -> float:
    total = 0.0
    for row in range(cells.shape[0]):
        for column in range(cells.shape[1]):
            total += cells[row, column].mass
    return total


@kernel
def _share_out(cells: Records, rows: tuple[int, int], total: float, density: Plane) -> None:
    """Write each lit cell's share of the `total` mass to `density`, in this range of rows."""
    for row in range(rows[0], rows[1]):
        for column in range(cells.shape[1]):
            mass = cells[row, column].mass
            if mass > 0:
                density[row, column] = max(mass / total, 1e-37)  # lit stays lit in float32
