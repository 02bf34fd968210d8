"""The page's requests to fit the maps to its underlay, and to stop that."""

from base64 import b64decode
from typing import Annotated, Self

from pydantic import Field, model_validator

from ifsrender.editing.edits import Request

_LONGEST_SIDE = 800  # pixels
LARGEST_FIT_REQUEST = 4 * _LONGEST_SIDE**2 * 4 // 3 + 2**10  # bytes

_Side = Annotated[int, Field(ge=1, le=_LONGEST_SIDE)]
_Coordinate = Annotated[float, Field(ge=-1e50, le=1e50)]
_Point = tuple[_Coordinate, _Coordinate]


class FitRequest(Request):
    """A picture as bare pixels, so that no format is decoded here. It can name no file."""

    size: tuple[_Side, _Side]  # width and height
    pixels: str  # in base64: red, green, blue and alpha, row by row from the top
    corners: tuple[_Point, _Point, _Point, _Point]  # in the scene, clockwise from its top left

    @property
    def content(self) -> bytes:
        return b64decode(self.pixels, validate=True)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if len(self.content) != 4 * self.size[0] * self.size[1]:
            raise ValueError("give four bytes for each pixel")
        (x, y), (right_x, right_y), _, (low_x, low_y) = self.corners
        one, other = (right_x - x) * (low_y - y), (right_y - y) * (low_x - x)
        if abs(one - other) <= max(1e-12 * abs(one), 1e-100):
            raise ValueError("the picture has no area; zoom out, and centre it in the view")
        return self


class StopRequest(Request):
    keeps_best: bool = True  # the best maps so far are placed
