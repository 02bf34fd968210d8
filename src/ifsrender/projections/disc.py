"""The projective plane as a disc: a globe whose far side is the same as the near one."""

import math
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Doubles, helper
from ifsrender.maps import affine
from ifsrender.maps.affine import frame_about
from ifsrender.maps.families.projective import PROJECTIVE
from ifsrender.maps.family import ClosedFamily, ProjectionBatch
from ifsrender.projections.camera import Camera
from ifsrender.projections.globe import Globe, cap_in_view, facet_of, project_globe
from ifsrender.projections.projection import Chart, Facet

_BEHIND = -1.0


@helper
def _height(x: Any, y: Any) -> Any:
    return 1.0


class Disc(Globe):
    family = PROJECTIVE
    height, behind = staticmethod(_height), _BEHIND

    @staticmethod
    def project(m: Doubles, batch: ProjectionBatch) -> None:
        project_globe(_height, _BEHIND, m, batch)

    def lowered(self, rays: Floats) -> Floats:
        return rays[..., :2] / rays[..., 2:]

    def facets(self, camera: Camera, family: ClosedFamily) -> list[Facet]:
        """A wide view takes three faces of a cube about the globe."""
        middle, angle = cap_in_view(camera)
        frames = [np.roll(frame_about(middle), face, axis=0) for face in range(1 + 2 * (angle > 1))]
        half = 1.0 if angle > 1 else math.tan(angle)
        return [
            facet_of(camera, affine.from_parts(each, np.zeros(3)), each, half, 1) for each in frames
        ]

    def chart(self, sample: Floats) -> Chart:
        return lambda points: self.lifted(points) * [1, 1, 0]


DISC = Disc()
