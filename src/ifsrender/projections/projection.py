"""What a projection can do."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Routine
from ifsrender.maps import affine
from ifsrender.maps.family import ClosedFamily
from ifsrender.projections.camera import Camera, Rectangle

Orbit = tuple[float, float]  # the eye's azimuth and elevation, in degrees
Chart = Callable[[Floats], Floats]


class Facet(NamedTuple):
    """A view, or a part of one, as a rectangle about 0 of a flat chart. Pieces are cut in that."""

    transform: Floats  # the matrix of a map from the plane to the chart
    viewport: Floats  # 2×3: from the chart to no fewer cells than the film has; then half its size
    eye: Floats  # the `m` to give `project`, so that it takes the chart's points to the film
    edge: float = np.inf  # beyond this in x or y, points are another facet's


class Projection(ABC):
    """The fixed map from the space that a system's maps act on to the flat view plane.

    A scene's `view.bounds`, `center` and `width` are in the view plane, and the camera takes that
    to film cells. A new projection needs `seen`, `inverse` and the routine `project`. The chaos
    game then draws through it, and its default view holds most of its sample points. The rest is
    optional. If it has a seam, `draw` breaks lines there, and leaves out the polygons across it.

    `project(m, batch)` is `seen` and the camera in one compiled loop over a `ProjectionBatch`. With
    the default `axes`, point k is (xs[k], ys[k]) · axes[3]. If that is seen at (u, v), write
    `raster_point32(raster_from_view, u + m[3], v + m[7])` to across[k] and down[k]; NaN hides it.
    `m` is 3×4 by rows: the camera's rotation, with minus the view's centre as its last column.
    """

    project: Routine

    is_affine = False  # so it composes with pieces' maps, and the sets' boxes bound what is seen
    reaches_infinity = False  # infinity is in sight, so an orbit that runs off is not lost
    domain: Rectangle | None = None  # holds all that it can show. It is then the default view
    can_orbit = False  # the eye can go round it, by `view.orbit`
    has_ground = False  # it has a body of its own, which `view.globe` colours
    of_space: "Projection | None" = None  # what takes its place for a 3-D system
    family: ClosedFamily | None = None  # its own symmetries, if they single a family out

    # In messages: its name; and for one that hides points, what to say of a point and of a set.
    words = "this projection"
    hidden_point = "cannot be seen in this projection; choose another"
    hidden_set: str | None = None

    @abstractmethod
    def seen(self, points: Floats, rotation: Floats) -> Floats:
        """Where points (..., dimension) are in the view plane (..., 2). A hidden one is NaN.

        `rotation` (3, 3) is the camera's, and is the identity unless the projection `can_orbit`.
        """

    @abstractmethod
    def inverse(self, spots: Floats, rotation: Floats) -> Floats:
        """The points (..., 2) of the plane that are seen at these spots; NaN where none is."""

    def default_orbit(self, survey: Callable[[], Floats]) -> Orbit | None:
        """Where the eye is if the scene does not say.

        `survey` gives points of the shown sets, shape (dimension, count), at some cost.
        """
        return None

    def orbit_rate(self, width: float) -> float:
        """Degrees that the eye moves when a view this wide is dragged by one of its units."""
        return 180 / width

    def axes(self, camera: Camera) -> Floats:
        """The zero (x, y, z) and the unit in which `project` wants its float32 points."""
        return np.array([0.0, 0.0, 0.0, 1.0])

    def raster(self, camera: Camera) -> Floats:
        """The `raster_from_view` (2, 3) for `project`. Further rows may hold its own numbers."""
        return affine.from_parts(camera.linear, camera.half)

    def misses(self, camera: Camera) -> bool:
        """Whether the view is sure to lie beside all that the projection can show."""
        return False

    def can_cut(self, family: ClosedFamily) -> bool:
        """Whether it has `facets` for this family's pieces. If not, the chaos game draws."""
        return False

    def facets(self, camera: Camera, family: ClosedFamily) -> list[Facet]:
        """Flat charts that together cover the view, for a family that it `can_cut`."""
        raise NotImplementedError

    def chart(self, sample: Floats) -> Chart:
        """A function that takes points (count, dimension) into the cube from −1 to 1.

        Weights are balanced by counting cells in it. `sample` is some points of the set.
        """
        return in_two_discs

    def shading(self, radius: Floats) -> Floats | float:
        """How much of its ground's colour shows, this far from its middle."""
        return 1.0


def in_two_discs(points: Floats) -> Floats:
    """The unit disc, and above it the outside, turned in by 1/z."""
    squares = np.sum(points**2, axis=1, keepdims=True)
    return np.hstack([points / np.maximum(squares, 1), squares > 1])
