"""A large array whose memory can be given back a part at a time."""

import mmap
from contextlib import suppress

import numpy as np

from ifsrender.arrays import Floats


class Pages:
    def __init__(self, shape: tuple[int, ...]) -> None:
        private = {"flags": mmap.MAP_PRIVATE} if hasattr(mmap, "MAP_PRIVATE") else {}
        try:
            self._memory = mmap.mmap(-1, 8 * int(np.prod(shape)), **private)
        except OSError as error:
            raise MemoryError from error
        self._advise("MADV_HUGEPAGE", 0, len(self._memory))
        self.array: Floats = np.frombuffer(self._memory).reshape(shape)  # all zero

    def give_back(self, rows: tuple[int, int]) -> None:
        """These will not be read again."""
        start, end = (row * self.array.strides[0] for row in rows)
        start, end = start + -start % mmap.PAGESIZE, end - end % mmap.PAGESIZE
        if start < end:
            self._advise("MADV_DONTNEED", start, end)

    def _advise(self, advice: str, start: int, end: int) -> None:
        with suppress(AttributeError, OSError):  # not every system takes advice
            self._memory.madvise(getattr(mmap, advice), start, end - start)
