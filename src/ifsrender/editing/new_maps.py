"""What a new map, or a copy, is at first: in sight, and clear of the others."""

from collections.abc import Sequence
from itertools import pairwise, product
from statistics import fmean
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.documents.revisions import Assign, Revision, applied
from ifsrender.editing.places import Place
from ifsrender.maps import affine
from ifsrender.maps.families.affine import AffineForm
from ifsrender.scene.map_forms import revisions_for_affine
from ifsrender.scene.maps import Form, Tinted
from ifsrender.scene.model import Scene

_SCALE = 0.4  # of a new map
_OFFSET = 0.08  # of a copy from its original, as a share of the frame's size
_ROUNDING = 0.01  # likewise


def new_map(source: Floats, target: Floats, taken: Sequence[Floats], dimension: int) -> Any:
    """A small copy of the frame `source`, in the emptiest part of the frame `target`.

    Frames are corners, (4, 2). `taken` are those of the copies that are there already.
    """
    scale = short(_SCALE * size_of(target) / size_of(source))
    room = np.ptp(target, axis=0) if np.ptp(target, axis=0).any() else np.ones(2)
    steps = np.array(list(product((0, 1, -1), repeat=2)))
    spots = target.mean(axis=0) + steps * room * (1 - _SCALE) / 2
    middles = np.array([each.mean(axis=0) for each in taken] or [spots[0]])
    clearance = np.linalg.norm(spots[:, None] - middles, axis=2).min(axis=1)
    offset = spots[clearance.argmax()] - scale * source.mean(axis=0)
    translate = [_rounded(each, size_of(target)) for each in offset]
    return {"scale": scale, "translate": translate + [0] * (dimension - 2)}


def usual_keys(others: Sequence[Tinted]) -> dict[str, Any]:
    """The weight, colour and mix that suit a new map, where the others in its list have theirs."""
    keys: dict[str, Any] = {}
    weights = [getattr(each, "weight", None) for each in others]
    if given := [each for each in weights if each is not None]:
        keys["weight"] = short(fmean(given)) or 1
    if places := [each.color for each in others if isinstance(each.color, float)]:
        low, high = max(pairwise(sorted([0, *places, 1])), key=lambda gap: gap[1] - gap[0])
        keys["color"] = short((low + high) / 2)
    if others and all(each.mix is not None for each in others):
        keys["mix"] = 0.5
    return keys


def moved_aside(scene: Scene, place: Place, written: Any, frame: Floats) -> Any:
    """The written map, moved a little. One with no affine part stays where it is."""
    if (matrix := affine_part(place.map)) is None:
        return written
    size = size_of(frame)
    x, y = _OFFSET * size, _OFFSET * size * bool(np.ptp(frame[:, 1]))  # a line stays one
    revisions: list[Revision] = []
    if len(matrix) == 2:
        numbers = [*matrix[:, :2].ravel().tolist(), *(matrix[:, 2] + (x, y)).tolist()]
        revisions = revisions_for_affine(written, scene.params, numbers, _ROUNDING / 10, frame)
    elif "affine" in written:
        revisions = [Assign(("affine", 9), _rounded(matrix[0, 3] + x, size))]
    elif issubclass(place.map._form(), AffineForm):
        first, *others = map(float, getattr(place.map, "translate", None) or (0, 0, 0))
        revisions = [Assign(("translate",), [_rounded(first + x, size), *others])]
    for revision in revisions:
        written = applied(written, revision)
    return written


def affine_part(form: Form) -> Floats | None:
    """An affine map's matrix, or that of a flame's map before its variations."""
    if isinstance(form, AffineForm) and (form.has_variations or getattr(form, "post", None)):
        maps = AffineForm.build(form, AffineForm.written_dimension(form) or 2)
    else:
        maps = form.geometry()
    return maps.affine[0] if maps.is_affine else None


def image_of(form: Form, frame: Floats) -> Floats | None:
    """Where a map's affine part takes a frame, seen from above if it is in space."""
    matrix = affine_part(form)
    return None if matrix is None else affine.apply(matrix[:2, [0, 1, -1]], frame)


def size_of(frame: Floats) -> float:
    return float(np.ptp(frame, axis=0).max()) or 1.0


def short(number: float, digits: int = 2) -> float:
    rounded = float(f"{number:.{digits}g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e9 else rounded


def _rounded(number: float, size: float) -> float:
    return short(round(float(number), -int(np.floor(np.log10(_ROUNDING * size)))), 15)
