"""Points of one colour that fall in a few cells, as most of a small piece's do.

Each sum into a cell would wait for the last. So they are counted, and a cell is added to once.
"""

from numpy import float32, int32, uint32, uint64

from ifsrender.arrays import Plane, Record, Records
from ifsrender.film.cell_access import add_scaled
from ifsrender.film.splats import Splats
from ifsrender.film.splatting import Room
from ifsrender.jit.declarations import helper

_TALLIES_A_CELL = 4  # which successive points take in turn, so that they wait for none


@helper
def sole_entry(splats: Splats, piece: Record) -> int:
    """The entry of the palette that all of a piece has, or −1."""
    last = len(splats.colors.palette) - 1
    first = int(piece.shade[3] * last + 0.5)
    is_sole = first == int((piece.shade[0] + piece.shade[3]) * last + 0.5)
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
    """Add the placed points, if they are close enough together."""
    window, spots, slot, tallies = splats.window, room.spots, room.cell, room.tallies
    left, width = _range_of(spots[0], count, window.width)
    top, height = _range_of(spots[1], count, window.height)
    if not 0 < _TALLIES_A_CELL * width * height <= count:
        return False
    row_length, corner = int32(width), int32(top * width + left)
    for k in range(uint64(count)):
        cell = int32(int32(int32(int32(spots[1, k]) * row_length) + int32(spots[0, k])) - corner)
        slot[k] = int32(int32(cell * _TALLIES_A_CELL) + int32(int32(k) & _TALLIES_A_CELL - 1))
    for k in range(uint64(count)):
        tallies[slot[k]] += uint32(1)
    for row in range(height):
        first = (window.top + top + row) * cells.shape[1] + window.left + left
        for column in range(width):
            own, total = _TALLIES_A_CELL * (row * width + column), 0
            for n in range(_TALLIES_A_CELL):
                total += tallies[uint64(own + n)]
                tallies[uint64(own + n)] = 0
            add_scaled(cells, first + column, splats.colors.palette, entry, weight * total)
    return True
