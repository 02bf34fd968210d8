"""Entries as one animation, in which each may spin for a loop and then becomes the next.

With flames that spin, it is flam3-genome's `sequence`.
"""

import math
from collections.abc import Sequence
from typing import Any

from ifsrender.documents.document import Document, Entry
from ifsrender.documents.limits import MAX_FRAMES
from ifsrender.errors import Problem, SceneError
from ifsrender.importers.flame.animation import (
    FPS,
    fit_together,
    joined_document,
    shutter_of,
    zoom_of,
)
from ifsrender.importers.flame.common_form import give_common_form
from ifsrender.importers.flame.depth import Depths
from ifsrender.importers.flame.key_flame import KeyFlame

# A loop with <motion> is written out as key frames: one for each frame, within these counts.
_FEWEST_POSES, _MOST_POSES = 16, 360

Keyed = tuple[Document, dict[str, Any]]  # a key's scene, and its other keys with time in frames


def sequence_document(entries: Sequence[Entry], spin: int | None, morph: int | None) -> Document:
    """`spin` is the frames of each entry's loop, and `morph` those from each to the next."""
    length = (spin or 0) * len(entries) + (morph or 0) * (len(entries) - 1)
    frames = length if spin else length + 1  # a loop's end would repeat its start
    if frames > MAX_FRAMES:
        message = f"makes {frames:,} frames; ask for at most {MAX_FRAMES:,} in all"
        raise SceneError(Problem((), message, "--morph"))
    stops = [each.read_key() if each.read_key else _still(each) for each in entries]
    flames = [each for each in stops if isinstance(each, KeyFlame)]
    depths = fit_together(flames)
    animate = {"frames": frames} | (shutter_of(flames) if flames else {})
    if spin:
        animate |= {"margins": [0, 1], "extrapolate": True} if morph else {"loop": True}

    # Each entry is a stop: a key at which the morph arrives, and then the keys of its loop.
    keyed: list[Keyed] = []
    for number, stop in enumerate(stops):
        start = number * ((spin or 0) + (morph or 0))
        document = stop.document(depths) if isinstance(stop, KeyFlame) else stop
        key = _transition(stops[number - 1], stop, bool(spin)) if number else {}
        of_stop: list[Keyed] = [(document, {"time": start} | key)]
        if spin:
            of_stop += _loop(stop, document, depths, range(start, start + spin))
        if isinstance(stop, KeyFlame) and zoom_of(stop):
            for _, own in of_stop:
                own["morph"] = own.get("morph", {}) | zoom_of(stop)
        keyed += of_stop
    documents = [document for document, _ in keyed]
    if len(flames) == len(stops):
        give_common_form(documents)
    keys = [key | {"time": key["time"] / FPS} for _, key in keyed]
    return joined_document(documents, keys, **animate)


def _still(entry: Entry) -> Document:
    """The document of an entry that is no flame."""
    document = entry.read()
    if isinstance(document.data, dict) and document.data.get("animate"):
        message = "is left out, since --spin and --morph start from the scene as a still"
        document.warnings.append(document.locate(Problem(("animate",), message)))
    return document


def _transition(
    earlier: KeyFlame | Document, later: KeyFlame | Document, spins: bool
) -> dict[str, Any]:
    """The keys of the stretch from one entry to the next."""
    for each in (earlier, later):
        if isinstance(each, KeyFlame) and each.has_motion:
            each.flame.warn("its <motion> is left out on the way from one flame to the next")
    key: dict[str, Any] = {"ease": "smooth", "spin": 1} if spins else {"ease": "smooth"}
    return key | ({"morph": earlier.blending} if isinstance(earlier, KeyFlame) else {})


def _loop(
    stop: KeyFlame | Document, document: Document, depths: Depths, frames: range
) -> list[Keyed]:
    """The keys of an entry's loop over these frames, after the one that has its `document`."""
    if isinstance(stop, KeyFlame) and stop.has_motion:
        count = min(len(frames) * math.ceil(_FEWEST_POSES / len(frames)), _MOST_POSES)
        return [
            (stop.document(depths, n / count % 1), {"time": frames.start + len(frames) * n / count})
            for n in range(1, count + 1)
        ]
    if isinstance(stop, KeyFlame):
        maps = document.data["system"]["maps"]
        if not any(each["weight"] and each.get("spin", True) for each in maps):
            stop.flame.warn('nothing turns, so the loop stands still; give an xform animate="1"')
    return [(document, {"time": frames.stop, "spin": 1})]
