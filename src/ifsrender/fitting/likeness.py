"""How like a mask the attractor of some maps is, by drawing it in the mask's own pixels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.fitting.ground import Mask
from ifsrender.jit.compiler import kernel
from ifsrender.maps import affine

_CELLS = 2  # along a pixel's side


class Likeness(NamedTuple):
    """Shares of pixels. One is near a picture if that lights it, or any of the eight around it."""

    covered: float  # of the mask's pixels, those near the attractor
    outside: float  # of the attractor's pixels, those not near the mask
    score: float  # the harmonic mean of `covered` and 1 − `outside`


class Drawing(NamedTuple):
    """Points of an attractor, each the image of an earlier one, or else a fixed point."""

    points: NDArray[np.float32]  # x and y
    origins: NDArray[np.int32]  # for each point, the one it is an image of, and by which map
    owners: NDArray[np.int32]  # for each pixel of the frame and its margin, a point in it, or −1
    margin: int
    lost: int  # the count of images that fell beyond the margin

    def framed(self, mask: Mask) -> Mask:
        """The mask with the drawing's margin, so that its pixels line up with `owners`."""
        return np.pad(mask, self.margin)


def likeness(mask: Mask, maps: Floats) -> Likeness:
    """Compare the attractor of these contractions with the mask."""
    return compared(mask, drawn(mask.shape, maps))[0]


def drawn(shape: tuple[int, ...], maps: Floats) -> Drawing:
    """The attractor, in a frame of this shape.

    Starting from the fixed points, every map is applied to the first point that reaches each
    quarter of a pixel. Unlike the chaos game this needs no weights, and leaves no part faint.
    """
    maps = np.ascontiguousarray(maps, np.float64)
    margin = max(shape) // 8 + 2
    height, width = shape[0] + 2 * margin, shape[1] + 2 * margin
    is_seen = np.zeros((_CELLS * height, _CELLS * width), np.bool_)
    points = np.empty((is_seen.size + len(maps) + 1, 2), np.float32)
    origins = np.empty(points.shape, np.int32)
    owners = np.full((height, width), -1, np.int32)
    points[: len(maps)] = affine.fixed_points(maps)
    origins[: len(maps)] = np.arange(len(maps))[:, None]
    count, lost = _flood(maps, margin, is_seen, points, origins, owners)
    return Drawing(points[:count], origins[:count], owners, margin, lost)


def likeness_of(target: Mask, attractor: Mask, lost: int) -> Likeness:
    """Compare two masks of one shape. `lost` more of the attractor's pixels lie beyond them."""
    target_size = max(int(np.count_nonzero(target)), 1)
    attractor_size = max(int(np.count_nonzero(attractor)) + lost, 1)
    covered = float(np.count_nonzero(target & widened(attractor)) / target_size)
    inside = float(np.count_nonzero(attractor & widened(target)) / attractor_size)
    score = 2 * covered * inside / (covered + inside) if covered else 0.0
    return Likeness(covered, 1 - inside, score)


def compared(mask: Mask, drawing: Drawing) -> tuple[Likeness, float, float]:
    """The likeness, and two other measures of the difference.

    These are the share of both pictures' pixels that only one has, and the share of the mask's that
    are over two pixels from the attractor.
    """
    target, attractor, lost = drawing.framed(mask), drawing.owners >= 0, drawing.lost // _CELLS**2
    in_all = max(int(np.count_nonzero(target) + np.count_nonzero(attractor)) + lost, 1)
    shared = 2 * np.count_nonzero(target & attractor) / in_all
    far = np.count_nonzero(target & ~widened(widened(attractor))) / np.count_nonzero(target)
    return likeness_of(target, attractor, lost), float(1 - shared), float(far)


def widened(mask: Mask) -> Mask:
    """The mask with the eight pixels around each of its own."""
    tall = mask.copy()
    tall[1:] |= mask[:-1]
    tall[:-1] |= mask[1:]
    wide = tall.copy()
    wide[:, 1:] |= tall[:, :-1]
    wide[:, :-1] |= tall[:, 1:]
    return wide


@kernel
def _flood(
    maps: Floats,
    margin: int,
    is_seen: Mask,
    points: NDArray[np.float32],
    origins: NDArray[np.int32],
    owners: NDArray[np.int32],
) -> tuple[int, int]:
    """Add to the fixed points, breadth first. Give the count of points, and of those lost."""
    count, lost, first = len(maps), 0, 0
    height, width = is_seen.shape
    while first < count:
        last = count
        for index in range(len(maps)):
            a, b, e = maps[index, 0, 0], maps[index, 0, 1], maps[index, 0, 2]
            c, d, f = maps[index, 1, 0], maps[index, 1, 1], maps[index, 1, 2]
            for parent in range(np.uint64(first), np.uint64(last)):
                u, v = points[parent, 0], points[parent, 1]
                x, y = a * u + b * v + e, c * u + d * v + f
                across, down = (x + margin) * _CELLS, (y + margin) * _CELLS
                if not (0 <= across < width and 0 <= down < height):
                    lost += 1
                    continue
                # The point is always written, and kept if it is new: a branch would be slower.
                row, column, place = np.uint32(down), np.uint32(across), np.uint64(count)
                points[place, 0], points[place, 1] = x, y
                origins[place, 0], origins[place, 1] = parent, index
                count += not is_seen[row, column]
                is_seen[row, column] = True
        first = last
    for point in range(len(maps), count):
        x, y = points[point, 0] + margin, points[point, 1] + margin
        owners[min(int(y), owners.shape[0] - 1), min(int(x), owners.shape[1] - 1)] = point
    return count, lost
