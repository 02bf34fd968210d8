"""Fractal transformation: find each pixel's address in one IFS, and follow it in another.

Both IFSs are in coordinates where their set's box is the unit square or cube. A picture is a
volume of one slice, at z = 1/2.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper, subroutine
from ifsrender.threads import side_by_side
from ifsrender.warping.multilinear import image, norm, preimage

Bytes = NDArray[np.uint8]

_MAX_LEVELS = 96  # letters of an address
_STRIP_PIXELS = 2**17
_FEWEST_STRIPS = 8
_MAX_TRIES = 2000  # steps of the search for one pixel's address, down or back
_ROUNDING = 1e-9


class UnitIfs(NamedTuple):
    """An IFS in coordinates where its box is the unit square or cube."""

    maps: Floats  # a row for each, as multilinear.py has them
    mask: Floats  # (count, 6): the least x, y and z that each map may take, and the greatest


class _Strip(NamedTuple):
    """Some rows of one slice of the result, for a thread to fill."""

    pixels: Bytes  # (rows, columns, 4)
    top: int  # the first row's number in the slice
    height: int  # of the whole slice
    z: float


@helper
def _outside(x: float, y: float, z: float) -> float:
    """How far the point is outside the unit cube. It is negative within."""
    return max(abs(x - 0.5), abs(y - 0.5), abs(z - 0.5)) - 0.5


@subroutine
def _address(
    source: Floats, target: Floats, mask: Floats, pixels: Floats, slack: float, path: Floats
) -> int:
    """Search for the lowest address of the point in `path[0]`. Return its length, or −1 if none.

    The address is followed in the target until its piece is a pixel wide there, and if it can be,
    in the source too. `pixels` is a pixel's width in the target and in the source. The point may
    miss a piece by `slack`.

    `path` (levels, 6) is the search's stack. A row has the point (x, y, z) with the maps so far
    undone, the next map to try, and the piece's size in the target and the source. So on return,
    letter n is `path[n, 3] - 1`.
    """
    level = 0
    for _ in range(_MAX_TRIES):
        x, y, z = path[level, 0], path[level, 1], path[level, 2]
        size = path[level, 4]
        is_found = size <= pixels[0]
        if (is_found and path[level, 5] <= pixels[1]) or level + 1 == len(path):
            return level

        # Find the next map whose mask and image hold the point.
        chosen = int(path[level, 3])
        u = v = w = 0.0
        while chosen < len(target):
            box = mask[chosen]
            room = _ROUNDING + slack / size
            is_over = box[0] - room <= x <= box[3] + room and box[1] - room <= y <= box[4] + room
            if is_over and box[2] - room <= z <= box[5] + room:
                u, v, w = preimage(target[chosen], x, y, z)
                if _outside(u, v, w) <= _ROUNDING + slack / (size * norm(target, chosen)):
                    break
            chosen += 1

        # Go down into its piece. With none, stop if the piece is small enough, or else go back.
        if chosen < len(target):
            path[level, 3] = chosen + 1
            level += 1
            path[level, 0], path[level, 1], path[level, 2], path[level, 3] = u, v, w, 0.0
            path[level, 4] = size * norm(target, chosen)
            path[level, 5] = path[level - 1, 5] * norm(source, chosen)
        elif is_found:
            return level
        elif level:
            level -= 1
        else:
            break
    return -1


@helper
def _between(position: float, count: int) -> tuple[int, int, float]:
    """The pixels on either side of a position from 0 to 1, and how far it is to the second."""
    position = min(count - 1.0, max(0.0, position * count - 0.5))
    return int(position), min(int(position) + 1, count - 1), position - int(position)


@helper
def _look_up(volume: Bytes, x: float, y: float, z: float, out: Bytes) -> None:
    """Write to `out` the volume's RGBA at a point of the unit cube, interpolated linearly."""
    left, right, x = _between(x, volume.shape[2])
    upper, lower, y = _between(1 - y, volume.shape[1])
    first, last, z = _between(z, volume.shape[0])
    for channel in range(4):
        value = 0.0
        for n in range(first, last + 1):
            above = volume[n, upper, left, channel] * (1 - x) + volume[n, upper, right, channel] * x
            below = volume[n, lower, left, channel] * (1 - x) + volume[n, lower, right, channel] * x
            value += (above * (1 - y) + below * y) * (1 - z if n == first else z)
        out[channel] = int(value + 0.5)


@kernel
def _warp(
    source_ifs: UnitIfs,
    target_ifs: UnitIfs,
    volume: Bytes,
    pixels: Floats,
    path: Floats,
    strip: _Strip,
) -> None:
    """Fill the strip's pixels that are on the target's set with their colours in `volume`.

    `pixels` is as for `_address`, and `path` is room for its stack.
    """
    source = source_ifs.maps
    target, mask = target_ifs
    out, top, height, slice_z = strip
    for row in range(out.shape[0]):
        for column in range(out.shape[1]):
            # Find the address of the pixel's centre in the target.
            path[0, 0] = (column + 0.5) / out.shape[1]
            path[0, 1] = 1 - (top + row + 0.5) / height
            path[0, 2] = slice_z
            path[0, 3] = 0.0
            path[0, 4] = path[0, 5] = 1.0
            length = _address(source, target, mask, pixels, 0.0, path)
            if length < 0:  # a thin set misses nearly every pixel's very centre
                path[0, 3] = 0.0
                length = _address(source, target, mask, pixels, pixels[0] / 2, path)
            if length < 0:
                continue

            # Follow it back up through the source's maps, and take the colour there.
            x, y, z = path[length, 0], path[length, 1], path[length, 2]
            for level in range(length - 1, -1, -1):
                x, y, z = image(source[int(path[level, 3]) - 1], x, y, z)
            _look_up(volume, x, y, z, out[row, column])


def warped(
    volume: Bytes, source: UnitIfs, target: UnitIfs, size: tuple[int, int], threads: int
) -> Iterator[Bytes]:
    """Warp RGBA (slices, rows, columns, 4) from the source's set to the target's.

    This yields as many slices, the lowest first, each of `size` (width, height). Pixels that are
    off the target's set are transparent.
    """
    width, height = size
    count = len(volume)
    pixels = 1 / np.array([max(*size, count), max(volume.shape[:3])])
    rows = max(1, min(_STRIP_PIXELS // width, height // _FEWEST_STRIPS))

    def fill(out: Bytes, z: float, top: int) -> None:
        path = np.empty((_MAX_LEVELS, 6))
        strip = _Strip(out[top : top + rows], top, height, z)
        _warp(source, target, volume, pixels, path, strip)

    for number in range(count):
        out = np.zeros((height, width, 4), np.uint8)
        side_by_side(partial(fill, out, (number + 0.5) / count), range(0, height, rows), threads)
        yield out
