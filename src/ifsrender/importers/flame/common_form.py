"""Giving key flames' tone maps and cameras one form, so that they differ only in numbers.

What a flame lacks, it gets at a value that does nothing.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ifsrender.documents.document import Document
from ifsrender.errors import Problem
from ifsrender.importers.flame.tones import CURVE_PLACES
from ifsrender.tonemap.grading import along

_IDLE_TONES = {"antialias_amount": 0.0, "glow": 0.0, "balance": [1.0, 1.0, 1.0], "cover": 1.0}
_OF_FILTERING = ("radial_filter", "level_filter", "rounding")  # on or off, with nothing between
_OF_FOCUS = ("focus", "in_focus", "blur_power", "blur_near", "blur_ellipse")

Data = dict[str, Any]


def give_common_form(documents: Sequence[Document]) -> None:
    """Change the scenes of flames that are keys of one animation."""
    _share_stages([each.data for each in documents])
    _share_tones(documents)
    if params := {key: on for each in documents for key, on in each.data.get("params", {}).items()}:
        documents[0].data.setdefault("params", params)  # where -D looks for them
    if any("camera" in each.data["view"] for each in documents):
        _share_cameras(documents)


def _share_stages(scenes: list[Data]) -> None:
    stages = [{name: own for each in s["tonemap"] for name, own in each.items()} for s in scenes]
    for name in ("mixer", "curves"):
        channels = dict.fromkeys(channel for each in stages for channel in each.get(name, ()))
        for channel in channels:
            curves = [each.setdefault(name, {}).get(channel) for each in stages]
            if any(each != curves[0] for each in curves):
                for each, curve in zip(stages, curves, strict=True):
                    each[name][channel] = _resampled(curve, channel)
    for each in stages if any("saturation" in each for each in stages) else ():
        each.setdefault("saturation", 0.0)
    for scene, own in zip(scenes, stages, strict=True):
        names = ("mixer", "flame", "curves", "saturation")
        scene["tonemap"] = [{name: own[name]} for name in names if name in own]


def _resampled(curve: Any, channel: str) -> list[list[float]]:
    """The curve's points at the usual places. Without a curve, those of one that does nothing."""
    idle = CURVE_PLACES * ("_from_" not in channel)
    heights = along(curve, CURVE_PLACES.astype(np.float32)) if curve else idle
    return [[float(x), round(float(y), 6)] for x, y in zip(CURVE_PLACES, heights, strict=True)]


def _share_tones(documents: Sequence[Document]) -> None:
    tones = [each["flame"] for own in documents for each in own.data["tonemap"] if "flame" in each]
    given = {key: value for each in reversed(tones) for key, value in each.items()}
    for document, own in zip(documents, tones, strict=True):
        for key in [key for key in given if key not in own and key not in _OF_FILTERING]:
            own[key] = _IDLE_TONES.get(key, given[key])
        if _form(own, _OF_FILTERING) != _form(tones[0], _OF_FILTERING):
            _take(own, tones[0], _OF_FILTERING)
            _warn(document, "its program's way of filtering gives way to the first flame's")


def _share_cameras(documents: Sequence[Document]) -> None:
    """A flame with no camera gets one that looks straight down."""
    cameras = []
    for view in (each.data["view"] for each in documents):
        view.pop("orbit", None)
        cameras.append(view.setdefault("camera", {"pitch": 0.0}))
    clips = any(each.get("clip") for each in cameras)
    first_blurred: Data = next((each for each in cameras if each.get("blur")), {})
    for document, own in zip(documents, cameras, strict=True):
        if clips and own.get("perspective") and not own.get("clip"):
            _warn(document, "what is behind its eye is hidden, as in the other flames")
        own |= {"clip": True} if clips else {}
        if first_blurred and not own.setdefault("blur", 0.0):
            _take(own, first_blurred, _OF_FOCUS)
        elif _form(own, _OF_FOCUS) != _form(first_blurred, _OF_FOCUS):
            _take(own, first_blurred, _OF_FOCUS)
            _warn(document, "its kind of depth of field gives way to an earlier flame's")


def _form(settings: Data, keys: Sequence[str]) -> list[Any]:
    """Which of these keys are given, and how many numbers each has."""
    return [np.shape(settings[key]) if key in settings else None for key in keys]


def _take(own: Data, other: Data, keys: Sequence[str]) -> None:
    for key in keys:
        own.pop(key, None)
    own |= {key: other[key] for key in keys if key in other}


def _warn(document: Document, message: str) -> None:
    document.warnings.append(Problem((), message, document.at(document.positions[()])))
