"""The maps that a <symmetry> adds: rotations, and a mirror if its kind is negative."""

import math
from typing import Any

from ifsrender.documents.limits import MAX_CHAINED_MAPS
from ifsrender.errors import SceneError
from ifsrender.importers.flame.elements import Element

_PLACES = 6  # to which flam3 rounds the rotations


def symmetry_maps(symmetry: Element, is_mirrored: bool) -> list[dict[str, Any]]:
    """For a still. If `is_mirrored`, they are written for coordinates in which y is negated."""
    kind, full_turn = _kind(symmetry), -360 if is_mirrored else 360
    forms: list[dict[str, Any]] = [{"scale": [-1, 1]}] if kind < 0 else []
    forms += [{"rotate": full_turn * turn / abs(kind)} for turn in range(1, abs(kind))]
    return [form | {"weight": 1.0, "mix": 0.0} for form in forms]


def symmetry_keys(symmetry: Element) -> list[dict[str, Any]]:
    """For a key frame, where their order and colours count, since each blends with a partner.

    flam3 sorts them by their determinants, which differ only by its rounding.
    """
    kind = _kind(symmetry)
    count = abs(kind)
    found = [([-1.0, 0.0, 0.0, 1.0], 1.0)] if kind < 0 else []
    for turn in range(1, count):
        angle = turn * (math.tau / count)
        cos, sin = (1e-6 * round(each(angle) * 10**_PLACES) for each in (math.cos, math.sin))
        found.append(([cos, 0.0 - sin, sin, cos], (turn - 1) / max(count - 2, 1)))
    found.sort(key=lambda each: each[0][0] * each[0][3] - each[0][1] * each[0][2])
    alike = {"variations": {"linear": 1.0}, "weight": 1.0, "mix": 0.0, "spin": False}
    return [
        {"affine": [*(round(each, _PLACES) for each in matrix), 0.0, 0.0], **alike, "color": color}
        for matrix, color in found
    ]


def _kind(symmetry: Element) -> int:
    kind = round(symmetry.number("kind", 0))
    if not 0 < abs(kind) <= MAX_CHAINED_MAPS:
        raise SceneError(
            symmetry.problem(f"kind is {kind}; give the count of turns, negative to mirror")
        )
    return kind
