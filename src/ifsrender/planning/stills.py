"""The still that an animation shows at a moment."""

import math
from typing import Any

from ifsrender.scene.animation import STEP
from ifsrender.scene.loader import with_changes
from ifsrender.scene.model import Scene


def still_at(scene: Scene, moment: float) -> Scene:
    """The still at this frame's number, which may have a fraction. Its faults name the frame."""
    still = _still_at(scene, moment, f"frame {round(moment)}")
    still._document.is_frame = True
    return still


def _still_at(scene: Scene, moment: float, entry: str) -> Scene:
    assert scene.animate
    if scene.animate.is_morph:
        from ifsrender.morphing.prepared import blend_at  # which few animations need

        return blend_at(scene, moment, entry)
    params = scene.animate.params_at(moment, scene.own_values)
    overrides: dict[str, Any] = {"animate": None}
    if STEP in params and STEP not in scene.params:
        overrides["system.step"] = math.floor(params.pop(STEP).real + 1e-9)
    return with_changes(scene, overrides, params, entry)
