"""Fractal interpolation (Barnsley and Vince, "Developments in fractal geometry", section 11)."""

from collections.abc import Sequence
from itertools import cycle, pairwise

from ifsrender.scene.maps import Map
from ifsrender.scene.systems.interpolation import Interpolation
from ifsrender.systems.definition import Definition, plain_ifs, written_maps
from ifsrender.systems.types.superifs import of_members


def define(system: Interpolation) -> Definition:
    lists = [
        list(written_maps(path, _through(system.points, scales)))
        for path, scales in system.scale_lists.items()
    ]
    if not system.members:
        return plain_ifs(lists[0], system.probabilities)
    return of_members(system, lists, [each.weight for each in system.members], system.probabilities)


def _through(points: Sequence[tuple[float, float]], scales: Sequence[float]) -> list[Map]:
    """Shears that take the first and last point to the ends of each interval."""
    (x0, y0), (x1, y1) = points[0], points[-1]
    maps = []
    for ((left, start), (right, end)), scale in zip(pairwise(points), cycle(scales)):
        a, c = (right - left) / (x1 - x0), (end - start - scale * (y1 - y0)) / (x1 - x0)
        coefficients = a, 0.0, c, scale, left - a * x0, start - c * x0 - scale * y0
        maps.append(Map.model_construct(coefficients=coefficients))
    return maps
