"""A flame's camera: space is turned, seen in perspective, and blurred away from the focus."""

import math
from collections.abc import Callable

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Routine
from ifsrender.maps import affine
from ifsrender.projections.camera import Camera
from ifsrender.projections.flat import PLANE, SPACE
from ifsrender.projections.projection import Chart, Orbit, Projection
from ifsrender.projections.view_camera import ViewCamera

_BLUR_UNIT = 0.1  # Apophysis's: the radius of a blur of 1, a unit away from the focus


def turn(pitch: float, yaw: float, roll: float = 0.0) -> Floats:
    """The 3×3 rotation by `yaw` about z, then `roll` about y, then `pitch` about x, in degrees."""
    about_x, about_y, about_z = np.eye(3), np.eye(3), np.eye(3)
    about_x[1:, 1:] = affine.rotation(pitch)
    about_y[::2, ::2] = affine.rotation(-roll)
    about_z[:2, :2] = affine.rotation(-yaw)
    return about_x @ about_y @ about_z


class Lens(Projection):
    """The projection of a scene's `view.camera`, for points of so many dimensions.

    A point goes through the view's orbit, and then into the camera's *frame*, whose z points at the
    eye. It is seen at its x and y there, divided by its *distance*, which is linear in that z.
    """

    can_orbit = True
    words = "view.camera"
    hidden_point = "is behind the camera; lower its perspective"

    def __init__(self, camera: ViewCamera, dimension: int = 2) -> None:
        self.camera, self.dimension = camera, dimension
        self.of_space = self if dimension == 3 else Lens(camera, 3)
        linear = turn(camera.pitch, camera.yaw, camera.roll)
        self.frame = affine.from_parts(linear, np.array(camera.position) - camera.z * linear[:, 2])
        self.base_distance = 1 + camera.position[2]
        self.least_distance = 1e-9 if camera.clip else -math.inf

    @property
    def project(self) -> Routine:  # type: ignore[override]
        from ifsrender.projections import lens_routines  # Numba is slow to import

        return lens_routines.project_blurred if self.camera.blur else lens_routines.project_sharp

    def raster(self, camera: Camera) -> Floats:
        """The usual two rows, and then those that `lens_routines.py` lays out."""
        own = self.camera
        frame = self._frame_after(camera.rotation)
        is_spot = isinstance(own.focus, tuple)
        across, up = own.blur_ellipse or (math.inf, math.inf)
        rows = [
            (self.base_distance, own.perspective, self.least_distance),
            own.focus if isinstance(own.focus, tuple) else (0.0, 0.0, own.focus),
            (is_spot, own.in_focus, own.blur_power),
            (_BLUR_UNIT * own.blur, own.blur_near, own.blur_rim),
            (own.blur_ellipse is None, across**-2, up**-2),
        ]
        return np.vstack([super().raster(camera), frame.reshape(-1, 3), np.array(rows, float)])

    def _frame_after(self, rotation: Floats) -> Floats:
        """The map (3, 4) into the frame, after an orbit. It ignores the z that the plane lacks."""
        linear = self.frame[:, :3] @ rotation * (np.arange(3) < self.dimension)
        return affine.from_parts(linear, self.frame[:, 3])

    def seen(self, points: Floats, rotation: Floats) -> Floats:
        """Each point is taken at the middle of its blur."""
        frame = self._frame_after(rotation)
        placed = points @ frame[:, : points.shape[-1]].T + frame[:, 3]
        distance = self.base_distance - self.camera.perspective * placed[..., 2:]
        return placed[..., :2] / np.where(distance > self.least_distance, distance, np.nan)

    def inverse(self, spots: Floats, rotation: Floats) -> Floats:
        """In space, it is the point of depth 0."""
        frame = self._frame_after(rotation)[:, [0, 1, 3]]
        frame[2] = [0, 0, self.base_distance] - self.camera.perspective * frame[2]
        rays = np.append(spots, np.ones_like(spots[..., :1]), axis=-1) @ np.linalg.pinv(frame).T
        return rays[..., :2] / rays[..., 2:]

    def default_orbit(self, survey: Callable[[], Floats]) -> Orbit:
        return 0.0, 0.0

    def chart(self, sample: Floats) -> Chart:
        """Weights are balanced as they are without a camera."""
        return (SPACE if self.dimension == 3 else PLANE).chart(sample)
