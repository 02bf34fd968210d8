"""A flame's transforms as maps."""

from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import SceneError
from ifsrender.importers.flame.depth import form_in_space
from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.programs.rules import Program
from ifsrender.importers.flame.variations import Variations, numbered, variations_of
from ifsrender.maps import affine
from ifsrender.maps.variations.catalog import find
from ifsrender.maps.variations.variation import Gives
from ifsrender.notation.expressions import spell

SWITCH = "flam3_compat"

_IDENTITY = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0]
_MIRROR = np.array([[1, -1, 1], [-1, 1, -1]])  # times an affine map, conjugates it by y → −y
_ROUNDED_SIMILARITY = 2e-6  # flames are written to six places


def is_rational(xform: Element, program: Program) -> bool:
    """Whether it has no variations but those that commute with a mirror."""
    try:
        return variations_of(xform, program).keys() <= {"linear", "linear3D", "mobius"}
    except SceneError:
        return False


def form_of(xform: Element, program: Program, is_mirrored: bool) -> dict[str, Any]:
    """An xform as a map's keys, in the simplest form that can hold it if the program simplifies.

    If `is_mirrored`, it is written for coordinates in which y is negated.
    """
    variations = variations_of(xform, program)
    terms = _switched(variations, xform, program)
    written = {name: each if len(each) > 1 else each["weight"] for name, each in terms.items()}
    direct = _direct_color(xform, variations, program)
    if program.depth:
        return form_in_space(xform, variations, written, program.simplifies) | direct
    before, after = (
        np.reshape(xform.numbers(key, _IDENTITY, 6), (3, 2)).T for key in ("coefs", "post")
    )
    if is_mirrored:
        before, after = before * _MIRROR, after * _MIRROR
        if bent := variations.get("mobius"):
            bent |= {key: 0.0 - value for key, value in bent.items() if key.startswith("im_")}
    if program.simplifies and variations.keys() <= {"linear", "linear3D"}:
        linear = sum(each["weight"] for each in variations.values())
        return _affine(affine.compose(after, linear * before))
    is_mobius = program.simplifies and variations.keys() == {"mobius"}
    if is_mobius and (form := _mobius(before, variations["mobius"], after)):
        return form
    post = {} if np.array_equal(after, np.eye(2, 3)) else {"post": _affine(after)}
    return {**_affine(before), "variations": written or {"linear": 0.0}, **post, **direct}


def leaves_color(xform: Element, program: Program) -> bool:
    """Whether JWildfire's `color_type` says that points keep their colours."""
    kind = xform.attributes.get("color_type", "UNSET")
    is_idle_final = xform.tag == "finalxform" and not program.tints_final
    return kind == "NONE" or (kind == "UNSET" and is_idle_final)


def _direct_color(xform: Element, variations: Variations, program: Program) -> dict[str, float]:
    """The key for the xform's `var_color`, if that has any effect."""
    gives = (found.variation.gives for found in map(find, variations) if found)
    share = min(max(xform.number("var_color", 1), 0), 1) if program.has_var_color else 1
    if xform.tag == "finalxform" and leaves_color(xform, program):
        share = 0
    return {"direct_color": share} if share < 1 and Gives.COLOR in gives else {}


def _switched(variations: Variations, xform: Element, program: Program) -> dict[str, Any]:
    """The variations, with both formulas of those that the param `flam3_compat` chooses between."""
    if not program.compatible:
        return variations
    rules = {**program.variations, **program.compatible}
    compatible = variations_of(xform, replace(program, variations=rules))
    terms: list[tuple[str, dict[str, Any]]] = []
    for off, on in zip_longest(variations.items(), compatible.items()):
        if off == on:
            terms.append(off)
            continue
        for term, factor in ((off, f"(1 - {SWITCH})"), (on, SWITCH)):
            if term:
                name, settings = term
                terms.append((name, settings | {"weight": f"{settings['weight']!r} * {factor}"}))
    return numbered(terms)


def _affine(map_: Floats) -> dict[str, list[float]]:
    (a, b, e), (c, d, f) = (map_ + 0.0).tolist()
    return {"affine": [float(f"{each:.12g}") for each in (a, b, c, d, e, f)]}


def _mobius(before: Floats, given: dict[str, float], after: Floats) -> dict[str, Any] | None:
    """The keys of one Möbius map, if the variation and the affine maps around it make one."""
    numbers = [
        complex(given.get(f"re_{letter}", 0), given.get(f"im_{letter}", 0)) for letter in "abcd"
    ]
    middle = np.reshape(numbers, (2, 2)) * [[given["weight"]], [1]]
    is_conformal = affine.is_similarity(np.array([before, after]), _ROUNDED_SIMILARITY).all()
    first, is_first_mirror = _as_mobius(before)
    last, is_last_mirror = _as_mobius(after)
    inner = middle @ first
    whole = last @ (inner.conj() if is_last_mirror else inner)
    if not is_conformal or affine.is_singular(whole):
        return None
    mirror = {"conjugate": True} if is_first_mirror != is_last_mirror else {}
    return {"mobius": [_written(each) for each in whole.ravel().tolist()], **mirror}


def _as_mobius(similarity: Floats) -> tuple[np.ndarray, bool]:
    """A similarity's 2×2 complex matrix, and whether z is conjugated first."""
    (a, b, e), (c, d, f) = similarity
    return np.array([[complex(a, c), complex(e, f)], [0, 1]]), bool(a * d < b * c)


def _written(value: complex) -> float | str:
    real, imag = (float(f"{part:.12g}") + 0.0 for part in (value.real, value.imag))
    return spell(complex(real, imag)) if imag else real
