"""Noticing that the shown sets lie on one line."""

import numpy as np

from ifsrender.engine.survey import finite, points_all_about
from ifsrender.engine.tree import FAR
from ifsrender.graph import Graph
from ifsrender.maps import affine

_STRAIGHT = 1e-7  # of the sets' size
_LONGEST_WARM_UP = 2**12
_FEW_MAPS, _CLEARLY_BENT = 8, 1e-4


def direction_of_line(graph: Graph) -> float | None:
    """The line's angle from the x-axis, from −90 to 90 degrees; or None if there is no one line."""
    equations = graph.equations
    if equations.maps.dimension != 2 or not graph.projection.is_affine:
        return None
    if equations.maps.is_affine and _has_a_triangle(graph):
        return None
    warm_up = min(2 * graph.warm_up + 64, _LONGEST_WARM_UP)
    shown = [0] if graph.variability else [each.vertex for each in graph.shown]
    count = 2 * int(equations.degree.max()) * equations.vertex_count
    points = points_all_about(graph, count, warm_up)[shown]
    with np.errstate(all="ignore"):
        x, y = finite(np.hstack(list(points)))
        if not len(x):
            return None

        # Take the direction from the first point to one that is far from it, but no outlier.
        offsets = x - x[0] + 1j * (y - y[0])
        by_length = offsets[np.argsort(np.abs(offsets))]
        typical = by_length[len(by_length) * 9 // 10]
        if not 1e-9 * abs(x[0] + 1j * y[0]) + 1e-30 < abs(typical) < FAR / 10:
            return None
        rotated = offsets / typical
        if not np.all(np.abs(rotated.imag) < _STRAIGHT * (1 + np.abs(rotated))):
            return None

    # Squaring makes opposite directions one, and adding 0.0 turns −0 into 0.
    return round(float(np.degrees(np.angle(typical**2))) / 2, 5) + 0.0


def _has_a_triangle(graph: Graph) -> bool:
    """Whether the images of a few fixed points of a plain IFS rule a line out."""
    if graph.equations.vertex_count > 1:
        return False
    maps = graph.equations.maps.affine[:_FEW_MAPS]
    shrinking = maps[affine.norm(maps) < 0.999]  # only their fixed points are surely on the set
    if len(maps) < 2 or not len(shrinking):
        return False
    fixed = np.linalg.solve(np.eye(2) - shrinking[..., :2], shrinking[..., 2:])[..., 0]
    points = affine.apply(maps[:, None], fixed.astype(float)).reshape(-1, 2)
    longest, shortest = np.linalg.svd(points - points[0], compute_uv=False)[[0, -1]]
    return bool(shortest > _CLEARLY_BENT * (longest + np.abs(points).max()))
