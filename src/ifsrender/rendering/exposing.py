"""A film as the first stage gets it."""

import numpy as np

from ifsrender.film.film import Film
from ifsrender.rendering.view import pixel_camera
from ifsrender.scene.model import Scene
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
