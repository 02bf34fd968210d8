"""The keys that `--set` takes, and their fixed choices, as the schema has them."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ifsrender.scene.schema import Schema, scene_schema


class Key(NamedTuple):
    """One key that completion can offer."""

    path: str  # as in system.maps[0].scale
    description: str = ""
    choices: tuple[str, ...] = ()
    is_stem: bool = False  # an item of a list, whose own keys are not listed yet


def keys_starting(typed: str, data: Any = None) -> list[Key]:
    """The keys whose paths start with `typed`.

    `data` is a scene as it is written, which has its own params, sets and count of maps.
    """
    schema = scene_schema()
    walk = _Walk(schema["$defs"], typed)
    return [key for key in walk.below("", [schema], data) if key.path.startswith(typed)]


class _Walk(NamedTuple):
    """Goes down the schema and a scene together, where a path may fit what is typed."""

    definitions: dict[str, Schema]
    typed: str

    def below(self, path: str, forms: list[Schema], data: Any) -> Iterator[Key]:
        """The keys under `path`, whose value is `data` and has one of the schemas `forms`."""
        for name, schemas in _members(forms, data).items():
            own = f"{path}.{name}" if path else name
            if own.startswith(self.typed) or self.typed.startswith(own):
                yield from self._at(
                    own, schemas, data.get(name) if isinstance(data, dict) else None
                )
        yield from self._items(path, forms, data)

    def _at(self, path: str, schemas: list[Schema], data: Any) -> Iterator[Key]:
        """The key at `path`, unless it is only a section, and then those under it."""
        forms = [form for schema in schemas for form in self._forms(schema)]
        is_section = _members(forms, data) and all(form.get("type") == "object" for form in forms)
        if not is_section:
            descriptions = (each.get("description", "") for each in [*schemas, *forms])
            yield Key(path, next(filter(None, descriptions), ""), _choices(schemas, forms))
        if self.typed != f"{path}.type":  # which may be set to any
            forms = _of_its_type(forms, data)
        yield from self.below(path, forms, data)

    def _items(self, path: str, forms: list[Schema], data: Any) -> Iterator[Key]:
        """The keys of the list's item whose index is typed, or else a stem for each item."""
        schemas = [form["items"] for form in forms if "items" in form]
        items = data if isinstance(data, list) else []
        if chosen := re.match(re.escape(path) + r"\[(\d{1,9})\]", self.typed):
            index = int(chosen[1])
            if schemas:
                yield from self._at(
                    chosen[0], schemas, items[index] if index < len(items) else None
                )
        elif schemas and self.typed.startswith(path):
            for index, item in enumerate(items):
                if isinstance(item, dict):
                    yield Key(f"{path}[{index}]", is_stem=True)

    def _forms(self, schema: Schema) -> Iterator[Schema]:
        """A schema's alternatives other than null, with references followed."""
        if "$ref" in schema:
            yield from self._forms(self.definitions[schema["$ref"].rpartition("/")[2]])
        elif "anyOf" in schema:
            for each in schema["anyOf"]:
                yield from self._forms(each)
        elif schema.get("type") != "null":
            yield schema


def _members(forms: list[Schema], data: Any) -> dict[str, list[Schema]]:
    """Each key that one of the forms has, with its schemas. The scene names its params and sets."""
    members: dict[str, list[Schema]] = {}
    for form in forms:
        for name, schema in form.get("properties", {}).items():
            if not schema.get("readOnly"):
                members.setdefault(name, []).append(schema)
        if isinstance(form.get("additionalProperties"), dict) and isinstance(data, dict):
            for name in data:
                members.setdefault(str(name), []).append(form["additionalProperties"])
    return members


def _of_its_type(forms: list[Schema], data: Any) -> list[Schema]:
    """The forms that fit the data's `type`, since a system has the keys of one type only."""
    if not isinstance(data, dict):
        return forms
    fitting = []
    for form in forms:
        type_ = form.get("properties", {}).get("type", {})
        if "const" in type_ and data.get("type", type_.get("default")) == type_["const"]:
            fitting.append(form)
    return fitting or forms


def _choices(schemas: list[Schema], forms: list[Schema]) -> tuple[str, ...]:
    choices = []
    is_free_text = any(form.keys() <= {"type"} and form.get("type") == "string" for form in forms)
    for form in forms:
        choices += form.get("enum", [])
        choices += [form["const"]] if "const" in form else []
        if "boolean" in form.get("type", ()) and not is_free_text:
            choices += ["true", "false"]
    choices += [each["default"] for each in schemas if isinstance(each.get("default"), str)]
    return tuple(dict.fromkeys(map(str, choices)))
