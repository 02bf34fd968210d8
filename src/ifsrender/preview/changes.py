"""All that the page may ask for. None of it can name a file."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from ifsrender.notation.expressions import MAX_LENGTH

_Offset = Annotated[float, Field(ge=-1e9, le=1e9)]
_Count = Annotated[int, Field(ge=0, lt=2**53)]
_Text = Annotated[str, Field(max_length=MAX_LENGTH)]


class _Request(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


class Move(_Request):
    """Takes the picture's point p to scale · p + shift.

    Points are in widths of a panel, from its middle, to the right and down. So the page needs
    none of the view's digits.
    """

    scale: Annotated[float, Field(ge=1e-9, le=1e9)] = 1.0
    shift: tuple[_Offset, _Offset] = (0.0, 0.0)
    turn: tuple[_Offset, _Offset] = (0.0, 0.0)  # how far space or the globe was dragged


class Change(_Request):
    """Its parts take effect in this order."""

    stamp: _Count = 0  # it rises, and a picture tells the last that it takes into account
    entry: _Count | None = None
    reset_view: bool = False
    reset_params: bool = False
    frame: _Count | None = None
    params: dict[_Text, _Text] = {}  # an empty text gives the file's value back
    move: Move | None = None
