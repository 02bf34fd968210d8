"""The plane, wrapped about a globe of radius 1 that the eye can go round."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Doubles, helper
from ifsrender.maps.loops import Batch, placed
from ifsrender.projections.camera import Camera
from ifsrender.projections.projection import Projection

Height = Callable[[Any, Any], Any]  # a helper, for numbers or arrays


class Globe(Projection):
    """The point (x, y) lies in the direction (x, y, height(x, y)) from the globe's centre."""

    is_flat = False

    height: Height
    behind: float  # multiplies a point of the far side: NaN hides it, and −1 shows its antipode

    def axes(self, camera: Camera) -> Floats:
        return np.array([0.0, 0.0, 0.0, 1.0])

    def lifted(self, points: Floats) -> Floats:
        """Points (..., 2) on the globe (..., 3)."""
        x, y = np.moveaxis(points, -1, 0)
        rays = np.stack(np.broadcast_arrays(x, y, self.height(x, y)), axis=-1)
        return rays / np.linalg.norm(rays, axis=-1, keepdims=True)

    def seen(self, points: Floats, turn: Floats) -> Floats:
        turned = self.lifted(points) @ turn.T
        return turned[..., :2] * np.where(turned[..., 2:] >= 0, 1.0, self.behind)


@helper
def project_globe(height: Height, behind: float, m: Doubles, batch: Batch) -> None:
    axes, lens, count, xs, ys, _, across, down = batch
    for k in range(count):
        u, v = xs[k] * axes[3], ys[k] * axes[3]
        w = height(u, v)
        side = 1.0 if m[8] * u + m[9] * v + m[10] * w >= 0 else behind
        scale = side / math.sqrt(u * u + v * v + w * w)
        across[k], down[k] = placed(
            lens,
            (m[0] * u + m[1] * v + m[2] * w) * scale + m[3],
            (m[4] * u + m[5] * v + m[6] * w) * scale + m[7],
        )
