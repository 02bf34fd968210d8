"""Where a view is centred, and with how many digits: `view.address`, `view.snap` and deep zooms."""

import sys
import warnings
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ifsrender.arrays import Digits, Floats
from ifsrender.engine.survey import points_of_sets
from ifsrender.errors import Problem, RenderWarning, SceneError
from ifsrender.maps import affine
from ifsrender.maps.precise import precise_array, precise_orbit
from ifsrender.notation.digits import from_precise
from ifsrender.notation.values import sides_of
from ifsrender.projections.camera import Camera, Frame
from ifsrender.samplers.accumulator import lit_cells
from ifsrender.samplers.pieces.queries import nearest_in_cells
from ifsrender.scene.model import Scene, View, with_keys
from ifsrender.scene.provenance import warn
from ifsrender.subjects.subject import Subject
from ifsrender.subjects.view import camera_for
from ifsrender.systems.addresses import point_at

_EPSILON = sys.float_info.epsilon
_FEWEST_STEPS = 16  # of float64 across a view
_SAFE = 5e-13  # of the set's size: float64 is enough for a wider view, at up to some 1,000 pixels
_DEEPEST = 1e-120  # likewise, with all digits

# Where pieces cannot find the nearest point, small renders zoom in on it.
_SIDE = 128
_SAMPLES = 2**18
_ZOOM = 16
_FINEST = 1e-13  # of the set's size, in float64

_WITHIN = 1e-5  # of the view's width


def with_precision(scene: Scene, camera: Camera, subject: Subject) -> Camera:
    """The camera with all its digits, if the view needs them. One that is too deep is refused."""
    view, sets = scene.view, subject.extent
    width = 2 * camera.half.max() / camera.magnification
    place = float(np.abs(camera.center).max())
    size = max(place, sets.width, sets.height)
    pixel = camera.supersample / camera.magnification
    step = _EPSILON / 2 * size  # of float64, across the set
    if (width < _SAFE * size or pixel < 4 * step) and _has_digits(scene, subject):
        if width < _DEEPEST * size:
            message = f"is past the deepest zoom; make it at least {_DEEPEST * size:.1e} wide"
            raise SceneError(Problem(("view",), message))
        return camera_with_digits(camera, view)
    if width < (finest := max(_FEWEST_STEPS * _EPSILON * place, 1e-100)):
        advice = f"make it at least {finest:.1e} wide, as only attractors of affine maps go deeper"
        raise SceneError(
            Problem(("view",), f"is past the precision of 64-bit numbers here; {advice}")
        )
    if pixel < step:
        message = (
            f"precision runs out: a pixel is {pixel:.1e} wide, and 64-bit numbers place this set "
            f"to about {step:.1e}, so parts may be out of place; widen the view"
        )
        warn(scene, Problem(("view",), message))
    return camera


def _has_digits(scene: Scene, subject: Subject) -> bool:
    packed = subject.affine_sets() if scene.render.method == "auto" else None
    return bool(packed and packed.graph.equations.maps.precise is not None)


def camera_with_digits(camera: Camera, view: View) -> Camera:
    center = precise_array(view.bounds or 2 * (view.center or ())).reshape(2, 2).sum(axis=0) / 2
    return replace(camera, digits=Frame(center, precise_orbit(*view.orbit or (0.0, 0.0))))


def nearest_point(
    scene: Scene, subject: Subject, target: tuple[float, float], within: float
) -> Digits | None:
    """The subject's point that is nearest to `target`, both in the view plane.

    It is found to about `within`, if the sampler can zoom so far.
    """
    sets = subject.extent
    size = max(sets.width, sets.height, *map(abs, sets.center))
    small = with_keys(
        with_keys(scene, "image", size=(_SIDE, _SIDE), supersample=1), "render", samples=_SAMPLES
    )

    def looking_at(center: tuple[float, float], width: float) -> tuple[Scene, Camera]:
        own = with_keys(small, "view", center=center, width=width, bounds=None, stretch=False)
        return own, camera_for(own.view, own.image, subject.panel_count)

    if packed := subject.affine_sets():
        own, camera = looking_at(target, _SIDE * max(within, 1e-128 * max(size, 1)))
        return nearest_in_cells(packed, camera_with_digits(camera, own.view))
    found, center, width = None, sets.center, 1.1 * np.hypot(sets.width, sets.height) or 1.0
    if np.all(np.abs(np.subtract(target, center)) < width):  # a set may reach beyond its extent
        center, width = target, 3 * width
    with warnings.catch_warnings(action="ignore", category=RenderWarning):
        while len(lit := _lit(subject, *looking_at(center, width))):
            x, y = lit[np.argmin(np.linalg.norm(lit - target, axis=1))].tolist()
            found = center = x, y
            if width / _SIDE < max(within, _FINEST * size):
                break
            width /= _ZOOM
    return precise_array(found) if found else None


def _lit(subject: Subject, scene: Scene, camera: Camera) -> Floats:
    """The middles of the lit cells, shape (count, 2)."""
    work = subject.work(scene, camera)
    film = lit_cells(work.sampler(), work.samples, threads=1)
    is_lit = np.any([film[panel.slices] for panel in camera.panels], axis=0)
    cells = np.argwhere(is_lit)[:, ::-1] + 0.5 - camera.half
    return camera.center + cells @ np.linalg.inv(camera.linear).T


def aimed(scene: Scene, subject: Subject) -> View:
    """The scene's view, with `address` or `snap` worked out to a centre."""
    view = scene.view
    if view.address:
        view = _with_center(view, _seen(view, subject))
    elif view.snap:
        width = (
            max(sides_of(view.bounds))
            if view.bounds
            else view.width or max(subject.extent.width, subject.extent.height)
        )
        point = nearest_point(
            scene, subject, middle_of_view(view) or subject.extent.center, _WITHIN * width
        )
        if point is None:
            raise SceneError(Problem(("view", "snap"), "finds no point of the set; remove it"))
        view = _with_center(view, point)
    return view


def middle_of_view(view: View) -> tuple[float, float] | None:
    if not view.bounds:
        return view.center
    x, y = precise_array(view.bounds).reshape(2, 2).sum(axis=0) / 2
    return from_precise(x), from_precise(y)


def _seen(view: View, subject: Subject) -> Digits:
    if not (subject.compiled and view.address):
        raise SceneError(
            Problem(("view", "address"), "needs a system of maps; give center instead")
        )
    written = subject.compiled.as_written or subject.compiled
    definition, graph = written.definition, subject.compiled.graph
    start = cache(lambda: points_of_sets(graph.equations, graph.warm_up, 64, graph.projection)[0])
    with np.errstate(all="ignore"):
        point = point_at(view.address, definition, start)
    if graph.projection.is_affine:
        return subject.seen(point, precise_orbit(*view.orbit or (0.0, 0.0)))
    seen = graph.projection.seen(point.astype(float), affine.orbit(*view.orbit or (0, 0)))
    if np.isnan(seen).any():
        raise SceneError(Problem(("view", "address"), graph.projection.hidden_point))
    return precise_array(seen)


def _with_center(view: View, center: Digits) -> View:
    keys: dict[str, Any] = {"center": tuple(map(from_precise, center))}
    if view.bounds:
        half = precise_array(sides_of(view.bounds)) / 2
        keys = {"bounds": tuple(map(from_precise, [*center - half, *center + half]))}
    return view.model_copy(update=keys | {"address": None, "snap": None})
