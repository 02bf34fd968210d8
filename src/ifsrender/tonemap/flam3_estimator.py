"""flam3's density estimation: each cell is spread over a disc that shrinks as its hits grow."""

import math
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy import uint64

from ifsrender.arrays import Ints, Plane
from ifsrender.jit.compiler import kernel

_EXACT_HITS = 100  # beyond these, cells share widths


class _Discs(NamedTuple):
    reach: Ints  # cells from the middle one
    start: Ints
    weights: Plane  # squares, by rows


class Estimator:
    def __init__(self, radius: float, minimum: float, curve: float, side: int) -> None:
        self.side, self.curve = side, curve
        widest, narrowest = radius * side + 1, minimum * side + 1
        self.most_hits = math.exp(min(math.log(widest / narrowest) / curve, 50))
        rungs = np.arange(int(self._rungs(np.array(2 * self.most_hits + _EXACT_HITS))) + 1)
        beyond = np.maximum(rungs - _EXACT_HITS, 0) ** (1 / curve)
        widths = widest / (np.minimum(rungs, _EXACT_HITS) + beyond + 1) ** curve
        widths = np.maximum(widths[: np.count_nonzero(widths > narrowest) + 1], narrowest)
        discs = [_disc(width).ravel() for width in widths]
        starts = np.cumsum([0, *map(len, discs)])
        self.discs = _Discs(np.ceil(widths).astype(np.int64) - 1, starts, np.concatenate(discs))
        self.border = int(self.discs.reach[0]) + side // 2

    def spread(self, planes: Plane, hits: Plane) -> Plane:
        """Four planes, with `border` cells all round that the result is without."""
        near = self.side // 2
        for _ in range(2):
            parts = (hits[n : len(hits) - 2 * near + n] for n in range(2 * near + 1))
            hits = reduce(np.add, parts).T
        hits = hits * (self.side / (2 * near + 1)) ** 2
        rungs = np.minimum(self._rungs(np.ceil(hits - 1e-3)), len(self.discs.reach) - 1)
        reach, (rows, columns) = self.border - near, hits.shape
        inner = np.ascontiguousarray(planes[:, near : near + rows, near : near + columns])
        sums = np.zeros((rows + 2 * reach, columns + 2 * reach, 4), np.float32)
        _scatter(inner, np.ascontiguousarray(rungs), self.discs, sums)
        return np.ascontiguousarray(sums[2 * reach : rows, 2 * reach : columns].transpose(2, 0, 1))

    def _rungs(self, hits: Plane) -> Ints:
        beyond = np.clip(hits - _EXACT_HITS, 1, 2 * self.most_hits) ** self.curve
        return np.where(hits > _EXACT_HITS, _EXACT_HITS + beyond, np.maximum(hits - 1, 0)).astype(
            np.int64
        )


def _disc(width: float) -> Plane:
    offsets = np.arange(1 - math.ceil(width), math.ceil(width)) / width
    squares = np.add.outer(offsets**2, offsets**2)
    weights = np.exp(-4.5 * squares) * (squares <= 1)
    return (weights / weights.sum()).astype(np.float32)


@kernel
def _scatter(planes: Plane, rungs: Ints, discs: _Discs, sums: Plane) -> None:
    widest, stride, flat = discs.reach[0], 4 * sums.shape[1], sums.reshape(sums.size)
    for row in range(rungs.shape[0]):
        for column in range(rungs.shape[1]):
            if not planes[3, row, column] > 0:
                continue
            reach, start = discs.reach[rungs[row, column]], discs.start[rungs[row, column]]
            across = 2 * reach + 1
            corner = (row + widest - reach) * stride + 4 * (column + widest - reach)
            red, green, blue, level = (
                planes[0, row, column],
                planes[1, row, column],
                planes[2, row, column],
                planes[3, row, column],
            )
            for down in range(across):
                place, first = uint64(corner + down * stride), uint64(start + down * across)
                for k in range(uint64(across)):
                    weight, cell = discs.weights[first + k], place + uint64(4) * k
                    flat[cell] += weight * red
                    flat[cell + uint64(1)] += weight * green
                    flat[cell + uint64(2)] += weight * blue
                    flat[cell + uint64(3)] += weight * level
