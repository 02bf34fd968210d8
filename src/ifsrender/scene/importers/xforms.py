"""A flame's transforms as maps. Flames have y pointing down, so every map is mirrored."""

import re
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import SceneError
from ifsrender.maps import affine
from ifsrender.notation.expressions import spell
from ifsrender.scene.importers.xml_elements import Element

_LINEAR = ("linear", "linear3D")
_KNOWN = {*_LINEAR, "mobius", "flatten"}  # z plays no part, so flatten has nothing to do
_SETTING = re.compile(
    r"weight|color|color_speed|symmetry|opacity|coefs|post|chaos|name|animate|plotmode|var_color"
    r"|var1?|motion_\w+|(Re|Im)_[A-D]|mobius_(re|im)_[a-d]"
    r"|mod_\w+|material\w*|antialias_\w+|wfield_\w+|mirror_pre_post_translations"  # JWildfire's
)
_IDENTITY = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0]
_MIRROR = np.array([[1, -1, 1], [-1, 1, -1]])
_ROUNDED_SIMILARITY = 2e-6  # flames are written to six places


def form_of(xform: Element) -> dict[str, Any]:
    """The map, in the simplest form that can hold it."""
    weights = _variations(xform)
    linear, bent = sum(weights.get(name, 0.0) for name in _LINEAR), weights.get("mobius", 0.0)
    before, after = (
        np.reshape(xform.numbers(key, _IDENTITY, 6), (3, 2)).T * _MIRROR
        for key in ("coefs", "post")
    )
    if not bent:
        (a, b, e), (c, d, f) = (affine.compose(after, linear * before) + 0.0).tolist()
        return {"affine": [float(f"{each:.12g}") for each in (a, b, c, d, e, f)]}
    middle = np.reshape([_coefficient(xform, letter) for letter in "abcd"], (2, 2))
    middle[0] *= bent
    if not middle[1].any():
        raise SceneError(xform.problem("mobius divides by 0 everywhere; give its c or d a value"))
    is_conformal = affine.is_similarity(np.array([before, after]), _ROUNDED_SIMILARITY).all()
    (first, is_first_mirror), (last, is_last_mirror) = _as_mobius(before), _as_mobius(after)
    inner = middle @ first
    whole = last @ (inner.conj() if is_last_mirror else inner)
    if is_conformal and not linear and not affine.is_singular(whole):
        mirror = {"conjugate": True} if is_first_mirror != is_last_mirror else {}
        return {"mobius": [_written(each) for each in whole.ravel().tolist()], **mirror}

    z = _affine_text(before, "x", "y")
    a, b, c, d = (f"({_written(each)})" for each in middle.ravel().tolist())
    image = f"(({a}*{z} + {b})/({c}*{z} + {d})" + (f" + {linear!r}*{z})" if linear else ")")
    is_plain = np.array_equal(after, np.eye(2, 3))
    return {"formula": image if is_plain else _affine_text(after, f"re{image}", f"im{image}")}


def _variations(xform: Element) -> dict[str, float]:
    """The weight of each variation in use. One that cannot be drawn is refused by name."""
    others = [key for key in xform.attributes if not _SETTING.fullmatch(key)]
    names = [key for key in others if not _is_parameter(key, xform.attributes)]
    weights = {name: _weight(xform, name) for name in names}
    by_number = xform.numbers("var", [])  # the oldest flames number their variations
    if "var1" in xform.attributes:
        weights[_numbered(round(xform.number("var1", 0)))] = 1.0
    weights |= {_numbered(number): weight for number, weight in enumerate(by_number)}
    if refused := [name for name, weight in weights.items() if weight and name not in _KNOWN]:
        message = f"uses {', '.join(refused)}; only the variations linear and mobius can be drawn"
        raise SceneError(xform.problem(message))
    return weights


def _is_parameter(key: str, attributes: dict[str, str]) -> bool:
    """A variation's parameters are named after it."""
    owners = (key[:at] for at, letter in enumerate(key[:100]) if letter == "_")
    return any(owner in attributes and owner not in _KNOWN for owner in owners)


def _weight(xform: Element, name: str) -> float:
    try:
        return xform.number(name, 0)
    except SceneError:
        if name in _KNOWN or re.match(r"\s*[-+.\d]", xform.attributes[name]):
            raise
        return 0.0  # a word is some editor's setting, and no variation's weight


def _numbered(number: int) -> str:
    return f"variation {number}" if number else "linear"


def _coefficient(xform: Element, letter: str) -> complex:
    real, imag = (
        xform.number(f"mobius_{part}_{letter}", xform.number(f"{part}_{letter}".title(), 0))
        for part in ("re", "im")
    )
    return complex(real, -imag)


def _as_mobius(similarity: Floats) -> tuple[np.ndarray, bool]:
    (a, b, e), (c, d, f) = similarity
    return np.array([[complex(a, c), complex(e, f)], [0, 1]]), bool(a * d < b * c)


def _written(value: complex) -> float | str:
    real, imag = (float(f"{part:.12g}") + 0.0 for part in (value.real, value.imag))
    return spell(complex(real, imag)) if imag else real


def _affine_text(map_: Floats, x: str, y: str) -> str:
    across, up, offset = (f"({_written(complex(*column))})" for column in map_.T)
    return f"({across}*{x} + {up}*{y} + {offset})"
