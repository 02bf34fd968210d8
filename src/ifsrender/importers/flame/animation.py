"""Flames as the keys of one animation, by flam3's rules."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ifsrender.documents.document import Document
from ifsrender.documents.limits import MAX_FRAMES
from ifsrender.errors import Problem, SceneError
from ifsrender.importers.flame.common_form import give_common_form
from ifsrender.importers.flame.depth import Depths
from ifsrender.importers.flame.key_flame import KeyFlame
from ifsrender.scene.key_scenes import morph_document

FPS = 30  # flames count their time in frames, and scenes in seconds


def timed_document(flames: Sequence[KeyFlame]) -> Document:
    """flam3-animate's frames: from the first flame's time to just before the last's."""
    _check_times(flames)
    _share_first_size(flames)
    for each in flames:
        if each.has_motion:
            each.flame.warn("its <motion> shows only with --spin; flam3-animate leaves it out too")
    depths = fit_together(flames)
    documents = [each.document(depths) for each in flames]
    give_common_form(documents)
    keys = [
        {"time": each.time / FPS, "morph": zoom_of(each) | _arriving(flames, number)}
        for number, each in enumerate(flames)
    ]
    start, end = flames[0].time, flames[-1].time
    first = math.trunc(start)
    count = max(math.trunc(end) - first, 1)
    if count > MAX_FRAMES:
        message = f"has time {end:g}, which makes {count:,} frames; keep to at most {MAX_FRAMES:,}"
        raise SceneError(flames[-1].flame.problem(message))
    animate: dict[str, Any] = {"first_frame": first, "frames": count}
    if len(flames) > 1:
        # The keys' times need not be whole, and the last key comes after the last frame.
        margins = [first - start, end - (first + count - 1)]
        animate |= {"margins": margins, "extrapolate": True, **shutter_of(flames)}
    return joined_document(documents, keys, **animate)


def joined_document(
    documents: list[Document], keys: list[dict[str, Any]], **animate: Any
) -> Document:
    """One document for all the keys. A warning that many of them have is given once."""
    document = morph_document(documents, keys, fps=FPS, **animate)
    by_message: dict[str, Problem] = {}
    for own in (document, *documents):
        for warning in own.warnings:
            by_message.setdefault(warning.message, warning)
    document.warnings = list(by_message.values())
    return document


def fit_together(flames: Sequence[KeyFlame]) -> Depths:
    """Let each flame's view turn the short way to the next's, and give the depths of them all."""
    for earlier, later in pairwise(flames):
        if _supersample(later) != _supersample(flames[0]):
            later.flame.warn("its supersample is left out: all frames have the first flame's")
        start, end = _rotation(earlier), _rotation(later)
        is_old_kind = earlier.blending.get("pad") == "identity"  # which turns as it is written
        if abs(end - start) > 180 and not is_old_kind:
            turns = math.copysign(math.ceil((abs(end - start) - 180) / 360), end - start)
            later.flame.attributes["rotate"] = repr(end - 360 * turns)
    return Depths(
        is_made=any(each.depths.is_made for each in flames),
        is_seen=any(each.depths.is_seen for each in flames),
    )


def zoom_of(flame: KeyFlame) -> dict[str, float]:
    """The key of `morph` for the part of the flame's scale that blends by equal factors."""
    zoom = min(max(flame.flame.number("zoom", 0), -200), 200)
    return {"zoom": zoom} if zoom else {}


def shutter_of(flames: Sequence[KeyFlame]) -> dict[str, Any]:
    """The keys of `animate` for motion blur, which all frames share."""
    shutter = flames[0].shutter
    for each in flames:
        if each.shutter != shutter:
            each.flame.warn("its temporal settings are left out: all frames have the first flame's")
    return shutter


def _supersample(key: KeyFlame) -> float:
    return key.flame.number("supersample", key.flame.number("oversample", 1))


def _rotation(key: KeyFlame) -> float:
    return key.flame.number("rotate", -math.degrees(key.flame.number("angle", 0)))


def _arriving(flames: Sequence[KeyFlame], number: int) -> dict[str, Any]:
    """The keys of `morph` for the stretch that ends at this flame.

    A spline needs a flame beyond either end. It blends as the first of its four flames says, and
    never takes hues the short way.
    """
    if not number:
        return {}
    if flames[number - 1].path == "straight" or number in (1, len(flames) - 1):
        return flames[number - 1].blending
    keys = flames[number - 2].blending | {"path": "spline"}
    return keys | ({"palette": "hsv"} if keys["palette"] == "hsv_circular" else {})


def _check_times(flames: Sequence[KeyFlame]) -> None:
    for earlier, later in pairwise(flames):
        if later.time <= earlier.time:
            message = (
                f"has time {later.time:g}, and the flame before it {earlier.time:g}; "
                "make the times rise, or go through the flames with --morph FRAMES"
            )
            raise SceneError(later.flame.problem(message))


def _share_first_size(flames: Sequence[KeyFlame]) -> None:
    """Each keeps its pixels for a unit of length, so it shows more or less of the plane."""
    size = flames[0].flame.numbers("size", [100, 100], 2)
    for flame in (each.flame for each in flames):
        if flame.numbers("size", [100, 100], 2) != size:
            flame.warn(
                f"its size is left out: all frames are {size[0]:g}x{size[1]:g}, as the first"
            )
            flame.attributes["size"] = " ".join(map(repr, size))
