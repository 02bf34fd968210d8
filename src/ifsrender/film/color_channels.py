"""How a cell gets its colour: as the mean of its points', or from the one that ranks first."""

from collections.abc import Callable

import numpy as np
from numpy import int32, uint64

from ifsrender.arrays import Floats, Plane, Record, Records
from ifsrender.film.accumulation import add_scaled, hits_of, sole_entry, tally
from ifsrender.film.binning import BATCH, OUTSIDE, Room, blank_room, locate, place, tint
from ifsrender.film.channels import Channels
from ifsrender.film.deposits import Deposit, Unbinned
from ifsrender.film.splats import Splats
from ifsrender.jit.compiler import address_of, kernel
from ifsrender.jit.declarations import helper
from ifsrender.srgb import srgb_to_linear

_STEPS = 2**16  # of each of a colour's three coordinates, so that all fit one channel


# Cells whose colour is the mean of their points'.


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


# Cells whose colour is that of one point: the one with the lowest address, or the nearest.


class Ranked(Channels):
    cell = np.dtype([(name, "f8") for name in ("rank", "packed_color", "spare", "mass")], True)

    def __init__(self, to_rgb: Callable[[Plane], Plane]) -> None:
        self.to_rgb = to_rgb

    def splat(self, project: int, splats: Splats, cells: Records, room: Room) -> None:
        _splat(project, splats, cells, room)

    def merge(self, cells: Records, others: Records) -> None:
        wins = others["rank"] > cells["rank"]
        for name in ("rank", "packed_color"):
            np.copyto(cells[name], others[name], where=wins)
        cells["mass"] += others["mass"]

    def resolve(self, cells: Records, rows: tuple[int, int], color: Plane) -> None:
        _unpack(cells, rows, color)
        color[:, slice(*rows)] = self.to_rgb(color[:, slice(*rows)])


@helper
def _step(value: float) -> float:
    return float(int32(min(max(value, 0.0), 1.0) * (_STEPS - 1) + 0.5))


@helper
def packed_color(color_transform: Floats, u: float, v: float, w: float) -> float:
    """The image of a colour under a shade, as one number."""
    packed = 0.0
    for row in range(0, 12, 4):
        value = (
            color_transform[row] * u + color_transform[row + 1] * v + color_transform[row + 2] * w
        )
        packed = packed * _STEPS + _step(value + color_transform[row + 3])
    return packed


@kernel
def _splat(project: int, splats: Splats, cells: Records, room: Room) -> None:
    points, color_transforms, address = splats.points, splats.colors.first, splats.colors.address
    flat = cells.reshape(cells.size)
    for index in range(len(splats.pieces)):
        piece: Record = splats.pieces[index]
        run: Record = splats.runs[index]
        m, last = piece.color_transform, run.start + run.count
        for start in range(run.start, last, BATCH):
            end = min(start + BATCH, last)
            place(project, splats, piece, (start, end), room)
            locate(splats.window, end - start, cells.shape[1], room)
            for k in range(uint64(end - start)):
                if room.cell[k] == OUTSIDE:
                    continue
                cell: Record = flat[room.cell[k]]
                cell.mass += run.weight
                point = uint64(start) + k
                rank = run.rank - points[uint64(address), point]
                if rank > cell.rank:
                    u, v = points[color_transforms, point], points[color_transforms + 1, point]
                    cell.packed_color = packed_color(m, u, v, points[color_transforms + 2, point])
                    cell.rank = rank


@kernel
def _unpack(cells: Records, rows: tuple[int, int], color: Plane) -> None:
    for row in range(rows[0], rows[1]):
        for column in range(cells.shape[1]):
            cell: Record = cells[row, column]
            if cell.mass > 0:
                for channel in range(3):
                    step = (np.int64(cell.packed_color) >> 32 - 16 * channel) % _STEPS
                    color[channel, row, column] = step / (_STEPS - 1)
