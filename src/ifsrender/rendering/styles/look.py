"""What a style can do. The film is the measure in every style, and the style says what to show."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ifsrender.arrays import Plane
from ifsrender.drawing import Layer, Span
from ifsrender.film.film import Film
from ifsrender.notation.values import sides_of
from ifsrender.projections.camera import Camera, Rectangle, Window
from ifsrender.rendering.view import camera_for, completed
from ifsrender.scene.model import Scene, View

if TYPE_CHECKING:  # developing a stored film does without Numba
    from ifsrender.rendering.subjects.subject import Subject


class Shown(NamedTuple):
    film: Film  # to be developed in place of the one that was sampled
    layers: list[Layer] | None = None  # the same as shapes, in pixels of their panels
    values: Span | None = None  # what the picture's height stands for, if not for y


class Look:
    has_edges = False  # sharp ones, as a `Subject` may
    is_toned = False  # or else the shown film has how far each cell is covered

    def __init__(self, scene: Scene) -> None:
        self.scene = scene

    def subject(self) -> "Subject | None":
        """If the style needs one of its own."""
        return None

    def with_defaults(self, subject: "Subject") -> Scene:
        """With the keys whose defaults depend on the style. It refuses what it cannot show."""
        return self.scene

    def completed(self, view: View, sets: Rectangle) -> View:
        """The view with its rectangle written out."""
        return completed(view, sets)

    def usual_shape(self) -> float | None:
        """A figure's height over its width, if the completed view suggests one."""
        sides = self.scene.view.bounds and sides_of(self.scene.view.bounds)
        return sides[1] / sides[0] if sides and not self.scene.view.stretch else None

    def aimed(self, camera: Camera, sets: Rectangle) -> Camera:
        """The camera that samples the film."""
        return camera

    def shown(self, film: Film) -> Shown:
        return Shown(film)

    def traced(self, layers: list[Layer]) -> list[Layer]:
        """The subject's own shapes, in pixels, as this style draws them."""
        return layers

    def panels(self, film: Film) -> list[Window]:
        return camera_for(self.scene.view, self.scene.image, film.panel_count).panels

    def pen(self, width: float | None) -> float:
        """In pixels. By default it grows with the picture, and in print is half a point or more."""
        least = self.scene.figure.dpi / 144 if self.scene.figure else 0
        return width or max(1.0, least, max(self.scene.image.size) / 512)

    def covering(self, film: Film, cover: Plane, color: Plane) -> Film:
        return replace(film, density=cover, color=color, white=1.0)
