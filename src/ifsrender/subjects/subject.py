"""What a scene draws, worked out as far as that can be before the view is known."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from ifsrender.arrays import Digits
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.errors import Problem, SceneError
from ifsrender.film.film import Film
from ifsrender.graph import Graph
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.projections.projection import Orbit
from ifsrender.samplers.sampler import Sampler
from ifsrender.scene.model import Scene, View, with_keys
from ifsrender.scene.styles import Style
from ifsrender.shapes import Layer
from ifsrender.systems.compiler import Compiled


class Work(NamedTuple):
    """How one view of a subject is drawn. The functions are called only when they are needed."""

    sampler: Callable[[], Sampler]
    samples: int  # for a painter, the count of cells
    graph: Graph | None = None  # if the picture is of sets
    vectors: Callable[[], list[Layer] | None] | None = None  # its shapes, for SVG and PDF
    misses_view: Callable[[], bool] = bool  # true only if that is proven, and at little cost
    check: Callable[[Film], Problem | None] | None = None  # what the finished film may lack


class Subject(ABC):
    """What a scene draws: the attractor, or a construction.

    Its constructor takes the scene, does all that does not depend on the view's rectangle, the size
    or the samples, and sets `extent`. It raises `SceneError` if the scene cannot be drawn. Planning
    then calls `with_defaults` and `work`, perhaps many times: the preview keeps one subject while
    the view moves.

    To draw other sets, subclass `Attractor`. To draw points, lines or polygons, subclass `Shapes`.
    """

    extent: Rectangle  # what it fills of the view plane; the default view adds a margin
    panel_count = 1
    orbit: Orbit | None = None  # the scene's, or the default
    compiled: Compiled | None = None  # its system, if it has maps: `view.address` needs that
    has_edges = False  # sharp ones, which need a finer film
    memory = 0  # about how many bytes it holds

    @property
    def line(self) -> float | None:
        """If it lies on a line, that line's direction in degrees."""
        return None

    @property
    def usual_style(self) -> str:
        """The style of a scene that names none."""
        return "density" if self.line is None else "bar"

    def with_defaults(self, scene: Scene) -> Scene:
        """The scene with its style and orbit written out. This is also the place to warn."""
        style: Style | None = scene.style or Style.named(self.usual_style)
        if style and style.name == "density" == self.usual_style:
            style = None
        scene = scene.model_copy(update={"style": style})
        return with_keys(scene, "view", orbit=self.orbit)

    def seen(self, point: Digits, rotation: Digits) -> Digits:
        """Where a point of the plane or of space is in the view's coordinates."""
        return rotation[:2, : len(point)] @ point

    def affine_sets(self) -> PackedGraph | None:
        """Its sets, if they are affine, have boxes, and are the same in any view."""
        return None

    @abstractmethod
    def work(self, scene: Scene, camera: Camera) -> Work:
        """How to draw it through this camera. The scene's view and size are written out."""


def check_flat(view: View) -> None:
    """For a subject that can be drawn only in the plane."""
    if not view.seen_through.is_affine or view.orbit:
        raise SceneError(
            Problem(("view",), "must be of the plane here; remove projection and orbit")
        )
