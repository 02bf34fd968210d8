"""The sections that build another picture from a system, in place of its attractor."""

import re
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    SerializerFunctionWrapHandler,
    ValidatorFunctionWrapHandler,
    WrapSerializer,
    WrapValidator,
)

from ifsrender.documents.limits import (
    MAX_CONDENSED_POINTS,
    MAX_DRAWN_POINTS,
    MAX_LEVELS,
    MAX_MAPS,
    MAX_SHEET,
)
from ifsrender.errors import Problem
from ifsrender.notation.validation import Model
from ifsrender.notation.values import (
    NUMBER_SCHEMA,
    Bounds,
    Integer,
    Point,
    PointInSpace,
    Positive,
    one_or_many,
)
from ifsrender.scene.colors import MapColor, Opaque
from ifsrender.scene.pictures import PictureFile
from ifsrender.scene.sequences import SequenceFile, WrittenSequence
from ifsrender.scene.styles import PenWidth
from ifsrender.shapes import Cap, Join

_SHAPES = ("points", "line", "polygon", "picture")


def _to_word(raw: Any) -> Any:
    """1234 is short for [1, 2, 3, 4]."""
    return list(str(raw)) if re.fullmatch(r"\d+", str(raw)) else raw


Depth = Annotated[Integer, Field(ge=0, le=MAX_LEVELS), NUMBER_SCHEMA]
Word = Annotated[
    list[Annotated[Integer, Field(ge=1), NUMBER_SCHEMA]],
    Field(min_length=1, max_length=MAX_LEVELS),
    BeforeValidator(_to_word, json_schema_input_type=list[int | str] | int | str),
]


class Shape(Model):
    """One part of an initiator."""

    points: Annotated[list[PointInSpace], Field(min_length=1)] | None = None
    """Dots."""
    line: Annotated[list[PointInSpace], Field(min_length=2)] | None = None
    """A line through these points."""
    polygon: Annotated[list[PointInSpace], Field(min_length=3)] | None = None
    """A filled polygon with these corners."""
    picture: PictureFile | None = None
    """A picture's file."""
    bounds: Bounds | None = None
    """Where the picture lies. Default: the unit square."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        given = [key for key in _SHAPES if key in data]
        if len(given) != 1:
            advice = (
                "list several shapes one by one" if given else f"give one of {', '.join(_SHAPES)}"
            )
            yield Problem((), f"is not one shape; {advice}")
        elif "bounds" in data and given != ["picture"]:
            yield Problem(("bounds",), "is for a picture; remove it")


Initiator = Annotated[list[Shape], Field(min_length=1), one_or_many(Shape)]


class Condensed(Shape):
    """One part of a condensation set."""

    weight: Positive | None = None
    """Its share of the set's mass, beside the maps' weights. Default: a tenth for all the parts."""
    color: MapColor | None = None
    """A place on the palette from 0 to 1, or a colour. Default: 0."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        yield from super().check_together(data)
        if "picture" in data:
            yield Problem(("picture",), "cannot be part of a set; use points, line or polygon")
        for key in ("points", "line", "polygon"):
            if isinstance(data.get(key), list) and len(data[key]) > MAX_CONDENSED_POINTS:
                yield Problem(
                    (key,), f"has {len(data[key]):,} points; use at most {MAX_CONDENSED_POINTS}"
                )


Condensation = Annotated[
    list[Condensed],
    Field(min_length=1, max_length=MAX_MAPS // MAX_CONDENSED_POINTS),
    one_or_many(Condensed),
]


class Draw(Model):
    """The deterministic algorithm: every piece of a depth, as a copy of an initiator."""

    depth: Annotated[
        list[Depth],
        Field(min_length=1, max_length=MAX_SHEET),
        one_or_many(int | str),
    ]
    """How often the maps are applied. A list gives a sheet, with a panel for each."""
    initiator: Initiator | None = None
    """A shape, or a list of shapes, for every set. Default: the set's bounding box."""
    initiators: dict[str, Initiator] | None = None
    """The initiators of a digraph's sets, by name."""
    width: PenWidth | None = None
    """Of lines, in pixels; dots are three times as wide. Default: to suit the pieces."""
    cap: Cap | None = None
    """How lines end: round, the default, butt or square."""
    join: Join | None = None
    """How they turn a corner: round, the default, miter or bevel."""


class Outline(Model):
    """The line around each tile."""

    width: PenWidth | None = None
    """In pixels. Default: 2 for each 1,024 of the picture."""
    color: Opaque | None = None
    """Default: black on fills; without them, the palette's one colour, or black or white."""


def _to_outline(raw: Any) -> Any:
    """true is the usual outline, and a number its width."""
    if (word := str(raw).lower()) in ("false", "no", "off"):
        return None
    if isinstance(raw, dict):
        return raw
    return {} if word in ("true", "yes", "on") else {"width": raw}


class Tiling(Model):
    """The plane, tiled by blowing the attractor up along a word."""

    word: Word | None = None
    """Maps by number, from 1 in the order of the file; it repeats. Default: a fixed random one."""
    depth: Depth | None = None
    """How much of the word to use. Default: enough to fill the view."""
    outline: Annotated[
        Outline | None,
        BeforeValidator(_to_outline, json_schema_input_type=Outline | bool | float | str),
    ] = None
    """true, a width in pixels, or {width, color}."""
    fill: bool | None = None
    """false leaves only the outlines."""


class Boundary(Model):
    """The boundary of a tile, in place of the tile."""


class Continuation(Model):
    """The attractor, continued outwards by inverse maps."""

    word: Word | None = None
    """Maps by number, from 1; it repeats. Default: every word of this depth."""
    depth: Depth | None = None
    """How many inverse maps to apply. Default: the word's length, or 4."""


# The sections that show how a system moves points.


def _few_enough(counts: Sequence[int]) -> Sequence[int]:
    if sum(counts) > MAX_DRAWN_POINTS:
        raise ValueError(f"makes {sum(counts):,} dots; draw at most {MAX_DRAWN_POINTS:,}")
    return counts


def _usual_points(data: dict[str, Any]) -> list[int] | None:
    return None if isinstance(data.get("sequence"), SequenceFile) else [100_000]


class ChaosGame(Model):
    """The first points of one orbit, whose maps are taken from a sequence."""

    sequence: WrittenSequence = "champernowne"
    """champernowne; random; maps by name or by number from 1, which repeat; or {file: NAME}."""
    points: (
        Annotated[
            list[Annotated[Integer, Field(ge=1), NUMBER_SCHEMA]],
            Field(min_length=1, max_length=MAX_SHEET),
            AfterValidator(_few_enough),
            one_or_many(int | str),
        ]
        | None
    ) = Field(default_factory=_usual_points)
    """Dots, counting the start; a list gives a sheet. Default: 100,000, or a file's density."""
    start: PointInSpace | None = None
    """The first point. Default: one of the attractor."""
    width: PenWidth | None = None
    """Of the dots, in pixels. Default: to suit their number."""

    @staticmethod
    def is_density(data: Any) -> bool:
        """Whether the section, as it is written, draws a whole file as a density, and no dots."""
        is_file = isinstance(data, dict) and isinstance(data.get("sequence"), dict)
        return is_file and data.get("points") is None

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        if cls.is_density(data) and data.get("width") is not None:
            message = "is for dots, and a whole file is a density; remove it, or add points"
            yield Problem(("width",), message)


def _is_infinity(raw: Any) -> bool:
    return str(raw).lower() in ("infinity", "inf", ".inf", "∞")


def _to_place(raw: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    return "infinity" if _is_infinity(raw) else handler(raw)


def _from_place(place: Any, handler: SerializerFunctionWrapHandler) -> Any:
    return place if place == "infinity" else handler(place)


# A point of the plane, or infinity.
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
