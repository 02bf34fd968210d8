"""Condensation sets: A = C ∪ f(A) ∪ g(A) ∪ … (Barnsley, "Fractals Everywhere").

A point, a segment and a triangle are attractors themselves. So C is a union of copies of three
further sets, and all that works for set equations works for it.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import KeyPath, Problem, SceneError
from ifsrender.maps import affine
from ifsrender.maps.maps import joined
from ifsrender.scene.constructions import Condensed, Shape
from ifsrender.scene.maps import Map
from ifsrender.systems.definition import (
    Definition,
    WrittenMap,
    equations_of,
    geometry_of,
)

_USUAL_WEIGHT = 1 / 9  # beside maps whose weights sum to 1
# The fixed points of each simplex's halving maps, and their signs.
_SIMPLICES: dict[int, list[tuple[tuple[float, ...], int]]] = {
    1: [((0, 0, 0), 1)],
    2: [((0, 0, 0), 1), ((1, 0, 0), 1)],
    3: [((0, 0, 0), 1), ((1, 0, 0), 1), ((0, 1, 0), 1), ((1 / 3, 1 / 3, 0), -1)],
}


def with_condensation(plain: Definition, shapes: Sequence[Condensed]) -> Definition:
    """The definition of one set, with the shapes as further pieces of it.

    Each kind of simplex that they use becomes a vertex, after the set's maps.
    """
    dimension = max(len(point) for shape in shapes for point in _points(shape))
    dimension = max(dimension, plain.equations.maps.dimension)
    maps = plain.equations.maps
    if maps.dimension != dimension:
        maps = geometry_of({each.path: each.map for each in plain.written}, dimension)

    # The palette starts at the shapes, and goes on over the maps.
    positions = np.linspace(0, 1, len(maps) + 1)[1:].tolist()
    written = []
    for each, position in zip(plain.written, positions, strict=True):
        if each.map.color is None:
            each = each._replace(map=each.map.model_copy(update={"color": position}))
        written.append(each)

    # Cut each shape into simplices, which share its weight by their size.
    given = plain.given_weights()
    usual = _USUAL_WEIGHT * (len(given) if np.isnan(given).any() else given.sum()) / len(shapes)
    is_weighed = plain.rule != "auto" or not maps.is_affine or not np.isnan(given).any()
    parts: list[tuple[KeyPath, Floats, dict[str, Any]]] = []
    for number, shape in enumerate(shapes):
        path = "system", "condensation", number
        simplices = _simplices(shape, path, dimension)
        sizes = np.array([_size(each) for each in simplices])
        weights = (shape.weight or usual) * sizes / sizes.sum()
        for corners, weight in zip(simplices, weights.tolist(), strict=True):
            keys = {"weight": weight if is_weighed else None, "color": shape.color or 0.0}
            parts.append((path, corners, keys))

    # Add a map onto each of those, and then the halving maps that make each kind of simplex.
    kinds = sorted({len(corners) for _, corners, _ in parts})
    added = [_written(path, _onto(corners), **keys) for path, corners, keys in parts]
    sources = [0] * len(maps) + [1 + kinds.index(len(corners)) for _, corners, _ in parts]
    counts = [len(sources), *(len(_SIMPLICES[kind]) for kind in kinds)]
    for vertex, kind in enumerate(kinds, 1):
        for center, sign in _SIMPLICES[kind]:
            halving = affine.about(
                sign * np.eye(dimension) / 2, center[:dimension], np.zeros(dimension)
            )
            added.append(_written(("system", "condensation"), halving, weight=1.0, color=0.0))
            sources.append(vertex)
    equations = equations_of(
        joined([maps, *(each.map.geometry() for each in added)]), counts, sources
    )
    return replace(plain, equations=equations, written=written + added, condensed=len(added))


def _written(path: KeyPath, map_: Floats, **keys: Any) -> WrittenMap:
    """An affine map as if the scene had it at `path`, with these further keys."""
    coefficients = (*map_[:, :-1].ravel().tolist(), *map_[:, -1].tolist())
    return WrittenMap(path, Map.model_construct(coefficients=coefficients, mix=1.0, **keys), 0)


def _points(shape: Shape) -> list[tuple[float, ...]]:
    return shape.points or shape.line or shape.polygon or []


def _simplices(shape: Shape, path: KeyPath, dimension: int) -> list[Floats]:
    """The corners of each point, segment or triangle."""
    points = np.array([(*point, 0.0)[:dimension] for point in _points(shape)])
    if shape.points:
        return list(points[:, None])
    parts = list(map(np.array, pairwise(points))) if shape.line else _triangles(points, path)
    if not (parts := [each for each in parts if _size(each)]):
        raise SceneError(
            Problem(path, f"has no {'length' if shape.line else 'area'}; move its points apart")
        )
    return parts


def _size(corners: Floats) -> float:
    """A segment's length, or twice a triangle's area; 1 for a point."""
    sides = corners[1:] - corners[0]
    return float(np.sqrt(max(np.linalg.det(sides @ sides.T), 0)))


def _onto(corners: Floats) -> Floats:
    """The affine map from the standard simplex onto these corners.

    It is a similarity if it can be: then Möbius maps still compose with it.
    """
    sides = (corners[1:] - corners[0]).T
    dimension = corners.shape[1]
    across = (
        np.linalg.qr(sides, "complete").Q[:, sides.shape[1] :] if sides.size else np.eye(dimension)
    )
    scale = _size(corners) ** (1 / max(sides.shape[1], 1))
    return affine.from_parts(np.hstack([sides, scale * across]), corners[0])


def _triangles(points: Floats, path: KeyPath) -> list[Floats]:
    """The polygon's triangles: its ears are cut off, as seen in the plane that fits it best."""
    offsets = points - points.mean(axis=0)
    spots = offsets @ np.linalg.svd(offsets).Vh[:2].T @ [1, 1j]
    area = np.sum(spots.conj() * np.roll(spots, -1)).imag
    tiny = 1e-12 * np.abs(spots).max() ** 2
    if not area > 0:
        spots = spots.conj()  # so that it runs anticlockwise

    # An ear is a corner that is straight, or is convex and has no other corner in its triangle.
    left = list(range(len(points)))
    ears = []
    while len(left) > 2:
        for ear in zip(np.roll(left, 1), left, np.roll(left, -1), strict=True):
            a, b, c = spots[list(ear)]
            others = spots[left][~np.isin(spots[left], [a, b, c])]
            is_in = [
                ((others - p) * np.conj(q - p)).imag >= -tiny for p, q in pairwise([a, b, c, a])
            ]
            bend = ((c - b) * np.conj(b - a)).imag
            if abs(bend) <= tiny or (bend > 0 and not np.all(is_in, axis=0).any()):
                break
        else:
            raise SceneError(Problem(path, "crosses itself; give it as several polygons"))
        if bend > tiny:
            ears.append(points[list(ear)])
        left.remove(ear[1])
    return ears
