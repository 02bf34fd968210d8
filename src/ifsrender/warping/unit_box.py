"""A scene's IFS, in coordinates where its box is the unit square or cube."""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import Problem, SceneError
from ifsrender.maps import affine
from ifsrender.maps.families.multilinear import CUBE, terms_of
from ifsrender.maps.maps import Maps
from ifsrender.scene.model import Scene
from ifsrender.scene.systems.ifs import Ifs
from ifsrender.systems.affine_bounds import proven_boxes
from ifsrender.systems.types import definition_of
from ifsrender.warping.addresses import UnitIfs

_OTHER_DIMENSION = {
    2: "is 3-D, so it warps a volume; give a folder of slices in place of the picture",
    3: "is 2-D, so it warps one picture; give a file in place of the folder",
}


def in_unit_box(scene: Scene, dimension: int, is_target: bool) -> UnitIfs:
    """The scene's IFS, ready to warp a picture (`dimension` 2) or a volume (3).

    Raises `SceneError` if it cannot. Only a target's maps are undone, so only they must be one to
    one, and only its `mask` counts.
    """
    # Only a plain list of multilinear maps will do.
    system = scene.system
    if (
        not isinstance(system, Ifs)
        or system.transitions
        or system.forbid
        or system.final
        or system.condensation
        or system.inverse == "both"
    ):
        raise SceneError(Problem(("system",), "cannot be warped; give a plain list of maps"))
    definition = definition_of(system)
    maps = definition.equations.maps
    for each, family in zip(definition.written, maps.family, strict=True):
        if not family.is_multilinear:
            raise SceneError(
                Problem(each.path, "cannot be warped; use an affine, bi-affine or tri-affine map")
            )
    if maps.dimension != dimension:
        raise SceneError(Problem(("system",), _OTHER_DIMENSION[dimension]))

    # Find the box that the picture fills.
    if scene.view.bounds and dimension == 2:
        low, high = np.reshape(scene.view.bounds, (2, 2))
    elif not maps.is_affine:
        low, high = np.zeros(dimension), np.ones(dimension)
        if dimension == 3 and np.abs(_images(maps, low, high) - 0.5).max() > 0.5 + 1e-9:
            message = "leaves the unit cube, where the volume lies; keep its corners from 0 to 1"
            raise SceneError(Problem(("system",), message))
        low, high = _exact_box(maps, low, high)
    elif boxes := proven_boxes(definition.equations)[0]:
        low, high = _exact_box(
            maps, boxes.center[0] - boxes.half[0], boxes.center[0] + boxes.half[0]
        )
    else:
        advice = "give view.bounds that hold it" if dimension == 2 else "make its maps contract"
        raise SceneError(Problem(("system",), f"has no proven bound; {advice}"))
    if np.any(high - low <= 1e-9 * (high - low).max()):
        whole = "the plane" if dimension == 2 else "space"
        message = f"is flat, so no picture fits it; give it maps that span {whole}"
        raise SceneError(Problem(("system",), message))

    # Write each map in the box's coordinates, from the images of its corners.
    corners = (_images(maps, low, high) - low) / (high - low)
    slopes = _slopes(corners)
    areas = np.linalg.det(slopes)
    for each, at_corners in zip(definition.written, areas, strict=True):
        if is_target and (
            at_corners.min() * at_corners.max() < 0 or not np.abs(at_corners).max() > 1e-14
        ):
            raise SceneError(
                Problem(each.path, "folds or flattens the picture; make it one to one")
            )
    terms = terms_of(corners) if dimension == 3 else _biaffine_terms(corners, maps)
    with np.errstate(divide="ignore"):
        table = np.column_stack(
            [terms.reshape(len(maps), -1), affine.norm(slopes).max(axis=1), 1 / areas[:, 0]]
        )

    # A map may take the points in its image's box, or only those on its side of the mask point.
    mask = np.stack([corners.min(axis=1), corners.max(axis=1)], axis=1)
    if system.mask and is_target:
        if len(system.mask) != dimension:
            message = f"has {len(system.mask)} coordinates; give {dimension}, as the maps have"
            raise SceneError(Problem(("system", "mask"), message))
        mask = _parted(mask, (np.array(system.mask) - low) / (high - low))
    mask = np.pad(mask, [(0, 0), (0, 0), (0, 3 - dimension)], constant_values=0.5)
    return UnitIfs(table, mask.reshape(-1, 6))


def _biaffine_terms(corners: Floats, maps: Maps) -> Floats:
    """The terms (maps, 2, 4) of x, y, xy and 1, from the images of the unit square's corners."""
    p0, p1, p2, p3 = corners.transpose(1, 0, 2)
    twist = np.where([[family.is_affine] for family in maps.family], 0.0, p2 + p0 - p1 - p3)
    return np.stack([p1 - p0, p3 - p0, twist, p0], axis=2)


def _unit_corners(dimension: int) -> Floats:
    return CUBE[: 2**dimension, :dimension]


def _slopes(corners: Floats) -> Floats:
    """Each map's derivative at each corner: its columns are the edges that meet there."""
    unit = _unit_corners(corners.shape[2])
    offsets = unit[:, None] - unit
    edges = offsets * (np.abs(offsets).sum(axis=2, keepdims=True) == 1)  # from, to and axis
    return np.einsum("ijk,nijd->nidk", edges, corners[:, :, None] - corners[:, None])


def _images(maps: Maps, low: Floats, high: Floats) -> Floats:
    """The images of the box's corners under each map, shape (maps, corners, dimension)."""
    corners = low + (high - low) * _unit_corners(len(low))
    chosen = np.repeat(np.arange(len(maps)), len(corners))
    return maps.apply(chosen, np.tile(corners, (len(maps), 1))).reshape(-1, *corners.shape)


def _exact_box(maps: Maps, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Shrink the box to that of its images. For upright maps, that ends on the set's own."""
    for _ in range(2000):
        images = _images(maps, low, high).reshape(-1, len(low))
        before = np.array([low, high])
        low, high = np.maximum(low, images.min(axis=0)), np.minimum(high, images.max(axis=0))
        if np.array_equal(before, [low, high]):
            break
    return low, high


def _parted(boxes: Floats, point: Floats) -> Floats:
    """The maps' boxes (maps, 2, dimension), each cut down to its own side of the mask point."""
    low, high = boxes[:, 0], boxes[:, 1]
    if np.any(point < low - 1e-9) or np.any(point > high + 1e-9):
        raise SceneError(
            Problem(("system", "mask"), "is not in every map's image; move it to where all overlap")
        )
    return np.stack([np.where(low > 1e-6, point, low), np.where(high < 1 - 1e-6, point, high)], 1)
