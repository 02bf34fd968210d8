"""Changing a document's keys before it is validated, as `--set` and `-D` do."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ifsrender.documents.document import Document
from ifsrender.documents.yaml import read_yaml
from ifsrender.errors import KeyPath, Problem, SceneError, dotted, suggest

_KEY = re.compile(r"[^.\[\]]+(\.[^.\[\]]+|\[\d+\])*")


def parse_value(text: str, name: str) -> Any:
    """A YAML value from the command line, where a leading # is a colour and not a comment."""
    if text.startswith("#"):
        return text
    document = read_yaml(text, name)
    if document.problems:
        raise SceneError(*document.problems)
    return document.data


def override_keys(document: Document, overrides: Mapping[str, Any]) -> None:
    """Set each key, such as `system.maps[0].scale`. None removes the key."""
    _drop_importers_choices(document, overrides)
    for key, value in overrides.items():
        try:
            if not _KEY.fullmatch(key):
                raise LookupError("is not a key; write one such as system.maps[0].scale")
            steps = re.findall(r"[^.\[\]]+", key)
            _give_way(document.data, steps)
            if steps == ["image", "size"]:
                from ifsrender.scene.image import with_both_sides  # a listing does without pydantic

                image = document.data.get("image")
                value = with_both_sides(value, isinstance(image, dict) and image.get("size"))
            document.data, path = _with_value(document.data, steps, value, ())
            document.overridden.add(path)
            _override_key_frames(document, steps, value)
        except LookupError as error:
            document.overridden.add((key,))
            document.problems.append(Problem((key,), error.args[0]))


def _override_key_frames(document: Document, steps: list[str], value: Any) -> None:
    """Do the same in each key frame that has its own of that section, and what the steps name."""
    animate = document.data.get("animate")
    keys = animate.get("keys") if isinstance(animate, dict) else None
    if not isinstance(keys, list):
        return
    changed = list(keys)
    for number, key in enumerate(keys):
        own = key.get("scene") if isinstance(key, dict) else None
        if not (isinstance(own, dict) and isinstance(own.get(steps[0]), dict | list)):
            continue
        is_merged = steps[0] in ("params", "image", "render")
        if not is_merged or (steps[1:] and steps[1] in own[steps[0]]):
            own = dict(own)
            _give_way(own, steps)
            with suppress(LookupError):  # it has fewer maps, or stages
                changed[number] = key | {"scene": _with_value(own, steps, value, ())[0]}
    document.data = document.data | {"animate": animate | {"keys": changed}}


def override_params(document: Document, params: Mapping[str, Any]) -> None:
    """Set each param. One that the scene does not declare becomes a problem of the document."""
    declared = document.data.get("params")
    known = list(declared) if isinstance(declared, dict) else []
    for name, value in params.items():
        if name in known:
            override_keys(document, {f"params.{name}": value})
        else:
            advice = suggest(name, known, "declare it under params first")
            document.overridden.add(("params", name))
            document.problems.append(Problem(("params", name), f"is not a param; {advice}"))


def _with_value(data: Any, steps: list[str], value: Any, path: KeyPath) -> tuple[Any, KeyPath]:
    """A copy of `data` with `value` at `steps`, and the whole path that changed.

    It is a copy since YAML aliases share their data. `path` is that of `data` itself.
    """
    if len(path) == 2 and path[0] == "params":  # a value and a range are set apart
        if isinstance(data, dict) and not (steps or isinstance(value, dict | None)):
            steps = ["value"]
        elif steps and not isinstance(data, dict | None):
            data = {"value": data}
    if not steps:
        return value, path
    step, rest = steps[0], steps[1:]
    key: str | int = step
    if isinstance(data, list):
        if not (step.isdecimal() and int(step) < len(data)):
            raise LookupError(f"{dotted(path)} has {len(data)} items; index them from [0]")
        key = int(step)
        current = data[key]
    elif isinstance(data, dict | None):
        data = data or {}
        current = data.get(step)
    else:
        raise LookupError(f"{dotted(path)} holds a single value; set it as a whole")
    changed = data.copy()
    changed[key], changed_path = _with_value(current, rest, value, (*path, key))
    if changed[key] is None:
        del changed[key]
    return changed, changed_path


def _drop_importers_choices(document: Document, overrides: Mapping[str, Any]) -> None:
    """Remove the keys that an importer chose, where they would stand against an override."""
    for choice, rivals in document.gives_way.items():
        if any(f"{key}.".startswith(f"{rival}.") for key in overrides for rival in rivals):
            document.data, _ = _with_value(document.data, choice.split("."), None, ())


def _give_way(data: dict[str, Any], steps: list[str]) -> None:
    """A view is `bounds`, or `width` with `center` or `address`: the override decides which."""
    view = data.get("view")
    if not isinstance(view, dict):
        return
    if steps == ["view", "bounds"]:
        data["view"] = {key: view[key] for key in view if key not in {"center", "width", "address"}}
    elif steps in (["view", "center"], ["view", "width"], ["view", "address"]):
        match view:
            case {"bounds": [left, bottom, right, top], **others}:
                center = [f"(({left}) + ({right}))/2", f"(({bottom}) + ({top}))/2"]
                data["view"] = others | {"center": center, "width": f"({right}) - ({left})"}
        rival = {"center": "address", "address": "center"}.get(steps[1])
        data["view"] = {key: value for key, value in data["view"].items() if key != rival}
