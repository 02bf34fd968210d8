"""A mask, laid out for the search: where its nearest lit pixel is, and points that stand for it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import helper

Mask = NDArray[np.bool_]

_POINTS = 2048
_SLACK = 0.6  # about how far a point of a lit pixel is from its centre


class Ground(NamedTuple):
    """What the kernels know of a mask. Lengths are in its pixels, with y down."""

    nearest: NDArray[np.int16]  # for each row and column, the row and column of a nearest lit pixel
    points: Floats  # centres of lit pixels, in an order of which any beginning is evenly spread
    centre: Floats  # the mean of those points
    slack: float  # a distance up to this is put down to the pixels, and counts as none


def ground_of(mask: Mask) -> Ground:
    """The ground of a mask that has a lit pixel."""
    from scipy import ndimage

    nearest = ndimage.distance_transform_edt(~mask, return_distances=False, return_indices=True)
    points = _spread_points(mask, mask & ~ndimage.binary_erosion(mask))
    table = np.ascontiguousarray(np.moveaxis(nearest, 0, -1), np.int16)
    return Ground(table, points, points.mean(axis=0), _SLACK)


def _spread_points(mask: Mask, edge: Mask) -> Floats:
    """One point from each square of ever finer grids, on the edge if the square has any of it.

    So thin parts and outlines, which tell most about the maps, are not outvoted by solid parts.
    """
    rows, columns = np.nonzero(mask)
    random = np.random.default_rng(0)
    order = np.argsort(random.random(len(rows)) - edge[rows, columns])
    rows, columns = rows[order], columns[order]
    rank = random.random(len(rows))
    leaders = np.arange(len(rows))
    for level in range(1, max(mask.shape).bit_length()):
        squares = (rows[leaders] >> level) * mask.shape[1] + (columns[leaders] >> level)
        leaders = np.sort(leaders[np.unique(squares, return_index=True)[1]])
        rank[leaders] -= 1
    first = np.argsort(rank)[:_POINTS]
    return np.column_stack([columns[first], rows[first]]).astype(float) + 0.5


@helper
def nearest_lit(nearest: NDArray[np.int16], x: float, y: float) -> tuple[float, float]:
    """The centre of the lit pixel nearest to a place, or to the frame's nearest place."""
    row = np.uint32(min(y if y > 0 else 0.0, nearest.shape[0] - 1.0))
    column = np.uint32(min(x if x > 0 else 0.0, nearest.shape[1] - 1.0))
    return nearest[row, column, 1] + 0.5, nearest[row, column, 0] + 0.5
