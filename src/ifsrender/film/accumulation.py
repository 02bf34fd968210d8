"""Two fast ways of adding points to cells of blended colour.

Points that are scattered over the film wait for main memory, and only one thread may add them. So
the thread that makes them does all else, and lists those in view as `Hits`.

Points that fall in a few cells would each wait for the last one's sum. So they are tallied, and
each cell is added to once.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy import float32, int32, uint32, uint64

from ifsrender.arrays import Plane, Record, Records
from ifsrender.buffers import Empty
from ifsrender.film.binning import BATCH, OUTSIDE, Room, blank_room, locate, place, tint
from ifsrender.film.deposits import Hits
from ifsrender.film.splats import Splats
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.jit.pointers import at, beyond
from ifsrender.jit.vectors import VECTOR, flags_of, permute

AHEAD = 128  # points to prefetch by: about a trip to main memory
_TALLIES_A_CELL = 4  # which successive points take in turn, so that they wait for none

# For each byte: the places of its bits, with those that are set first; and how many are set.
_BITS = np.arange(2**VECTOR)[:, None] >> np.arange(VECTOR) & 1
_SET_FIRST = np.argsort(-_BITS, kind="stable").astype(np.uint32)
_SET_COUNT = _BITS.sum(axis=1).astype(np.uint8)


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
def prefetch(_: Any, pointer: Any) -> Any:
    """Start to fetch what a pointer leads to. Any address is harmless.

    As a read into the second cache, which waits for twice as many lines at once as the first does.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        byte, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [byte], kind)
        builder.call(function, [builder.bitcast(values[0], byte), word(0), word(2), word(1)])

    return types.void(pointer), generate


# Points whose cells are unlikely to be in cache.


class Listing(NamedTuple):
    """Splats, and all that it takes to list those of their points that fall in view."""

    project: int  # the address of the routine that takes points through their pieces' transforms
    splats: Splats
    stride: int  # the film's width
    room: Room
    hits: Hits  # to be filled

    @classmethod
    def of(cls, project: int, splats: Splats, stride: int, most: int, empty: Empty) -> "Listing":
        """One with room for the `most` hits, in an array that `empty` makes."""
        most += VECTOR  # whole vectors are written
        palette, has_opacity = splats.colors.palette, splats.colors.opacity > 0
        rows = empty((2 + has_opacity + (0 if len(palette) else 4), most), np.uint32)
        opacity = rows[2].view(np.float32) if has_opacity else np.empty(0, np.float32)
        table = palette if len(palette) else rows[-4:].view(np.float32).reshape(most, 4)
        hits = Hits(rows[0], rows[1], opacity, table, splats.runs.copy())
        return cls(project, splats, stride, blank_room(), hits)

    def first(self, count: int) -> Hits:
        """The hits, once so many are listed."""
        cell, entry, opacity, table, runs, _ = self.hits
        table = table if len(self.splats.colors.palette) else table[:count]
        return Hits(cell[:count], entry[:count], opacity[:count], table, runs)


def hits_of(project: int, splats: Splats, stride: int, empty: Empty) -> Hits:
    """List the points that fall in view. The arguments are those of a `Listing`."""
    listing = Listing.of(project, splats, stride, int(splats.runs["count"].sum()), empty)
    return listing.first(list_hits(listing, 0))


@kernel
def list_hits(listing: Listing, listed: int) -> int:
    """Append the splats' hits to the `listed` so far, and return their new count.

    The hits' runs are set to index the new ones.
    """
    project, splats, stride, room, hits = listing
    colors = room.spots.reshape(room.spots.size)
    for index in range(len(splats.pieces)):
        piece: Record = splats.pieces[index]
        run: Record = splats.runs[index]
        first_hit = listed
        last = run.start + run.count
        for start in range(run.start, last, BATCH):
            span = start, min(start + BATCH, last)
            place(project, splats, piece, span, room)
            locate(splats.window, span[1] - start, stride, room)
            tint(splats, piece, span, colors, room)
            listed = _list_batch(splats, span, room, hits, listed)
        own: Record = hits.runs[index]
        own.start, own.count = first_hit, listed - first_hit
    return listed


@helper
def _list_batch(splats: Splats, span: tuple[int, int], room: Room, hits: Hits, listed: int) -> int:
    """Append the batch in `room` to the `listed` hits so far, and return their new count.

    Those in view are moved to the front of each vector, and the next vector is written over the
    rest, as no branch could foresee which they are.
    """
    count = span[1] - span[0]
    cells, entries = at(room.cell, 0), at(room.entry, 0)
    opacities = at(splats.points, splats.colors.opacity * splats.points.shape[1] + span[0])

    # Leave out the points that are wholly transparent, and those that fill up the last vector.
    for k in range(count if splats.colors.opacity else 0):
        cells[k] |= uint32(-int32(opacities[k] == 0))  # all ones are OUTSIDE
    for k in range(count, (count + VECTOR - 1) & -VECTOR):
        cells[k] = OUTSIDE

    # Without a palette, each hit has its own row of the table.
    if not len(splats.colors.palette):
        table, colors = at(hits.table, 0), at(room.spots, 0)
        row = listed
        for k in range(count):
            entries[k] = row
            for channel in range(4):
                table[4 * row + channel] = colors[4 * k + channel]
            row += cells[k] != OUTSIDE

    # The opacities are copied, as a whole vector of them might reach past their end.
    for k in range(count if splats.colors.opacity else 0):
        at(room.spots, 0)[k] = opacities[k]

    # Find which points of each vector are in view, and where they go. A processor that guards
    # against speculation would wait for each such place, if this were one loop with the next.
    vectors = (count + VECTOR - 1) // VECTOR
    orders, places = at(room.packing, 0), at(room.packing, BATCH // VECTOR)
    for k in range(vectors):
        flags = flags_of(beyond(cells, VECTOR * k), uint32(OUTSIDE))
        orders[k], places[k] = VECTOR * flags, listed
        listed += _SET_COUNT[uint64(flags)]
    for k in range(vectors):
        order, to = at(_SET_FIRST, orders[k]), places[k]
        permute(beyond(cells, VECTOR * k), order, at(hits.cell, to))
        permute(beyond(entries, VECTOR * k), order, at(hits.entry, to))
        if splats.colors.opacity:
            permute(at(room.spots, VECTOR * k), order, at(hits.opacity, to))
    return listed


@kernel
def add_hits(hits: Hits, cells: Records) -> None:
    """Add each hit's colour and mass to its cell. `cells` are the whole film's."""
    cell, entry, opacity, table, runs, _ = hits
    last = uint64(len(cell) - 1)
    is_opaque = not len(opacity)
    for index in range(len(runs)):
        run: Record = runs[index]
        weight = run.weight
        for k in range(uint64(run.start), uint64(run.start + run.count)):
            prefetch(at(cells, cell[min(k + uint64(AHEAD), last)]))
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
