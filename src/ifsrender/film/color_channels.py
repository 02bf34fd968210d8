"""How a cell gets its colour: as the mean of its points', or from the one that ranks first."""

from collections.abc import Callable

import numpy as np
from numpy import int32, uint64

from ifsrender.arrays import Floats, Plane, Record, Records
from ifsrender.buffers import Empty
from ifsrender.film.accumulation import add_scaled, hits_of, sole_entry, tally
from ifsrender.film.binning import BATCH, OUTSIDE, Room, locate, place, tint
from ifsrender.film.channels import Channels
from ifsrender.film.deposits import Deposit, Unbinned
from ifsrender.film.splats import Splats
from ifsrender.jit.compiler import address_of, kernel
from ifsrender.jit.declarations import helper
from ifsrender.srgb import srgb_to_linear

_STEPS = 2**16  # of each of a colour's three coordinates, so that all fit one channel


# Cells whose colour is the mean of their points'.


class _Blended(Channels):
    """Channels that give each cell the mean of its points' colours, weighted by mass.

    Points' opacities count only if they come by `scattered`: `splat` does not read them.
    """

    cell = np.dtype([("rgb", "f8", 3), ("mass", "f8")], align=True)  # rgb is times the mass

    def splat(self, project: int, splats: Splats, cells: Records, room: Room) -> None:
        splat_blended(project, splats, cells, room)

    def scattered(self, points: Unbinned, stride: int, empty: Empty = np.empty) -> Deposit:
        project = address_of(points.project)
        return [hits_of(project, each, stride, empty) for each in points.splats]

    def merge(self, cells: Records, others: Records) -> None:
        sums = cells.view(float)
        sums += others.view(float)

    def resolve(self, cells: Records, rows: tuple[int, int], color: Plane) -> None:
        _mean_colors(cells, rows, color)


class _BlendedSrgb(_Blended):
    """Blended channels whose points' colours are sRGB values, made linear after averaging."""

    def resolve(self, cells: Records, rows: tuple[int, int], color: Plane) -> None:
        super().resolve(cells, rows, color)
        color[:, slice(*rows)] = srgb_to_linear(color[:, slice(*rows)])


BLENDED, BLENDED_SRGB = _Blended(), _BlendedSrgb()


@helper
def _add_batch(cells: Records, room: Room, table: Plane, count: uint64, weight: float) -> None:
    """Add the located points that are inside, each with its row of `table` as its colour."""
    cell, entry = room.cell, room.entry
    for k in range(count):
        if cell[k] != OUTSIDE:
            add_scaled(cells, cell[k], table, entry[k], weight)


@kernel
def splat_blended(project: int, splats: Splats, cells: Records, room: Room) -> None:
    """Add points to blended cells, as `Channels.splat` says. This is the renderer's hot loop."""
    palette = splats.colors.palette
    colors = room.spots.reshape(room.spots.size)
    table = palette.reshape(palette.size) if len(palette) else colors
    for k in range(BATCH):  # without a palette, each point has a row of its own
        room.entry[k] = k
    for index in range(len(splats.pieces)):
        piece: Record = splats.pieces[index]
        run: Record = splats.runs[index]
        last = run.start + run.count
        entry = sole_entry(splats, piece)
        for start in range(run.start, last, BATCH):
            end = min(start + BATCH, last)
            place(project, splats, piece, (start, end), room)
            # Points of one colour that are close together are counted, and others added singly.
            if entry >= 0 and tally(splats, end - start, entry, run.weight, cells, room):
                continue
            locate(splats.window, end - start, cells.shape[1], room)
            tint(splats, piece, (start, end), colors, room)
            _add_batch(cells, room, table, uint64(end - start), run.weight)


@kernel
def _mean_colors(cells: Records, rows: tuple[int, int], color: Plane) -> None:
    """Write the mean colour of each lit cell in these rows to `color`."""
    for row in range(rows[0], rows[1]):
        for column in range(cells.shape[1]):
            cell: Record = cells[row, column]
            if cell.mass > 0:
                for channel in range(3):
                    color[channel, row, column] = cell.rgb[channel] / cell.mass


# Cells whose colour is that of one point: the one with the lowest address, or the nearest.


class Ranked(Channels):
    """Channels that give each cell the colour of its point of highest rank, and the mass of all.

    A point's rank is its run's less its address, so the lowest address wins. A solid writes how
    near its surface is as the rank. Ranks are above 0, which is an empty cell's.

    `to_rgb` takes colours' coordinates (3, rows, columns), each from 0 to 1, to linear RGB.
    """

    cell = np.dtype([(name, "f8") for name in ("rank", "packed_color", "spare", "mass")], True)

    def __init__(self, to_rgb: Callable[[Plane], Plane]) -> None:
        self.to_rgb = to_rgb

    def splat(self, project: int, splats: Splats, cells: Records, room: Room) -> None:
        _splat_ranked(project, splats, cells, room)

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
    """The nearest of the _STEPS whole numbers that stand for 0 to 1."""
    return float(int32(min(max(value, 0.0), 1.0) * (_STEPS - 1) + 0.5))


@helper
def packed_color(color_transform: Floats, u: float, v: float, w: float) -> float:
    """The colour (u, v, w) after a flat 3×4 colour transform, as one number of 3 × 16 bits."""
    packed = 0.0
    for row in range(0, 12, 4):
        value = (
            color_transform[row] * u + color_transform[row + 1] * v + color_transform[row + 2] * w
        )
        packed = packed * _STEPS + _step(value + color_transform[row + 3])
    return packed


@kernel
def _splat_ranked(project: int, splats: Splats, cells: Records, room: Room) -> None:
    """Add points to ranked cells, as `Channels.splat` says."""
    points = splats.points
    color_row, address_row = splats.colors.first, splats.colors.address
    flat = cells.reshape(cells.size)
    for index in range(len(splats.pieces)):
        piece: Record = splats.pieces[index]
        run: Record = splats.runs[index]
        color_transform = piece.color_transform
        last = run.start + run.count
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
                rank = run.rank - points[uint64(address_row), point]
                if rank > cell.rank:
                    u = points[color_row, point]
                    v = points[color_row + 1, point]
                    w = points[color_row + 2, point]
                    cell.packed_color = packed_color(color_transform, u, v, w)
                    cell.rank = rank


@kernel
def _unpack(cells: Records, rows: tuple[int, int], color: Plane) -> None:
    """Write the three colour coordinates of each lit cell in these rows to `color`."""
    for row in range(rows[0], rows[1]):
        for column in range(cells.shape[1]):
            cell: Record = cells[row, column]
            if cell.mass > 0:
                for channel in range(3):
                    step = (np.int64(cell.packed_color) >> (32 - 16 * channel)) % _STEPS
                    color[channel, row, column] = step / (_STEPS - 1)
