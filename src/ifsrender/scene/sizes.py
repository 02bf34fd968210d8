"""The size of a picture, as it is written."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from ifsrender.notation.values import NUMBER_OR_PAIR_SCHEMA, Integer, of_length
from ifsrender.scene.limits import MAX_SIDE


def _to_size(raw: Any) -> Any:
    if isinstance(raw, str | int) and (
        match := re.fullmatch(r"\s*(\d+)\s*(?:[xX×]\s*(\d+)\s*)?", str(raw))
    ):
        return match[1], match[2] or match[1]
    return of_length(raw, (2,), "1920x1080 or [1920, 1080]")


def with_both_sides(wanted: Any, own: Any) -> Any:
    """1600x or x900, in the shape of the scene's `own` size. Any other size stays as it is."""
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
