"""`style`: how the sets are shown."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from ifsrender.errors import Problem
from ifsrender.notation.validation import Model
from ifsrender.notation.values import NUMBER_SCHEMA, Positive

PenWidth = Annotated[Positive, Field(le=1000), NUMBER_SCHEMA]


class Density(Model):
    """The measure, through the tone map."""


class Ink(Model):
    """The set in even ink, whatever its weights."""

    width: PenWidth | None = None
    """Of the pen, in pixels. Default: 2 for each 1,024 of the picture."""


class Style(Model):
    """One of these keys, each named as its module of rendering/styles/."""

    density: Density | None = None
    ink: Ink | None = None

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        if len(data) != 1:
            yield Problem((), f"is not one style; give one of {', '.join(cls.model_fields)}")

    @classmethod
    def named(cls, name: str) -> "Style":
        return cls.model_validate({name: {}})

    @property
    def name(self) -> str:
        return next(name for name, keys in self if keys)


WrittenStyle = Annotated[
    Style,
    BeforeValidator(
        lambda raw: {raw: {}} if isinstance(raw, str) else raw,
        json_schema_input_type=Literal[*Style.model_fields] | Style,
    ),
]
