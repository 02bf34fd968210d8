"""Variations by name, ours and other packages', and how a map's `variations` are written."""

import inspect
import re
import sys
from collections.abc import Callable
from functools import cache, lru_cache
from importlib import import_module, metadata
from typing import Annotated, Any, NamedTuple

from pydantic import PlainSerializer, PlainValidator, ValidationError, ValidationInfo

from ifsrender.errors import Problem, suggest
from ifsrender.maps.variations.variation import Variation
from ifsrender.notation.validation import check_keys, describe, fail, problems_of
from ifsrender.notation.values import to_real

ENTRY_POINT_GROUP = "ifsrender.variations"

_MODULES = (
    "classic",
    "smooth",
    "analytic",
    "piecewise",
    "stochastic",
    "depth",
    "hyperbolic",
    "branches",
    "glynn",
    "outlines",
    "ripples",
    "mosaics",
    "grids",
    "warps",
    "folds",
    "spatial",
    "roots",
    "blurs",
    "falloffs",
    "crops",
    "symmetries",
    "colored",
    "ball",
    "reliefs",
    "surfaces",
    "synthesiser",
)
_OTHER_NAMES = {
    "bwraps2": "bwraps",
    "bwraps7": "bwraps",
    "circleblur": "blur_circle",
    "uniform_blur": "blur",
}
_WRITTEN_FOR = {
    "pre_blur": "pre_gaussian_blur",  # flam3's is Gaussian
    "flatten": "post_flatten",  # it undoes the others' depth
}

MAX_VARIATIONS = 200  # in one map

Settings = dict[str, float]  # a variation's weight, and the parameters that are given


class Placed(NamedTuple):
    """A variation, and whether it comes before the sum (−1), in it (0) or after it (1)."""

    variation: Variation
    phase: int


def find(name: str) -> Placed | None:
    """The variation of this name, which may begin with pre_ or post_, or None if there is none.

    A map that has it twice calls the second `name#2`. Raises `ValueError` for a broken plug-in.
    """
    return _found(name, tuple(sys.path))


@lru_cache(maxsize=4096)  # a file of many flames asks for the same names again and again
def _found(name: str, _: tuple[str, ...]) -> Placed | None:
    """The second argument is the search path, which decides what plug-ins there are."""
    name = re.sub(r"#\d+$", "", name)
    name = _WRITTEN_FOR.get(name, name)
    for prefix, phase in (("", 0), ("pre_", -1), ("post_", 1)):
        if name.startswith(prefix) and (found := _plain(name.removeprefix(prefix))):
            return Placed(found, phase)
    return None


def names() -> list[str]:
    """Every variation's name, without the pre_ and post_ forms."""
    return [*built_in(), *_OTHER_NAMES, *sorted(_plug_ins().names - built_in().keys())]


@cache
def built_in() -> dict[str, Callable[..., Any]]:
    """Our own variations by name: every plain, public function that `_MODULES` define."""
    modules = (import_module(f"{__package__}.{name}") for name in _MODULES)
    return {
        name.removesuffix("_"): function
        for module in modules
        for name, function in vars(module).items()
        if inspect.isfunction(function) and function.__module__ == module.__name__
        if not name.startswith("_")
    }


def _plain(name: str) -> Variation | None:
    """The variation of exactly this name: ours, or else a plug-in's."""
    if function := built_in().get(_OTHER_NAMES.get(name, name)):
        return _described(function)
    if name not in _plug_ins().names:
        return None
    entry = _plug_ins()[name]
    try:
        return _described(entry.load())
    except Exception as error:
        message = f"the plug-in {entry.value} failed to load ({error}); reinstall or mend it"
        raise ValueError(message) from error


def _plug_ins() -> metadata.EntryPoints:
    return _installed(tuple(sys.path))


@cache  # reading them is slow, and a flame asks of many names
def _installed(_: tuple[str, ...]) -> metadata.EntryPoints:
    return metadata.entry_points(group=ENTRY_POINT_GROUP)


_described = cache(Variation.of)


# A map's `variations`, as they are written.


def _to_settings(name: str, raw: Any, info: ValidationInfo) -> float | Settings:
    if not (found := find(name)):
        raise ValueError(f"is not a variation; {suggest(name, names(), 'install its plug-in')}")
    if not isinstance(raw, dict):
        return to_real(raw, info)
    known = ["weight", *dict(found.variation.defaults), *(["keep"] if found.phase else [])]
    settings = {}
    problems = list(check_keys(raw, known))
    for key in filter(lambda key: raw.get(key) is not None, known):
        try:
            settings[key] = to_real(raw[key], info)
            if key in found.variation.non_zero and not settings[key]:
                raise ValueError("is 0, which divides by zero; give another value")
        except ValueError as error:
            problems.append(Problem((key,), str(error)))
    return fail(problems) if problems else settings


def _to_variations(raw: Any, info: ValidationInfo) -> dict[str, float | Settings]:
    written = {raw: 1.0} if isinstance(raw, str) else raw
    if not (isinstance(written, dict) and 0 < len(written) <= MAX_VARIATIONS):
        example = "{spherical: 0.4, julian: {weight: 0.6, power: 3}}"
        raise ValueError(f"is {describe(raw)}; give 1 to {MAX_VARIATIONS}, as in {example}")
    variations, problems = {}, []
    for name, settings in written.items():
        try:
            variations[name] = _to_settings(str(name), settings, info)
        except ValidationError as error:
            problems += [Problem((name, *each.path), each.message) for each in problems_of(error)]
        except ValueError as error:
            problems.append(Problem((str(name),), str(error)))
    return fail(problems) if problems else variations


def _written(variations: dict[str, float | Settings]) -> dict[str, Any]:
    """The variations as a scene writes them: all as numbers, or all as tables.

    Their order counts, and TOML would put numbers before tables.
    """
    if not any(isinstance(each, dict) for each in variations.values()):
        return variations
    return {
        name: each if isinstance(each, dict) else {"weight": each}
        for name, each in variations.items()
    }


Variations = Annotated[
    dict[str, float | Settings],
    PlainValidator(
        _to_variations, json_schema_input_type=str | dict[str, float | str | dict[str, float | str]]
    ),
    PlainSerializer(_written),
]
