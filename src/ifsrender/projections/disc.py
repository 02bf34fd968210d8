"""The projective plane as a disc: a globe whose far side is the same as the near one."""

from typing import Any

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Doubles, helper
from ifsrender.maps.loops import Batch
from ifsrender.projections.globe import Globe, project_globe
from ifsrender.projections.projection import Chart

_BEHIND = -1.0


@helper
def _height(x: Any, y: Any) -> Any:
    return 1.0


class Disc(Globe):
    height, behind = staticmethod(_height), _BEHIND

    @staticmethod
    def project(m: Doubles, batch: Batch) -> None:
        project_globe(_height, _BEHIND, m, batch)

    def chart(self, sample: Floats) -> Chart:
        return lambda points: self.lifted(points) * [1, 1, 0]


DISC = Disc()
