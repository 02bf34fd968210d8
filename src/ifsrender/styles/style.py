"""`StyleRenderer`, which every style implements, and the plain density style.

The film is the measure in every style, and the style says what to show of it.
"""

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

_SEAM = 1.0  # pixels: the width of the line that hides the seam around a tile


def tones_of(scene: Scene, film: Film, white: float) -> Tones:
    """The film as the tone map's first stage takes it.

    The scene's view must be written out. `white` is the density that becomes level 1.
    """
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
    """Linear colours as they are shown with no tone map. `axis` is the one that holds RGB.

    With by: density they are white, and so get the colour at the palette's end.
    """
    if color.by != "density":
        return colors
    ink = srgb_to_linear(palette_table(color.palette)[-1]).astype(np.float32)
    return np.moveaxis(np.moveaxis(colors, axis, -1) * ink, -1, axis)


class Shown(NamedTuple):
    """What a style makes of a sampled film, for `Picture` to develop or to write as shapes."""

    film: Film  # to be developed in place of the one that was sampled
    layers: list[Layer] | None = None  # the same as shapes, in pixels of their panels
    values: Span | None = None  # what the picture's height stands for, if not for y


class StyleRenderer:
    """A style's part in drawing a scene: what is sampled, and what is shown of the film.

    Every method has a default, so a style overrides only those it needs, and is listed in
    `styles/__init__.py`. A renderer holds nothing but its scene. `style_of` makes a new one at each
    step, from the scene as settled so far, so no state lasts from one call to the next.

    Before sampling, `planning/plan.py` calls, in this order:

    1. `subject`, which calls `attractor` unless the scene has a construction. It is skipped if
       the caller has a subject already. The subject's own `with_defaults` comes next, and may
       choose the style of a scene that names none, so later steps may go to another class.
    2. `completed`, for the view's rectangle.
    3. `usual_shape`, through `page_layout.py`, if a figure's width leaves its height open.
    4. `with_defaults`, once the picture's size is known. Then `has_edges` and `is_toned` are read.
    5. `aimed`, for the camera.

    After sampling, `picture/picture.py` calls these, each only when its result is wanted:

    6. `shown`, once for a picture. Its film is developed, through the tone map if `is_toned`.
    7. `styled_layers`, for a format that keeps shapes. It needs no call of `shown`. A plot skips
       it, as `shown` gives the plot's shapes.

    A stored film is developed without planning, so `shown` must need only the scene and the film.
    `panels`, `pen` and `covering` are there for subclasses to call.
    """

    has_edges = False  # whether it draws sharp edges, which need a finer film
    is_toned = False  # whether the tone map applies; if not, the shown density is coverage

    def __init__(self, scene: Scene) -> None:
        self.scene = scene

    def subject(self) -> "Subject":
        """What the scene draws: its attractor, or a construction."""
        is_attractor = self.scene.subject == "attractor"
        return self.attractor() if is_attractor else construction_of(self.scene)

    def attractor(self) -> "Subject":
        """The subject of a scene with no construction. A style may need its own kind of it."""
        from ifsrender.subjects.attractor import Attractor  # Numba is slow to import

        return Attractor(self.scene)

    def with_defaults(self, subject: "Subject") -> Scene:
        """The scene, with the keys filled in whose defaults depend on the style.

        Raises `SceneError` if the style cannot show this subject.
        """
        return self.scene

    def completed(self, view: View, sets: Rectangle) -> View:
        """The view with its rectangle written out. `sets` is the subject's extent."""
        return completed(view, sets)

    def usual_shape(self) -> float | None:
        """A figure's height over its width, if the completed view suggests one."""
        sides = self.scene.view.bounds and sides_of(self.scene.view.bounds)
        return sides[1] / sides[0] if sides and not self.scene.view.stretch else None

    def aimed(self, camera: Camera, sets: Rectangle) -> Camera:
        """The camera that samples the film, given the view's own and the subject's extent."""
        return camera

    def shown(self, film: Film) -> Shown:
        """What to develop in place of the sampled film, which must be left unchanged."""
        return Shown(film)

    def styled_layers(self, layers: list[Layer]) -> list[Layer]:
        """The subject's own shapes, in pixels, as this style draws them."""
        return layers

    def panels(self, film: Film) -> list[Window]:
        """Where each panel lies in the film, in cells."""
        return camera_for(self.scene.view, self.scene.image, film.panel_count).panels

    def pen(self, width: float | None) -> float:
        """A line's width in pixels: `width`, if that is given.

        By default it grows with the picture, and in print is half a point or more.
        """
        least = self.scene.figure.dpi / 144 if self.scene.figure else 0
        return width or max(1.0, least, max(self.scene.image.size) / 512)

    def covering(self, film: Film, cover: Plane, color: Plane) -> Film:
        """The film that a style with no tone map shows.

        `cover` (rows, columns) is how far each cell is covered, from 0 to 1, and `color` (3, rows,
        columns) is in linear RGB.
        """
        return replace(film, density=cover, color=color, white=1.0)


class DensityStyle(StyleRenderer):
    """The measure itself, through the tone map."""

    is_toned = True

    def styled_layers(self, layers: list[Layer]) -> list[Layer]:
        """Put a line under each tile's edge, or viewers let the ground show through the seams."""
        seams = [around(layer, _SEAM) for layer in layers] if self.scene.tiling else []
        return seams + layers
