"""Painting shapes over a strip of cells, whose mass is then how much of each is covered.

Coordinates are in cells, from the strip's corner. A shape with a NaN in it is left out.
"""

import math

import numpy as np

from ifsrender.arrays import Floats, Plane, Record, Records
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper


@helper
def _cells_between(low: float, high: float, count: int) -> tuple[int, int]:
    """The range of cells whose centres are from `low` up to `high`."""
    return math.ceil(min(max(low - 0.5, 0.0), count)), math.ceil(min(max(high - 0.5, 0.0), count))


@kernel
def paint_strokes(cells: Records, strokes: Floats, colors: Plane, radius: float) -> None:
    """Paint straight strokes with round ends and soft edges, `radius` cells to each side.

    `strokes` (count, 2, 2) has the two ends of each, and `colors` (count, 3) its linear RGB.
    """
    reach = radius + 0.5
    for index in range(len(strokes)):
        x, y = strokes[index, 0, 0], strokes[index, 0, 1]
        dx, dy = strokes[index, 1, 0] - x, strokes[index, 1, 1] - y
        if not abs(dx) + abs(dy) < np.inf:
            continue
        top, bottom = _cells_between(y + min(dy, 0.0) - reach, y + max(dy, 0.0) + reach, len(cells))
        for row in range(top, bottom):
            # Find the part of the stroke that comes within reach of this row.
            start, end = 0.0, 1.0
            if abs(dy) > 1e-9:
                start = min(max((row + 0.5 - reach - y) / dy, 0.0), 1.0)
                end = min(max((row + 0.5 + reach - y) / dy, 0.0), 1.0)
            low, high = x + min(start * dx, end * dx), x + max(start * dx, end * dx)
            left, right = _cells_between(low - reach, high + reach, cells.shape[1])

            # Cover each cell there by its distance from the stroke.
            for column in range(left, right):
                u, v = column + 0.5 - x, row + 0.5 - y
                along = min(max((u * dx + v * dy) / (dx * dx + dy * dy + 1e-30), 0.0), 1.0)
                cover = min(reach - math.hypot(u - along * dx, v - along * dy), 1.0, 2 * radius)
                if cover > 0:
                    cell: Record = cells[row, column]
                    # Where strokes join, their soft edges must not add up.
                    total = max(cover, cell.mass)
                    kept = (total - cover) / (cell.mass + 1e-300)
                    for channel in range(3):
                        under = kept * cell.rgb[channel]
                        cell.rgb[channel] = cover * colors[index, channel] + under
                    cell.mass = total


@kernel
def paint_polygons(
    cells: Records, polygons: Floats, colors: Plane, texture: Plane, lookups: Floats, room: Floats
) -> None:
    """Fill the cells whose centres are inside, by the even-odd rule, so that tiles leave no seams.

    `polygons` is (count, corners, 2), and `colors` (count, 3). If there is a `texture` (rows,
    columns, 4) of premultiplied colour, it is painted instead, and each polygon's `lookups` (2, 3)
    takes cells to its columns and rows. `room` has a place for each corner.
    """
    corners = polygons.shape[1]
    for index in range(len(polygons)):
        # Find the rows that it spans, and skip it unless every corner is finite.
        low, high = np.inf, -np.inf
        check = 0.0
        for corner in range(corners):
            low, high = min(low, polygons[index, corner, 1]), max(high, polygons[index, corner, 1])
            check += abs(polygons[index, corner, 0]) + abs(polygons[index, corner, 1])
        if not check < np.inf:
            continue
        top, bottom = _cells_between(low, high, len(cells))
        for row in range(top, bottom):
            # List where its sides cross the row's middle, sorted by insertion.
            y = row + 0.5
            crossings = 0
            for corner in range(corners):
                a, b = polygons[index, corner - 1], polygons[index, corner]
                if (a[1] <= y) != (b[1] <= y):
                    x = a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
                    slot = crossings
                    while slot and room[slot - 1] > x:
                        room[slot] = room[slot - 1]
                        slot -= 1
                    room[slot] = x
                    crossings += 1

            # Fill between each pair of crossings.
            for crossing in range(0, crossings, 2):
                left, right = _cells_between(room[crossing], room[crossing + 1], cells.shape[1])
                for column in range(left, right):
                    cell: Record = cells[row, column]
                    if not len(texture):
                        for channel in range(3):
                            cell.rgb[channel] = colors[index, channel]
                        cell.mass = 1
                        continue
                    m = lookups[index]
                    x = column + 0.5
                    u = min(max(m[0, 0] * x + m[0, 1] * y + m[0, 2], 0.0), texture.shape[1] - 1)
                    v = min(max(m[1, 0] * x + m[1, 1] * y + m[1, 2], 0.0), texture.shape[0] - 1)
                    texel = texture[int(v), int(u)]
                    for channel in range(3):
                        cell.rgb[channel] = texel[channel] + (1 - texel[3]) * cell.rgb[channel]
                    cell.mass = texel[3] + (1 - texel[3]) * cell.mass
