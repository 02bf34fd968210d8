"""What a style can do. The film is the measure in every style, and the style says what to show."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ifsrender.arrays import Plane
from ifsrender.constructions import construction_of
from ifsrender.film.film import Film
from ifsrender.notation.values import sides_of
from ifsrender.projections.camera import Camera, Rectangle, Window
from ifsrender.scene.colors import palette_table
from ifsrender.scene.model import Color, Scene, View
from ifsrender.shapes import Layer, Span, around
from ifsrender.srgb import srgb_to_linear
from ifsrender.subjects.view import camera_for, completed, pixel_camera
from ifsrender.tonemap.filters import Filter
from ifsrender.tonemap.stage import Tones

if TYPE_CHECKING:  # developing a stored film does without Numba
    from ifsrender.subjects.subject import Subject

_SEAM = 1.0  # pixels


# A film as the first stage gets it.


def tones_of(scene: Scene, film: Film, white: float) -> Tones:
    """The scene's view is written out, and `white` is the density that becomes level 1."""
    camera = pixel_camera(scene.view, scene.image, film.panel_count)
    cells_an_area = abs(float(np.linalg.det(camera.linear))) * film.supersample**2
    mass = film.mass_in_view * film.mean_opacity * film.panel_count
    return Tones(
        film.density / white,
        film.color,
        film.supersample,
        film.samples,
        film.hits,
        None if scene.image.filter == Filter() else scene.image.filter,
        white * mass * cells_an_area,
        film.mean_opacity,
    )


def tinted(color: Color, colors: Plane, axis: int = 0) -> Plane:
    """For what takes no tone map: with by: density it is white, and gets the palette's end."""
    if color.by != "density":
        return colors
    ink = srgb_to_linear(palette_table(color.palette)[-1]).astype(np.float32)
    return np.moveaxis(np.moveaxis(colors, axis, -1) * ink, -1, axis)


class Shown(NamedTuple):
    film: Film  # to be developed in place of the one that was sampled
    layers: list[Layer] | None = None  # the same as shapes, in pixels of their panels
    values: Span | None = None  # what the picture's height stands for, if not for y


class StyleRenderer:
    has_edges = False  # sharp ones, as a `Subject` may
    is_toned = False  # or else the shown film has how far each cell is covered

    def __init__(self, scene: Scene) -> None:
        self.scene = scene

    def subject(self) -> "Subject":
        """What the scene draws."""
        is_attractor = self.scene.subject == "attractor"
        return self.attractor() if is_attractor else construction_of(self.scene)

    def attractor(self) -> "Subject":
        """A style may need the system's sets in a form of its own."""
        from ifsrender.subjects.attractor import Attractor  # Numba is slow to import

        return Attractor(self.scene)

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

    def styled_layers(self, layers: list[Layer]) -> list[Layer]:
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


# The measure, through the tone map.


class DensityStyle(StyleRenderer):
    is_toned = True

    def styled_layers(self, layers: list[Layer]) -> list[Layer]:
        """Viewers would let the ground show through the seams between tiles."""
        seams = [around(each, _SEAM) for each in layers] if self.scene.tiling else []
        return seams + layers
