"""`figure`: the picture on paper."""

import re
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field, PlainValidator, ValidationInfo

from ifsrender.errors import Problem
from ifsrender.notation.validation import Model, describe
from ifsrender.notation.values import NUMBER_SCHEMA, Number, Text, to_real

_UNITS = {"cm": 1 / 2.54, "mm": 1 / 25.4, "in": 1.0, "pt": 1 / 72}  # in inches
_WITH_UNIT = re.compile(r"(.*[^\s*])[\s*]*(cm|mm|in|pt)", re.DOTALL)
_WIDEST = 200  # inches, as in a PDF


def _inches(text: str) -> float:
    return float(text[:-2]) * _UNITS[text[-2:]]


def _to_width(raw: Any, info: ValidationInfo) -> str:
    if not (written := _WITH_UNIT.fullmatch(str(raw).strip()[:2000])):
        raise ValueError(f"is {describe(raw)}; give a length in cm, mm, in or pt, such as 8cm")
    text = f"{to_real(written[1], info):.12g}{written[2]}"
    if not 0.04 <= _inches(text) <= _WIDEST:
        raise ValueError(f"is {text}; give from 1.1mm to {_WIDEST}in")
    return text


class Figure(Model):
    """For print."""

    axes: bool = False
    """Whether to draw axes, in the scene's coordinates."""
    width: Annotated[str, PlainValidator(_to_width, json_schema_input_type=str)] | None = None
    """Of the whole figure, in cm, mm, in or pt. Default: what the picture's pixels need."""
    dpi: Annotated[Number, Field(ge=20, le=10_000), NUMBER_SCHEMA] = 300.0
    """Pixels to an inch."""
    title: Text | None = None
    """Plain text above the picture. Default: with axes, the scene's title."""
    xlabel: Text | None = None
    """Plain text below it."""
    ylabel: Text | None = None
    """Plain text to its left."""
    font_size: Annotated[Number, Field(ge=4, le=100), NUMBER_SCHEMA] = 8.0
    """In points."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        if "axes" not in data:
            for key in sorted(data.keys() & {"xlabel", "ylabel"}):
                yield Problem((key,), "has no effect without axes; add axes: true")

    @property
    def inches(self) -> float | None:
        return _inches(self.width) if self.width else None
