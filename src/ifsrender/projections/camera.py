"""From the plane to film cells."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Digits, Floats
from ifsrender.maps import affine


class Window(NamedTuple):
    """A rectangle of film cells."""

    left: int
    top: int
    width: int
    height: int

    @property
    def slices(self) -> tuple[slice, slice]:
        """Its rows and its columns, to index a film with."""
        return slice(self.top, self.top + self.height), slice(self.left, self.left + self.width)

    def within(self, outer: "Window") -> "Window":
        """The same window, counted from the corner of one that holds it."""
        return self._replace(left=self.left - outer.left, top=self.top - outer.top)


class Rectangle(NamedTuple):
    """A rectangle of the plane, seen with the plane turned anticlockwise by `rotate` degrees."""

    center: tuple[float, float]
    width: float
    height: float  # 0 leaves it to the picture's shape
    rotate: float = 0.0
    orbit: tuple[float, float] = (0.0, 0.0)  # turns space, or the globe, to face that plane

    @classmethod
    def between(
        cls, low: Floats, high: Floats, rotate: float, orbit: tuple[float, float] = (0.0, 0.0)
    ) -> "Rectangle":
        """From its corners in the turned plane."""
        x, y = (affine.rotation(rotate).T @ (low + high) / 2).tolist()
        width, height = (high - low).tolist()
        return cls((x, y), width, height, rotate, orbit)


class Frame(NamedTuple):
    """A camera's centre and turn, with all their digits."""

    center: Digits
    rotation: Digits


@dataclass(frozen=True)
class Camera:
    """Takes a point p of the view plane to the cell linear · (p − center) + half in a panel."""

    center: Floats
    linear: Floats  # an offset from the centre, to cells from a panel's middle
    panels: list[Window]  # all of one size
    shape: tuple[int, int]  # the film's rows and columns
    supersample: int
    rotation: Floats  # 3×3: of space or the globe, to face the eye
    digits: Frame | None = None  # in a deep zoom

    @property
    def half(self) -> Floats:
        """Half a panel's width and height, in cells."""
        return np.array([self.panels[0].width, self.panels[0].height]) / 2

    @property
    def cell_count(self) -> int:
        """The cells of all the panels together."""
        return sum(panel.width * panel.height for panel in self.panels)

    def to_cells(self, points: Floats) -> Floats:
        """Points (..., 2) of the view plane, in cells from the corner of a panel."""
        return (points - self.center) @ self.linear.T + self.half

    @property
    def magnification(self) -> float:
        """Cells for a unit of length, along the direction that has most."""
        return float(affine.norm(self.linear))


def aim(
    rectangle: Rectangle,
    size: tuple[int, int],
    supersample: int = 1,
    panel_count: int = 1,
    stretch: bool = False,
    flip: bool = False,
) -> Camera:
    """Show all of `rectangle` in each panel, widening it to keep pixels square unless `stretch`."""
    panels = [
        Window(*(supersample * side for side in panel))
        for panel in _grid(rectangle, size, panel_count)
    ]
    across = panels[0].width / rectangle.width
    down = panels[0].height / rectangle.height if rectangle.height else across
    if not stretch:
        across = down = min(across, down)
    linear = np.diag([across, down if flip else -down]) @ affine.rotation(rectangle.rotate)
    shape = size[1] * supersample, size[0] * supersample
    return Camera(
        np.array(rectangle.center),
        linear,
        panels,
        shape,
        supersample,
        affine.orbit(*rectangle.orbit),
    )


def _grid(rectangle: Rectangle, size: tuple[int, int], count: int) -> list[Window]:
    """The grid of whole pixels that shows the rectangle largest, by rows; of equals, the widest."""
    width, height = size

    def magnification(columns: int) -> float:
        rows = math.ceil(count / columns)
        return min(
            width // columns / rectangle.width,
            height // rows / (rectangle.height or rectangle.width),
        )

    rows = math.ceil(count / max(range(count, 0, -1), key=magnification))
    columns = math.ceil(count / rows)
    across, down = width // columns, height // rows
    return [
        Window(panel % columns * across, panel // columns * down, across, down)
        for panel in range(count)
    ]
