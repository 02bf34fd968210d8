"""A superIFS, and a fractal interpolation function, which may be one."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ifsrender.documents.limits import MAX_CONDENSED_POINTS, MAX_MAPS
from ifsrender.errors import KeyPath, Problem
from ifsrender.notation.deferred import Deferred
from ifsrender.notation.validation import Model, fail
from ifsrender.notation.values import (
    NUMBER_SCHEMA,
    Fraction,
    Integer,
    Number,
    Point,
    Seed,
    Text,
    Weight,
    one_or_many,
    or_word,
    to_integer,
)
from ifsrender.scene.constructions import Condensation, Condensed
from ifsrender.scene.maps import Map, or_expression
from ifsrender.scene.systems.base import (
    Probabilities,
    System,
    all_or_no_weights,
    some_weight,
)

_MAX_SCREENS = 1_000_000_000
_MAX_STEP = 1_000_000_000

Scales = Annotated[
    list[Annotated[Number, Field(gt=-1, lt=1), NUMBER_SCHEMA]],
    Field(min_length=1),
    one_or_many(float | str),
]


# A superIFS.


class MemberMap(Map):
    """One of a member's maps."""

    keep: Fraction | None = None
    """The chance that this piece is there, each time that the member is taken. Default: 1."""


class Member(Model):
    """One IFS of a superIFS."""

    maps: Annotated[
        list[Annotated[MemberMap, or_expression(MemberMap)]], AfterValidator(some_weight)
    ] = Field(default_factory=list)
    """The maps. With [], the set is empty, or only its condensation."""
    condensation: Deferred[Condensation] | None = None
    """A shape, or a list of shapes, that the set holds where it takes this member."""
    name: Text | None = None
    """A label for the reader."""
    weight: Weight | None = None
    """How often this member is chosen. Give all or none."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        if data.keys() <= {"name", "weight"}:
            yield Problem((), "needs maps or condensation; write maps: [] for the empty set")
        yield from all_or_no_weights({("maps",): data.get("maps")})


class Screens(System):
    """Which V-variable fractal to draw."""

    V: Annotated[int | Literal["inf"], or_word("inf", to_integer, 1, _MAX_SCREENS)] = 2
    """The most distinct forms at any level, or inf for the standard random fractal."""
    realization: Seed = 0
    """Which of the V-variable fractals."""
    step: Annotated[Integer, Field(ge=-_MAX_STEP, le=_MAX_STEP), NUMBER_SCHEMA] = 0
    """The screens of step + 1 are made of this step's."""
    screen: Annotated[int | Literal["all"], or_word("all", to_integer, 1, _MAX_SCREENS)] = 1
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
    condensation: Deferred[Condensation] | None = None
    """A shape, or a list of shapes, that every member holds beside its images."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        return all_or_no_weights({("members",): data.get("members")})

    def shapes_of(self, member: int) -> dict[KeyPath, Condensed]:
        """The parts of a member's condensation set, the system's first, by their paths."""
        owners: dict[KeyPath, SuperIfs | Member] = {
            (): self,
            ("members", member): self.members[member],
        }
        return {
            ("system", *path, "condensation", number): shape
            for path, owner in owners.items()
            for number, shape in enumerate(owner.condensation or [])
        }

    @model_validator(mode="after")
    def _members_fit(self) -> Self:
        taken = [member for member in self.members if member.weight != 0]
        if not any(0 not in (each.weight, each.keep) for member in taken for each in member.maps):
            fail([Problem(("members",), "have no map that is ever kept; give one some maps")])
        shapes = sum(len(self.shapes_of(number)) for number in range(len(self.members)))
        if shapes > MAX_MAPS // MAX_CONDENSED_POINTS:
            message = (
                f"hold {shapes:,} shapes in all; use at most {MAX_MAPS // MAX_CONDENSED_POINTS}"
            )
            fail([Problem(("members",), message)])
        for number, member in enumerate(self.members):
            weights = {path[1:]: shape.weight for path, shape in self.shapes_of(number).items()}
            if any(weights.values()):
                if member.maps:
                    weights["members", number, "maps", 0] = member.maps[0].weight
                message = f"has no weight, but a shape of members[{number}] does; give all or none"
                if lacking := [path for path, weight in weights.items() if weight is None]:
                    fail([Problem(lacking[0], message)])
        return self


# A fractal interpolation function.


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
        """The system's list of scales, or each member's, by its path."""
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
