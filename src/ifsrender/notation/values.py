"""The types of single values: numbers that may be expressions, points, sizes."""

import numbers
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, cast

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    PlainSerializer,
    PlainValidator,
    SerializationInfo,
    ValidationInfo,
    WithJsonSchema,
)
from pydantic_core import core_schema

from ifsrender.notation.digits import is_remembered, parts_of, precise, remembering, with_digits
from ifsrender.notation.expressions import Value, evaluate, spell
from ifsrender.notation.validation import context_of, describe

DEEP = 1e-10  # of its coordinates, or of 1: a narrower view keeps all digits
_SHORT_LENGTH = 1e-8  # a length below this is worked out with all digits
MAX_COEFFICIENT = 1e60  # so that squares and products of coordinates stay finite


def to_value(raw: Any, info: ValidationInfo) -> Value:
    """A real or complex number that remembers its text, from a number or an expression."""
    if isinstance(raw, bool) or not isinstance(raw, str | numbers.Complex):
        raise ValueError(f"is {describe(raw)}; give a number or an expression")
    if is_remembered(raw):
        return cast(Value, raw)
    text = str(raw) if isinstance(raw, str | numbers.Real) else spell(complex(raw))
    value = evaluate(text, context_of(info).params)
    if max(abs(value.real), abs(value.imag)) > MAX_COEFFICIENT:
        raise ValueError(f"{describe(raw)} is too large; stay below {MAX_COEFFICIENT:g}")
    return remembering(value, text, context_of(info).params)


def to_real(raw: Any, info: ValidationInfo) -> float:
    """A plain float, from a number or an expression."""
    return float(_to_precise(raw, info))


def _to_precise(raw: Any, info: ValidationInfo) -> float:
    value = to_value(raw, info)
    if isinstance(value, complex):
        raise ValueError(f"{describe(raw)} is complex; give a real number")
    return value


def to_integer(raw: Any, info: ValidationInfo) -> int:
    """A whole number, from one or from an expression that is within rounding of one."""
    if re.fullmatch(r"[-+]?\d{1,30}", str(raw)):
        return int(raw)  # exact beyond 2^53
    value = to_real(raw, info)
    if abs(value - round(value)) > 1e-12 * abs(value):
        raise ValueError(f"is {value:g}; give a whole number")
    return round(value)


def _spell(value: Any, info: SerializationInfo) -> Any:
    """A value as a scene writes it. A context that is true asks for all digits."""
    if isinstance(value, tuple):
        return tuple(_spell(each, info) for each in value)
    if info.context:
        return with_digits(value)
    return spell(value) if isinstance(value, complex) else float(value)


def _to_length(raw: Any, info: ValidationInfo) -> float:
    """A real number. A tiny one is worked out with all digits, as it may be a difference."""
    value = _to_precise(raw, info)
    return float(precise(value)) if abs(value) < _SHORT_LENGTH else value


def _to_point(raw: Any, info: ValidationInfo) -> Any:
    """A single number is a complex one, so a real is on the x-axis."""
    if isinstance(raw, bool) or not isinstance(raw, str | numbers.Complex):
        return of_length(raw, (2,), "[x, y]")
    return parts_of(to_value(raw, info))


def _to_point_in_space(raw: Any, info: ValidationInfo) -> Any:
    return raw if isinstance(raw, list | tuple) and len(raw) == 3 else _to_point(raw, info)


def _to_scale(raw: Any, info: ValidationInfo) -> Value | tuple[float, ...]:
    if isinstance(raw, list | tuple):
        return tuple(_to_precise(item, info) for item in of_length(raw, (2, 3), "s or [sx, sy]"))
    return to_value(raw, info)


def of_length(raw: Any, lengths: tuple[int, ...], form: str) -> Any:
    """Pass a list of one of these lengths. For anything else, advise writing `form`."""
    if not isinstance(raw, list | tuple) or len(raw) not in lengths:
        raise ValueError(f"is {describe(raw)}; write {form}")
    return raw


@dataclass(frozen=True)
class ListOf:
    """Annotates a tuple that is written as a list of one of these lengths."""

    lengths: tuple[int, ...]
    form: str  # what the message for any other value tells the user to write

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        check = partial(of_length, lengths=self.lengths, form=self.form)
        return core_schema.no_info_before_validator_function(check, handler(source))

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        return handler(schema) | {"minItems": min(self.lengths), "maxItems": max(self.lengths)}


def sides_of(bounds: tuple[float, ...]) -> tuple[float, float]:
    """The width and height. Where they are tiny, only the bounds' further digits tell them."""
    left, bottom, right, top = bounds
    if min(right - left, top - bottom) > DEEP * max(1.0, *map(abs, bounds)):
        return right - left, top - bottom
    return float(precise(right) - precise(left)), float(precise(top) - precise(bottom))


def _in_order(bounds: tuple[float, ...]) -> tuple[float, ...]:
    if min(sides_of(bounds)) <= 0:
        raise ValueError("encloses nothing; write [xmin, ymin, xmax, ymax], each max the larger")
    return bounds


def one_or_many(item: Any) -> Any:
    """Lets a list of one be written as its item alone, which is of the type `item`."""
    return BeforeValidator(
        lambda raw: raw if isinstance(raw, list | tuple) else [raw],
        json_schema_input_type=item | list[item],
    )


def or_word(word: str, convert: Callable[[Any, ValidationInfo], float], *span: float) -> Any:
    """A validator that takes one word, or a number from `span[0]` to `span[1]`."""

    def validate(raw: Any, info: ValidationInfo) -> float | str:
        if str(raw).lower().lstrip(".") == word:  # YAML writes infinity as .inf
            return word
        advice = f"give a number from {span[0]} to {span[1]}, or {word}"
        try:
            value = convert(raw, info)
        except ValueError:
            raise ValueError(f"is {describe(raw)}; {advice}") from None
        if not span[0] <= value <= span[1]:
            raise ValueError(f"is {describe(value)}; {advice}")
        return value

    return PlainValidator(validate, json_schema_input_type=float | str)


_NUMBER = {"type": ["number", "string"]}
NUMBER_SCHEMA = WithJsonSchema(_NUMBER)
NUMBER_OR_PAIR_SCHEMA = WithJsonSchema(
    {"anyOf": [_NUMBER, {"type": "array", "items": _NUMBER, "minItems": 2, "maxItems": 3}]}
)

# Types for models' fields. `Precise`, `Complex`, `Scale`, points and bounds remember their text,
# for deep zooms. The others are plain numbers.
Number = Annotated[float, BeforeValidator(to_real), NUMBER_SCHEMA]
Precise = Annotated[float, PlainValidator(_to_precise), PlainSerializer(_spell), NUMBER_SCHEMA]
Length = Annotated[float, BeforeValidator(_to_length), Field(gt=0), NUMBER_SCHEMA]
Positive = Annotated[Number, Field(gt=0), NUMBER_SCHEMA]
Fraction = Annotated[Number, Field(ge=0, le=1), NUMBER_SCHEMA]
Weight = Annotated[Number, Field(ge=0), NUMBER_SCHEMA]
Integer = Annotated[int, BeforeValidator(to_integer), NUMBER_SCHEMA]
Seed = Annotated[Integer, Field(ge=0, lt=2**64), NUMBER_SCHEMA]
Point = Annotated[tuple[Precise, Precise], BeforeValidator(_to_point), NUMBER_OR_PAIR_SCHEMA]
PointInSpace = Annotated[
    tuple[Precise, ...], BeforeValidator(_to_point_in_space), NUMBER_OR_PAIR_SCHEMA
]
Complex = Annotated[Value, PlainValidator(to_value), PlainSerializer(_spell), NUMBER_SCHEMA]
Bounds = Annotated[
    tuple[Precise, ...], ListOf((4,), "[xmin, ymin, xmax, ymax]"), AfterValidator(_in_order)
]
Scale = Annotated[
    Value | tuple[float, ...],
    PlainValidator(_to_scale),
    PlainSerializer(_spell),
    NUMBER_OR_PAIR_SCHEMA,
]


def to_text(raw: Any) -> Any:
    """A number or a truth value as text. TOML and Python give those where YAML leaves text."""
    if isinstance(raw, bool):
        return str(raw).lower()
    return str(raw) if isinstance(raw, int | float) else raw


Text = Annotated[str, BeforeValidator(to_text, json_schema_input_type=str | float | bool)]
