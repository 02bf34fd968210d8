"""The size and the filter of a picture, as they are written."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, ValidationInfo

from ifsrender.documents.limits import MAX_SIDE
from ifsrender.errors import suggest
from ifsrender.notation.validation import describe
from ifsrender.notation.values import NUMBER_OR_PAIR_SCHEMA, Integer, of_length, to_real
from ifsrender.tonemap.filters import SHAPES, Filter

_MAX_RADIUS = 20  # of a filter, in pixels


def _to_size(raw: Any) -> Any:
    if isinstance(raw, str | int) and (
        match := re.fullmatch(r"\s*(\d+)\s*(?:[xX×]\s*(\d+)\s*)?", str(raw))
    ):
        return match[1], match[2] or match[1]
    return of_length(raw, (2,), "1920x1080 or [1920, 1080]")


def with_both_sides(wanted: Any, own: Any) -> Any:
    """Complete 1600x or x900 to the shape of the scene's `own` size. Other sizes stay as given."""
    if not (match := re.fullmatch(r"(\d{1,9})[xX×]|[xX×](\d{1,9})", str(wanted))):
        return wanted
    try:
        width, height = map(float, _to_size(own or 1))
        factor = int(match[1]) / width if match[1] else int(match[2]) / height
        return [max(1, round(side * factor)) for side in (width, height)]
    except (ValueError, TypeError, ArithmeticError):
        raise LookupError("has no shape in plain numbers to keep; give both sides") from None


Side = Annotated[Integer, Field(ge=1, le=MAX_SIDE)]
Size = Annotated[tuple[Side, Side], BeforeValidator(_to_size), NUMBER_OR_PAIR_SCHEMA]


def _to_filter(raw: Any, info: ValidationInfo) -> Filter:
    if isinstance(raw, str):
        raw = {raw: 0.5 if raw == "gaussian" else 1}
    if not (isinstance(raw, dict) and len(raw) == 1):
        raise ValueError(f"is {describe(raw)}; give a shape, or one with a radius: {{gaussian: 1}}")
    ((shape, given),) = raw.items()
    if shape not in SHAPES:
        raise ValueError(f"{describe(shape)} is not a filter; {suggest(str(shape), SHAPES)}")
    if not 0 <= (radius := to_real(given, info)) <= _MAX_RADIUS:
        raise ValueError(f"has a radius of {radius:g}; give 0 to {_MAX_RADIUS} pixels")
    return Filter(shape, radius)


WrittenFilter = Annotated[
    Filter,
    PlainValidator(_to_filter, json_schema_input_type=Literal[*SHAPES] | dict[str, float | str]),
    PlainSerializer(lambda each: {each.shape: each.radius}),
]
