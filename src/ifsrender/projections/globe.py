"""The plane, wrapped about a globe of radius 1 that the eye can go round."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Doubles, helper
from ifsrender.maps import affine
from ifsrender.maps.family import ClosedFamily, ProjectionBatch, raster_point32
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.projections.projection import Facet, Projection

_STEPS = 32

Height = Callable[[Any, Any], Any]  # a helper, for numbers or arrays


class Globe(Projection):
    """The point (x, y) lies in the direction (x, y, height(x, y)) from the globe's centre."""

    reaches_infinity = can_orbit = has_ground = True
    domain = Rectangle((0.0, 0.0), 2.0, 2.0)
    words = "the sphere or the disc"

    height: Height
    behind: float  # multiplies a point of the far side: NaN hides it, and −1 shows its antipode

    def orbit_rate(self, width: float) -> float:
        return math.degrees(1)

    def misses(self, camera: Camera) -> bool:
        half_view = np.abs(np.linalg.inv(camera.linear)) @ camera.half
        return bool(np.hypot(*np.maximum(np.abs(camera.center) - half_view, 0)) > 1)

    def can_cut(self, family: ClosedFamily) -> bool:
        return family is self.family

    def lifted(self, points: Floats) -> Floats:
        """Points (..., 2) on the globe (..., 3)."""
        x, y = np.moveaxis(points, -1, 0)
        rays = np.stack(np.broadcast_arrays(x, y, self.height(x, y)), axis=-1)
        return rays / np.linalg.norm(rays, axis=-1, keepdims=True)

    @abstractmethod
    def lowered(self, rays: Floats) -> Floats:
        """The inverse of `lifted`."""

    def inverse(self, spots: Floats, rotation: Floats) -> Floats:
        with np.errstate(all="ignore"):
            depth = np.sqrt(1 - np.sum(spots**2, axis=-1, keepdims=True))
            return self.lowered(np.concatenate([spots, depth], axis=-1) @ rotation)

    def seen(self, points: Floats, rotation: Floats) -> Floats:
        rotated = self.lifted(points) @ rotation.T
        return rotated[..., :2] * np.where(rotated[..., 2:] >= 0, 1.0, self.behind)


@helper
def project_globe(height: Height, behind: float, m: Doubles, batch: ProjectionBatch) -> None:
    axes, raster_from_view, count, xs, ys, _, across, down = batch
    for k in range(count):
        u, v = xs[k] * axes[3], ys[k] * axes[3]
        w = height(u, v)
        side = 1.0 if m[8] * u + m[9] * v + m[10] * w >= 0 else behind
        scale = side / math.sqrt(u * u + v * v + w * w)
        across[k], down[k] = raster_point32(
            raster_from_view,
            (m[0] * u + m[1] * v + m[2] * w) * scale + m[3],
            (m[4] * u + m[5] * v + m[6] * w) * scale + m[7],
        )


def cap_in_view(camera: Camera) -> tuple[Floats, float]:
    """The middle, before the globe is turned, and the angle of a cap that holds the view."""
    grid = (np.indices((_STEPS + 1, _STEPS + 1)).reshape(2, -1).T * 2 / _STEPS - 1) * camera.half
    spots = camera.center + grid @ np.linalg.inv(camera.linear).T
    spots /= np.maximum(np.linalg.norm(spots, axis=1, keepdims=True), 1)
    rays = np.column_stack([spots, np.sqrt(np.maximum(1 - np.sum(spots**2, axis=1), 0))])
    middle = rays.max(axis=0) + rays.min(axis=0) + [0, 0, 1e-30]
    middle /= np.linalg.norm(middle)
    # The grid misses a little, most of all where the rim crosses it.
    angle = 1.3 * float(np.linalg.norm(rays - middle, axis=1).max()) + 1e-14
    return (camera.rotation[2], np.pi / 2) if angle > 1 else (middle @ camera.rotation, angle)


def facet_of(
    camera: Camera, transform: Floats, frame: Floats, half: float, stretch: float
) -> Facet:
    """`frame` turns the globe as `transform` moves the plane, and lengths on the globe are at most
    `stretch` times those in the chart.
    """
    cells = stretch * camera.magnification
    viewport = affine.from_parts(cells * np.eye(2), [cells * half, cells * half])
    return Facet(
        transform,
        viewport,
        affine.from_parts(camera.rotation @ frame.T, [*-camera.center, 0]),
        half,
    )
