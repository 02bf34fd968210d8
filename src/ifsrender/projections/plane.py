"""The plane, as it is."""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.maps.families.affine import OfPlane
from ifsrender.projections.flat import Flat
from ifsrender.projections.space import SPACE


class FlatPlane(Flat):
    can_turn = False
    of_space = SPACE
    project = staticmethod(OfPlane.project)

    def folded(self, points: Floats) -> Floats:
        return in_two_discs(points)


PLANE = FlatPlane()


def in_two_discs(points: Floats) -> Floats:
    """The unit disc, and above it the outside, turned in by 1/z."""
    squares = np.sum(points**2, axis=1, keepdims=True)
    return np.hstack([points / np.maximum(squares, 1), squares > 1])
