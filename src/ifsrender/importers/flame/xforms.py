"""A flame's transforms as maps."""

import re
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import SceneError
from ifsrender.importers.flame.elements import Element
from ifsrender.maps import affine
from ifsrender.maps.variations.catalog import built_in, find
from ifsrender.notation.expressions import spell

# The attributes of an <xform> that are neither variations nor their parameters.
_SETTING = re.compile(
    r"weight|color|color_speed|symmetry|opacity|coefs|post|chaos|name|animate|plotmode|var_color"
    r"|var1?|enabled|motion_\w+|color_type|\w+_fx_priority"
    r"|mod_\w+|material\w*|antialias_\w+|wfield_\w+|mirror_pre_post_translations"  # JWildfire's
)
# These move only z, which nothing here reads.
_OF_DEPTH = re.compile(r"flatten|(pre_|post_)?(zscale|ztranslate|zcone|zblur)")
# Other programs' names for parameters, with ours.
_SPELLINGS = {
    **{
        f"{part}_{letter}".title(): f"mobius_{part}_{letter}"
        for part in ("re", "im")
        for letter in "abcd"
    },
    **{
        f"oscope_{name}": f"oscilloscope_{name}"
        for name in ("separation", "frequency", "amplitude", "damping")
    },
    "auger_weight": "auger_amount",
}
_NUMBERED = 23  # the oldest flames give these first variations by number
_IDENTITY = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0]
_MIRROR = np.array([[1, -1, 1], [-1, 1, -1]])  # times an affine map, conjugates it by y → −y
_ROUNDED_SIMILARITY = 2e-6  # flames are written to six places

Variations = dict[str, dict[str, float]]  # by name: each one's weight and parameters


def is_rational(xform: Element) -> bool:
    """Whether it has no variations but those that commute with a mirror."""
    try:
        return _variations(xform).keys() <= {"linear", "linear3D", "mobius"}
    except SceneError:
        return False


def form_of(xform: Element, is_mirrored: bool) -> dict[str, Any]:
    """An xform as a map's keys, in the simplest form that can hold it.

    If `is_mirrored`, it is written for coordinates in which y is negated.
    """
    variations = _variations(xform)
    before, after = (
        np.reshape(xform.numbers(key, _IDENTITY, 6), (3, 2)).T for key in ("coefs", "post")
    )
    if is_mirrored:
        before, after = before * _MIRROR, after * _MIRROR
        if bent := variations.get("mobius"):
            bent |= {key: 0.0 - value for key, value in bent.items() if key.startswith("im_")}
    if variations.keys() <= {"linear", "linear3D"}:
        linear = sum(each["weight"] for each in variations.values())
        return _affine(affine.compose(after, linear * before))
    if variations.keys() == {"mobius"} and (form := _mobius(before, variations["mobius"], after)):
        return form
    written = {name: each if len(each) > 1 else each["weight"] for name, each in variations.items()}
    post = {} if np.array_equal(after, np.eye(2, 3)) else {"post": _affine(after)}
    return {**_affine(before), "variations": written, **post}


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


def _variations(xform: Element) -> Variations:
    """The weight and parameters of each variation in use. An unknown one is refused by name."""
    keys = {
        _SPELLINGS.get(key, key): key for key in xform.attributes if not _SETTING.fullmatch(key)
    }
    weights = {
        name: _weight(xform, key) for name, key in keys.items() if not _is_parameter(name, keys)
    }
    if "var1" in xform.attributes:
        weights[_numbered(round(xform.number("var1", 0)))] = 1.0
    weights |= {_numbered(number): each for number, each in enumerate(xform.numbers("var", []))}
    weights = {
        name: each for name, each in weights.items() if each and not _OF_DEPTH.fullmatch(name)
    }
    if refused := [name for name in weights if not find(name)]:
        advice = "remove it, or install a plug-in that has it"
        raise SceneError(
            xform.problem(f"uses {', '.join(refused)}; no such variation is known, so {advice}")
        )
    variations = {name: {"weight": weight} for name, weight in weights.items()}
    for name, settings in variations.items():
        for parameter in _parameters(name):
            if key := keys.get(f"{name}_{parameter}"):
                settings[parameter] = xform.number(key, 0)
    bent = variations.get("mobius")
    if bent and not any(value for key, value in bent.items() if key[-2:] in ("_c", "_d")):
        raise SceneError(xform.problem("mobius divides by 0 everywhere; give its c or d a value"))
    return variations


def _parameters(name: str) -> list[str]:
    found = find(name)
    return [key for key, _ in found.variation.defaults] if found else []


def _is_parameter(key: str, keys: dict[str, str]) -> bool:
    """Whether an attribute is a variation's parameter, and not a variation's weight.

    Parameters are named after their variation; but blur_circle, say, is none of blur's.
    """
    splits = ((key[:at], key[at + 1 :]) for at, letter in enumerate(key[:100]) if letter == "_")
    return not find(key) and any(
        rest in _parameters(owner) if find(owner) else owner in keys for owner, rest in splits
    )


def _weight(xform: Element, key: str) -> float:
    try:
        return xform.number(key, 0)
    except SceneError:
        if find(key) or re.match(r"\s*[-+.\d]", xform.attributes[key]):
            raise
        return 0.0  # a word is some editor's setting, and no variation's weight


def _numbered(number: int) -> str:
    return list(built_in())[number] if 0 <= number < _NUMBERED else f"variation {number}"


def _as_mobius(similarity: Floats) -> tuple[np.ndarray, bool]:
    """A similarity's 2×2 complex matrix, and whether z is conjugated first."""
    (a, b, e), (c, d, f) = similarity
    return np.array([[complex(a, c), complex(e, f)], [0, 1]]), bool(a * d < b * c)


def _written(value: complex) -> float | str:
    real, imag = (float(f"{part:.12g}") + 0.0 for part in (value.real, value.imag))
    return spell(complex(real, imag)) if imag else real
