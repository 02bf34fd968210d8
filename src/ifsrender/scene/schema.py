"""The scene format as a JSON Schema. It passes all that the loader does."""

import ast
import inspect
from contextlib import suppress
from copy import deepcopy
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from ifsrender.notation.validation import Model, keys_of
from ifsrender.scene.maps import Final, Form
from ifsrender.scene.model import Scene
from ifsrender.tonemap.registry import Registry

Schema = dict[str, Any]

_NOTHING = {"type": "null"}
_VALUE = {"type": ["number", "string"]}
# The keys of an entry in a list of maps. The loader expands them before any model sees them.
_OF_MANY_MAPS = {
    "each": {
        "description": "A map for each value of these names: a range such as 0..4, or a list.",
        "type": "object",
        "additionalProperties": {"anyOf": [_VALUE, {"type": "array", "items": _VALUE}]},
    },
    "where": {"description": "Keeps only the maps for which this holds.", "type": "string"},
}


def scene_schema() -> Schema:
    schema = Scene.model_json_schema(schema_generator=_AsLoaded)
    sections = schema["properties"]
    sections["tonemap"]["items"] = _stage_schema()
    for name in sections.keys() - set(schema["required"]):  # one may be all commented out
        facts = {key: sections[name].pop(key) for key in ("description",) if key in sections[name]}
        sections[name] = {"anyOf": [sections[name], _NOTHING], **facts}
    return {"$schema": _AsLoaded.schema_dialect, **schema}


class _AsLoaded(GenerateJsonSchema):
    """pydantic's generator, changed to describe what the loader takes."""

    def model_schema(self, schema: Any) -> Schema:
        """Add the fields' descriptions. pydantic could read them, but would at every start."""
        found = super().model_schema(schema)
        model = schema["cls"]
        for owner in reversed(model.__mro__):
            for name, text in _descriptions(owner):
                if field := model.model_fields.get(name):
                    found["properties"][field.alias or name]["description"] = text
        if issubclass(model, Form) and not issubclass(model, Final):
            found["properties"] |= deepcopy(_OF_MANY_MAPS)
        return found

    def nullable_schema(self, schema: Any) -> Schema:
        """A key is left out, and never null."""
        return self.generate_inner(schema["schema"])

    def bool_schema(self, schema: Any) -> Schema:
        """Editors of YAML 1.2 take yes and no for text."""
        return {"type": ["boolean", "string", "number"], "examples": [True, False]}

    def default_schema(self, schema: Any) -> Schema:
        found = super().default_schema(schema)
        return {key: value for key, value in found.items() if (key, value) != ("default", None)}


@cache
def _descriptions(owner: type) -> list[tuple[str, str]]:
    """The text below each field that the class itself declares."""
    if not (issubclass(owner, Model) and vars(owner).get("__annotations__")):
        return []
    (definition,) = ast.parse(inspect.getsource(owner)).body
    found = []
    assert isinstance(definition, ast.ClassDef)
    for pair in pairwise(definition.body):
        match pair:
            case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                found.append((name, text))
    return found


def _stage_schema() -> Schema:
    """The schema of an item of `tonemap`: a stage's name, alone or with its parameters."""
    stages = Registry()
    by_name = {}
    for name in stages:
        with suppress(ValueError):  # a broken plug-in is told of when a scene names it
            keys = {key: {"not": _NOTHING} for key in keys_of(stages[name])}
            parameters = {"type": "object", "properties": keys, "additionalProperties": False}
            first = [{"not": {"type": "object"}}] if keys else [_NOTHING]
            by_name[name] = {
                "anyOf": [parameters, *first],
                "description": inspect.getdoc(stages[name]),
            }
    with_parameters = {"type": "object", "properties": by_name, "additionalProperties": False}
    return {
        "anyOf": [
            {"enum": list(by_name)},
            with_parameters | {"minProperties": 1, "maxProperties": 1},
        ]
    }
