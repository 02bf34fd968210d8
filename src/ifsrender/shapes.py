"""Shapes in the plane: what the deterministic algorithm makes, for a film or an SVG."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Pixels, Plane
from ifsrender.projections.camera import Window

Cap = Literal["round", "butt", "square"]
Join = Literal["round", "miter", "bevel"]
MITER_LIMIT = 10  # widths, as in a PDF; a sharper corner is bevelled


class Layer(NamedTuple):
    """Copies of one shape, in the order to paint them. A hidden point is NaN.

    A picture's copies are quadrilaterals, from the bottom left corner anticlockwise, of its `part`.
    """

    kind: Literal["points", "line", "polygon", "picture"]
    panel: int  # the number of the one that it is drawn in
    points: Floats  # (copies, points, 2)
    colors: Plane  # (copies, 3), linear RGB
    width: float = 0.0  # of its strokes, in pixels
    picture: NDArray[np.uint8] | None = None  # (rows, columns, 4), sRGB
    part: tuple[float, float, float, float] = (0.0, 0.0, 1.0, 1.0)  # left, bottom, right, top
    cap: Cap = "round"
    join: Join = "round"


def around(polygons: Layer, width: float) -> Layer:
    """A layer of closed lines, `width` pixels wide, that outline these polygons."""
    closed = np.hstack([polygons.points, polygons.points[:, :1]])
    return polygons._replace(kind="line", points=closed, width=width)


class Span(NamedTuple):
    """The range of coordinates along a side of a picture, for its axis.

    It is held by its middle because in a deep zoom its ends would be one float.
    """

    middle: float
    half: float  # negative if they fall to the right, or upwards

    @property
    def ends(self) -> tuple[float, float]:
        return self.middle - self.half, self.middle + self.half


class Sheet(NamedTuple):
    """A whole picture of shapes, as an SVG is written from. Its own colours are sRGB with alpha."""

    size: tuple[int, int]  # width and height, in pixels
    panels: Sequence[Window]
    layers: Sequence[Layer]  # their points are in pixels of their panel
    background: Sequence[float]
    globe: tuple[Sequence[float], Floats] | None  # its colour, and the map from the unit disc
    title: str | None
    description: str | None
    source: str  # the scene's text, for the file's metadata


class Lettering(NamedTuple):
    """How a figure's text is set."""

    font: str  # a family, as the scene names it
    is_math: bool  # whether $…$ is mathematics


class ColorScale(NamedTuple):
    """What a colour bar shows."""

    colors: Pixels  # one column of the bar's pixels, from the top
    ticks: Sequence[tuple[float, str]]  # each one's place, from 0 at the bottom to 1, and its text
    label: str


class Page(NamedTuple):
    """Where a picture, its axes and its texts lie on paper. Lengths are in pixels."""

    name: str  # the title in the file's metadata
    is_figure: bool  # or else nobody asked for its size on paper
    size: tuple[int, int]
    inches: float  # its width
    dpi: float
    picture: Window  # within the page, before its rows of panels are moved apart
    panels: Sequence[Window]  # within the picture
    spans: tuple[Span, Span] | None  # of each panel, if there are axes
    has_height: bool  # or else y means nothing, and gets no ticks
    texts: tuple[str, str, str]  # above the picture, below it and to its left
    font_size: float  # in points
    background: Sequence[float]
    lettering: Lettering
    title_room: float  # the height of the strip at the top that the title has
    labels: Sequence[str]  # one for each panel, or none
    label_room: int  # the height of the strip above each row of panels
    colorbar: Window | None  # within the page

    @property
    def has_text(self) -> bool:
        return bool(self.spans or self.texts[0] or self.labels or self.colorbar)

    @property
    def em(self) -> float:
        """The font's size, in pixels."""
        return self.font_size * self.size[0] / self.inches / 72

    @property
    def bands(self) -> list[Window]:
        """The parts of the picture that labels come between: its rows of panels, or all of it."""
        tops = sorted({panel.top for panel in self.panels}) if self.labels else [0]
        ends = zip(tops, [*tops[1:], self.picture.height], strict=True)
        return [Window(0, top, self.picture.width, bottom - top) for top, bottom in ends]

    def placed(self, window: Window) -> Window:
        """Where a panel or a band of the picture lies on the page."""
        row = window.top // self.panels[0].height
        top = self.picture.top + window.top + row * self.label_room
        return window._replace(left=self.picture.left + window.left, top=top)
