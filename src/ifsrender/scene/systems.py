"""The three kinds of system."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    Field,
    PlainValidator,
    model_validator,
)

from ifsrender.errors import KeyPath, Problem, suggest
from ifsrender.notation.validation import Model, describe, fail
from ifsrender.notation.values import (
    NUMBER_SCHEMA,
    Integer,
    Point,
    Seed,
    Weight,
    or_word,
    to_integer,
)
from ifsrender.scene.limits import MAX_CHAINED_MAPS
from ifsrender.scene.maps import IfsMap, Map, Piece, Tinted

MAX_SCREENS = 1_000_000_000
MAX_STEP = 1_000_000_000

Probabilities = Literal["auto", "uniform", "walk", "balanced", "balanced-transitions"]
Weighted = TypeVar("Weighted", bound=Sequence[Any])


def some_weight(items: Weighted) -> Weighted:
    if all(item.weight == 0 for item in items):
        raise ValueError("every weight is 0; make at least one positive")
    return items


def all_or_no_weights(lists: dict[KeyPath, Any], scope: str = "this list") -> Iterator[Problem]:
    has_weight = {
        (*path, index): "weight" in item
        for path, items in lists.items()
        if isinstance(items, list)
        for index, item in enumerate(items)
        if isinstance(item, dict)
    }
    if any(has_weight.values()) and not all(has_weight.values()):
        first = next(path for path, given in has_weight.items() if not given)
        yield Problem(first, f"has no weight, but others in {scope} do; give all or none")


class MapList(Model):
    maps: Annotated[list[Map], Field(min_length=1), AfterValidator(some_weight)]
    """The maps."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        return all_or_no_weights({("maps",): data.get("maps")})


def _to_inverse(raw: Any) -> bool | str:
    words: dict[str, bool | str] = {"both": "both"}
    words |= dict.fromkeys(["true", "yes", "on"], True) | dict.fromkeys(
        ["false", "no", "off"], False
    )
    if str(raw).lower() not in words:
        raise ValueError(f"is {describe(raw)}; write true, false or both")
    return words[str(raw).lower()]


class Ifs(MapList):
    """One set, which is the union of its images under the maps."""

    type: Literal["ifs"] = "ifs"
    maps: Annotated[list[IfsMap], Field(min_length=1), AfterValidator(some_weight)]  # type: ignore[assignment]
    """The maps."""
    probabilities: Probabilities = "auto"
    """How to weigh maps that have no weight."""
    transitions: list[list[Weight]] | None = None
    """After map i, map j's weight is multiplied by entry [i][j]."""
    inverse: Annotated[
        bool | Literal["both"],
        PlainValidator(_to_inverse, json_schema_input_type=bool | Literal["both"]),
    ] = False
    """true draws the dual repeller, and both draws it with the attractor."""
    final: Tinted | None = None
    """A map that the set goes through once, to be drawn."""
    mask: Point | None = None
    """For warp: where overlapping maps' territories meet. Default: the earlier map wins."""

    @model_validator(mode="after")
    def _transitions_fit(self) -> Self:
        count = len(self.maps)
        is_chained = self.transitions is not None or self.probabilities == "balanced-transitions"
        if is_chained and count > MAX_CHAINED_MAPS:
            message = f"has {count:,} maps; with transitions, use at most {MAX_CHAINED_MAPS}"
            fail([Problem(("maps",), message)])
        if self.transitions is not None and (
            problems := list(self._row_problems(self.transitions))
        ):
            fail(problems)
        return self

    def _row_problems(self, rows: list[list[float]]) -> Iterator[Problem]:
        count = len(self.maps)
        if len(rows) != count:
            yield Problem(("transitions",), f"has {len(rows)} rows; give {count}, one for each map")
            return
        for number, row in enumerate(rows):
            path = "transitions", number
            if len(row) != count:
                yield Problem(path, f"has {len(row)} entries; give {count}, one for each map")
            elif not any(row):
                yield Problem(
                    path, f"is all 0, so no map can follow maps[{number}]; raise an entry"
                )
            elif self.maps[number].weight != 0 and not any(
                entry and map_.weight != 0 for entry, map_ in zip(row, self.maps, strict=True)
            ):
                yield Problem(path, "allows only maps of weight 0; raise an entry or a weight")


class Digraph(Model):
    """Several sets, each a union of images of the others."""

    type: Literal["digraph"]
    sets: Annotated[
        dict[str, Annotated[list[Piece], Field(min_length=1), AfterValidator(some_weight)]],
        Field(min_length=1),
    ]
    """Each set's name, with the pieces that it is the union of."""
    show: Annotated[list[str], Field(min_length=1)] | None = None
    """The sets to draw. Default: all."""
    layout: Literal["overlay", "grid"] = "overlay"
    """One picture of all shown sets, or a panel for each."""
    probabilities: Probabilities = "auto"
    """How to weigh pieces that have no weight; `walk` reads weights as a forward walk's."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        sets = data.get("sets")
        if not isinstance(sets, dict):
            return
        lists: dict[KeyPath, Any] = {("sets", name): pieces for name, pieces in sets.items()}
        if data.get("probabilities") == "walk":
            yield from all_or_no_weights(lists, "this walk")
        else:
            for path, pieces in lists.items():
                yield from all_or_no_weights({path: pieces})

        shown = data["show"] if isinstance(data.get("show"), list) else []
        uses: dict[KeyPath, Any] = {("show", index): name for index, name in enumerate(shown)}
        for path, name in uses.items():
            if shown.index(name) != path[1]:
                yield Problem(path, f"{describe(name)} is shown twice; remove one")
        for path, pieces in lists.items():
            for index, piece in enumerate(pieces if isinstance(pieces, list) else []):
                if isinstance(piece, dict):
                    uses[(*path, index, "of")] = piece.get("of")
        for path, name in uses.items():
            if isinstance(name, str) and name not in sets:
                yield Problem(path, f"{name!r} is not a set; {suggest(name, map(str, sets))}")


class Member(MapList):
    """One IFS of a superIFS."""

    name: str | None = None
    """A label for the reader."""
    weight: Weight | None = None
    """How often this member is chosen. Give all or none."""


class Screens(Model):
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

    type: Literal["superifs"]
    members: Annotated[list[Member], Field(min_length=1), AfterValidator(some_weight)]
    """The IFSs."""
    probabilities: Probabilities = "auto"
    """How to weigh maps that have no weight."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        return all_or_no_weights({("members",): data.get("members")})
