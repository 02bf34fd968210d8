"""A fractal interpolation function."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ifsrender.errors import KeyPath, Problem
from ifsrender.notation.validation import Model, fail
from ifsrender.notation.values import NUMBER_SCHEMA, Number, Point, Weight, one_or_many
from ifsrender.scene.limits import MAX_MAPS
from ifsrender.scene.systems.base import Probabilities, all_or_no_weights, some_weight
from ifsrender.scene.systems.superifs import Screens

Scales = Annotated[
    list[Annotated[Number, Field(gt=-1, lt=1), NUMBER_SCHEMA]],
    Field(min_length=1),
    one_or_many(float | str),
]


class ScaleChoice(Model):
    """One IFS of a V-variable interpolation."""

    scales: Scales
    """As the system's own."""
    weight: Weight | None = None
    """How often this member is chosen. Give all or none."""


class Interpolation(Screens):
    """The graph of a fractal function through the points."""

    telltale_key = "points"

    type: Literal["interpolation"]
    points: Annotated[list[Point], Field(min_length=3, max_length=MAX_MAPS)]
    """From left to right."""
    scales: Scales | None = None
    """How much of the whole graph's height each interval repeats: one number, or one for each."""
    members: (
        Annotated[list[ScaleChoice], Field(min_length=1), AfterValidator(some_weight)] | None
    ) = None
    """Instead of scales: several choices of them, for a V-variable function."""
    probabilities: Probabilities = "auto"
    """How to weigh the intervals."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        if ("scales" in data) == ("members" in data):
            yield Problem((), "needs either scales, or members that each have scales")
        yield from all_or_no_weights({("members",): data.get("members")})

    @property
    def scale_lists(self) -> dict[KeyPath, list[float]]:
        if self.scales:
            return {("scales",): self.scales}
        return {("members", n, "scales"): each.scales for n, each in enumerate(self.members or [])}

    @model_validator(mode="after")
    def _fits_the_points(self) -> Self:
        intervals = len(self.points) - 1
        problems = [
            Problem(("points", number), "is not to the right of the point before; sort them by x")
            for number, (left, right) in enumerate(pairwise(self.points), 1)
            if right[0] <= left[0]
        ] + [
            Problem(
                path, f"has {len(scales)} numbers; give one, or {intervals}: one for each interval"
            )
            for path, scales in self.scale_lists.items()
            if len(scales) not in (1, intervals)
        ]
        if intervals * len(self.scale_lists) > MAX_MAPS:
            problems.append(Problem(("members",), f"make over {MAX_MAPS:,} maps; use fewer"))
        return fail(problems) if problems else self
