"""The kinds of array that pass between packages, and sums by owner."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Ints = NDArray[np.int64]
Plane = NDArray[np.float32]  # a value for each film cell or pixel
Points = NDArray[np.float32]  # a column for each; rows for position, then colour, then address
Pixels = NDArray[np.uint8 | np.uint16]
Digits = NDArray[np.object_]  # of mpmath's numbers, or of Python's whole ones
Records = NDArray[np.void]
Record = Any  # one element of `Records`, whose fields a kernel reads as attributes


def sums_by(owners: Ints, values: Floats, count: int) -> Floats:
    """The sum of the values of each of `count` owners. `owners` must be sorted.

    This is `np.bincount` with weights, which is slow where one owner comes many times in a row.
    """
    starts = np.searchsorted(owners, np.arange(count + 1))
    sums = np.zeros(count)
    has_any = np.diff(starts) > 0
    sums[has_any] = np.add.reduceat(values, starts[:-1][has_any])
    return sums
