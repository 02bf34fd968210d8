"""The ends and steps of the params' sliders."""

import math
import re
from typing import Any

from ifsrender.errors import SceneError
from ifsrender.scene.loader import angles_of, with_params
from ifsrender.scene.model import Scene
from ifsrender.scene.params import range_in
from ifsrender.scene.provenance import written_params

Slider = dict[str, Any]  # min, max and step; and is_fixed, if the scene gives both ends

_STEPS = 1000  # of a slider, at the least
_LEAST_TURN = 45.0  # degrees that an angle's slider reaches to either side


def sliders_of(scene: Scene) -> dict[str, list[Slider]]:
    """Each param's sliders: one if it is real, and two if complex."""
    return {name: _sliders(scene, name) for name in scene.params}


def _sliders(scene: Scene, name: str) -> list[Slider]:
    value = scene.params[name]
    given = range_in(written_params(scene)[name], scene.params)
    sliders = [_slider(usual, *given) for usual in _usual_ranges(scene, name)]
    if isinstance(value, complex) or not _must_be_whole(scene, name, value):
        return sliders
    (slider,) = sliders
    return [slider | {"min": math.floor(slider["min"]), "max": math.ceil(slider["max"]), "step": 1}]


def _usual_ranges(scene: Scene, name: str) -> list[tuple[float, float]]:
    """What each of a param's sliders covers if the scene does not say."""
    value = scene.params[name]
    reach = abs(value) or 1.0
    if isinstance(value, complex):
        return [(part - reach / 2, part + reach / 2) for part in (value.real, value.imag)]
    is_moving = scene.animate and name in scene.animate.moving
    course = scene.animate.course(name, scene.own_values) if scene.animate and is_moving else []
    if len(passed := {each.real for each in course}) > 1:
        return [(min(passed), max(passed))]
    if _is_in_degrees(scene, name):
        reach = max(reach, _LEAST_TURN)
    return [(value - reach, value + reach)]


def _slider(usual: tuple[float, float], low: float | None, high: float | None) -> Slider:
    """A slider between the ends that are given, with the usual ones for those that are not."""
    span = usual[1] - usual[0]
    if low is not None and high is not None:
        return _between(low, high) | {"is_fixed": True} if low < high else _between(*usual)
    if low is not None:
        return _between(low, usual[1] if usual[1] > low else low + span)
    if high is not None:
        return _between(usual[0] if usual[0] < high else high - span, high)
    return _between(*usual)


def _between(low: float, high: float) -> Slider:
    places = -math.floor(math.log10(max(high / _STEPS - low / _STEPS, 1e-300)) + 1e-9)
    return {"min": round(low, places), "max": round(high, places), "step": 10.0**-places}


def _is_in_degrees(scene: Scene, name: str) -> bool:
    """Whether the param is an angle of the scene, or is added to one."""
    return any(name in map(str.strip, re.split("[-+]", text)) for text in angles_of(scene))


def _must_be_whole(scene: Scene, name: str, value: float) -> bool:
    """Whether the scene refuses a fraction for this param, which is found by trying one."""
    try:
        if value.is_integer():
            with_params(scene, {name: value + 0.125})
    except SceneError as error:
        return "whole number" in str(error)
    return False
