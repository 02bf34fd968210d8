"""Where projective and Möbius copies of a set fall in a view, even if they reach infinity."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.graph import Boxes
from ifsrender.maps.families.mobius import to_2x2
from ifsrender.maps.family import ClosedFamily
from ifsrender.projections.camera import Camera
from ifsrender.projections.projection import Facet, Projection

_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])  # of a square, in turn


class Footprints(NamedTuple):
    """Bounds on the images of some boxes, in cells. Those of an unbounded image are infinite."""

    is_seen: NDArray[np.bool_]  # it may meet the view
    area: Floats
    length: Floats


def footprints(family: ClosedFamily, maps: Floats, boxes: Boxes, facets: list[Facet]) -> Footprints:
    """Of each box under its map (count, 3, 4): the largest, among the facets that it may meet."""
    in_facet = _of_discs if family.is_round else _of_rectangles
    with np.errstate(all="ignore"):
        each = [in_facet(family.composed(f.transform, maps), boxes, f.viewport) for f in facets]
    is_seen, area, length = map(np.array, zip(*each, strict=True))
    area, length = (np.where(is_seen, size, 0).max(axis=0) for size in (area, length))
    return Footprints(np.logical_or.reduce(is_seen), area, length)


def _of_rectangles(maps: Floats, boxes: Boxes, viewport: Floats) -> Footprints:
    """In homogeneous coordinates, a box's image and the view are cones of four rays each."""
    corners = boxes.center[:, None] + _CORNERS * boxes.half[:, None]
    rays = corners @ maps[..., :2].mT + maps[:, None, :, 2]
    rays[..., :2] = rays[..., :2] @ viewport[:, :2].T / viewport[:, 2]
    view = np.column_stack([_CORNERS, np.ones(4)])

    # They are apart if a face of one has all of the other outside it. A ray is also its opposite.
    sides = rays @ _inward_normals(view).T, view @ _inward_normals(rays).mT
    is_apart = [
        np.any([(sign * side < 0).all(axis=1).any(axis=1) for side in sides], axis=0)
        for sign in (1, -1)
    ]

    spots = rays[..., :2] / rays[..., 2:] * viewport[:, 2]
    one, other = (spots[:, 2] - spots[:, 0]).T, (spots[:, 3] - spots[:, 1]).T
    area = np.abs(one[0] * other[1] - one[1] * other[0]) / 2
    length = np.maximum(np.hypot(*one), np.hypot(*other))
    is_bounded = np.abs(np.sign(rays[..., 2]).sum(axis=1)) == 4
    return Footprints(~np.all(is_apart, axis=0), *np.where(is_bounded, [area, length], np.inf))


def _inward_normals(rays: Floats) -> Floats:
    """Of the faces of cones (..., 4, 3). Differences keep the digits of a narrow one."""
    normals = np.cross(rays, np.roll(rays, -1, axis=-2) - rays)
    return normals * np.sign(np.vecdot(normals, np.roll(rays, 2, axis=-2) - rays))[..., None]


def _of_discs(maps: Floats, boxes: Boxes, viewport: Floats) -> Footprints:
    """The disc in a box goes to the inside of a circle; or to the outside, if it holds the pole."""
    (a, b), (c, d) = np.moveaxis(to_2x2(maps), 0, -1)
    z = boxes.center[:, 0] + 1j * maps[:, 2, 0] * boxes.center[:, 1]
    size = boxes.half[:, 0]
    room = np.abs(c * z + d) ** 2 - np.abs(c * size) ** 2
    center = ((a * z + b) * (c * z + d).conj() - a * c.conj() * size**2) / room
    radius = np.abs((a * d - b * c) * size / room)

    # Measure along the view's sides, in the chart's unit.
    cells = np.linalg.norm(viewport[:, :2], axis=1)
    offset = np.abs(np.column_stack([center.real, center.imag]) @ viewport[:, :2].T) / cells
    half = viewport[:, 2] / cells
    nearest, farthest = np.hypot(*np.maximum(offset - half, 0).T), np.hypot(*(offset + half).T)
    is_apart = np.where(room > 0, nearest > radius, farthest < radius)
    radius = np.where(room > 0, radius, np.inf)
    return Footprints(~is_apart, np.pi * radius**2 * cells.prod(), 2 * radius * cells.max())


def is_on_ground(
    projection: Projection, camera: Camera, corners: Floats, side: float
) -> NDArray[np.bool_]:
    """Whether squares of cells, given by their first corners (count, 2), are within any globe."""
    cells = corners[:, None] + side * (_CORNERS + 1) / 2
    spots = camera.center + (cells - camera.half) @ np.linalg.inv(camera.linear).T
    return np.asarray(np.isfinite(projection.inverse(spots, camera.rotation)).all(axis=(1, 2)))
