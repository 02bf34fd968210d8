"""`view.address` and `view.snap`, worked out to a centre."""

from functools import cache
from typing import Any

import numpy as np

from ifsrender.arrays import Digits
from ifsrender.errors import Problem, SceneError
from ifsrender.maps import affine
from ifsrender.maps.precise import precise_array, precise_orbit
from ifsrender.notation.digits import from_precise
from ifsrender.notation.values import sides_of
from ifsrender.orbits.survey import points_of_sets
from ifsrender.rendering.nearest import nearest_point
from ifsrender.rendering.subjects.subject import Subject
from ifsrender.scene.model import Scene, View
from ifsrender.systems.addresses import point_at

_WITHIN = 1e-5  # of the view's width


def aimed(scene: Scene, subject: Subject) -> View:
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
    if graph.projection.is_flat:
        return subject.seen(point, precise_orbit(*view.orbit or (0.0, 0.0)))
    seen = graph.projection.seen(point.astype(float), affine.orbit(*view.orbit or (0, 0)))
    if np.isnan(seen).any():
        raise SceneError(
            Problem(("view", "address"), "is on the far side of the sphere; change orbit")
        )
    return precise_array(seen)


def _with_center(view: View, center: Digits) -> View:
    keys: dict[str, Any] = {"center": tuple(map(from_precise, center))}
    if view.bounds:
        half = precise_array(sides_of(view.bounds)) / 2
        keys = {"bounds": tuple(map(from_precise, [*center - half, *center + half]))}
    return view.model_copy(update=keys | {"address": None, "snap": None})
