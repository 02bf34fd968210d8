"""What the plane and the view of space share."""

from abc import abstractmethod

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.maps import affine
from ifsrender.maps.family import ClosedFamily
from ifsrender.projections.camera import Camera
from ifsrender.projections.projection import Chart, Facet, Projection
from ifsrender.projections.spread import is_bounded


class Flat(Projection):
    is_flat = True

    def axes(self, camera: Camera) -> Floats:
        return np.array([*camera.center @ camera.turn[:2], 1 / camera.magnification])

    def facets(self, camera: Camera, family: ClosedFamily) -> list[Facet]:
        shift = family.of_affine(affine.from_parts(np.eye(2), -camera.center)[None])
        assert shift is not None
        return [Facet(shift[0], affine.from_parts(camera.linear, camera.half), np.eye(3, 4))]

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
