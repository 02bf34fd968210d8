"""What a projection can do."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Routine
from ifsrender.maps.family import ClosedFamily
from ifsrender.projections.camera import Camera

Orbit = tuple[float, float]  # the eye's azimuth and elevation, in degrees
Chart = Callable[[Floats], Floats]


class Facet(NamedTuple):
    """A view, or a part of one, as a rectangle about 0 of a flat chart: pieces are cut in that."""

    transform: Floats  # the matrix of a map from the plane to the chart
    viewport: (
        Floats  # 2×3: from the chart to no fewer cells than the film has; then half the rectangle
    )
    eye: Floats  # the `m` with which `project` takes the chart's points to the film
    edge: float = np.inf  # beyond this in x or y, points are another facet's


class Projection(ABC):
    """A subclass also defines the routine `project(m, batch)`, which takes the chaos game's points
    to cells. `m` is the camera's turn, with minus the view's centre as its last column.
    """

    # A flat one is an affine map, so pieces can be drawn through it, and infinity is out of sight.
    # Any other shows the whole plane and its infinity within the unit disc.
    is_flat: bool
    can_orbit = True
    has_far_side = False  # that hides what lies on it
    of_space: "Projection | None" = None  # what takes its place for a 3-D system

    family: ClosedFamily | None = None  # of the maps to its facets, unless any will do

    project: Routine

    def default_orbit(self, survey: Callable[[], Floats]) -> Orbit | None:
        """`survey` gives points of the shown sets, shape (dimension, count), at some cost."""
        return None

    @abstractmethod
    def axes(self, camera: Camera) -> Floats:
        """The zero (x, y, z) and the unit in which `project` wants its points."""

    @abstractmethod
    def facets(self, camera: Camera, family: ClosedFamily) -> list[Facet]:
        """Together they cover the view."""

    @abstractmethod
    def seen(self, points: Floats, rotation: Floats) -> Floats:
        """Points (..., dimension) as the eye has them (..., 2). A hidden one is NaN."""

    @abstractmethod
    def chart(self, sample: Floats) -> Chart:
        """Takes any points (count, dimension) of the sampled set into the cube from −1 to 1."""

    def shading(self, radius: Floats) -> Floats | float:
        """How much of the globe's colour shows, this far from its middle."""
        return 1.0
