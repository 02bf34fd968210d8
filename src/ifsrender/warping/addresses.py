"""Fractal transformation: find each pixel's address in one IFS, and look at it in another.

Both IFSs are in coordinates where their set's box is the unit square. A map is the ten numbers a,
b, p, e, c, d, q, f of (ax + by + pxy + e, cx + dy + qxy + f), then its norm and 1/(ad − bc).
"""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper, subroutine

_MAX_LEVELS = 96
_STRIP_PIXELS = 2**17
_MAX_TRIES = 2000
_ROUNDING = 1e-9


class SquareIfs(NamedTuple):
    """An IFS in coordinates where its box is the unit square."""

    maps: Floats  # (count, 10)
    mask: Floats  # (count, 4): left, bottom, right and top of what each map may take


class _Strip(NamedTuple):
    pixels: NDArray[np.uint8]
    top: int
    height: int  # of the whole picture


@helper
def _outside(x: float, y: float) -> float:
    return max(abs(x - 0.5), abs(y - 0.5)) - 0.5


@helper
def _undone(m: Floats, u: float, v: float) -> tuple[float, float]:
    """The point that the map takes to (u, v); of two, the one that is nearer to the square."""
    a, b, p, c, d, q = m[0], m[1], m[2], m[4], m[5], m[6]
    u, v = u - m[3], v - m[7]
    if p == 0 and q == 0:
        return (d * u - b * v) * m[9], (a * v - c * u) * m[9]
    square, linear, constant = p * d - q * b, a * d - b * c + u * q - v * p, u * c - v * a
    root = linear * linear - 4 * square * constant
    if root < 0:
        return 1e9, 1e9
    half = -(linear + math.copysign(math.sqrt(root), linear)) / 2
    y = constant / half
    if abs(half / square - 0.5) < abs(y - 0.5):
        y = half / square
    across, up = a + p * y, c + q * y
    return ((u - b * y) * across + (v - d * y) * up) / (across * across + up * up), y


@subroutine
def _address(
    source: Floats, target: Floats, mask: Floats, pixels: Floats, slack: float, path: Floats
) -> int:
    """The length of the lowest address that stays in the target until it is a pixel wide, or −1.

    `path` (levels, 5) has x, y, the next map to try, and the piece's size in the target and the
    source. `mask` (maps, 4) has the box that each map may take; `pixels` is a pixel in each IFS.
    """
    level = 0
    for _ in range(_MAX_TRIES):
        x, y, size = path[level, 0], path[level, 1], path[level, 3]
        is_found = size <= pixels[0]
        if (is_found and path[level, 4] <= pixels[1]) or level + 1 == len(path):
            return level
        chosen, u, v = int(path[level, 2]), 0.0, 0.0
        while chosen < len(target):
            box = mask[chosen]
            room = _ROUNDING + slack / size
            if box[0] - room <= x <= box[2] + room and box[1] - room <= y <= box[3] + room:
                u, v = _undone(target[chosen], x, y)
                if _outside(u, v) <= _ROUNDING + slack / (size * target[chosen, 8]):
                    break
            chosen += 1
        if chosen < len(target):
            path[level, 2] = chosen + 1
            level += 1
            path[level, 0], path[level, 1], path[level, 2] = u, v, 0.0
            path[level, 3] = size * target[chosen, 8]
            path[level, 4] = path[level - 1, 4] * source[chosen, 8]
        elif is_found:
            return level
        elif level:
            level -= 1
        else:
            break
    return -1


@kernel
def _warp(
    source_ifs: SquareIfs,
    target_ifs: SquareIfs,
    picture: NDArray[np.uint8],
    pixels: Floats,
    path: Floats,
    strip: _Strip,
) -> None:
    """Fill the strip where the set is."""
    source, (target, mask), (out, top, height) = source_ifs.maps, target_ifs, strip
    rows, columns = picture.shape[0], picture.shape[1]
    for row in range(out.shape[0]):
        for column in range(out.shape[1]):
            path[0, 0], path[0, 1] = (column + 0.5) / out.shape[1], 1 - (top + row + 0.5) / height
            path[0, 2], path[0, 3], path[0, 4] = 0.0, 1.0, 1.0
            length = _address(source, target, mask, pixels, 0.0, path)
            if length < 0:  # a thin set misses nearly every pixel's very centre
                path[0, 2] = 0.0
                length = _address(source, target, mask, pixels, pixels[0] / 2, path)
            if length < 0:
                continue
            x, y = path[length, 0], path[length, 1]
            for level in range(length - 1, -1, -1):
                m = source[int(path[level, 2]) - 1]
                x, y = (
                    m[0] * x + m[1] * y + m[2] * x * y + m[3],
                    m[4] * x + m[5] * y + m[6] * x * y + m[7],
                )

            x = min(columns - 1.0, max(0.0, x * columns - 0.5))
            y = min(rows - 1.0, max(0.0, (1 - y) * rows - 0.5))
            left, upper = int(x), int(y)
            right, lower = min(left + 1, columns - 1), min(upper + 1, rows - 1)
            x, y = x - left, y - upper
            for channel in range(4):
                above = picture[upper, left, channel] * (1 - x) + picture[upper, right, channel] * x
                below = picture[lower, left, channel] * (1 - x) + picture[lower, right, channel] * x
                out[row, column, channel] = int(above * (1 - y) + below * y + 0.5)


def warped(
    picture: NDArray[np.uint8],
    source: SquareIfs,
    target: SquareIfs,
    size: tuple[int, int],
    threads: int,
) -> NDArray[np.uint8]:
    """RGBA pixels of this size. Those that are off the target's set are transparent."""
    width, height = size
    out, picture = np.zeros((height, width, 4), np.uint8), np.array(picture)
    pixels, rows = 1 / np.array([max(size), max(picture.shape[:2])]), max(1, _STRIP_PIXELS // width)

    def fill(top: int) -> None:
        path, strip = np.empty((_MAX_LEVELS, 5)), _Strip(out[top : top + rows], top, height)
        _warp(source, target, picture, pixels, path, strip)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(fill, range(0, height, rows)))
    return out
