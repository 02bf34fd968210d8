"""Judging maps by their attractor, and moving them all at once to bring it nearer to the mask."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.fitting.ground import Ground, Mask
from ifsrender.fitting.likeness import Drawing, Likeness, compared, drawn
from ifsrender.fitting.matching import MAX_NORM
from ifsrender.jit.compiler import kernel
from ifsrender.maps import affine
from ifsrender.stopping import check_stop

Flags = NDArray[np.bool_]

_FINE_WEIGHT = 0.1  # of pixels that differ at all, beside those that are over a pixel out
_FAR_WEIGHT = 10.0  # of pixels that are missed by far: a thin stem has few, and is worth a map
_MOST_FAR = 0.02  # that they may count for, so that rough fits are ranked by their scores
_PAIRS = 1000  # each way, in one step


class Fit(NamedTuple):
    """Maps in the mask's pixels, as an array (count, 2, 3), and how well their attractor fits."""

    maps: Floats
    is_similarity: Flags
    likeness: Likeness
    mismatch: float = 0.0  # 1 − score, and more for pixels that differ at all, or by far


def judged(mask: Mask, maps: Floats, is_similarity: Flags) -> Fit:
    """The fit of these maps as they are."""
    return _judged(mask, maps, is_similarity)[0]


def improved(mask: Mask, ground: Ground, fit: Fit, steps: int) -> Fit:
    """A fit that is no worse, by up to so many Levenberg-Marquardt steps on the attractor."""
    basis = _basis(fit)
    drawing = drawn(mask.shape, fit.maps)
    limits = np.maximum(affine.norm(fit.maps), MAX_NORM)
    damping, failures, equations = 0.02, 0, None
    for _ in range(steps):
        check_stop()
        if equations is None:
            equations = _equations(mask, ground, fit.maps, drawing, basis)
        matrix, pull = equations
        step = np.linalg.solve(matrix + np.diag(damping * np.diag(matrix) + 1e-3), pull)
        change = (basis @ step).reshape(-1, 2, 3)
        change[:, :, 2] -= change[:, :, :2] @ ground.centre
        maps = shrunk(fit.maps + change, limits, ground.centre)
        moved, moved_drawing = _judged(mask, maps, fit.is_similarity)
        if moved.mismatch < fit.mismatch:
            fit, drawing, equations = moved, moved_drawing, None
            damping, failures = damping / 3, 0
        else:
            damping, failures = max(damping * 8, 0.3), failures + 1
            if failures == 3:
                break
    return fit


def shrunk(maps: Floats, limits: Floats | float, centre: Floats) -> Floats:
    """The maps, with any whose norm is over its limit scaled down about the image of the centre."""
    excess = 1 - limits / np.maximum(affine.norm(maps), limits)
    change = maps[:, :, :2] * excess[:, None, None]
    return maps - np.dstack([change, -change @ centre])


def nearest_similarities(maps: Floats, centre: Floats) -> Floats:
    """The similarities nearest to these maps that take the centre to the same places."""
    (a, b), (c, d) = np.moveaxis(maps[:, :, :2], 0, -1)
    handedness = np.where(a * d >= b * c, 1, -1)
    a, c = (a + handedness * d) / 2, (c - handedness * b) / 2
    linear = np.moveaxis(np.array([[a, -handedness * c], [c, handedness * a]]), -1, 0)
    return np.dstack([linear, maps[:, :, 2] + (maps[:, :, :2] - linear) @ centre])


def are_similarities(maps: Floats) -> Flags:
    """Whether each map is a similarity, but for rounding."""
    return np.asarray(abs(nearest_similarities(maps, np.zeros(2)) - maps).max(axis=(1, 2)) < 1e-6)


def _judged(mask: Mask, maps: Floats, is_similarity: Flags) -> tuple[Fit, Drawing]:
    drawing = drawn(mask.shape, maps)
    likeness, differing, far = compared(mask, drawing)
    mismatch = 1 - likeness.score + _FINE_WEIGHT * differing + min(_FAR_WEIGHT * far, _MOST_FAR)
    return Fit(maps, is_similarity, likeness, mismatch), drawing


def _basis(fit: Fit) -> Floats:
    """A column for each way in which the maps' entries may change."""
    blocks = []
    for index in range(len(fit.maps)):
        ways = np.eye(6)
        if fit.is_similarity[index]:
            hand = 1 if np.linalg.det(fit.maps[index, :, :2]) >= 0 else -1
            ways = np.array([ways[0] + hand * ways[4], ways[3] - hand * ways[1], ways[2], ways[5]])
        block = np.zeros((fit.maps.size, len(ways)))
        block[6 * index : 6 * index + 6] = ways.T
        blocks.append(block)
    return np.hstack(blocks)


def _equations(
    mask: Mask, ground: Ground, maps: Floats, drawing: Drawing, basis: Floats
) -> tuple[Floats, Floats]:
    """The normal equations that bring each pixel lit in one picture only to the other picture."""
    target, attractor = drawing.framed(mask), drawing.owners >= 0
    width = target.shape[1]
    strays, misses = np.flatnonzero(attractor & ~target), np.flatnonzero(target & ~attractor)
    stride = max(len(strays), len(misses)) // _PAIRS + 1
    strays, misses = strays[::stride], misses[::stride]

    # Pair points of the attractor with the lit pixels that they should be in.
    straying = drawing.owners.ravel()[strays]
    columns, rows = np.clip(drawing.points[straying], 0, np.array(mask.shape[::-1]) - 1).T
    homes = ground.nearest[rows.astype(int), columns.astype(int), ::-1]
    missed = np.column_stack([misses % width, misses // width])
    nearby = np.empty(len(missed), np.int64)
    _find_owners(drawing.owners, missed, nearby)
    sources = np.concatenate([straying, nearby[nearby >= 0]])
    goals = np.concatenate([homes, missed[nearby >= 0] - drawing.margin]) + 0.5

    # Ask each to move just into its pixel.
    ways = goals - drawing.points[sources]
    distances = np.maximum(np.hypot(*ways.T), 1e-9)
    slopes = np.zeros((len(sources), len(maps), 2, 3))
    directions = np.ascontiguousarray(ways / distances[:, None])
    _add_slopes(maps, ground.centre, drawing.points, drawing.origins, sources, directions, slopes)
    rates = slopes.reshape(len(sources), maps.size) @ basis
    weighted = rates / (1 + distances[:, None] / 2)
    return weighted.T @ rates, weighted.T @ (distances - 0.4)


@kernel
def _find_owners(owners: NDArray[np.int32], pixels: Ints, found: Ints) -> None:
    """For each column and row, a point of the drawing that is about the nearest, or −1 if far."""
    for index in range(len(pixels)):
        column, row = pixels[index, 0], pixels[index, 1]
        found[index], least, radius = -1, 1 << 30, 1
        while found[index] < 0 and radius <= 32:
            step = radius // 8 + 1
            for y in range(max(row - radius, 0), min(row + radius + 1, owners.shape[0]), step):
                right = min(column + radius + 1, owners.shape[1])
                for x in range(max(column - radius, 0), right, step):
                    squared = (x - column) ** 2 + (y - row) ** 2
                    if owners[y, x] >= 0 and squared < least:
                        found[index], least = owners[y, x], squared
            radius *= 2


@kernel
def _add_slopes(  # noqa: PLR0917
    maps: Floats,
    centre: Floats,
    points: NDArray[np.float32],
    origins: NDArray[np.int32],
    sources: Ints,
    directions: Floats,
    slopes: Floats,
) -> None:
    """How fast each source moves in its direction with each map's entries, taken about the centre.

    This is the chain rule, back along the point's address until the rest hardly matters.
    """
    for pair in range(len(sources)):
        point, x, y = sources[pair], directions[pair, 0], directions[pair, 1]
        for _ in range(60):
            point, index = origins[point, 0], origins[point, 1]
            terms = (points[point, 0] - centre[0], points[point, 1] - centre[1], 1.0)
            for term in range(3):
                slopes[pair, index, 0, term] += x * terms[term]
                slopes[pair, index, 1, term] += y * terms[term]
            x, y = (
                x * maps[index, 0, 0] + y * maps[index, 1, 0],
                x * maps[index, 0, 1] + y * maps[index, 1, 1],
            )
            if x * x + y * y < 1e-4:
                break
