"""A plain IFS."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from ifsrender.errors import KeyPath, Problem
from ifsrender.notation.validation import describe, fail
from ifsrender.notation.values import PointInSpace, Weight
from ifsrender.scene.constructions import Condensation
from ifsrender.scene.limits import MAX_CHAINED_MAPS
from ifsrender.scene.maps import Final, IfsMap
from ifsrender.scene.one_variable import or_expression
from ifsrender.scene.systems.base import (
    MapList,
    Probabilities,
    System,
    all_or_no_weights,
    some_weight,
)


def _to_inverse(raw: Any) -> bool | str:
    words: dict[str, bool | str] = {"both": "both"}
    words |= dict.fromkeys(["true", "yes", "on"], True) | dict.fromkeys(
        ["false", "no", "off"], False
    )
    if str(raw).lower() not in words:
        raise ValueError(f"is {describe(raw)}; write true, false or both")
    return words[str(raw).lower()]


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
    inverse: Annotated[
        bool | Literal["both"],
        PlainValidator(_to_inverse, json_schema_input_type=bool | str),
    ] = False
    """true draws the dual repeller, and both draws it with the attractor."""
    final: Final | None = None
    """A map that the set goes through once, to be drawn."""
    condensation: Condensation | None = None
    """A shape, or a list of shapes, that the set holds beside its images."""
    restarts: bool | None = None
    """Walk as flam3 does, and never refuse. Default: true if a map has variations."""
    mask: PointInSpace | None = None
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

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        yield from super().check_together(data)
        if (shapes := data.get("condensation")) is None:
            return
        is_chained = "transitions" in data or data.get("probabilities") == "balanced-transitions"
        if is_chained or str(data.get("inverse")).lower() == "both":
            rival = "transitions" if is_chained else "inverse: both"
            yield Problem(("condensation",), f"cannot go with {rival}; keep one of them")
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
        going_on = {number for number, each in enumerate(self.maps) if each.weight != 0}
        while dead_ends := {i for i in going_on if not any(rows[i][j] for j in going_on)}:
            going_on -= dead_ends
        return bool(going_on)
