"""The sections that show how a system moves points."""

import re
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, PlainValidator, ValidationInfo

from ifsrender.notation.validation import Model, describe
from ifsrender.notation.values import NUMBER_SCHEMA, Integer, PointInSpace, one_or_many, to_integer
from ifsrender.scene.limits import MAX_DRAWN_POINTS, MAX_SEQUENCE, MAX_SHEET
from ifsrender.scene.styles import PenWidth

_NAMED_SEQUENCES = ("champernowne", "random")


def _to_sequence(raw: Any, info: ValidationInfo) -> str | list[int]:
    if not isinstance(raw, list | tuple):
        if (text := str(raw).lower()) in _NAMED_SEQUENCES:
            return text
        if not re.fullmatch(r"[\d\s]+", text):
            advice = "write champernowne, random, or maps by number such as [1, 2, 2]"
            raise ValueError(f"is {describe(raw)}; {advice}")
        raw = words if len(words := text.split()) != 1 else list(words[0])
    if not 1 <= len(raw) <= MAX_SEQUENCE:
        raise ValueError(f"has {len(raw):,} maps; give from 1 to {MAX_SEQUENCE:,}")
    numbers = [to_integer(each, info) for each in raw]
    if min(numbers) < 1:
        raise ValueError(f"has {min(numbers)}; number the maps from 1")
    return numbers


def _few_enough(counts: Sequence[int]) -> Sequence[int]:
    if sum(counts) > MAX_DRAWN_POINTS:
        raise ValueError(f"makes {sum(counts):,} dots; draw at most {MAX_DRAWN_POINTS:,}")
    return counts


class ChaosGame(Model):
    """The first points of one orbit, whose maps are taken from a sequence."""

    sequence: Annotated[
        Literal["champernowne", "random"] | list[int],
        PlainValidator(_to_sequence, json_schema_input_type=list[int | str] | int | str),
    ] = "champernowne"
    """champernowne, random, or maps by number from 1, which repeat."""
    points: Annotated[
        list[Annotated[Integer, Field(ge=1), NUMBER_SCHEMA]],
        Field(min_length=1, max_length=MAX_SHEET),
        AfterValidator(_few_enough),
        one_or_many(int | str),
    ] = Field(default=[100_000])
    """How many to draw, counting the start. A list gives a sheet, with a panel for each."""
    start: PointInSpace | None = None
    """The first point. Default: one of the attractor."""
    width: PenWidth | None = None
    """Of the dots, in pixels. Default: to suit their number."""
