"""Applying maps to arrays of points in compiled loops, through each family's `apply`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.jit.compiler import address_of, kernel
from ifsrender.jit.declarations import Doubles, Routine, helper
from ifsrender.jit.pointers import at, beyond, call, on_stack
from ifsrender.maps.family import Family, PointBatch
from ifsrender.randomness import hashed

# A column for each point, and rows for its position, then its colour, then its address.
State = NDArray[np.floating]
Index = int | np.int64  # a plain 0 would make Numba compile a copy for that literal
Span = tuple[Index, Index]  # from, and up to
Rows = tuple[Index, Index]  # that of the first coordinate; that of the place on the palette, or 0

_BLOCK = 256  # points
_DEEPEST = 1e30


class PackedMaps(NamedTuple):
    """A `Maps` as kernels take it. `apply` and `start` have an entry for each map."""

    apply: Ints  # the address of its family's routine
    start: Ints  # where its matrix, or its family's constants, begin in `numbers`
    numbers: Floats


def address_in(routine: Routine, is_single: bool) -> int:
    """The address of a routine for points in float64, or in float32."""
    if not is_single:
        return address_of(routine)
    from ifsrender.maps.single import NARROWING  # only long renders of flames need it

    return address_of(NARROWING.routine(routine))


def packed(families: Sequence[Family], matrices: Floats, is_single: bool = False) -> PackedMaps:
    """Pack the maps that have these families and matrices (count, 3, 4).

    If `is_single`, they take points in float32. Each family must then have `can_narrow`.
    """
    # In a fixed order, so that two moments of a flame have their numbers in the same places.
    addresses = {family: address_in(family.apply, is_single) for family in dict.fromkeys(families)}
    numbers = matrices.ravel()
    start = 12 * np.arange(len(families))
    # Constants come after all the matrices, and their maps start there instead.
    if with_constants := [family for family in addresses if family.constants is not None]:
        tables = [
            np.array(family.single_constants if is_single else family.constants, float)
            for family in with_constants
        ]
        table_starts = np.cumsum([len(numbers), *map(len, tables)])
        start_of = dict(zip(with_constants, table_starts, strict=False))
        start = np.array(
            [start_of.get(family, usual) for family, usual in zip(families, start, strict=True)]
        )
        numbers = np.concatenate([numbers, *tables])
    return PackedMaps(np.array([addresses[each] for each in families], np.int64), start, numbers)


@helper
def numbers_of(maps: PackedMaps, index: Index) -> Doubles:
    """A pointer to a map's numbers: the `m` that its family's routines take."""
    return at(maps.numbers, maps.start[index])


@helper
def transform(
    maps: PackedMaps, index: Index, state: State, rows: Rows, span: Span, key: uint64
) -> None:
    """Apply map `index` in place to a span of the state's columns.

    Their coordinates may begin at any row, so this maps colours too. `key` names random numbers.
    """
    row, palette_row = rows
    step = state.shape[1]
    first = row * step + span[0]
    xs, ys, zs = at(state, first), at(state, first + step), at(state, first + 2 * step)
    colors = at(state, palette_row * step + span[0])
    own_key = int(np.int64(hashed(key, first)))
    points = PointBatch(xs, ys, zs, int(span[1] - span[0]), own_key, colors, int(palette_row))
    call(maps.apply[index], (numbers_of(maps, index), points))


@kernel
def transform_each(maps: PackedMaps, chosen: Ints, state: State, key: uint64) -> None:
    """Replace each column k of the state by its image under the map `chosen[k]`."""
    start = row = np.int64(0)
    # Neighbouring columns that take the same map go through it in one call.
    for end in range(1, len(chosen) + 1):
        if end == len(chosen) or chosen[end] != chosen[start]:
            transform(maps, chosen[start], state, (row, row), (start, end), key)
            start = np.int64(end)


@kernel
def transform_in_turn(maps: PackedMaps, chosen: Ints, state: State, key: uint64) -> None:
    """Fill the state with an orbit of its first column: map `chosen[k]` makes column k + 1."""
    rows = np.int64(0), np.int64(0)
    for step in range(1, len(chosen) + 1):
        for row in range(len(state)):
            state[row, step] = state[row, step - 1]
        transform(maps, chosen[step - 1], state, rows, (np.int64(step), step + 1), key)


@helper
def _sound_depth(depth: float) -> float:
    """0 for a hidden point. An infinite depth becomes finite, so that 0 times it is still 0."""
    return min(max(depth, -_DEEPEST), _DEEPEST) if depth == depth else 0.0


def apply_carried(table: Doubles, points: PointBatch) -> None:
    """The `apply` routine of `Carried`: bring back the hidden points, and call the inner family."""
    zs = points.zs
    for k in range(points.count):
        zs[k] = _sound_depth(zs[k])
    call(int(table[0]), (beyond(table, 1), points))


def apply_keeping_hidden(table: Doubles, points: PointBatch) -> None:
    """The same, but the points that were hidden are hidden again."""
    marks = on_stack(_BLOCK)  # NaN for those, and 0 for the others
    for start in range(0, points.count, _BLOCK):
        count = min(_BLOCK, points.count - start)
        xs, ys, zs = beyond(points.xs, start), beyond(points.ys, start), beyond(points.zs, start)
        for k in range(count):
            marks[k] = 0.0 if zs[k] == zs[k] else np.nan
            zs[k] = _sound_depth(zs[k])
        colors = beyond(points.colors, start)
        block = PointBatch(xs, ys, zs, count, points.key ^ start, colors, points.have_colors)
        call(int(table[0]), (beyond(table, 1), block))
        for k in range(count):
            zs[k] += marks[k]
