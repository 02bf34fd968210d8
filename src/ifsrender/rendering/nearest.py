"""The point of what a scene draws that is nearest to the middle of its view."""

import warnings

import numpy as np

from ifsrender.arrays import Digits, Floats
from ifsrender.errors import RenderWarning
from ifsrender.maps.precise import precise_array
from ifsrender.projections.camera import Camera
from ifsrender.rendering.lit import lit_cells
from ifsrender.rendering.precision import camera_with_digits
from ifsrender.rendering.subjects.subject import Subject
from ifsrender.rendering.view import camera_for
from ifsrender.samplers.pieces.nearest import nearest_in_cells
from ifsrender.scene.model import Scene, with_keys

_SIDE = 128
_SAMPLES = 2**18
_ZOOM = 16
_FINEST = 1e-13  # of the set's size, in float64


def nearest_point(
    scene: Scene, subject: Subject, target: tuple[float, float], within: float
) -> Digits | None:
    """In the view's coordinates, to about `within` if the sampler can zoom so far."""
    sets = subject.extent
    size = max(sets.width, sets.height, *map(abs, sets.center))
    small = with_keys(
        with_keys(scene, "image", size=(_SIDE, _SIDE), supersample=1), "render", samples=_SAMPLES
    )

    def looking_at(center: tuple[float, float], width: float) -> tuple[Scene, Camera]:
        own = with_keys(small, "view", center=center, width=width, bounds=None, stretch=False)
        return own, camera_for(own.view, own.image, subject.panel_count)

    if packed := subject.affine_sets():
        own, camera = looking_at(target, _SIDE * max(within, 1e-128 * max(size, 1)))
        return nearest_in_cells(packed, camera_with_digits(camera, own.view))
    found, center, width = None, sets.center, 1.1 * np.hypot(sets.width, sets.height) or 1.0
    if np.all(np.abs(np.subtract(target, center)) < width):  # a set may reach beyond its extent
        center, width = target, 3 * width
    with warnings.catch_warnings(action="ignore", category=RenderWarning):
        while len(lit := _lit(subject, *looking_at(center, width))):
            x, y = lit[np.argmin(np.linalg.norm(lit - target, axis=1))].tolist()
            found = center = x, y
            if width / _SIDE < max(within, _FINEST * size):
                break
            width /= _ZOOM
    return precise_array(found) if found else None


def _lit(subject: Subject, scene: Scene, camera: Camera) -> Floats:
    """The middles of the lit cells, shape (count, 2)."""
    film = lit_cells(subject.work(scene, camera), threads=1)
    is_lit = np.any([film[panel.slices] for panel in camera.panels], axis=0)
    cells = np.argwhere(is_lit)[:, ::-1] + 0.5 - camera.half
    return camera.center + cells @ np.linalg.inv(camera.linear).T
