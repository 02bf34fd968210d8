"""What a projection can do."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Routine
from ifsrender.projections.camera import Camera

Orbit = tuple[float, float]  # the eye's azimuth and elevation, in degrees
Chart = Callable[[Floats], Floats]


class Projection(ABC):
    """A subclass also defines the routine `project(m, batch)`, which takes the chaos game's points
    to cells. `m` is the camera's turn, with minus the view's centre as its last column.
    """

    # A flat one is an affine map, so pieces can be drawn through it, and infinity is out of sight.
    # Any other shows the whole plane and its infinity within the unit disc.
    is_flat: bool
    can_turn = True
    has_far_side = False  # that hides what lies on it
    of_space: "Projection | None" = None  # what takes its place for a 3-D system

    project: Routine

    def default_orbit(self, survey: Callable[[], Floats]) -> Orbit | None:
        """`survey` gives points of the shown sets, shape (dimension, count), at some cost."""
        return None

    @abstractmethod
    def axes(self, camera: Camera) -> Floats:
        """The zero (x, y, z) and the unit in which `project` wants its points."""

    @abstractmethod
    def seen(self, points: Floats, turn: Floats) -> Floats:
        """Points (..., dimension) as the eye has them (..., 2). A hidden one is NaN."""

    @abstractmethod
    def chart(self, sample: Floats) -> Chart:
        """Takes any points (count, dimension) of the sampled set into the cube from −1 to 1."""

    def shading(self, radius: Floats) -> Floats | float:
        """How much of the globe's colour shows, this far from its middle."""
        return 1.0
