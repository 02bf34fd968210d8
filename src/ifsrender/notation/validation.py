"""The base of the scene's models: every fault at once, each with its path and its remedy."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    ModelWrapValidatorHandler,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from ifsrender.errors import Problem, nearest, suggest
from ifsrender.notation.expressions import Value

# Words that people use for our keys, and that no check of spelling would find. Each row has the
# key, the words for it, and what to write.
_SYNONYMS = [
    ("weight", "p prob probability probabilities chance w", "write weight"),
    ("rotate", "angle theta turn degrees rotation", "write rotate, in degrees"),
    ("translate", "shift offset move translation", "write translate: [x, y]"),
    ("scale", "ratio factor contraction size r s", "write scale"),
    ("scale", "reflect reflection mirror flip", "a negative scale reflects: write scale: [s, -s]"),
    ("center", "fixed fixed_point pivot about", "write center: [x, y]"),
    ("matrix", "shear skew slant", "write matrix: [[a, b], [c, d]]; [[1, k], [0, 1]] shears by k"),
    ("affine", "coefs coeffs coefficients", "write affine: [a, b, c, d, e, f]"),
    ("maps", "transforms transformations xforms functions", "write maps"),
    ("generators", "maps gens", "write generators"),
    ("size", "width height resolution", "write size: [width, height], in pixels"),
    ("samples", "iterations points", "write samples"),
    ("background", "bg", "write background"),
    ("palette", "colormap cmap colors", "write palette"),
]

NO_VALUE = "has no value; give one, or remove it"
NOT_A_KEY = "is not a key here"
MISSING = "is missing; add it"

# Our message for each of pydantic's types of error.
_MESSAGES = {
    "missing": MISSING,
    "greater_than": "is {input}; make it more than {gt:g}",
    "greater_than_equal": "is {input}; make it at least {ge:g}",
    "less_than": "is {input}; make it less than {lt:g}",
    "less_than_equal": "is {input}; make it at most {le:g}",
    "too_short": "has {actual_length} items; give at least {min_length}",
    "too_long": "has {actual_length} items; give at most {max_length}",
    "list_type": "is {input}; give a list",
    "dict_type": "is {input}; give keys with values",
    "string_type": "is {input}; give text",
    "bool_type": "is {input}; write true or false",
    "bool_parsing": "is {input}; write true or false",
    "value_error": "{error}",
}


def words_for(key: str) -> set[str]:
    """The key, and the other words that people use for it."""
    return {key, *(word for own, words, _ in _SYNONYMS if own == key for word in words.split())}


def advice_for(word: str, known: list[str]) -> str | None:
    """What to write instead, if this is another word for one of the known keys."""
    fitting = (tip for key, words, tip in _SYNONYMS if key in known and word in words.split())
    return next(fitting, None)


@dataclass
class Context:
    """What validators need to know beyond the value in hand."""

    params: dict[str, Value] = field(default_factory=dict)
    folder: Path = Path()  # that the scene's paths start from
    picture_folder: Path | None = None  # of the picture that the scene is stored in
    files: list[Path] = field(default_factory=list)  # those that the scene has named so far
    warnings: list[Problem] = field(default_factory=list)

    def file(self, name: str) -> Path:
        """The file that a scene names. A device or a pipe may never end, so it is refused."""
        path = self.folder / name
        if os.path.exists(path) and not os.path.isfile(path):  # noqa: PTH110, PTH113 (these never raise)
            raise ValueError("is not a regular file; give the path of one")
        self.files.append(path)
        return path


class WithParams(dict[str, Any]):
    """A map's keys, whose expressions have these params in place of the scene's."""

    params: dict[str, Value]


def context_of(info: ValidationInfo) -> Context:
    """The `Context` of the scene that is being validated, or an empty one."""
    return info.context or Context()


class Model(BaseModel):
    """The text below each field describes it in the JSON Schema."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterable[Problem]:
        """Faults between keys, found on the raw data so that a bad value does not hide them."""
        return ()

    @classmethod
    def in_own_keys(cls, raw: Any) -> str | None:
        """What to write instead, if this is the right thing in another notation."""
        return None

    @model_validator(mode="wrap")
    @classmethod
    def _gather_problems(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        """Report the faults of keys, between keys and of values, all together."""
        if isinstance(data, cls):
            return data
        if advice := cls.in_own_keys(data):
            found = (
                "has keys that are not ours" if isinstance(data, dict) else f"is {describe(data)}"
            )
            raise ValueError(f"{found}; write {advice}")
        keys = keys_of(cls)
        if not isinstance(data, dict):
            raise ValueError(f"is {describe(data)}; give keys such as {', '.join(keys[:5])}")
        problems = [*check_keys(data, keys), *cls.check_together(data)]
        try:
            model = handler({key: data[key] for key in keys if data.get(key) is not None})
        except ValidationError as error:
            # A key that is reported already, or is only misnamed, gets no second message.
            reported = {problem.path for problem in problems}
            reported |= {(key,) for key in _misnamed(data, keys)}
            problems += [found for found in problems_of(error) if found.path not in reported]
        if problems:
            fail(problems)
        return model


def keys_of(model: type[BaseModel]) -> list[str]:
    """The model's keys, as a scene writes them."""
    return [info.alias or name for name, info in model.model_fields.items()]


def check_keys(data: dict[str, Any], known: list[str]) -> Iterator[Problem]:
    """A problem for each key that is not known, or has no value."""
    for key, value in data.items():
        if key not in known:
            yield Problem((str(key),), f"{NOT_A_KEY}; {_key_advice(str(key), value, known)}")
        elif value is None:
            yield Problem((key,), NO_VALUE)


def _misnamed(data: dict[str, Any], known: list[str]) -> list[str]:
    """The keys that are missing only because they are misspelt, or there under another word."""
    unknown = {str(key).lower() for key in data if key not in known}
    near = {nearest(word, known) for word in unknown}
    absent = (key for key in known if key not in data)
    return [key for key in absent if key in near or unknown & words_for(key)]


def _key_advice(key: str, value: Any, known: list[str]) -> str:
    if value is None and ":" in key:
        return "put a space after the colon"
    if value is None and key[:1].isdigit():
        return "a comma ended the value before it: use a decimal point, or write a point as [x, y]"
    return advice_for(key.lower(), known) or suggest(key, known, "remove it")


def fail(problems: Iterable[Problem]) -> NoReturn:
    """Raise from a validator. Pydantic puts the validated value's own path before each."""
    details = [
        InitErrorDetails(
            type=PydanticCustomError("value_error", "{error}", {"error": problem.message}),
            loc=problem.path,
            input=None,
        )
        for problem in problems
    ]
    raise ValidationError.from_exception_data("Scene", details)


def problems_of(error: ValidationError) -> list[Problem]:
    """Pydantic's faults, in our words."""
    faults = (each for each in error.errors() if each["type"] != "default_factory_not_called")
    return [Problem(details["loc"], _message(details)) for details in faults]


def _message(details: ErrorDetails) -> str:
    found = describe(details["input"])
    facts = details.get("ctx", {})
    if details["type"] == "literal_error":
        options = facts["expected"].replace("'", "").replace(" or ", ", ").split(", ")
        return f"cannot be {found}; {suggest(str(details['input']), options)}"
    if template := _MESSAGES.get(details["type"]):
        return template.format(input=found, **facts)
    return f"is {found}; {details['msg'].replace('Input', 'it', 1)}"


def describe(value: Any) -> str:
    """A value as a message names it."""
    match value:
        case None:
            return "empty"
        case bool():
            return str(value).lower()
        case float():
            return f"{value:g}"
        case dict():
            return "a mapping"
        case list() | tuple():
            return f"a list of {len(value)}"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:59] + "…"
