"""Variations by name: the built-in ones, their pre_ and post_ forms, and other packages'."""

import inspect
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module, metadata
from typing import NamedTuple

from ifsrender.maps.variations.variation import Variation
from ifsrender.maps.vector_maths import Pair

ENTRY_POINT_GROUP = "ifsrender.variations"

_MODULES = ("classic", "smooth", "analytic", "piecewise", "stochastic")
_OTHER_NAMES = {"linear3D": "linear"}


class Placed(NamedTuple):
    """A variation, and whether it comes before the sum (−1), in it (0) or after it (1)."""

    variation: Variation
    phase: int


def find(name: str) -> Placed | None:
    """Raises `ValueError` for a plug-in that is broken."""
    if name == "pre_blur":  # flam3's is Gaussian
        name = "pre_gaussian_blur"
    for prefix, phase in (("", 0), ("pre_", -1), ("post_", 1)):
        if name.startswith(prefix) and (found := _plain(name.removeprefix(prefix))):
            return Placed(found, phase)
    return None


def names() -> list[str]:
    return [*built_in(), *_OTHER_NAMES, *sorted(_plug_ins().names - built_in().keys())]


@cache
def built_in() -> dict[str, Callable[..., Pair]]:
    modules = (import_module(f"{__package__}.{name}") for name in _MODULES)
    return {
        name.removesuffix("_"): function
        for module in modules
        for name, function in vars(module).items()
        if inspect.isfunction(function) and function.__module__ == module.__name__
    }


def _plain(name: str) -> Variation | None:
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
