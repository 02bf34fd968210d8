"""A scene's params and frames, as the page's sliders and fields."""

import math
from typing import Any

from ifsrender.errors import SceneError
from ifsrender.notation.expressions import Value
from ifsrender.scene.loading import with_params
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import written_params

_STEPS = 1000  # of a slider, at the least


def sliders_of(scene: Scene) -> dict[str, list[dict[str, float]]]:
    """One for a real param, and two for a complex one."""
    return {name: _sliders(scene, name, value) for name, value in scene.params.items()}


def values_of(scene: Scene, typed: dict[str, str]) -> dict[str, Any]:
    texts = written_params(scene) | typed
    return {
        name: {"text": str(texts[name]), "parts": [value.real, value.imag]}
        for name, value in scene.params.items()
    }


def player_of(scene: Scene) -> dict[str, Any] | None:
    if not (animate := scene.animate):
        return None
    return {"frames": animate.frame_count, "fps": animate.fps, "loops": animate.loop}


def _sliders(scene: Scene, name: str, value: Value) -> list[dict[str, float]]:
    reach = abs(value) or 1.0
    if isinstance(value, complex):
        return [_between(part - reach / 2, part + reach / 2) for part in (value.real, value.imag)]
    if scene.animate and scene.animate.param == name and scene.animate.start != scene.animate.end:
        slider = _between(*sorted([scene.animate.start, scene.animate.end]))
    else:
        slider = _between(value - reach, value + reach)
    if _must_be_whole(scene, name, value):
        return [{"min": math.floor(slider["min"]), "max": math.ceil(slider["max"]), "step": 1}]
    return [slider]


def _between(low: float, high: float) -> dict[str, float]:
    places = -math.floor(math.log10(max((high - low) / _STEPS, 1e-300)))
    return {"min": round(low, places), "max": round(high, places), "step": 10.0**-places}


def _must_be_whole(scene: Scene, name: str, value: float) -> bool:
    try:
        if value.is_integer():
            with_params(scene, {name: value + 0.125})
    except SceneError as error:
        return "whole number" in str(error)
    return False
