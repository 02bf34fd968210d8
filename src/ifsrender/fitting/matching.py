"""Moving one map until its copy of the set lies on the set, by iterated closest points.

Points are paired both ways. Each point of the copy goes with the nearest lit pixel, which keeps the
copy inside the set. Each *wanted* point of the set goes with the copy's nearest point, which keeps
the copy from shrinking away. A Gauss-Newton step then shortens all the pairs.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.fitting.ground import Ground, nearest_lit
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import fused, subroutine, summing

MAX_NORM = 0.92

_SLIDING = 0.12  # what it costs to move a point across its pair's line, as a share of along it
_WANTED_WEIGHT = 1.5  # of a pair from the set to the copy, beside one the other way
_NOISE = 0.2  # the cost that pixels alone give a true map, which is forgiven
_FLATNESS = 4e-4  # added to squared singular values, so that a flat map has an inverse
_STRAY_WEIGHT = 4.0  # of a copy's mean distance from the set, in the cost of each point it covers


class Matching(NamedTuple):
    """How hard to work on each map, and within what limits."""

    rounds: int
    points: int  # how many of the ground's points make the copy
    max_norm: float = MAX_NORM
    reach: float = 3.0  # wanted points pull from this many times the copy's own distance to the set


def matched(
    ground: Ground, maps: Floats, is_similarity: bool, wanted: Floats, matching: Matching
) -> Floats:
    """Each of these maps, moved on its own to a better place nearby.

    A row of `wanted` is x, y, and the distance within which another map already covers that point.
    """
    maps = np.array(maps, order="C")
    wanted = np.ascontiguousarray(wanted)
    pairs = np.empty((5, matching.points + len(wanted)), np.float32)
    _match(ground, maps, is_similarity, wanted, matching, pairs, np.empty((6, 7)))
    return maps


def costs_of(ground: Ground, maps: Floats, points: Floats, copy_size: int) -> NDArray[np.float32]:
    """For each map and point, how badly the map accounts for the point, in pixels.

    That is the point's distance from the map's copy, plus how far the copy strays from the set. As
    in the collage theorem, it is divided by 1 − norm, or maps near the identity would fit anything.
    """
    costs = np.empty((len(maps), len(points)), np.float32)
    _measure(ground, np.ascontiguousarray(maps), np.ascontiguousarray(points), copy_size, costs)
    return costs


@kernel
def _match(  # noqa: PLR0917
    ground: Ground,
    maps: Floats,
    is_similarity: bool,
    wanted: Floats,
    matching: Matching,
    pairs: NDArray[np.float32],
    equations: Floats,
) -> None:
    """Move each of the maps in place. `pairs` and `equations` are room to work in."""
    nearest, points, slack = ground.nearest, ground.points, ground.slack
    centre_x, centre_y = ground.centre[0], ground.centre[1]
    count = min(matching.points, len(points))
    for index in range(len(maps)):
        each = _about_centre(maps, index, centre_x, centre_y)
        handedness = 1.0 if each[0] * each[4] >= each[1] * each[3] else -1.0
        for _ in range(matching.rounds):
            a, b, e, c, d, f = each

            # From the copy to the set.
            stray = 0.0
            for point in range(count):
                u, v = points[point, 0] - centre_x, points[point, 1] - centre_y
                x, y = a * u + b * v + e, c * u + d * v + f
                lit_x, lit_y = nearest_lit(nearest, x, y)
                stray += max(sqrt(np.float32((lit_x - x) ** 2 + (lit_y - y) ** 2)) - slack, 0.0)
                _put_pair(pairs, point, u, v, lit_x - x, lit_y - y, 1.0)

            # From the set to the copy.
            reach = matching.reach * (stray / count + 0.3)
            inverse, pair_count = _inverse(each), count
            for point in range(len(wanted)):
                x, y = wanted[point, 0], wanted[point, 1]
                u, v, dx, dy = _from_copy(nearest, each, inverse, centre_x, centre_y, x, y)
                _put_pair(pairs, pair_count, u, v, dx, dy, _WANTED_WEIGHT)
                pair_count += dx * dx + dy * dy < (min(reach, wanted[point, 2]) + slack) ** 2

            # Step, and keep the map a contraction.
            _sum_pairs(pairs, pair_count, np.float32(slack), equations)
            _solve(equations, handedness if is_similarity else 0.0)
            a, b, e = a + equations[0, 6], b + equations[1, 6], e + equations[2, 6]
            c, d, f = c + equations[3, 6], d + equations[4, 6], f + equations[5, 6]
            if is_similarity:
                a, c = (a + handedness * d) / 2, (c - handedness * b) / 2
                b, d = -handedness * c, handedness * a
            shrink = min(1.0, matching.max_norm / _norm(a, b, c, d))
            each = a * shrink, b * shrink, e, c * shrink, d * shrink, f

        a, b, e, c, d, f = each
        maps[index, 0, 0], maps[index, 0, 1] = a, b
        maps[index, 1, 0], maps[index, 1, 1] = c, d
        maps[index, 0, 2] = e - a * centre_x - b * centre_y
        maps[index, 1, 2] = f - c * centre_x - d * centre_y


@kernel
def _measure(
    ground: Ground, maps: Floats, targets: Floats, copy_size: int, costs: NDArray[np.float32]
) -> None:
    """Fill `costs`, as `costs_of` gives them."""
    nearest, points, slack = ground.nearest, ground.points, ground.slack
    centre_x, centre_y = ground.centre[0], ground.centre[1]
    count = min(copy_size, len(points))
    for index in range(len(maps)):
        each = _about_centre(maps, index, centre_x, centre_y)
        a, b, e, c, d, f = each
        stray = 0.0
        for point in range(count):
            u, v = points[point, 0] - centre_x, points[point, 1] - centre_y
            x, y = a * u + b * v + e, c * u + d * v + f
            lit_x, lit_y = nearest_lit(nearest, x, y)
            stray += max(sqrt((lit_x - x) ** 2 + (lit_y - y) ** 2) - slack, 0.0)
        stray = max(stray * _STRAY_WEIGHT / count - _NOISE, 0.0)
        growth = 0.5 / min(max(1 - _norm(a, b, c, d), 0.01), 0.5)
        inverse = _inverse(each)
        for point in range(len(targets)):
            x, y = targets[point, 0], targets[point, 1]
            _, _, dx, dy = _from_copy(nearest, each, inverse, centre_x, centre_y, x, y)
            gap = max(sqrt(dx * dx + dy * dy) - slack - _NOISE, 0.0)
            costs[index, point] = growth * (stray + gap)


# (a, b, e, c, d, f) takes the point at (u, v) from the centre to (a u + b v + e, c u + d v + f).
_Centred = tuple[float, float, float, float, float, float]
# Weighted sums of u, v, 1, u², u v and v².
_Moments = tuple[np.float32, np.float32, np.float32, np.float32, np.float32, np.float32]
_Matrix = tuple[float, float, float, float]


@fused
def _about_centre(maps: Floats, index: int, x: float, y: float) -> _Centred:
    a, b, c, d = maps[index, 0, 0], maps[index, 0, 1], maps[index, 1, 0], maps[index, 1, 1]
    return a, b, a * x + b * y + maps[index, 0, 2], c, d, c * x + d * y + maps[index, 1, 2]


@fused
def _norm(a: float, b: float, c: float, d: float) -> float:
    return (sqrt((a + d) ** 2 + (b - c) ** 2) + sqrt((a - d) ** 2 + (b + c) ** 2)) / 2


@fused
def _inverse(each: _Centred) -> _Matrix:
    """(AᵀA + εI)⁻¹Aᵀ, where ε is next to nothing unless the matrix A is nearly flat."""
    a, b, _, c, d, _ = each
    is_flat = abs(a * d - b * c) < 0.04 * _norm(a, b, c, d)
    padding = _FLATNESS if is_flat else 1e-9
    p, q, r = a * a + c * c + padding, a * b + c * d, b * b + d * d + padding
    k = 1 / (p * r - q * q)
    return k * (r * a - q * b), k * (r * c - q * d), k * (p * b - q * a), k * (p * d - q * c)


@fused
def _from_copy(  # noqa: PLR0917
    nearest: NDArray[np.int16],
    each: _Centred,
    inverse: _Matrix,
    centre_x: float,
    centre_y: float,
    x: float,
    y: float,
) -> tuple[float, float, float, float]:
    """The set's point (u, v) whose image is about nearest to (x, y), and the way from there."""
    a, b, e, c, d, f = each
    x, y = x - e, y - f
    u, v = inverse[0] * x + inverse[1] * y, inverse[2] * x + inverse[3] * y
    u, v = nearest_lit(nearest, u + centre_x, v + centre_y)
    u, v = u - centre_x, v - centre_y
    return u, v, x - a * u - b * v, y - c * u - d * v


@fused
def _put_pair(  # noqa: PLR0917
    pairs: NDArray[np.float32], index: int, u: float, v: float, dx: float, dy: float, weight: float
) -> None:
    """Ask that the image of (u, v) move by (dx, dy)."""
    pairs[0, index], pairs[1, index], pairs[2, index], pairs[3, index] = u, v, dx, dy
    pairs[4, index] = weight


@summing
def _sum_pairs(
    pairs: NDArray[np.float32], count: int, slack: np.float32, equations: Floats
) -> None:
    """Fill in the normal equations for a step in a, b, e, c, d and f.

    Far pairs weigh less, and those within the slack only steady the step.
    """
    zero, half, one = np.float32(0), np.float32(0.5), np.float32(1)
    of_xx = of_xy = of_yy = (zero, zero, zero, zero, zero, zero)
    of_x = of_y = (zero, zero, zero, zero, zero, zero)
    for index in range(count):
        u, v, dx, dy = pairs[0, index], pairs[1, index], pairs[2, index], pairs[3, index]
        squared = dx * dx + dy * dy
        distance = np.sqrt(squared)
        weight = pairs[4, index] / (distance + one)
        along = weight / squared if distance > slack else zero
        across = weight * np.float32(_SLIDING)
        pull = along * distance * (distance - slack * half) + across
        of_xx = _plus_moments(of_xx, along * dx * dx + across, u, v)
        of_xy = _plus_moments(of_xy, along * dx * dy, u, v)
        of_yy = _plus_moments(of_yy, along * dy * dy + across, u, v)
        of_x = _plus_moments(of_x, pull * dx, u, v)
        of_y = _plus_moments(of_y, pull * dy, u, v)
    for row, column, sums in ((0, 0, of_xx), (0, 3, of_xy), (3, 3, of_yy)):
        for place, moment in enumerate((3, 4, 0, 4, 5, 1, 0, 1, 2)):
            equations[row + place // 3, column + place % 3] = sums[moment]
    for term in range(3):
        equations[term, 6], equations[term + 3, 6] = of_x[term], of_y[term]


@summing
def _plus_moments(sums: _Moments, weight: np.float32, u: np.float32, v: np.float32) -> _Moments:
    x, y = weight * u, weight * v
    return (
        sums[0] + x,
        sums[1] + y,
        sums[2] + weight,
        sums[3] + x * u,
        sums[4] + x * v,
        sums[5] + y * v,
    )


@subroutine
def _solve(equations: Floats, handedness: float) -> None:
    """Leave the step in the last column. A handedness of ±1 holds it to such similarities."""
    if handedness != 0:
        # Stiff springs hold a to ±d, and b to ∓c.
        stiffness = 1e3 * (equations[0, 0] + equations[1, 1])
        for i in (0, 1, 3, 4):
            equations[i, i] += stiffness
        equations[0, 4] -= handedness * stiffness
        equations[1, 3] += handedness * stiffness

    # Gaussian elimination, on the upper triangle of a symmetric matrix.
    for i in range(6):
        equations[i, i] += 1e-3
        for j in range(i + 1, 6):
            factor = equations[i, j] / equations[i, i]
            for k in range(j, 7):
                equations[j, k] -= factor * equations[i, k]
    for i in range(5, -1, -1):
        for j in range(i + 1, 6):
            equations[i, 6] -= equations[i, j] * equations[j, 6]
        equations[i, 6] /= equations[i, i]
