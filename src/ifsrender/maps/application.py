"""Applying maps to stretches of points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.jit.compiler import address_of, kernel
from ifsrender.jit.declarations import Doubles, helper
from ifsrender.jit.pointers import at, call
from ifsrender.maps.family import Family, PointBatch
from ifsrender.randomness import hashed

# A column for each point, and rows for its position, then its colour, then its address.
State = NDArray[np.float64]
Index = int | np.int64  # a plain 0 would make Numba compile a copy for that literal
Span = tuple[Index, Index]  # from, and up to


class PackedMaps(NamedTuple):
    """A list of maps, for kernels."""

    apply: Ints  # the address of each one's routine
    start: Ints  # where its numbers begin
    numbers: Floats


def packed(families: Sequence[Family], matrices: Floats) -> PackedMaps:
    addresses = {family: address_of(family.apply) for family in set(families)}
    numbers, start = matrices.ravel(), 12 * np.arange(len(families))
    if own := [family for family in addresses if family.constants is not None]:
        tables = [np.array(family.constants, float) for family in own]
        firsts = dict(zip(own, np.cumsum([len(numbers), *map(len, tables)]), strict=False))
        start = np.array([firsts.get(*each) for each in zip(families, start, strict=True)])
        numbers = np.concatenate([numbers, *tables])
    return PackedMaps(np.array([addresses[each] for each in families], np.int64), start, numbers)


@helper
def numbers_of(maps: PackedMaps, index: Index) -> Doubles:
    return at(maps.numbers, maps.start[index])


@helper
def transform(
    maps: PackedMaps, index: Index, state: State, row: Index, span: Span, key: uint64
) -> None:
    """Map a span of columns in place. Their coordinates begin at `row`."""
    first, step = row * state.shape[1] + span[0], state.shape[1]
    xs, ys, zs = at(state, first), at(state, first + step), at(state, first + 2 * step)
    points = PointBatch(xs, ys, zs, int(span[1] - span[0]), int(np.int64(hashed(key, first))))
    call(maps.apply[index], (numbers_of(maps, index), points))


@kernel
def transform_each(maps: PackedMaps, chosen: Ints, state: State, key: uint64) -> None:
    """Map each column in place, by its chosen map."""
    start = row = np.int64(0)
    for end in range(1, len(chosen) + 1):
        if end == len(chosen) or chosen[end] != chosen[start]:
            transform(maps, chosen[start], state, row, (start, end), key)
            start = np.int64(end)


@kernel
def transform_in_turn(maps: PackedMaps, chosen: Ints, state: State, key: uint64) -> None:
    """Make each column but the first the image of the one before."""
    for step in range(1, len(chosen) + 1):
        for row in range(len(state)):
            state[row, step] = state[row, step - 1]
        transform(maps, chosen[step - 1], state, np.int64(0), (np.int64(step), step + 1), key)
