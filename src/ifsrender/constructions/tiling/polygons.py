"""Finding the corners of tiles that are polygons.

A small picture of each tile suggests its corners. A corner of a tile is the image of a corner
under one of the maps, which makes them exact; the set equations then confirm the polygons.
"""

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.engine.survey import points_of_sets
from ifsrender.graph import Equations
from ifsrender.maps import affine
from ifsrender.systems.weights import evenly_weighted

_SIDE = 256  # cells along the side of a tile's picture
_POINTS = 2**19  # of each tile
_BENT = 3.0  # cells from a straight side
_MOST_CORNERS = 32
_MOST_SETS = 64
_PROBES = 20_000  # random points that test the set equations
_MISPLACED = 1e-3  # the part of them that may fail, as ratios are often typed to a few places
# The steps to the eight cells about one, in turn.
_AROUND = [(0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1)]


def polygons_of(equations: Equations, warm_up: int) -> list[Floats] | None:
    """The corners (count, 2) of each set, if all are polygons."""
    if equations.vertex_count > _MOST_SETS:
        return None
    samples = points_of_sets(evenly_weighted(equations), 2 * warm_up, _POINTS)
    charts = [chart for chart in map(_chart, samples) if chart is not None]
    if len(charts) < len(samples):
        return None
    rough = [_rough_corners(chart, points) for chart, points in zip(charts, samples, strict=True)]
    if not all(3 <= len(each) <= _MOST_CORNERS for each in rough):
        return None
    exact = _snapped(equations, rough, charts)
    polygons = [
        each[_real_corners(affine.apply(chart, each), 1e-2)]
        for each, chart in zip(exact, charts, strict=True)
    ]
    return polygons if _are_a_solution(equations, polygons) else None


def _chart(points: Floats) -> Floats | None:
    """An affine map to cells, in which the tile is about as wide every way; None if it is flat.

    That leaves it no sharp corner. `points` (2, count) are of the tile.
    """
    spreads, axes = np.linalg.eigh(np.cov(points))
    if not spreads[0] > 1e-12 * spreads[1]:
        return None
    linear = axes.T / np.sqrt(spreads)[:, None]
    seen = linear @ points
    scale = (_SIDE - 8) / np.ptp(seen, axis=1).max()
    return affine.from_parts(scale * linear, 4 - scale * seen.min(axis=1))


def _rough_corners(chart: Floats, points: Floats) -> Floats:
    """The corners (count, 2) that a picture of the points suggests, in the plane."""
    from scipy.ndimage import binary_closing  # slow to import

    is_lit = np.zeros((_SIDE, _SIDE), bool)
    is_lit[*(chart[:, :2] @ points + chart[:, 2:]).astype(int)] = True
    rim = _rim(binary_closing(is_lit, np.ones((3, 3))))
    corners = rim[[0, *_bends(rim, 0, len(rim) - 1)]] + 0.5
    corners = corners[_real_corners(corners, _BENT)]
    return np.linalg.solve(chart[:, :2], (corners - chart[:, 2]).T).T.astype(float)


def _rim(is_lit: NDArray[np.bool_]) -> Floats:
    """The cells (count, 2) once around the first lit cell's region, and back to that cell."""
    rim = [tuple(np.argwhere(is_lit)[0].tolist())]
    way = 0
    while len(rim) < 2 or (rim[-1] != rim[0] and len(rim) < is_lit.size):
        for heading in range(way - 2, way + 6):
            step = rim[-1][0] + _AROUND[heading % 8][0], rim[-1][1] + _AROUND[heading % 8][1]
            if is_lit[step]:
                break
        else:
            break
        rim.append(step)
        way = heading % 8
    return np.array(rim, float)


def _bends(rim: Floats, first: int, last: int) -> list[int]:
    """Where the rim bends between two of its cells, by Douglas and Peucker's simplification."""
    apart = _from_segment(rim[first : last + 1], rim[first], rim[last])
    if apart.max() <= _BENT:
        return []
    bend = first + int(apart.argmax())
    return [*_bends(rim, first, bend), bend, *_bends(rim, bend, last)]


def _from_segment(points: Floats, start: Floats, end: Floats) -> Floats:
    """The points' distances from a segment."""
    along = np.clip((points - start) @ (end - start) / (np.sum((end - start) ** 2) + 1e-300), 0, 1)
    return np.linalg.norm(points - start - along[..., None] * (end - start), axis=-1)


def _real_corners(points: Floats, bent: float) -> list[int]:
    """The numbers of the points that are at least `bent` off the line between their neighbours."""
    kept = list(range(len(points)))
    for number in range(len(points)):
        index = kept.index(number)
        before, after = points[kept[index - 1]], points[kept[(index + 1) % len(kept)]]
        if len(kept) > 2 and _from_segment(points[number], before, after) < bent:
            kept.remove(number)
    return kept


def _snapped(equations: Equations, rough: list[Floats], charts: list[Floats]) -> list[Floats]:
    """Each set's exact corners.

    Each rough corner is taken to be the nearest image of a corner. Following that back gives its
    address, and so its point.
    """
    corners = np.vstack(rough)
    owner = np.repeat(np.arange(len(rough)), list(map(len, rough)))
    edges, origins = np.nonzero(equations.source[:, None] == owner)
    images = affine.apply(equations.maps.affine[edges], corners[origins])
    chosen = []
    for corner, vertex in zip(corners, owner, strict=True):
        apart = np.linalg.norm((images - corner) @ charts[vertex][:, :2].T, axis=1)
        chosen.append(np.argmin(np.where(equations.target[edges] == vertex, apart, np.inf)))
    words, ends = equations.maps.affine[edges[chosen]], origins[chosen]
    for _ in range(16):
        words, ends = affine.compose(words, words[ends]), ends[ends]
    return [words[owner == vertex, :, 2] for vertex in range(len(rough))]


def _are_a_solution(equations: Equations, polygons: list[Floats]) -> bool:
    """Whether each polygon is covered just once by its pieces, and nothing else is."""
    for vertex, polygon in enumerate(polygons):
        _, edges = equations.edges_of(np.array([vertex]))
        pieces = [
            affine.apply(equations.maps.affine[edge], polygons[equations.source[edge]])
            for edge in edges
        ]
        every = np.vstack([polygon, *pieces])
        probes = np.random.default_rng(0).uniform(
            every.min(axis=0), every.max(axis=0), (_PROBES, 2)
        )
        inside = _holds(polygon, probes)
        layers = sum(_holds(piece, probes) for piece in pieces)
        if not np.sum(layers != inside) < _MISPLACED * inside.sum():
            return False
    return True


def _holds(polygon: Floats, points: Floats) -> Ints:
    """Whether the polygon holds each point, as 1 or 0, by the even-odd rule."""
    x, y = points.T[..., None]
    x0, y0 = polygon.T
    x1, y1 = np.roll(polygon, 1, axis=0).T
    is_left = ((x - x0) * (y1 - y0) < (y - y0) * (x1 - x0)) == (y1 > y0)
    return np.sum(((y0 > y) != (y1 > y)) & is_left, axis=1) % 2
