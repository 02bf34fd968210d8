"""The revisions for a changed map: in its own form if that will do, or else in the nearest."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import ValidationError

from ifsrender.arrays import Floats
from ifsrender.documents.revisions import Assign, Remove, Revision
from ifsrender.errors import Problem, SceneError
from ifsrender.maps.families import FORMS
from ifsrender.notation.expressions import NAME
from ifsrender.notation.validation import Context
from ifsrender.scene.map_forms import forms
from ifsrender.scene.map_forms.forms import Keys
from ifsrender.scene.map_forms.formulas import by_formula
from ifsrender.scene.map_forms.parts import Params
from ifsrender.scene.map_forms.rounding import Candidate, Goal, rounded
from ifsrender.scene.maps import Form, keys_of_expression

# The keys that say where a map, or its affine part, takes points.
_GEOMETRY = {key for form in FORMS.values() for keys in form.key_sets for key in keys} - {
    "variations",
    "post",
    "direct_color",
}
_OWN_FORMS = {
    "affine": forms.by_coefficients,
    "matrix": forms.by_matrix,
    "to": forms.by_corners,
    "projective": forms.by_projective,
    "mobius": forms.by_mobius,
    "formula": by_formula,
}
_TOO_LARGE = "cannot be written with numbers so large; make it smaller"
_UNIT_SQUARE = ((0, 0), (1, 1))
_ROUNDING = 1e-14  # of the coordinates: no tolerance can be finer


def revisions_for_affine(
    written: Any,
    params: Params,
    affine: Sequence[float],
    tolerance: float,
    frame: ArrayLike | None = None,
) -> list[Revision]:
    """The revisions that make a map, or its affine part, [a, b, c, d, e, f].

    Their paths start at the map. `frame` has the corners (4, 2) of the set that the map copies, by
    default the unit square. Rounding moves their images by at most `tolerance` of its longer side.
    Raises `SceneError` unless both the old and the new map are affine maps of the plane.
    """
    goal = _goal(affine, tolerance, _UNIT_SQUARE if frame is None else frame)
    keys = _as_keys(written, params)
    old = {key: value for key, value in keys.items() if key in _GEOMETRY}
    if (before := _affine_of(old, params)) is None:
        raise SceneError(Problem((), "is not an affine map of the plane; change it in the file"))
    if goal.is_met(before):
        return []

    def is_near(new: Keys) -> bool:
        return (after := _affine_of(new, params)) is not None and goal.is_met(after)

    likes_decimals = bool(re.search(r"\d\.\d", str(old))) and "/" not in str(old)
    for candidate in _candidates(old, goal.affine, params):
        new = rounded(candidate, goal, likes_decimals)
        if not (new and is_near(new)):
            continue
        if isinstance(written, dict):
            return _changes(old, new, list(keys))
        # A bare expression is read in another way, which may lose digits that its keys keep.
        bare = _as_expression(new["formula"], written, params) if "formula" in new else None
        return [Assign((), bare if bare and is_near(keys_of_expression(bare, params)) else new)]
    raise SceneError(Problem((), _TOO_LARGE))


def _goal(affine: Sequence[float], tolerance: float, frame: ArrayLike) -> Goal:
    """A square stands for the frame, or a flat set would leave a column of the map free."""
    a, b, c, d, e, f = affine
    wanted, points = np.array([[a, b, e], [c, d, f]], float), np.asarray(frame, float)
    if not np.abs(wanted).max() < 1e100:
        raise SceneError(Problem((), _TOO_LARGE))
    size = np.ptp(points, axis=0).max() or 1.0
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    square = middle[:, None] + size / 2 * np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]])
    corners = np.vstack([square, np.ones(4)])
    least = _ROUNDING * (np.abs(wanted) @ np.abs(corners)).max()
    return Goal(wanted, corners, max(tolerance * size, least))


def _as_keys(written: Any, params: Params) -> Keys:
    """A map's keys. A bare expression becomes a formula, in z if x alone stood for the point."""
    if isinstance(written, dict):
        return written
    text = str(written)
    is_in_x = _is_similarity(text, params) and "x" not in params
    return {"formula": _renamed(text, "x", "z") if is_in_x else text}


def _is_similarity(text: str, params: Params) -> bool:
    keys = keys_of_expression(text, params)
    return isinstance(keys, dict) and "scale" in keys


def _as_expression(formula: str, written: str, params: Params) -> str:
    """The formula in the variable that the bare expression had, where that is as natural."""
    was_in_x = _as_keys(written, params)["formula"] != written
    in_x = _renamed(formula, "z", "x")
    is_real = not re.search(r"(?<![a-z])i\b", in_x)
    return in_x if was_in_x and is_real and _is_similarity(in_x, params) else formula


def _renamed(text: str, old: str, new: str) -> str:
    return NAME.sub(lambda name: new if name[0] == old else name[0], text)


def _affine_of(keys: Keys, params: Params) -> Floats | None:
    """The map (2, 3) that a scene reads in these keys, if it is an affine map of the plane."""
    try:
        form = Form.model_validate(keys or {"scale": 1}, context=Context(dict(params)))
    except ValidationError:
        return None
    maps = form.geometry()
    return maps.affine[0] if maps.is_affine and form.dimension != 3 else None


def _candidates(old: Keys, wanted: Floats, params: Params) -> Iterator[Candidate]:
    """In the map's own form, then by scale and rotation, and last as a matrix."""
    own = next((_OWN_FORMS[key] for key in old if key in _OWN_FORMS), None)
    if own:
        yield from own(old, wanted, params)
    if old.keys() <= {"scale", "rotate", "center", "translate"}:
        yield from forms.by_scale(old, wanted, params)
    offset = {key: old[key] for key in old.keys() & {"translate"}}
    yield from forms.by_scale(offset, wanted, params)
    yield from forms.by_matrix(offset, wanted, params)


def _changes(old: Keys, new: Keys, order: list[str]) -> list[Revision]:
    """A new key follows the one before it in its form, or else stands with those it replaces."""
    gone = [key for key in old if key not in new]
    before = next(iter(gone or old), next((key for key in order if key == "of"), None))
    revisions: list[Revision] = []
    for key, value in new.items():
        if value != old.get(key):
            revisions.append(Assign((key,), value, before))
        before = key
    return revisions + [Remove((key,)) for key in gone]
