"""The view after a move, and the one that a drag holds."""

import math
from decimal import Decimal
from typing import Any

import numpy as np

from ifsrender.arrays import Digits, Floats
from ifsrender.engine.survey import finite, points_of_sets
from ifsrender.maps import affine
from ifsrender.maps.precise import precise_array
from ifsrender.notation.digits import arithmetic
from ifsrender.notation.values import sides_of
from ifsrender.planning.aim import middle_of_view
from ifsrender.planning.plan import Plan
from ifsrender.preview.state import Move
from ifsrender.scene.model import View
from ifsrender.subjects.view import pixel_camera

_SPARE_DIGITS = 6  # beyond the first that the view's width has
_HELD_STEP = 0.2  # pixels: the coarsest unit that a held view is rounded to
_NARROWEST, _WIDEST = 1e-125, 1e40


def view_data(view: View) -> dict[str, Any]:
    """As a scene would have it, with every digit that counts."""
    return view.model_dump(mode="json", exclude_defaults=True, context=view.is_deep)


def moved(view: View, move: Move, job: Plan) -> View:
    """The view is complete, and `job` is of the same scene in any view."""
    camera = pixel_camera(view, job.scene.image, job.subject.panel_count)
    of_picture = np.linalg.inv(camera.linear) * 2 * camera.half[0]
    width = float(np.hypot(*of_picture[:, 0]))
    scale = min(max(move.scale, width / _WIDEST), width / _NARROWEST)
    center = precise_array(middle_of_view(view) or ()) - of_picture @ move.shift / scale
    data, width = {key: value for key, value in view if value is not None}, width / scale
    is_in_place = view.center and not any(move.shift)  # it may be a point of the set, exactly
    if view.orbit and any(move.turn):
        orbit = _turned(view, of_picture @ move.turn / scale, width)
        data["orbit"] = orbit
        if view.seen_through.is_affine:
            center, is_in_place = _about_the_body(center, view.orbit, orbit, job), False
    data = {key: data[key] for key in data.keys() - {"bounds", "center", "width"}}
    # In these, the bounds also settle the shape of the pixels, of the page or of the panels' grid.
    if view.bounds and (view.stretch or job.scene.figure or len(camera.panels) > 1):
        half = np.array(sides_of(view.bounds)) / 2 / scale
        corners = [*center - half, *center + half]
        return View.model_validate(data | {"bounds": [_text(x, half.min()) for x in corners]})
    data["center"] = view.center if is_in_place else [_text(x, width) for x in center]
    return View.model_validate(data | {"width": _text(width, width)})


def held(own: View, job: Plan) -> View:
    """The job's view, with short numbers where the scene's `own` has none, as it may be written."""
    view = job.scene.view
    camera = pixel_camera(view, job.scene.image, job.subject.panel_count)
    step = _HELD_STEP / np.linalg.norm(camera.linear, 2)
    if view.bounds:  # a side may be thinner than a pixel
        step = min(step, min(sides_of(view.bounds)) / 100)
    places = -math.floor(math.log10(step))
    data = {key: value for key, value in view if value is not None}
    for key in data.keys() & {"bounds", "center", "width"}:
        if data[key] == getattr(own, key):
            continue
        if key == "width":
            data[key] = _rounded(data[key], places)
        else:
            data[key] = [_rounded(each, places) for each in precise_array(data[key])]
    return View.model_validate(data)


def _turned(view: View, drag: Floats, width: float) -> tuple[float, float]:
    """The near side goes with the pointer."""
    assert view.orbit
    rate = view.seen_through.orbit_rate(width)
    azimuth, elevation = (float(_text(x, rate * width)) for x in view.orbit - rate * drag)
    if abs(azimuth) > 180:
        azimuth = float(_text((azimuth + 180) % 360 - 180, rate * width))
    highest = max(90.0, abs(view.orbit[1]))  # past a pole, a drag would work backwards
    return azimuth, min(max(elevation, -highest), highest)


def _about_the_body(
    center: Digits, before: tuple[float, float], after: tuple[float, float], job: Plan
) -> Digits:
    """The centre that keeps in place what was there, at the depth of the body's middle."""
    assert job.subject.compiled
    graph, turn = job.subject.compiled.graph, affine.orbit(*before)
    with np.errstate(all="ignore"):
        points = finite(np.hstack(list(points_of_sets(graph.equations, graph.warm_up, 1024))))
    middle = (points.min(axis=1) + points.max(axis=1)) / 2 if points.size else np.zeros(3)
    pivot: Digits = np.append(center, turn[2] @ middle)
    return (affine.orbit(*after)[:2] @ turn.T).astype(object) @ pivot


def _text(number: Any, width: float) -> str:
    """Rounded to far less than a pixel of a view so wide."""
    return _rounded(number, _SPARE_DIGITS - math.floor(math.log10(width)))


def _rounded(number: Any, places: int) -> str:
    mp = arithmetic()
    digits = int(mp.nint(mp.mpf(10) ** places * number))
    return str(Decimal(f"{digits}e{-places}")).lower() if digits else "0"
