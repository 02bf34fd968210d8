"""Points whose cells are unlikely to be in cache.

Adding them waits for main memory, and only one thread may add. So the thread that makes the points
does all else, and lists those in view.
"""

import numpy as np
from numpy import uint32, uint64

from ifsrender.arrays import Record, Records
from ifsrender.film.cell_access import add_scaled, prefetch
from ifsrender.film.deposits import Hits
from ifsrender.film.splats import Splats
from ifsrender.film.splatting import BATCH, OUTSIDE, Room, locate, place, tint
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.jit.pointers import at

_AHEAD = 128  # points: about a trip to main memory


def hits_of(project: int, splats: Splats, stride: int, room: Room) -> Hits:
    most, palette = int(splats.runs["count"].sum()), splats.colors.palette
    cell, entry = np.empty((2, most), np.uint32)
    opacity = np.empty(most if splats.colors.opacity else 0, np.float32)
    table = palette if len(palette) else np.empty((most, 4), np.float32)
    hits = Hits(cell, entry, opacity, table, splats.runs.copy())
    count = _list_hits(project, splats, stride, room, hits)
    return Hits(
        cell[:count], entry[:count], opacity[:count], table[: len(palette) or count], hits.runs
    )


@kernel
def _list_hits(project: int, splats: Splats, stride: int, room: Room, hits: Hits) -> int:
    colors, listed = room.spots.reshape(room.spots.size), 0
    for index in range(len(splats.pieces)):
        piece: Record = splats.pieces[index]
        run: Record = hits.runs[index]
        first, last = listed, run.start + run.count
        for start in range(run.start, last, BATCH):
            span = start, min(start + BATCH, last)
            place(project, splats, piece, span, room)
            locate(splats.window, span[1] - start, stride, room)
            tint(splats, piece, span, colors, room)
            listed = _list_batch(splats, span, room, hits, listed)
        run.start, run.count = first, listed - first
    return listed


@helper
def _list_batch(splats: Splats, span: tuple[int, int], room: Room, hits: Hits, listed: int) -> int:
    """A point out of view is written over by the next, as no branch could foresee which it is."""
    cells, entries, opacities = at(hits.cell, 0), at(hits.entry, 0), at(hits.opacity, 0)
    given = at(splats.points, splats.colors.opacity * splats.points.shape[1] + span[0])
    cell, entry, colors, table = (
        at(room.cell, 0),
        at(room.entry, 0),
        at(room.spots, 0),
        at(hits.table, 0),
    )
    has_palette, has_opacity = len(splats.colors.palette) > 0, splats.colors.opacity > 0
    count = span[1] - span[0]
    if has_palette and not has_opacity and _are_all_inside(room, count):
        for k in range(count):
            cells[listed + k], entries[listed + k] = cell[k], entry[k]
        return listed + count
    for k in range(count):
        cells[listed], entries[listed] = cell[k], entry[k] if has_palette else uint32(listed)
        if has_opacity:
            opacities[listed] = given[k]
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
    cell, entry, opacity, table, runs = hits
    last, is_opaque = uint64(len(cell) - 1), not len(opacity)
    for index in range(len(runs)):
        run: Record = runs[index]
        weight = run.weight
        for k in range(uint64(run.start), uint64(run.start + run.count)):
            prefetch(cells, cell[min(k + uint64(_AHEAD), last)])
            add_scaled(
                cells, cell[k], table, entry[k], weight if is_opaque else weight * opacity[k]
            )
