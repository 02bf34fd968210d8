"""Where a solid is seen from.

Perspective is a fixed map of space, which comes before the view. So a zoom is a longer lens, and
the eye never moves into the body.
"""

import math
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Digits, Floats
from ifsrender.maps import affine
from ifsrender.projections.camera import Camera


class Eye(NamedTuple):
    center: Floats  # of a ball that holds the body
    radius: float
    nearness: float = 0.0  # 1 over the eye's distance from that centre; 0 without perspective

    @classmethod
    def on(cls, low: Floats, high: Floats, angle: float) -> "Eye":
        """The ball about this box fills `angle` degrees."""
        radius = float(np.linalg.norm(high - low)) / 2 or 1.0
        return cls((low + high) / 2, radius, math.sin(math.radians(angle / 2)) / radius)

    @property
    def distance(self) -> float:
        """From the centre to the plane that depths are measured from."""
        return 1 / self.nearness if self.nearness else self.radius

    def sheared(self, camera: Camera) -> Floats:
        """Takes a point to (x, y, z), with z towards the eye.

        The point is seen at (x, y)/(1 − nearness · z) from the view's centre.
        """
        center = camera.turn @ self.center
        place = affine.from_parts(camera.turn, [*-camera.center, -center[2]])
        place[:2] += np.outer((camera.center - center[:2]) * self.nearness, place[2])
        return place

    def seen(self, point: Digits, turn: Digits) -> Digits:
        center, offset = turn @ self.center, turn @ (point - self.center)
        return center[:2] + offset[:2] / (1 - self.nearness * offset[2])
