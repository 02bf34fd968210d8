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


Side = Annotated[Integer, Field(ge=1, le=MAX_SIDE)]
Size = Annotated[tuple[Side, Side], BeforeValidator(_to_size), NUMBER_OR_PAIR_SCHEMA]
