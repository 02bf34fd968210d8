"""Memory for the arrays of hot loops: aligned for vectors, and used again while it is wanted."""

import math
import sys
import weakref
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Empty = Callable[[tuple[int, ...], DTypeLike], NDArray[Any]]  # such as `np.empty`

_CACHE_LINE = 64  # bytes
# glibc's names for the most that its heap keeps unused, and the least that is not from the heap.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def aligned(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """An empty array that begins with a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.empty(size + _CACHE_LINE, np.uint8)
    skip = -memory.__array_interface__["data"][0] % _CACHE_LINE
    return memory[skip : skip + size].view(dtype).reshape(shape)


class Recycler:
    """Lends empty arrays to any thread, and takes the memory back once nothing refers to it.

    The system clears each new page when it is first written, which takes longer than making the
    points that fill it.
    """

    def __init__(self) -> None:
        self._spare: deque[NDArray[np.uint8]] = deque()

    def empty(self, shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
        count = math.prod(shape)
        size = count * np.dtype(dtype).itemsize
        try:
            memory = self._spare.pop()
        except IndexError:
            memory = None
        if memory is None or len(memory) < size:
            memory = aligned((size,), np.uint8)
        # Every view of this array keeps it alive, as its own base is no array.
        lent = np.frombuffer(memory.data, dtype, count)
        weakref.finalize(lent, self._spare.append, memory).atexit = False
        return lent.reshape(shape)


def keep_freed_memory() -> None:
    """Have this process keep some freed memory for its next picture, where the C library can.

    Otherwise the system clears it all anew, which takes a seventh of the time of a flame's frame.
    """
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError, OSError):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_M_MMAP_THRESHOLD, 2**25)
            mallopt(_M_TRIM_THRESHOLD, 2**28)
