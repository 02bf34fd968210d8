"""What the plane and the view of space share."""

from abc import abstractmethod

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.projections.camera import Camera
from ifsrender.projections.projection import Chart, Projection
from ifsrender.projections.spread import is_bounded


class Flat(Projection):
    is_flat = True

    def axes(self, camera: Camera) -> Floats:
        return np.array([*camera.center @ camera.turn[:2], 1 / camera.magnification])

    def seen(self, points: Floats, turn: Floats) -> Floats:
        return points @ turn[:2, : points.shape[-1]].T

    def chart(self, sample: Floats) -> Chart:
        center = np.median(sample, axis=0)
        radii = np.linalg.norm(sample - center, axis=1)
        unit = float(2 * radii.max() if is_bounded(sample.T) else np.quantile(radii, 0.75)) or 1.0
        return lambda points: self.folded((points - center) / unit)

    @abstractmethod
    def folded(self, points: Floats) -> Floats:
        """A chart that leaves the unit ball as it is."""
