"""The edits that the page may ask for. None of them can name a file."""

import re
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from ifsrender.notation.expressions import MAX_LENGTH

Count = Annotated[int, Field(ge=0, lt=2**53)]
Typed = Annotated[str, Field(max_length=MAX_LENGTH)]
_Coefficient = Annotated[float, Field(ge=-1e100, le=1e100)]

# A scene takes a palette with one of these suffixes for a file's name.
_LIKE_A_FILE = re.compile(r"[/\\]|\.(map|gpl|ugr|gradient)", re.IGNORECASE)


class Refused(Exception):
    """An edit or a write that was not made. The message says why, and what to do."""


class Request(BaseModel):
    """What comes from the page, which must have exactly its form."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


class PlaceMap(Request):
    """Make a map, or its affine part, this one. `map` is an index into `places_of`."""

    do: Literal["place"] = "place"
    map: Count
    affine: tuple[
        _Coefficient, _Coefficient, _Coefficient, _Coefficient, _Coefficient, _Coefficient
    ]
    tolerance: Annotated[float, Field(ge=0, le=1)] = 1e-4  # a share of the frame's size


class PlaceMaps(Request):
    """Place several maps in one step. Only a fit asks for this."""

    do: Literal["place_all"] = "place_all"
    placings: tuple[PlaceMap, ...]


class AddMap(Request):
    """Put a new map at the end of a list. `list` is an index into `lists_of`."""

    do: Literal["add"] = "add"
    list: Count = 0


class CopyMap(Request):
    """Put a copy, moved a little, at the end of the map's list, so that no number changes."""

    do: Literal["copy"] = "copy"
    map: Count


class DeleteMap(Request):
    do: Literal["delete"] = "delete"
    map: Count


class WriteOut(Request):
    """Replace the `each` that made a map by all of its maps."""

    do: Literal["write_out"] = "write_out"
    map: Count


class SetKey(Request):
    """Give a map its weight or colour. An empty text removes the key."""

    do: Literal["set"] = "set"
    map: Count
    key: Literal["weight", "color"]
    text: Typed


class SetLook(Request):
    do: Literal["look"] = "look"
    key: Literal["palette", "brightness", "gamma", "background"]
    text: Typed

    @model_validator(mode="after")
    def _names_no_file(self) -> Self:
        if self.key == "palette" and _LIKE_A_FILE.search(self.text):
            raise ValueError("the page cannot name a palette's file; write it in the scene")
        return self


class Recall(Request):
    """Go to another whole text: the one before, the one after, or the file's in a conflict."""

    do: Literal["undo", "redo", "take_file"]


MapEdit = PlaceMap | AddMap | CopyMap | DeleteMap | WriteOut | SetKey
Edit = Annotated[MapEdit | SetLook | Recall, Field(discriminator="do")]
