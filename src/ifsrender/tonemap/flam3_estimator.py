"""flam3's density estimation: each cell is spread over a disc that shrinks as its hits grow."""

import math
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Ints, Plane
from ifsrender.jit.compiler import kernel
from ifsrender.jit.pointers import at
from ifsrender.jit.vectors import add_products

_EXACT_HITS = 100  # beyond these, cells share widths
_AT_ONCE = 4  # cells that `add_products` takes


class _Discs(NamedTuple):
    """The weights of every size of disc, the widest first, packed for the kernel."""

    reach: Ints  # cells from the middle one
    first_row: Ints  # of each, in `rows`
    rows: Ints  # (count, 3): its first column that has weight, and its span of `weights`
    weights: Plane  # each row's are filled up with zeros, to a multiple of _AT_ONCE


class Estimator:
    """The discs for one setting of the `flame` stage, which spreads each strip with them.

    A cell's disc has a radius of about radius / hits^curve pixels, and at least `minimum`. A pixel
    is `side` cells wide. `border` is the count of cells that `spread` needs around a strip.
    """

    def __init__(self, radius: float, minimum: float, curve: float, side: int) -> None:
        self.side, self.curve = side, curve
        widest, narrowest = radius * side + 1, minimum * side + 1
        self.most_hits = math.exp(min(math.log(widest / narrowest) / curve, 50))
        numbers = np.arange(
            int(self._disc_numbers(np.array([2 * self.most_hits + _EXACT_HITS]))[0]) + 1
        )
        beyond = np.maximum(numbers - _EXACT_HITS, 0) ** (1 / curve)
        widths = widest / (np.minimum(numbers, _EXACT_HITS) + beyond + 1) ** curve
        widths = np.maximum(widths[: np.count_nonzero(widths > narrowest) + 1], narrowest)
        self.discs = _packed(tuple(widths.tolist()))
        self.border = int(self.discs.reach[0]) + side // 2

    def spread(self, planes: Plane, hits: Plane) -> Plane:
        """Blur planes of red, green, blue and level (4, rows, columns), by each cell's `hits`.

        Both have `border` cells all round, which the result is without.
        """
        # Choose each cell's disc by the hits in a pixel's area around it.
        near = self.side // 2
        for _ in range(2):
            parts = (hits[n : len(hits) - 2 * near + n] for n in range(2 * near + 1))
            hits = reduce(np.add, parts).T
        hits = hits * (self.side / (2 * near + 1)) ** 2
        chosen = np.minimum(self._disc_numbers(np.ceil(hits - 1e-3)), len(self.discs.reach) - 1)

        # Spread the cells, and keep those that every disc in reach has been added to.
        reach = self.border - near
        rows, columns = hits.shape
        inner = np.ascontiguousarray(planes[:, near : near + rows, near : near + columns])
        sums = np.zeros((rows + 2 * reach, columns + 2 * reach + _AT_ONCE, 4), np.float32)
        _scatter(inner, np.ascontiguousarray(chosen), self.discs, sums)
        return np.ascontiguousarray(sums[2 * reach : rows, 2 * reach : columns].transpose(2, 0, 1))

    def _disc_numbers(self, hits: Plane) -> Ints:
        """The number of the disc for each count of hits. It may be beyond the last disc's."""
        numbers = np.maximum(hits - 1, 0, order="C")
        dense = np.flatnonzero(hits > _EXACT_HITS)  # powers are slow
        beyond = np.clip(np.take(hits, dense) - _EXACT_HITS, 1, 2 * self.most_hits) ** self.curve
        numbers.ravel()[dense] = _EXACT_HITS + beyond
        return numbers.astype(np.int64)


def _disc(width: float) -> Plane:
    """A square of Gaussian weights that add up to 1, and are 0 beyond `width` cells."""
    offsets = np.arange(1 - math.ceil(width), math.ceil(width)) / width
    squares = np.add.outer(offsets**2, offsets**2)
    weights = np.exp(-4.5 * squares) * (squares <= 1)
    return (weights / weights.sum()).astype(np.float32)


@lru_cache(maxsize=1)  # an animation's frames mostly share them
def _packed(widths: tuple[float, ...]) -> _Discs:
    rows, weights, done = [], [], 0
    for disc in map(_disc, widths):
        firsts = (disc > 0).argmax(axis=1)
        lengths = len(disc) - 2 * firsts
        lengths += -lengths % _AT_ONCE
        ends = done + np.cumsum(lengths)
        rows.append(np.column_stack([firsts, ends - lengths, ends]))
        columns = np.arange(len(disc) + _AT_ONCE) - firsts[:, None]
        padded = np.pad(disc, [(0, 0), (0, _AT_ONCE)])
        weights.append(padded[(columns >= 0) & (columns < lengths[:, None])])
        done = ends[-1]
    reach = np.ceil(widths).astype(np.int64) - 1
    first_row = np.cumsum([0, *map(len, rows)])
    return _Discs(reach, first_row, np.concatenate(rows), np.concatenate(weights))


@kernel
def _scatter(planes: Plane, chosen: Ints, discs: _Discs, sums: Plane) -> None:
    """Add each lit cell of `planes` (4, rows, columns) to `sums`, spread over its chosen disc.

    `sums` is (rows, columns, 4), with the widest disc's reach added all round, and _AT_ONCE more
    columns on the right.
    """
    widest = discs.reach[0]
    stride = 4 * sums.shape[1]
    for row in range(chosen.shape[0]):
        for column in range(chosen.shape[1]):
            if not planes[3, row, column] > 0:
                continue
            disc = chosen[row, column]
            reach, first_row = discs.reach[disc], discs.first_row[disc]
            corner = (row + widest - reach) * stride + 4 * (column + widest - reach)
            values = (
                planes[0, row, column],
                planes[1, row, column],
                planes[2, row, column],
                planes[3, row, column],
            )
            for down in range(2 * reach + 1):
                own = at(discs.rows, 3 * (first_row + down))
                place, weight, end = corner + down * stride + 4 * own[0], own[1], own[2]
                while weight < end:
                    add_products(at(sums, place), at(discs.weights, weight), values)
                    place += 4 * _AT_ONCE
                    weight += _AT_ONCE
