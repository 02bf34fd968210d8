"""The scene's `view` as a camera: what it leaves open comes from the sets' extent."""

import math

import numpy as np

from ifsrender.errors import Problem, SceneError
from ifsrender.maps import affine
from ifsrender.notation.values import sides_of
from ifsrender.projections.camera import Camera, Rectangle, aim
from ifsrender.scene.model import Image, View
from ifsrender.shapes import Span

_MARGIN = 0.04  # on each side, as a part of the sets' size
_NARROWEST = 1e-130


def completed(view: View, sets: Rectangle) -> View:
    """The view with its rectangle written out."""
    if view.is_complete:
        return view
    if view.width:
        return view.model_copy(update={"center": sets.center})
    center = np.array(view.center or sets.center)
    aside = np.abs(affine.rotation(view.plane_rotation) @ (center - sets.center))
    size = np.array([sets.width, sets.height]) + 2 * aside
    # A set that is a point or a line still needs a rectangle about it.
    is_empty = size <= max(1e-12 * np.abs(center).max(), 1e-90)
    if is_empty.all():
        size[:] = max(1.0, 1e-6 * np.abs(center).max())
    elif is_empty.any():
        size[is_empty] = size.max() * _MARGIN
    half = size / 2 + _MARGIN * size
    bounds = (*(center - half).tolist(), *(center + half).tolist())
    return view.model_copy(update={"bounds": bounds, "center": None})


def camera_for(view: View, image: Image, panel_count: int) -> Camera:
    """The camera of a completed view."""
    if view.bounds:
        left, bottom, right, top = view.bounds
        center, sides = ((left + right) / 2, (bottom + top) / 2), sides_of(view.bounds)
    else:
        assert view.center and view.width
        center, sides = view.center, (view.width, 0.0)
    if max(sides) < _NARROWEST:
        raise SceneError(Problem(("view",), f"is too narrow; make it at least {_NARROWEST:g} wide"))
    rectangle = Rectangle(center, *sides, view.plane_rotation, view.orbit or (0.0, 0.0))
    camera = aim(
        rectangle, image.size, image.supersample, panel_count, view.stretch, bool(view.flip)
    )
    if not camera.half.all():
        raise SceneError(
            Problem(("image", "size"), f"has no room for {panel_count} panels; raise it")
        )
    return camera


def pixel_camera(view: View, image: Image, panel_count: int) -> Camera:
    """The camera of a completed view, with one cell a pixel."""
    return camera_for(view, image.model_copy(update={"supersample": 1}), panel_count)


def spans_of(view: View, image: Image, panel_count: int) -> tuple[Span, Span]:
    """The coordinates across each panel, and up it, which turn with the picture."""
    camera, rotation = pixel_camera(view, image, panel_count), affine.rotation(view.plane_rotation)
    halves = camera.half / np.diag(camera.linear @ rotation.T) * [1, -1]
    across, up = map(Span, (rotation @ camera.center).tolist(), halves.tolist())
    return across, up


def is_point(sets: Rectangle) -> bool:
    return max(sets.width, sets.height) <= max(1e-12 * max(map(abs, sets.center)), 1e-90)


def describe_extent(sets: Rectangle) -> str:
    size = max(sets.width, sets.height)
    digits = 2 - math.floor(math.log10(size) + 0.01) if size else 12  # as far as the box is tight
    x, y = (round(each, digits) + 0.0 for each in sets.center)
    width, height = (each if each > 1e-12 * size else 0 for each in (sets.width, sets.height))
    return f"the set is {width:.3g} wide and {height:.3g} high, about [{x:.12g}, {y:.12g}]"
