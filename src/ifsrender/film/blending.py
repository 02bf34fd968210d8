"""Cells whose colour is the mean of their points'."""

import numpy as np
from numpy import float32, int32, uint64

from ifsrender.arrays import Plane, Record, Records
from ifsrender.film.cell_access import add_scaled, prefetch
from ifsrender.film.channels import Channels
from ifsrender.film.splats import Splats
from ifsrender.film.splatting import AHEAD, BATCH, OUTSIDE, Room, locate
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import Singles, helper
from ifsrender.jit.pointers import at
from ifsrender.srgb import srgb_to_linear


class Blended(Channels):
    cell = np.dtype([("rgb", "f8", 3), ("mass", "f8")], align=True)  # rgb is times the mass

    def splat(self, project: int, splats: Splats, cells: Records, room: Room) -> None:
        splat_blended(project, splats, cells, room)

    def merge(self, cells: Records, others: Records) -> None:
        sums = cells.view(float)
        sums += others.view(float)

    def resolve(self, cells: Records, rows: tuple[int, int], color: Plane) -> None:
        _mean_colors(cells, rows, color)


class BlendedSrgb(Blended):
    """Its points' colours are sRGB values."""

    def resolve(self, cells: Records, rows: tuple[int, int], color: Plane) -> None:
        super().resolve(cells, rows, color)
        color[:, slice(*rows)] = srgb_to_linear(color[:, slice(*rows)])


BLENDED, BLENDED_SRGB = Blended(), BlendedSrgb()


@helper
def _add_batch(cells: Records, room: Room, table: Plane, count: uint64, weight: float) -> None:
    cell, entry = room.cell, room.entry
    for k in range(count):
        if cell[k] != OUTSIDE:
            add_scaled(cells, cell[k], table, entry[k], weight)


@helper
def _add_scattered(
    cells: Records, room: Room, table: Plane, count: uint64, weight: float, opacity: Singles
) -> None:
    """The points in view are listed first, as no branch could foresee which those are."""
    cell, entry, inside, listed = room.cell, room.entry, room.inside, uint64(0)
    for k in range(count):
        inside[listed] = k
        listed += uint64(cell[k] != OUTSIDE)
    for n in range(min(listed, uint64(AHEAD))):
        prefetch(cells, cell[inside[n]])
    for n in range(listed):
        prefetch(cells, cell[inside[n + uint64(AHEAD)]])
        point = inside[n]
        add_scaled(cells, cell[point], table, entry[point], weight * opacity[point])


@kernel
def splat_blended(project: int, splats: Splats, cells: Records, room: Room) -> None:
    """The hot loop."""
    points, palette, shades = splats.points, splats.colors.palette, uint64(splats.colors.first)
    zero, last_entry = float32(0), float32(len(palette) - 1)
    entry, colors = room.entry, room.spots.reshape(room.spots.size)
    table = palette.reshape(palette.size) if len(palette) else colors
    for k in range(BATCH):  # without a palette, each point has a row of its own
        entry[k] = k
    for index in range(len(splats.pieces)):
        piece: Record = splats.pieces[index]
        run: Record = splats.runs[index]
        m, weight, last = piece.shade, run.weight, run.start + run.count
        for start in range(run.start, last, BATCH):
            end = min(start + BATCH, last)
            locate(project, splats, piece, (start, end), cells.shape[1], room)
            first, count = uint64(start), uint64(end - start)
            if len(palette):
                gain, tint = float32(m[0] * last_entry), float32(m[3] * last_entry + 0.5)
                for k in range(count):
                    shade = gain * points[shades, first + k] + tint
                    shade = shade if shade > zero else zero
                    entry[k] = int32(shade if shade < last_entry else last_entry)
            else:
                gain, red, green, blue = float32(m[0]), float32(m[3]), float32(m[7]), float32(m[11])
                for k in range(count):
                    slot = uint64(4) * k
                    colors[slot] = gain * points[shades, first + k] + red
                    colors[slot + uint64(1)] = gain * points[shades + uint64(1), first + k] + green
                    colors[slot + uint64(2)] = gain * points[shades + uint64(2), first + k] + blue
                    colors[slot + uint64(3)] = 1
            if splats.is_scattered:
                row = splats.colors.opacity
                opacity = at(points, row * points.shape[1] + start) if row else at(room.ones, 0)
                _add_scattered(cells, room, table, count, weight, opacity)
            else:
                _add_batch(cells, room, table, count, weight)


@kernel
def _mean_colors(cells: Records, rows: tuple[int, int], color: Plane) -> None:
    for row in range(rows[0], rows[1]):
        for column in range(cells.shape[1]):
            cell: Record = cells[row, column]
            if cell.mass > 0:
                for channel in range(3):
                    color[channel, row, column] = cell.rgb[channel] / cell.mass
