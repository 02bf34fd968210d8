"""The Riemann sphere, by stereographic projection. Its far side is hidden."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Doubles, helper
from ifsrender.maps import affine
from ifsrender.maps.families.mobius import MOBIUS, rotation_to_zero, to_2x2
from ifsrender.maps.family import ClosedFamily, ProjectionBatch
from ifsrender.projections.camera import Camera
from ifsrender.projections.globe import Globe, cap_in_view, facet_of, project_globe
from ifsrender.projections.projection import Facet, Orbit

_BEHIND = math.nan


@helper
def _height(x: Any, y: Any) -> Any:
    return (1 - x * x - y * y) / 2


class Sphere(Globe):
    family = MOBIUS
    hidden_point = "is on the far side of the sphere; change orbit"
    hidden_set = "shows nothing of the set on this side of the sphere; change orbit, or widen it"
    height, behind = staticmethod(_height), _BEHIND

    @staticmethod
    def project(m: Doubles, batch: ProjectionBatch) -> None:
        project_globe(_height, _BEHIND, m, batch)

    def lowered(self, rays: Floats) -> Floats:
        return rays[..., :2] / (1 + rays[..., 2:])

    def default_orbit(self, survey: Callable[[], Floats]) -> Orbit:
        """The one from which most of the sets is seen, and seen squarely."""
        spots = self.lifted(survey()[:, ::64].T).T
        spots = np.unique(spots.round(2), axis=1)  # or one heavy point could outweigh a whole set
        orbits = [(float(a), float(e)) for a in range(-180, 180, 15) for e in range(-75, 90, 15)]
        orbits.sort(key=lambda each: math.hypot(*each))
        facing = np.array([affine.orbit(*each)[2] for each in orbits]) @ spots
        return orbits[np.argmax(np.sqrt(np.maximum(facing, 0)).mean(axis=1).round(2))]

    def facets(self, camera: Camera, family: ClosedFamily) -> list[Facet]:
        middle, angle = cap_in_view(camera)
        transform = rotation_to_zero(middle)
        # 1, i and 0 are the ends of the globe's three axes.
        top, bottom = to_2x2(MOBIUS.inverted(transform)) @ [[1, 1j, 0], [1, 1, 1]]
        across, size = 2 * top * bottom.conj(), np.abs(top) ** 2 + np.abs(bottom) ** 2
        frame = np.array([across.real, across.imag, size - 2 * np.abs(top) ** 2]) / size
        return [facet_of(camera, transform, frame.T, math.tan(angle / 2), 2)]

    def shading(self, radius: Floats) -> Floats:
        """It fades towards the rim."""
        return 0.55 + 0.45 * np.sqrt(np.maximum(1 - radius**2, 0))


SPHERE = Sphere()
