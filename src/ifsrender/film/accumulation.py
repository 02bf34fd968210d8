"""Two fast ways of adding points to cells of blended colour.

Points that are scattered over the film wait for main memory, and only one thread may add them. So
the thread that makes them does all else, and lists those in view as `Hits`.

Points that fall in a few cells would each wait for the last one's sum. So they are tallied, and
each cell is added to once.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy import float32, int32, uint32, uint64

from ifsrender.arrays import Plane, Record, Records
from ifsrender.film.binning import BATCH, OUTSIDE, Room, locate, place, tint
from ifsrender.film.deposits import Hits
from ifsrender.film.splats import Splats
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.jit.pointers import at

_AHEAD = 128  # points to prefetch by: about a trip to main memory
_TALLIES_A_CELL = 4  # which successive points take in turn, so that they wait for none


# Vector instructions on cells, which Numba has no words for.


@intrinsic  # type: ignore[untyped-decorator]
def add_scaled(_: Any, cells: Any, cell: Any, colors: Any, color: Any, weight: Any) -> Any:
    """cells[cell] += weight · colors[color] on rows of four, as one vector operation.

    Numba vectorises across a loop's iterations only, and these may hit the same cell.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        def row(position: int, element: Any) -> Any:
            array = context.make_array(signature.args[position])(context, builder, values[position])
            rows = builder.bitcast(array.data, ir.VectorType(element, 4).as_pointer())
            return builder.gep(rows, [values[position + 1]])

        doubles = ir.VectorType(ir.DoubleType(), 4)
        weights = ir.Constant(doubles, None)
        for lane in range(4):
            weights = builder.insert_element(weights, values[4], ir.IntType(32)(lane))
        color = builder.fpext(builder.load(row(2, ir.FloatType()), align=4), doubles)
        target = row(0, ir.DoubleType())
        total = builder.fadd(builder.load(target, align=8), builder.fmul(color, weights))
        builder.store(total, target, align=8)

    return types.void(cells, types.uint64, colors, types.uint64, types.float64), generate


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_: Any, cells: Any, cell: Any) -> Any:
    """Start to fetch a cell. Any address is harmless.

    As a read into the second cache, which waits for twice as many lines at once as the first does.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        array = context.make_array(signature.args[0])(context, builder, values[0])
        rows = builder.bitcast(array.data, ir.VectorType(ir.DoubleType(), 4).as_pointer())
        byte, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [byte], kind)
        address = builder.bitcast(builder.gep(rows, [values[1]]), byte)
        builder.call(function, [address, word(0), word(2), word(1)])

    return types.void(cells, types.uint64), generate


# Points whose cells are unlikely to be in cache.


def hits_of(project: int, splats: Splats, stride: int, room: Room) -> Hits:
    """List the points that fall in view, for a film that is `stride` cells wide.

    `project` is the address of the routine that takes them through their pieces' transforms.
    """
    most = int(splats.runs["count"].sum())
    palette = splats.colors.palette
    cell, entry = np.empty((2, most), np.uint32)
    opacity = np.empty(most if splats.colors.opacity else 0, np.float32)
    table = palette if len(palette) else np.empty((most, 4), np.float32)
    hits = Hits(cell, entry, opacity, table, splats.runs.copy())
    count = _list_hits(project, splats, stride, room, hits)
    if not len(palette):
        table = table[:count]
    return Hits(cell[:count], entry[:count], opacity[:count], table, hits.runs)


@kernel
def _list_hits(project: int, splats: Splats, stride: int, room: Room, hits: Hits) -> int:
    """Fill `hits`, which has room for every point, and return how many fell in view.

    Its runs start as those of `splats`, and are changed to index the hits.
    """
    colors = room.spots.reshape(room.spots.size)
    listed = 0
    for index in range(len(splats.pieces)):
        piece: Record = splats.pieces[index]
        run: Record = hits.runs[index]
        first_hit = listed
        last = run.start + run.count
        for start in range(run.start, last, BATCH):
            span = start, min(start + BATCH, last)
            place(project, splats, piece, span, room)
            locate(splats.window, span[1] - start, stride, room)
            tint(splats, piece, span, colors, room)
            listed = _list_batch(splats, span, room, hits, listed)
        run.start, run.count = first_hit, listed - first_hit
    return listed


@helper
def _list_batch(splats: Splats, span: tuple[int, int], room: Room, hits: Hits, listed: int) -> int:
    """Append the batch in `room` to the `listed` hits so far, and return their new count.

    A point out of view is written over by the next, as no branch could foresee which it is.
    """
    cells, entries, opacities = at(hits.cell, 0), at(hits.entry, 0), at(hits.opacity, 0)
    table = at(hits.table, 0)
    opacity = at(splats.points, splats.colors.opacity * splats.points.shape[1] + span[0])
    cell, entry, colors = at(room.cell, 0), at(room.entry, 0), at(room.spots, 0)
    has_palette = len(splats.colors.palette) > 0
    has_opacity = splats.colors.opacity > 0
    count = span[1] - span[0]
    if has_palette and not has_opacity and _are_all_inside(room, count):
        for k in range(count):
            cells[listed + k], entries[listed + k] = cell[k], entry[k]
        return listed + count
    for k in range(count):
        cells[listed] = cell[k]
        entries[listed] = entry[k] if has_palette else uint32(listed)
        if has_opacity:
            opacities[listed] = opacity[k]
        if not has_palette:
            for channel in range(4):
                table[4 * listed + channel] = colors[4 * k + channel]
        listed += cell[k] != OUTSIDE
    return listed


@helper
def _are_all_inside(room: Room, count: int) -> bool:
    highest = uint32(0)
    for k in range(uint64(count)):
        highest = max(highest, room.cell[k])
    return bool(highest != OUTSIDE)


@kernel
def add_hits(hits: Hits, cells: Records) -> None:
    """Add each hit's colour and mass to its cell. `cells` are the whole film's."""
    cell, entry, opacity, table, runs = hits
    last = uint64(len(cell) - 1)
    is_opaque = not len(opacity)
    for index in range(len(runs)):
        run: Record = runs[index]
        weight = run.weight
        for k in range(uint64(run.start), uint64(run.start + run.count)):
            _prefetch(cells, cell[min(k + uint64(_AHEAD), last)])
            add_scaled(
                cells, cell[k], table, entry[k], weight if is_opaque else weight * opacity[k]
            )


# Points of one colour that fall in a few cells, as most of a small piece's do.


@helper
def sole_entry(splats: Splats, piece: Record) -> int:
    """The entry of the palette that all of a piece's points have, or −1 if there is none."""
    last = len(splats.colors.palette) - 1
    first = int(piece.color_transform[3] * last + 0.5)
    is_sole = first == int((piece.color_transform[0] + piece.color_transform[3]) * last + 0.5)
    return first if is_sole and 0 <= first <= last else -1


@helper
def _range_of(places: Plane, count: int, size: int) -> tuple[int, int]:
    """The first cell that the points reach along an axis, and how many; or 0 if one is outside.

    As whole numbers, floats from 0 up keep their order, and negative ones and NaN lie above them.
    """
    least, most = uint32(2**32 - 1), uint32(0)
    for k in range(uint64(count)):
        bits = float32(places[k]).view(uint32)
        least, most = min(least, bits), max(most, bits)
    if most >= float32(size).view(uint32):
        return 0, 0
    first = int(uint32(least).view(float32))
    return first, int(uint32(most).view(float32)) + 1 - first


@helper
def tally(
    splats: Splats, count: int, entry: int, weight: float, cells: Records, room: Room
) -> bool:
    """Add the `count` points that `place` left in `room`, if they are inside and close together.

    Each has the palette's `entry` and this `weight`. Returns whether they were added.
    """
    window = splats.window
    spots, slot, tallies = room.spots, room.cell, room.tallies
    left, width = _range_of(spots[0], count, window.width)
    top, height = _range_of(spots[1], count, window.height)
    if not 0 < _TALLIES_A_CELL * width * height <= count:
        return False

    # Count the points in each cell of the rectangle that they reach.
    row_length, corner = int32(width), int32(top * width + left)
    for k in range(uint64(count)):
        cell = int32(int32(int32(int32(spots[1, k]) * row_length) + int32(spots[0, k])) - corner)
        slot[k] = int32(int32(cell * _TALLIES_A_CELL) + int32(int32(k) & _TALLIES_A_CELL - 1))
    for k in range(uint64(count)):
        tallies[slot[k]] += uint32(1)

    # Add each cell's count to it, and clear its tallies for the next batch.
    for row in range(height):
        first = (window.top + top + row) * cells.shape[1] + window.left + left
        for column in range(width):
            own = _TALLIES_A_CELL * (row * width + column)
            total = 0
            for n in range(_TALLIES_A_CELL):
                total += tallies[uint64(own + n)]
                tallies[uint64(own + n)] = 0
            add_scaled(cells, first + column, splats.colors.palette, entry, weight * total)
    return True
