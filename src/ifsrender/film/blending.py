"""Cells whose colour is the mean of their points'."""

import numpy as np
from numpy import uint64

from ifsrender.arrays import Plane, Record, Records
from ifsrender.film.cell_access import add_scaled
from ifsrender.film.channels import Channels
from ifsrender.film.deposits import Deposit, Unbinned
from ifsrender.film.scattered import hits_of
from ifsrender.film.splats import Splats
from ifsrender.film.splatting import BATCH, OUTSIDE, Room, blank_room, locate, place, tint
from ifsrender.film.tallying import sole_entry, tally
from ifsrender.jit.compiler import address_of, kernel
from ifsrender.jit.declarations import helper
from ifsrender.srgb import srgb_to_linear


class Blended(Channels):
    cell = np.dtype([("rgb", "f8", 3), ("mass", "f8")], align=True)  # rgb is times the mass

    def splat(self, project: int, splats: Splats, cells: Records, room: Room) -> None:
        splat_blended(project, splats, cells, room)

    def scattered(self, points: Unbinned, stride: int) -> Deposit:
        project, room = address_of(points.project), blank_room()
        return [hits_of(project, each, stride, room) for each in points.splats]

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


@kernel
def splat_blended(project: int, splats: Splats, cells: Records, room: Room) -> None:
    """The hot loop."""
    palette, colors = splats.colors.palette, room.spots.reshape(room.spots.size)
    table = palette.reshape(palette.size) if len(palette) else colors
    for k in range(BATCH):  # without a palette, each point has a row of its own
        room.entry[k] = k
    for index in range(len(splats.pieces)):
        piece: Record = splats.pieces[index]
        run: Record = splats.runs[index]
        last, entry = run.start + run.count, sole_entry(splats, piece)
        for start in range(run.start, last, BATCH):
            end = min(start + BATCH, last)
            place(project, splats, piece, (start, end), room)
            if entry >= 0 and tally(splats, end - start, entry, run.weight, cells, room):
                continue
            locate(splats.window, end - start, cells.shape[1], room)
            tint(splats, piece, (start, end), colors, room)
            _add_batch(cells, room, table, uint64(end - start), run.weight)


@kernel
def _mean_colors(cells: Records, rows: tuple[int, int], color: Plane) -> None:
    for row in range(rows[0], rows[1]):
        for column in range(cells.shape[1]):
            cell: Record = cells[row, column]
            if cell.mass > 0:
                for channel in range(3):
                    color[channel, row, column] = cell.rgb[channel] / cell.mass
