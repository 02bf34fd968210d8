"""Space, seen from afar."""

from collections.abc import Callable

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.maps.families.affine import OfSpace
from ifsrender.projections.flat import Flat
from ifsrender.projections.projection import Orbit


class Space(Flat):
    project = staticmethod(OfSpace.project)

    def default_orbit(self, survey: Callable[[], Floats]) -> Orbit:
        return 35.0, 25.0  # at (30, 20) the faces of an octahedron are edge on

    def folded(self, points: Floats) -> Floats:
        return points / np.sqrt(np.maximum(np.sum(points**2, axis=1, keepdims=True), 1))


SPACE = Space()
