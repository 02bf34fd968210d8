"""`image.filter`, as it is written."""

from typing import Annotated, Any, Literal

from pydantic import PlainSerializer, PlainValidator, ValidationInfo

from ifsrender.errors import suggest
from ifsrender.notation.validation import describe
from ifsrender.notation.values import to_real
from ifsrender.tonemap.filters import SHAPES, Filter

MAX_RADIUS = 20


def _to_filter(raw: Any, info: ValidationInfo) -> Filter:
    if isinstance(raw, str):
        raw = {raw: 0.5 if raw == "gaussian" else 1}
    if not (isinstance(raw, dict) and len(raw) == 1):
        raise ValueError(f"is {describe(raw)}; give a shape, or one with a radius: {{gaussian: 1}}")
    ((shape, given),) = raw.items()
    if shape not in SHAPES:
        raise ValueError(f"{describe(shape)} is not a filter; {suggest(str(shape), SHAPES)}")
    if not 0 <= (radius := to_real(given, info)) <= MAX_RADIUS:
        raise ValueError(f"has a radius of {radius:g}; give 0 to {MAX_RADIUS} pixels")
    return Filter(shape, radius)


WrittenFilter = Annotated[
    Filter,
    PlainValidator(_to_filter, json_schema_input_type=Literal[*SHAPES] | dict[str, float | str]),
    PlainSerializer(lambda each: {each.shape: each.radius}),
]
