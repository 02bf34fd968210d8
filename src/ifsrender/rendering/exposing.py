"""A film as the first stage gets it."""

import numpy as np

from ifsrender.arrays import Plane
from ifsrender.film.film import Film
from ifsrender.rendering.view import pixel_camera
from ifsrender.scene.colors import palette_table
from ifsrender.scene.model import Color, Scene
from ifsrender.srgb import srgb_to_linear
from ifsrender.tonemap.filters import Filter
from ifsrender.tonemap.stage import Tones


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
