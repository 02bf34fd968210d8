"""The sections that show how a system moves points."""

import re
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapSerializer,
    WrapValidator,
)

from ifsrender.errors import Problem
from ifsrender.notation.validation import Model, describe
from ifsrender.notation.values import (
    NUMBER_SCHEMA,
    Bounds,
    Integer,
    Point,
    PointInSpace,
    one_or_many,
    to_integer,
)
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


def _is_infinity(raw: Any) -> bool:
    return str(raw).lower() in ("infinity", "inf", ".inf", "∞")


def _to_place(raw: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    return "infinity" if _is_infinity(raw) else handler(raw)


def _from_place(place: Any, handler: SerializerFunctionWrapHandler) -> Any:
    return place if place == "infinity" else handler(place)


Place = Annotated[Point, WrapValidator(_to_place), WrapSerializer(_from_place)]


def _to_places(raw: Any) -> Any:
    """[x, y] is one point, and not two on the x-axis."""
    if not isinstance(raw, list | tuple):
        return [raw]
    is_pair = len(raw) == 2 and not any(
        isinstance(each, list | tuple) or _is_infinity(each) for each in raw
    )
    return [raw] if is_pair else raw


Places = Annotated[
    list[Place],
    Field(min_length=1, max_length=MAX_SHEET),
    BeforeValidator(_to_places, json_schema_input_type=list[Point] | float | str),
]


class Conley(Model):
    """Conley attractors, with their basins and dual repellers, as a grid of cells shows them."""

    show: Literal["attractors", "recurrent"] = "attractors"
    """A panel for each attractor; or the chain-recurrent set, with a colour for each component."""
    around: Places | None = None
    """A point, infinity, or a list: show only the least attractor whose basin holds them."""
    grid: Annotated[Integer, Field(ge=16), NUMBER_SCHEMA] | None = None
    """Cells along each side of the grid. Default: the picture's size, from 128 to 512."""
    bounds: Bounds | None = None
    """Where the cells are finest. Default: about the bounded chain components."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        if "around" in data and data.get("show") == "recurrent":
            yield Problem(("around",), "cannot go with show: recurrent; keep one of them")
