"""Keys that are written at the wrong level of a scene, and where they belong."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple, get_args

from ifsrender.errors import KeyPath, Problem
from ifsrender.notation.validation import MISSING, NOT_A_KEY, Model, advice_for, keys_of
from ifsrender.scene.maps import Form
from ifsrender.scene.model import Scene
from ifsrender.scene.systems import TYPES, type_of
from ifsrender.tonemap.registry import Registry

_IN_EVERY_SCENE = ("view", "image", "color", "render")
_MOST_WAYS = 2  # of mending one key, in a message


class _Level(NamedTuple):
    """A place in a scene that takes keys."""

    path: KeyPath | None  # None if it has no one path, as maps have not
    words: str  # for it, in a message
    keys: list[str]
    is_in_use: bool = True  # in this scene; such levels are suggested before others


def with_right_levels(problems: list[Problem], data: dict[str, Any]) -> list[Problem]:
    """The problems, with advice on where each unknown key belongs if another level has it.

    A key that is only misplaced is not also called missing.
    """
    levels = list(_levels(data))
    missing = {problem.path for problem in problems if problem.message == MISSING}
    told = []
    explained: set[KeyPath] = set()
    for problem in problems:
        ways = _ways(problem.path, levels) if problem.message.startswith(NOT_A_KEY) else []
        for level, way in ways:
            # The level that lacks this key, or is itself missing, is surely the one meant.
            paths = {level.path[:1], (*level.path, problem.path[-1])} if level.path else set()
            if paths & missing:
                ways = [(level, way)]
                explained |= paths & missing
                break
        advice = "; or ".join(way for _, way in ways[:_MOST_WAYS])
        told.append(replace(problem, message=f"{NOT_A_KEY}; {advice}") if ways else problem)
    return [each for each in told if each.message != MISSING or each.path not in explained]


def _ways(path: KeyPath, levels: list[_Level]) -> list[tuple[_Level, str]]:
    """Where the key at this path may be meant to go, and how to say so."""
    parent, key = path[:-1], str(path[-1])
    own_keys = next((level.keys for level in levels if level.path == parent), keys_of(Form))
    if advice_for(key, own_keys):  # it is another word for one of its own level's
        return []
    ways = []
    for level in levels:
        if key in level.keys and level.path != parent:
            ways.append((level, f"put it {level.words}"))
        elif level.path and not parent and (advice := advice_for(key, level.keys)):
            ways.append((level, f"{level.words}, {advice}"))
    return [(level, way) for level, way in ways if level.is_in_use] or ways


def _levels(data: dict[str, Any]) -> Iterator[_Level]:
    """Every level at which a scene with this data could take keys."""
    yield _Level((), "at the top level, with no indent", keys_of(Scene))
    for section, field in Scene.model_fields.items():
        if section == "system":
            yield from _levels_of_systems(type_of(data.get("system", data)))
        elif section == "tonemap":
            words = "in the list of stages, as in tonemap: [log, {gamma: 2.2}]"
            yield _Level(None, words, list(Registry()))
        elif section == "style":
            for name, style in next(_models_in(field.annotation)).model_fields.items():
                keys = _keys_in(_models_in(style.annotation))
                is_chosen = name in str(data.get(section))
                yield _Level((section, name), f"under {section}.{name}", keys, is_chosen)
        else:
            is_in_use = section in data or section in _IN_EVERY_SCENE
            keys = _keys_in(_models_in(field.annotation))
            yield _Level((section,), f"under {section}", keys, is_in_use)


def _levels_of_systems(own_type: str) -> Iterator[_Level]:
    own = TYPES.get(own_type, TYPES["ifs"])
    yield _Level(("system",), "under system", keys_of(own))
    yield _Level(None, "in a map", _keys_in(_maps_of(own)))
    for name, model in TYPES.items():
        if model is not own:
            keys = _keys_in([model, *_maps_of(model)])
            yield _Level(("system", name), f"in a system of type: {name}", keys, is_in_use=False)


def _keys_in(models: Iterable[type[Model]]) -> list[str]:
    return [key for model in models for key in keys_of(model)]


def _maps_of(model: type[Model]) -> Iterator[type[Model]]:
    """The models of the maps anywhere within a system's model."""
    for field in model.model_fields.values():
        for inner in _models_in(field.annotation):
            yield from [inner] if issubclass(inner, Form) else _maps_of(inner)


def _models_in(annotation: Any) -> Iterator[type[Model]]:
    if isinstance(annotation, type) and issubclass(annotation, Model):
        yield annotation
    for part in get_args(annotation):
        yield from _models_in(part)
