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
        self._advise("MADV_HUGEPAGE", len(self._memory))
        self.array: Floats = np.frombuffer(self._memory).reshape(shape)  # all zero

    def give_back(self, rows: int) -> None:
        """The first rows will not be read again."""
        size = rows * self.array.strides[0]
        self._advise("MADV_DONTNEED", size - size % mmap.PAGESIZE)

    def _advise(self, advice: str, length: int) -> None:
        with suppress(AttributeError, OSError):  # not every system takes advice
            self._memory.madvise(getattr(mmap, advice), 0, length)
