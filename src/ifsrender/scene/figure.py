"""`figure`: the picture on paper."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, TypeAdapter, ValidationError, ValidationInfo

from ifsrender.errors import Problem
from ifsrender.notation.validation import Model, describe, fail
from ifsrender.notation.values import NUMBER_SCHEMA, Number, Text, to_real, to_text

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


def _to_switch(raw: Any, other: str) -> bool:
    try:
        return TypeAdapter(bool).validate_python(raw)
    except ValidationError:
        raise ValueError(f"is {describe(raw)}; write true, false or {other}") from None


def _to_colorbar(raw: Any) -> bool | str:
    return "relative" if raw == "relative" else _to_switch(raw, "relative")


def _to_labels(raw: Any) -> bool | list[str]:
    if not isinstance(raw, list | tuple):
        return _to_switch(raw, "a list with a label for each panel")
    problems = [
        Problem((number,), f"is {describe(label)}; give text, in quotes")
        for number, label in enumerate(raw)
        if not isinstance(label, str | int | float)
    ]
    return fail(problems) if problems else [to_text(each) for each in raw]


_Colorbar = Annotated[
    bool | str, PlainValidator(_to_colorbar, json_schema_input_type=bool | Literal["relative"])
]
_Labels = Annotated[
    bool | list[str], PlainValidator(_to_labels, json_schema_input_type=bool | list[str | float])
]


class Figure(Model):
    """For print."""

    axes: bool = False
    """Whether to draw axes, in the scene's coordinates."""
    width: Annotated[str, PlainValidator(_to_width, json_schema_input_type=str)] | None = None
    """Of the whole figure, in cm, mm, in or pt. Default: what the picture's pixels need."""
    dpi: Annotated[Number, Field(ge=20, le=10_000), NUMBER_SCHEMA] = 300.0
    """Pixels to an inch."""
    title: Text | None = None
    """Text above the picture. Default: with axes, the scene's title."""
    xlabel: Text | None = None
    """Text below it."""
    ylabel: Text | None = None
    """Text to its left."""
    font_size: Annotated[Number, Field(ge=4, le=100), NUMBER_SCHEMA] = 8.0
    """In points."""
    font: Text | None = None
    """sans-serif (the default), serif, monospace, stix, or an installed TrueType family."""
    math: bool | None = None
    """true makes $…$ in the figure's texts Matplotlib's mathematics. Default: they are plain."""
    colorbar: _Colorbar | None = None
    """A scale for color.by: density. true is in mass for a unit of area, relative in means."""
    panel_labels: _Labels | None = None
    """true for (a), (b), …, or a list with a label for each panel."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        if "axes" not in data:
            for key in sorted(data.keys() & {"xlabel", "ylabel"}):
                yield Problem((key,), "has no effect without axes; add axes: true")

    @property
    def inches(self) -> float | None:
        return _inches(self.width) if self.width else None
