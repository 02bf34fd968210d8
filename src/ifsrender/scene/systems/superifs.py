"""A superIFS."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ifsrender.errors import Problem
from ifsrender.notation.validation import fail
from ifsrender.notation.values import (
    NUMBER_SCHEMA,
    Integer,
    Seed,
    Text,
    Weight,
    or_word,
    to_integer,
)
from ifsrender.scene.systems.base import (
    MapList,
    Probabilities,
    System,
    all_or_no_weights,
    some_weight,
)

MAX_SCREENS = 1_000_000_000
MAX_STEP = 1_000_000_000


class Member(MapList):
    """One IFS of a superIFS."""

    name: Text | None = None
    """A label for the reader."""
    weight: Weight | None = None
    """How often this member is chosen. Give all or none."""


class Screens(System):
    """Which V-variable fractal to draw."""

    V: Annotated[int | Literal["inf"], or_word("inf", to_integer, 1, MAX_SCREENS)] = 2
    """The most distinct forms at any level, or inf for the standard random fractal."""
    realization: Seed = 0
    """Which of the V-variable fractals."""
    step: Annotated[Integer, Field(ge=-MAX_STEP, le=MAX_STEP), NUMBER_SCHEMA] = 0
    """The screens of step + 1 are made of this step's."""
    screen: Annotated[int | Literal["all"], or_word("all", to_integer, 1, MAX_SCREENS)] = 1
    """The screen to draw, from 1 to V, or all for a grid."""

    @model_validator(mode="after")
    def _screen_exists(self) -> Self:
        if self.V == "inf":
            if self.screen == "all":
                fail([Problem(("screen",), "cannot be all when V is inf; give a number")])
        elif self.screen != "all" and self.screen > self.V:
            fail([Problem(("screen",), f"is {self.screen}; give 1 to V = {self.V}, or all")])
        return self


class SuperIfs(Screens):
    """Several IFSs, one chosen at random for each screen at each level."""

    telltale_key = "members"

    type: Literal["superifs"]
    members: Annotated[list[Member], Field(min_length=1), AfterValidator(some_weight)]
    """The IFSs."""
    probabilities: Probabilities = "auto"
    """How to weigh maps that have no weight."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        return all_or_no_weights({("members",): data.get("members")})
