"""The Riemann sphere, by stereographic projection. Its far side is hidden."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Doubles, helper
from ifsrender.maps import affine
from ifsrender.maps.loops import Batch
from ifsrender.projections.globe import Globe, project_globe
from ifsrender.projections.plane import in_two_discs
from ifsrender.projections.projection import Chart, Orbit

_BEHIND = math.nan


@helper
def _height(x: Any, y: Any) -> Any:
    return (1 - x * x - y * y) / 2


class Sphere(Globe):
    has_far_side = True
    height, behind = staticmethod(_height), _BEHIND

    @staticmethod
    def project(m: Doubles, batch: Batch) -> None:
        project_globe(_height, _BEHIND, m, batch)

    def default_orbit(self, survey: Callable[[], Floats]) -> Orbit:
        """The one from which most of the sets is seen, and seen squarely."""
        spots = self.lifted(survey()[:, ::64].T).T
        spots = np.unique(spots.round(2), axis=1)  # or one heavy point could outweigh a whole set
        orbits = [(float(a), float(e)) for a in range(-180, 180, 15) for e in range(-75, 90, 15)]
        orbits.sort(key=lambda each: math.hypot(*each))
        facing = np.array([affine.orbit(*each)[2] for each in orbits]) @ spots
        return orbits[np.argmax(np.sqrt(np.maximum(facing, 0)).mean(axis=1).round(2))]

    def chart(self, sample: Floats) -> Chart:
        return in_two_discs

    def shading(self, radius: Floats) -> Floats:
        """It fades towards the rim."""
        return 0.55 + 0.45 * np.sqrt(np.maximum(1 - radius**2, 0))


SPHERE = Sphere()
