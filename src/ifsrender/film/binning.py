"""Finding each point's cell and colour: the start of the hot loop.

A batch of points goes through `place`, `locate` and `tint`, which leave their results in a `Room`.
A `span` is the batch's first column of `Splats.points`, and the one after its last.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32, uint32, uint64
from numpy.typing import NDArray

from ifsrender.arrays import Ints, Plane, Record
from ifsrender.buffers import aligned
from ifsrender.film.splats import Splats
from ifsrender.jit.declarations import helper
from ifsrender.jit.pointers import at, call
from ifsrender.jit.vectors import VECTOR
from ifsrender.maps.family import ProjectionBatch
from ifsrender.projections.camera import Window

BATCH = 512  # points
OUTSIDE = 2**32 - 1  # the cell of a point that misses the window

# A set may lie exactly on the view's edge, where rounding must not lose it.
_EDGE = 1e-4  # cells


class Room(NamedTuple):
    """Scratch arrays for one batch of points. Each thread needs its own."""

    spots: NDArray[np.float32]  # (4, BATCH): where they fall, and after that their colours
    cell: NDArray[np.uint32]  # (BATCH,): each point's index into the cells, or OUTSIDE
    entry: NDArray[np.uint32]  # (BATCH,): each point's row of the palette
    tallies: NDArray[np.uint32]  # (BATCH,): for `tally`, and all 0 between batches
    packing: Ints  # (2, BATCH / VECTOR): for listing hits


def blank_room() -> Room:
    cell, entry, tallies = words = aligned((3, BATCH), np.uint32)
    words[:] = 0
    packing = np.empty((2, BATCH // VECTOR), np.int64)
    return Room(aligned((4, BATCH), np.float32), cell, entry, tallies, packing)


@helper
def place(project: int, splats: Splats, piece: Record, span: tuple[int, int], room: Room) -> None:
    """Write where a span of points falls to rows 0 and 1 of `room.spots`, in cells of the window.

    `project` is the address of the routine that takes them through the piece's transform.
    """
    start, end = span
    points, spots = splats.points, room.spots
    step = points.shape[1]
    axes = at(splats.axes, 4 * piece.vertex)
    raster_from_view = at(splats.raster_from_view, 0)
    xs, ys, zs = at(points, start), at(points, start + step), at(points, start + 2 * step)
    batch = ProjectionBatch(
        axes, raster_from_view, end - start, xs, ys, zs, at(spots, 0), at(spots, BATCH)
    )
    call(project, (at(piece.transform, 0), batch))


@helper
def locate(window: Window, count: int, stride: int, room: Room) -> None:
    """Write the placed points' cells to `room.cell`, as indices into rows of `stride` cells.

    It has no branch, so that the loop vectorises.
    """
    spots = room.spots
    left, top, width, height = window
    row_length, corner = int32(stride), int32(top * stride + left)
    low, right, bottom = float32(-_EDGE), float32(width + _EDGE), float32(height + _EDGE)
    last_x, last_y = float32(width - 1), float32(height - 1)
    for k in range(uint64(count)):
        x, y = spots[0, k], spots[1, k]
        inside = (x >= low) & (x <= right) & (y >= low) & (y <= bottom)
        column = int32(x if x < last_x else last_x)
        row = int32(y if y < last_y else last_y)
        cell = int32(int32(int32(row * row_length) + column) + corner)  # stays in 32 bits
        room.cell[k] = uint32(cell) if inside else uint32(OUTSIDE)


@helper
def tint(splats: Splats, piece: Record, span: tuple[int, int], colors: Plane, room: Room) -> None:
    """Take a span's colours through the piece's colour transform.

    With a palette, write their entries to `room.entry`. Otherwise write red, green, blue and 1 for
    each to `colors`, which is flat.
    """
    points = splats.points
    color_row = uint64(splats.colors.first)
    m = piece.color_transform
    first, count = uint64(span[0]), uint64(span[1] - span[0])
    entry = room.entry
    if len(splats.colors.palette):
        zero, last_entry = float32(0), float32(len(splats.colors.palette) - 1)
        gain, offset = float32(m[0] * last_entry), float32(m[3] * last_entry + 0.5)
        for k in range(count):
            index = gain * points[color_row, first + k] + offset
            index = index if index > zero else zero
            entry[k] = int32(index if index < last_entry else last_entry)
    else:
        gain, red, green, blue = float32(m[0]), float32(m[3]), float32(m[7]), float32(m[11])
        for k in range(count):
            slot = uint64(4) * k
            colors[slot] = gain * points[color_row, first + k] + red
            colors[slot + uint64(1)] = gain * points[color_row + uint64(1), first + k] + green
            colors[slot + uint64(2)] = gain * points[color_row + uint64(2), first + k] + blue
            colors[slot + uint64(3)] = 1
