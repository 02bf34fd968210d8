"""Shapes in the plane: what the deterministic algorithm makes, for a film or an SVG."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Plane
from ifsrender.projections.camera import Window

Cap = Literal["round", "butt", "square"]
Join = Literal["round", "miter", "bevel"]
MITER_LIMIT = 10  # widths, as in a PDF; a sharper corner is bevelled


class Layer(NamedTuple):
    """Copies of one shape, in the order to paint them. A hidden point is NaN.

    A picture's copies are quadrilaterals, from the bottom left corner anticlockwise, of its `part`.
    """

    kind: Literal["points", "line", "polygon", "picture"]
    panel: int
    points: Floats  # (copies, points, 2)
    colors: Plane  # (copies, 3), linear RGB
    width: float = 0.0  # in pixels
    picture: NDArray[np.uint8] | None = None  # (rows, columns, 4), sRGB
    part: tuple[float, float, float, float] = (0.0, 0.0, 1.0, 1.0)  # left, bottom, right, top
    cap: Cap = "round"
    join: Join = "round"


def around(polygons: Layer, width: float) -> Layer:
    """A line around each."""
    closed = np.hstack([polygons.points, polygons.points[:, :1]])
    return polygons._replace(kind="line", points=closed, width=width)


class Span(NamedTuple):
    """The coordinates along a side of a picture. In a deep zoom, its ends would be one float."""

    middle: float
    half: float  # negative if they fall to the right, or upwards

    @property
    def ends(self) -> tuple[float, float]:
        return self.middle - self.half, self.middle + self.half


class Sheet(NamedTuple):
    """A whole picture of shapes. Colours here are sRGB with alpha."""

    size: tuple[int, int]
    panels: Sequence[Window]
    layers: Sequence[Layer]  # their points are in pixels of their panel
    background: Sequence[float]
    globe: tuple[Sequence[float], Floats] | None  # its colour, and the map from the unit disc
    title: str | None
    description: str | None
    source: str


class Page(NamedTuple):
    """A picture on paper. Lengths are in pixels."""

    name: str
    is_figure: bool  # or else nobody asked for its size on paper
    size: tuple[int, int]
    inches: float  # its width
    dpi: float
    picture: Window
    panels: Sequence[Window]  # within the picture
    spans: tuple[Span, Span] | None  # of each panel, if there are axes
    has_height: bool  # or else y means nothing, and gets no ticks
    texts: tuple[str, str, str]  # above the picture, below it and to its left
    font_size: float  # in points
    background: Sequence[float]

    @property
    def has_text(self) -> bool:
        return bool(self.spans or self.texts[0])
