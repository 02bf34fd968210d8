"""`style`: how the sets are shown."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema

from ifsrender.documents.limits import MAX_SIDE
from ifsrender.errors import Problem
from ifsrender.notation.validation import Model
from ifsrender.notation.values import NUMBER_SCHEMA, ListOf, Number, Positive

MAX_PERSPECTIVE = 120  # degrees

PenWidth = Annotated[Positive, Field(le=1000), NUMBER_SCHEMA]


class Density(Model):
    """The measure, through the tone map."""


class Ink(Model):
    """The set in even ink, whatever its weights."""

    width: PenWidth | None = None
    """Of the pen, in pixels. Default: 2 for each 1,024 of the picture."""


def _to_angle(raw: Any) -> Any:
    return {"true": 30, "false": 0}.get(str(raw).lower(), raw)


class Solid(Model):
    """A 3-D set as a lit, opaque body."""

    perspective: Annotated[
        Number,
        Field(ge=0, le=MAX_PERSPECTIVE),
        BeforeValidator(_to_angle),
        WithJsonSchema({"type": ["number", "string", "boolean"]}),
    ] = 0.0
    """The angle that the body fills, in degrees; true is 30. Default: none."""
    light: Annotated[tuple[Number, Number], ListOf((2,), "[azimuth, elevation]")] = (-25.0, 45.0)
    """Where the light is: degrees to the right of the eye, and above it."""
    occlusion: Annotated[Number, Field(ge=0, le=10), NUMBER_SCHEMA] = 1.0
    """How dark hollows are."""


class Bar(Model):
    """A set on a line, as a bar code."""

    height: Annotated[Positive, Field(le=MAX_SIDE), NUMBER_SCHEMA] | None = None
    """In pixels. Default: an eighth of the picture's longer side."""


class Distribution(Model):
    """For a set on a line: the mass to the left of each point."""

    width: PenWidth | None = None
    """Of the curve, in pixels. Default: 3 for each 1,024 of the picture."""


class DensityGraph(Distribution):
    """For a set on a line: the mass on a unit of length, pixel by pixel."""

    fill: bool = True
    """Whether the area below the curve is filled."""
    top: Positive | None = None
    """The greatest value to show. Default: the greatest that there is."""


class Style(Model):
    """One of these keys."""

    density: Density | None = None
    ink: Ink | None = None
    solid: Solid | None = None
    bar: Bar | None = None
    graph: DensityGraph | None = None
    distribution: Distribution | None = None

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        if len(data) != 1:
            yield Problem((), f"is not one style; give one of {', '.join(cls.model_fields)}")

    @classmethod
    def named(cls, name: str) -> "Style":
        """The style of this name, with its defaults."""
        return cls.model_validate({name: {}})

    @property
    def has_shapes(self) -> bool:
        return bool(self.graph or self.distribution)

    @property
    def of_film(self) -> dict[str, float] | None:
        """The style's keys that sampling depends on. All others are applied to the film."""
        return {"perspective": self.solid.perspective} if self.solid else None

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
