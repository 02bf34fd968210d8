"""Systems of maps: a plain IFS, a directed-graph IFS, and a group."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PlainValidator, ValidationInfo, model_validator

from ifsrender.documents.limits import MAX_CHAINED_MAPS, MAX_RESTARTED_WARM_UP
from ifsrender.errors import KeyPath, Problem, suggest
from ifsrender.notation.deferred import Deferred
from ifsrender.notation.validation import context_of, describe, fail
from ifsrender.notation.values import Integer, PointInSpace, Text, Weight, one_or_many, to_text
from ifsrender.scene.constructions import Condensation
from ifsrender.scene.finals import Finals
from ifsrender.scene.forbid import numbered_words
from ifsrender.scene.maps import IfsMap, Map, Piece, or_expression
from ifsrender.scene.systems.base import (
    MapList,
    Probabilities,
    System,
    all_or_no_weights,
    some_weight,
)


def _to_inverse(raw: Any) -> bool | str:
    words: dict[str, bool | str] = {"both": "both"}
    words |= dict.fromkeys(["true", "yes", "on"], True)
    words |= dict.fromkeys(["false", "no", "off"], False)
    if str(raw).lower() not in words:
        raise ValueError(f"is {describe(raw)}; write true, false or both")
    return words[str(raw).lower()]


def _to_words(raw: Any, info: ValidationInfo) -> list[list[int]] | None:
    """Faulty maps, or too many, have a message of their own, and no words are read for them."""
    maps = info.data.get("maps")
    if not maps or len(maps) > MAX_CHAINED_MAPS:
        return []
    return numbered_words(raw, [each.name for each in maps], context_of(info).params) or None


class Ifs(MapList, System):
    """One set, which is the union of its images under the maps."""

    type: Literal["ifs"] = "ifs"
    maps: Annotated[
        list[Annotated[IfsMap, or_expression(IfsMap)]],
        Field(min_length=1),
        AfterValidator(some_weight),
    ]  # type: ignore[assignment]
    """The maps."""
    probabilities: Probabilities = "auto"
    """How to weigh maps that have no weight."""
    transitions: list[list[Weight]] | None = None
    """After map i, map j's weight is multiplied by entry [i][j]."""
    forbid: Annotated[
        list[list[int]] | None,
        PlainValidator(_to_words, json_schema_input_type=list[list[int | str]]),
    ] = None
    """Words that never occur, in the order applied: maps by number or name, or k, k+1 and so on."""
    inverse: Annotated[
        bool | Literal["both"],
        PlainValidator(_to_inverse, json_schema_input_type=bool | str),
    ] = False
    """true draws the dual repeller, and both draws it with the attractor."""
    final: Finals | None = None
    """A map that the set goes through once, to be drawn; or a list of them, taken in order."""
    condensation: Deferred[Condensation] | None = None
    """A shape, or a list of shapes, that the set holds beside its images."""
    restarts: bool | None = None
    """Walk as flam3 does, and never refuse. Default: true if a map has variations."""
    warm_up: Annotated[Integer, Field(ge=1, le=MAX_RESTARTED_WARM_UP)] | None = None
    """With restarts, the steps that each orbit takes unseen. Default: 15."""
    mask: PointInSpace | None = None
    """For warp and transformation: where overlapping maps' parts meet. Default: the first wins."""

    @model_validator(mode="after")
    def _transitions_fit(self) -> Self:
        count = len(self.maps)
        is_chained = self.transitions is not None or self.probabilities == "balanced-transitions"
        if (is_chained or self.forbid is not None) and count > MAX_CHAINED_MAPS:
            key = "transitions" if is_chained else "forbid"
            message = f"has {count:,} maps; with {key}, use at most {MAX_CHAINED_MAPS}"
            fail([Problem(("maps",), message)])
        if self.transitions is not None:
            problems = list(self._row_problems(self.transitions))
            if problems:
                fail(problems)
        return self

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        yield from super().check_together(data)
        if (shapes := data.get("condensation")) is None:
            return
        is_chained = "transitions" in data or data.get("probabilities") == "balanced-transitions"
        if is_chained or str(data.get("inverse")).lower() == "both":
            rival = "transitions" if is_chained else "inverse: both"
            yield Problem(("condensation",), f"cannot go with {rival}; keep one of them")
        elif data.get("forbid"):
            yield Problem(("condensation",), "cannot go with forbid; keep one of them")
        listed = shapes if isinstance(shapes, list) else [shapes]
        if any(isinstance(each, dict) and "weight" in each for each in listed):
            lists: dict[KeyPath, Any] = {("maps",): data.get("maps"), ("condensation",): listed}
            yield from all_or_no_weights(lists, "this system")

    def _row_problems(self, rows: list[list[float]]) -> Iterator[Problem]:
        count = len(self.maps)
        if len(rows) != count:
            yield Problem(("transitions",), f"has {len(rows)} rows; give {count}, one for each map")
            return
        uneven = [number for number, row in enumerate(rows) if len(row) != count]
        for number in uneven:
            message = f"has {len(rows[number])} entries; give {count}, one for each map"
            yield Problem(("transitions", number), message)
        if not uneven and not self._has_cycle(rows):
            message = "lets no word of maps with weight go on for ever; allow a cycle of them"
            yield Problem(("transitions",), message)

    def _has_cycle(self, rows: list[list[float]]) -> bool:
        """Whether the transitions allow an endless word of maps that have weight."""
        going_on = {number for number, each in enumerate(self.maps) if each.weight != 0}
        while dead_ends := {i for i in going_on if not any(rows[i][j] for j in going_on)}:
            going_on -= dead_ends
        return bool(going_on)


class Digraph(System):
    """Several sets, each a union of images of the others."""

    telltale_key = "sets"

    type: Literal["digraph"]
    sets: Annotated[
        dict[Text, Annotated[list[Piece], AfterValidator(some_weight)]],
        Field(min_length=1),
    ]
    """Each set's name, with the pieces that it is the union of; [] is the empty set."""
    show: Annotated[list[Text], Field(min_length=1), one_or_many(Text)] | None = None
    """The set to draw, or a list of them. Default: all."""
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

        # Each name in `show` and `of` must be a set's.
        names = dict.fromkeys(str(to_text(name)) for name in sets)
        shown = data["show"] if isinstance(data.get("show"), list) else []
        uses: dict[KeyPath, Any] = {("show", index): name for index, name in enumerate(shown)}
        for path, name in uses.items():
            if shown.index(name) != path[1]:
                yield Problem(path, f"{describe(name)} is shown twice; remove one")
        if "show" in data and not shown:
            uses["show",] = data["show"]
        for path, pieces in lists.items():
            for index, piece in enumerate(pieces if isinstance(pieces, list) else []):
                if isinstance(piece, dict):
                    uses[(*path, index, "of")] = piece.get("of")
        for path, name in uses.items():
            if isinstance(text := to_text(name), str) and text not in names:
                yield Problem(path, f"{text!r} is not a set; {suggest(text, names)}")


class Group(System):
    """The limit set of a group. Inverses are added, and no word undoes its last letter."""

    telltale_key = "generators"

    type: Literal["group"]
    generators: Annotated[
        list[Map],
        Field(min_length=1, max_length=MAX_CHAINED_MAPS // 2),
        AfterValidator(some_weight),
    ]
    """The maps. Each one's inverse has its weight and colour."""
    probabilities: Probabilities = "auto"
    """How to weigh generators that have no weight."""
    final: Finals | None = None
    """A map that the set goes through once, to be drawn; or a list of them, taken in order."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        return all_or_no_weights({("generators",): data.get("generators")})
