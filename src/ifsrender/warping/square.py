"""A scene's IFS, in coordinates where its box is the unit square."""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import Problem, SceneError
from ifsrender.maps import affine
from ifsrender.maps.maps import Maps
from ifsrender.scene.model import Scene
from ifsrender.scene.systems.ifs import Ifs
from ifsrender.systems.bounds import proven_boxes
from ifsrender.systems.types import definition_of
from ifsrender.warping.addresses import SquareIfs

_SQUARE = np.array([[0.0, 0.0], [1, 0], [1, 1], [0, 1]])


def on_unit_square(scene: Scene, is_target: bool) -> SquareIfs:
    system = scene.system
    if (
        not isinstance(system, Ifs)
        or system.transitions
        or system.final
        or system.condensation
        or system.inverse == "both"
    ):
        raise SceneError(Problem(("system",), "cannot be warped; give a plain list of maps"))
    definition = definition_of(system)
    maps = definition.equations.maps
    for each, family in zip(definition.written, maps.family, strict=True):
        if not family.is_bilinear:
            raise SceneError(
                Problem(each.path, "cannot be warped; use a 2-D affine or bi-affine map")
            )
    if scene.view.bounds:
        low, high = np.reshape(scene.view.bounds, (2, 2))
    elif not maps.is_affine:
        low, high = _exact_box(maps, _SQUARE[0], _SQUARE[2])
    elif boxes := proven_boxes(definition.equations)[0]:
        low, high = _exact_box(
            maps, boxes.center[0] - boxes.half[0], boxes.center[0] + boxes.half[0]
        )
    else:
        raise SceneError(Problem(("system",), "has no proven bound; give view.bounds that hold it"))
    if np.any(high - low <= 1e-9 * (high - low).max()):
        message = "is flat, so no picture fits it; give it maps that span the plane"
        raise SceneError(Problem(("system",), message))

    corners = (_images(maps, low, high) - low) / (high - low)
    p0, p1, p2, p3 = corners.transpose(1, 0, 2)
    twist = np.where([[family.is_affine] for family in maps.family], 0.0, p2 + p0 - p1 - p3)
    matrix = np.stack([p1 - p0, p3 - p0, twist, p0], axis=2)
    slopes = [
        np.stack([across, up], axis=2) for across in (p1 - p0, p2 - p3) for up in (p3 - p0, p2 - p1)
    ]
    areas = np.linalg.det(np.array(slopes))
    for each, own in zip(definition.written, areas.T, strict=True):
        if is_target and (own.min() * own.max() < 0 or not np.abs(own).max() > 1e-14):
            raise SceneError(
                Problem(each.path, "folds or flattens the picture; make it one to one")
            )
    with np.errstate(divide="ignore"):
        table = np.column_stack(
            [matrix.reshape(-1, 8), affine.norm(np.array(slopes)).max(axis=0), 1 / areas[0]]
        )
    mask = np.hstack([corners.min(axis=1), corners.max(axis=1)])
    if system.mask and is_target:
        mask = _parted(mask, (np.array(system.mask) - low) / (high - low))
    return SquareIfs(table, mask)


def _images(maps: Maps, low: Floats, high: Floats) -> Floats:
    """Of the box's corners, shape (maps, 4, 2)."""
    corners = np.tile(low + (high - low) * _SQUARE, (len(maps), 1))
    return maps.apply(np.repeat(np.arange(len(maps)), 4), corners).reshape(-1, 4, 2)


def _exact_box(maps: Maps, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Shrink the box to that of its images. For upright maps, that ends on the set's own."""
    for _ in range(2000):
        images = _images(maps, low, high).reshape(-1, 2)
        before = np.array([low, high])
        low, high = np.maximum(low, images.min(axis=0)), np.minimum(high, images.max(axis=0))
        if np.array_equal(before, [low, high]):
            break
    return low, high


def _parted(boxes: Floats, point: Floats) -> Floats:
    """Each map keeps its own side of the mask point."""
    low, high = boxes[:, :2], boxes[:, 2:]
    if np.any(point < low - 1e-9) or np.any(point > high + 1e-9):
        raise SceneError(
            Problem(("system", "mask"), "is not in every map's image; move it to where all overlap")
        )
    return np.hstack([np.where(low > 1e-6, point, low), np.where(high < 1 - 1e-6, point, high)])
