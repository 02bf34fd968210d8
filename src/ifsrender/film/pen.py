"""Drawing over lit cells with a round pen."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.stopping import check_stop

_STRIP_CELLS = 2**21

_Cells = tuple[Ints, Ints]  # rows and columns


def pen_marks(is_lit: NDArray[np.bool_], radius: float) -> Iterator[tuple[_Cells, Floats, _Cells]]:
    """What a pen of `radius` cells covers when it is set on every lit cell, a strip at a time.

    Yields the cells near lit ones, how far each is covered from 0 to 1, and the lit cell that is
    nearest to each.
    """
    from scipy.ndimage import distance_transform_edt  # slow to import

    border = math.ceil(radius) + 2
    rows = max(4 * border, _STRIP_CELLS // is_lit.shape[1])
    for top in range(0, len(is_lit), rows):
        check_stop()
        # Take a border of rows too, since lit cells there reach into the strip.
        first = max(top - border, 0)
        strip = is_lit[first : top + rows + border]
        if not strip.any():
            continue

        # Find the strip's own cells that are near a lit one.
        nearest = distance_transform_edt(~strip, return_distances=False, return_indices=True)
        is_near = np.abs(nearest[0] - np.arange(len(strip), dtype=np.int32)[:, None]) < border
        is_near &= np.abs(nearest[1] - np.arange(strip.shape[1])) < border
        is_near[: top - first] = is_near[top - first + rows :] = False
        row, column = np.nonzero(is_near)

        # Cover each by its distance from the pen's middle.
        lit_row, lit_column = nearest[:, row, column]
        down, across = _offsets(strip, lit_row, lit_column)
        distance = np.hypot(lit_row + down - row, lit_column + across - column)
        cover = np.clip(radius + 0.5 - distance, 0, min(1, 2 * radius))
        yield (row + first, column), cover, (lit_row + first, lit_column)


def _offsets(is_lit: NDArray[np.bool_], rows: Ints, columns: Ints) -> tuple[Floats, Floats]:
    """The steps down and across from these cells to the mean of the lit ones in their 3×3 blocks.

    A slanting line's cells stick out to each side of it, and this brings the pen back to the line.
    """
    padded = np.pad(is_lit, 1).view(np.int8)
    left, middle, right = padded[:, :-2], padded[:, 1:-1], padded[:, 2:]
    sums, moments = left + middle + right, right - left
    count = (sums[:-2] + sums[1:-1] + sums[2:])[rows, columns]
    across = (moments[:-2] + moments[1:-1] + moments[2:])[rows, columns]
    down = (sums[2:] - sums[:-2])[rows, columns]
    return down / count, across / count
