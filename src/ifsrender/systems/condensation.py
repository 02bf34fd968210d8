"""Condensation sets: A = C ∪ f(A) ∪ g(A) ∪ … (Barnsley, "Fractals Everywhere").

A point, a segment and a triangle are attractors themselves. So C is a union of copies of three
further sets, and all that works for set equations works for it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import KeyPath, Problem, SceneError
from ifsrender.maps import affine
from ifsrender.maps.maps import Maps, joined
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


class Holder(NamedTuple):
    """A set that has a condensation set, which may be empty."""

    maps: list[WrittenMap]  # its others
    shapes: dict[KeyPath, Condensed]  # by their paths in the scene


class WithShapes(NamedTuple):
    """Written maps, followed by those that make the sets' condensation sets."""

    written: list[WrittenMap]
    maps: Maps
    target: list[int]  # of each map: its holder's number, or the number of a simplex after those
    source: list[int]  # of each map: that simplex's number, or 0 for a holder's own maps


def with_condensation(plain: Definition, shapes: Sequence[Condensed]) -> Definition:
    """The definition of one set, with the shapes as further pieces of it."""
    by_path: dict[KeyPath, Condensed] = {
        ("system", "condensation", number): shape for number, shape in enumerate(shapes)
    }
    holder = Holder(plain.written, by_path)
    written, maps, target, source = with_shapes([holder], plain.equations.maps, plain.rule)
    equations = equations_of(maps, np.bincount(target).tolist(), source)
    added = len(written) - len(plain.written)
    return replace(plain, equations=equations, written=written, condensed=added)


def with_shapes(holders: list[Holder], maps: Maps, rule: str) -> WithShapes:
    """The holders' `maps`, and further ones for their shapes. `rule` is that for weights.

    Each kind of simplex that the shapes use becomes a set of its own.
    """
    written = [each for holder in holders for each in holder.maps]
    target = [number for number, holder in enumerate(holders) for _ in holder.maps]
    source = [0] * len(written)
    shapes = [shape for holder in holders for shape in holder.shapes.values()]
    if not shapes:
        return WithShapes(written, maps, target, source)
    dimension = max(maps.dimension, *(len(point) for shape in shapes for point in _points(shape)))
    if maps.dimension != dimension:
        maps = geometry_of({each.path: each.map for each in written}, dimension)

    # The palette starts at the shapes, and goes on over the maps.
    for number, position in enumerate(np.linspace(0, 1, len(maps) + 1)[1:].tolist()):
        if (each := written[number]).map.color is None:
            written[number] = each._replace(map=each.map.model_copy(update={"color": position}))

    # Add a map onto each simplex of each shape.
    is_even = rule == "auto" and maps.is_affine
    parts = [list(_parts(holder, dimension, is_even)) for holder in holders]
    kinds = sorted({len(corners) for own in parts for _, corners, _ in own})
    for number, own in enumerate(parts):
        for path, corners, keys in own:
            written.append(_written(path, _onto(corners), **keys))
            target.append(number)
            source.append(len(holders) + kinds.index(len(corners)))

    # Add the halving maps that make each kind of simplex.
    for vertex, kind in enumerate(kinds, len(holders)):
        for center, sign in _SIMPLICES[kind]:
            halving = affine.about(
                sign * np.eye(dimension) / 2, center[:dimension], np.zeros(dimension)
            )
            written.append(_written(("system", "condensation"), halving, weight=1.0, color=0.0))
            target.append(vertex)
            source.append(vertex)
    maps = joined([maps, *(each.map.geometry() for each in written[len(maps) :])])
    return WithShapes(written, maps, target, source)


def _parts(
    holder: Holder, dimension: int, is_even: bool
) -> Iterator[tuple[KeyPath, Floats, dict[str, Any]]]:
    """Each shape's simplices, which share its weight by their size: path, corners and map's keys.

    With `is_even`, weights that are not given are left to theory.
    """
    given = np.array([each.map.weight for each in holder.maps], float)
    total = (len(given) if np.isnan(given).any() else given.sum()) or 1.0
    weights_given = [*~np.isnan(given), *(shape.weight for shape in holder.shapes.values())]
    is_weighed = not is_even or any(weights_given)
    for path, shape in holder.shapes.items():
        simplices = _simplices(shape, path, dimension)
        sizes = np.array([_size(each) for each in simplices])
        usual = _USUAL_WEIGHT * total / len(holder.shapes)
        weights = (shape.weight or usual) * sizes / sizes.sum()
        for corners, weight in zip(simplices, weights.tolist(), strict=True):
            keys = {"weight": weight if is_weighed else None, "color": shape.color or 0.0}
            yield path, corners, keys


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
