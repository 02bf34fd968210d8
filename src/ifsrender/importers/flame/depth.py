"""A flame's depth: whether it can change the picture, and its xforms as maps of space."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import SceneError
from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.programs.rules import Program
from ifsrender.importers.flame.variations import Variations, variations_of
from ifsrender.maps import affine
from ifsrender.maps.variations.catalog import Placed, find
from ifsrender.maps.variations.variation import Gives

_IDENTITY = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0]
# JWildfire's affine maps act in three planes, in this order: each one's attributes, and its axes.
_PLANES = {
    "before": {"coefs": [0, 1], "yzCoefs": [1, 2], "zxCoefs": [0, 2]},
    "after": {"post": [0, 1], "yzPost": [1, 2], "zxPost": [0, 2]},
}
# What each of these adds to a sum, for a weight of 1: multiples of x, y and depth, and a depth.
_AFFINE = {
    "linear": (1, 1, 0, 0),
    "linear3D": (1, 1, 1, 0),
    "zscale": (0, 0, 1, 0),
    "ztranslate": (0, 0, 0, 1),
}
_MAKING_NO_DEPTH = ("linear3D", "zscale", "flatten")
_OF_CAMERA = ("pitch", "roll", "perspective", "blur")  # the keys that bring depth to light


class Depths(NamedTuple):
    """Whether something gives a flame's points a depth, and whether something shows it."""

    is_made: bool = False
    is_seen: bool = False


def with_depth(program: Program, flame: Element, depths: Depths) -> Program:
    """The program with its rules of depth as this flame sets them, or with none.

    It has none unless depth is both made and seen.
    """
    assert program.depth
    return replace(program, depth=program.depth.as_set_by(flame) if all(depths) else None)


def depths_of(
    program: Program, flame: Element, xforms: list[Element], camera: dict[str, Any]
) -> Depths:
    program = with_depth(program, flame, Depths(True, True))
    is_made, is_seen = False, any(key in camera for key in _OF_CAMERA)
    for xform in xforms:
        with suppress(SceneError):  # it is reported when the xform is read
            variations = variations_of(xform, program)
            maps = affine_maps(xform)
            is_made |= _makes_depth(variations) or any(each[2, [0, 1, 3]].any() for each in maps)
            is_seen |= _reads_depth(variations) or any(each[:2, 2].any() for each in maps)
    return Depths(is_made, is_seen)


def _spatial(variations: Variations) -> Iterator[Placed]:
    """Those that do more with depth than scale it."""
    for found in map(find, variations):
        if found and found.variation.function.__name__ not in _MAKING_NO_DEPTH:
            yield found


def _makes_depth(variations: Variations) -> bool:
    phases = [
        each.phase for each in _spatial(variations) if each.variation.gives is not Gives.PLANE
    ]
    return 1 in phases if "flatten" in variations else bool(phases)


def _reads_depth(variations: Variations) -> bool:
    return any(
        variation.gives is not Gives.DEPTH and {"depth", "sum_depth"} & set(variation.inputs)
        for variation, _ in _spatial(variations)
    )


def affine_maps(xform: Element) -> tuple[Floats, Floats]:
    """The maps (3, 4) before the xform's variations, and after them."""
    return _across(xform, _PLANES["before"]), _across(xform, _PLANES["after"])


def _across(xform: Element, planes: dict[str, list[int]]) -> Floats:
    """The planes' linear parts in turn, and then the sum of their offsets."""
    map_ = np.eye(3, 4)
    for key, axes in planes.items():
        if key not in xform.attributes:
            continue
        own = np.reshape(xform.numbers(key, _IDENTITY, 6), (3, 2)).T
        map_[axes, :3] = own[:, :2] @ map_[axes, :3]
        map_[axes, 3] += own[:, 2]
    return map_


def form_in_space(
    xform: Element, variations: Variations, written: dict[str, Any], simplifies: bool
) -> dict[str, Any]:
    """An xform as a map's keys, with its depth. `written` is the variations as a scene has them."""
    before, after = affine_maps(xform)
    if simplifies and variations.keys() <= {*_AFFINE, "flatten"}:
        terms = [
            each["weight"] * np.array(_AFFINE.get(name, 0)) for name, each in variations.items()
        ]
        *factors, lift = sum(terms, np.zeros(4))
        summed = affine.from_parts(np.diag(factors), [0, 0, lift])
        summed[2] *= "flatten" not in variations
        return _keys(affine.compose(after, affine.compose(summed, before)))
    post = {} if np.array_equal(after, np.eye(3, 4)) else {"post": _keys(after)}
    return {**_keys(before), "variations": written or {"linear": 0.0}, **post}


def _keys(map_: Floats) -> dict[str, list[float]]:
    """An affine map of space, written as one of the plane if it leaves depth alone."""
    if np.array_equal(map_[2], [0, 0, 1, 0]) and not map_[:2, 2].any():
        map_ = map_[:2, [0, 1, 3]]
    numbers = [*map_[:, :-1].flat, *map_[:, -1]]
    return {"affine": [float(f"{each + 0.0:.12g}") for each in numbers]}


def keep_hidden(maps: list[dict[str, Any]], finals: list[dict[str, Any]]) -> None:
    """Change the maps so that only those with a crop bring hidden points back."""

    def has(map_: dict[str, Any], word: str) -> bool:
        return any(word in name for name in map_.get("variations", ()))

    if any(has(each, "_hide") for each in maps):
        for each in maps:
            each |= {} if has(each, "crop") else {"reveals": False}
    for number, each in enumerate(finals):
        if has(each, "crop") and any(has(other, "_hide") for other in maps + finals[:number]):
            each["reveals"] = True
