"""The maps of a flame in space, of whatever family. One of the plane leaves depth as it is."""

from functools import cached_property

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Routine
from ifsrender.maps.family import Family
from ifsrender.maps.maps import Maps, joined


class Carried(Family):
    """The family of one map: that of the `inner` family with this matrix (3, 4).

    A variation hides a point by giving it a depth of NaN. This map takes such a point at depth 0,
    so it is hidden for one step alone. Final maps are not carried, and leave it hidden.
    """

    dimension = 3
    has_basin = True
    needs_restarts = True

    def __init__(self, inner: Family, matrix: Floats) -> None:
        self.inner, self.matrix = inner, matrix
        self.gives_color = inner.gives_color

    @property
    def apply(self) -> Routine:  # type: ignore[override]
        from ifsrender.maps.application import apply_carried  # Numba is slow to import

        return apply_carried

    @cached_property
    def constants(self) -> tuple[float, ...]:  # type: ignore[override]
        """The address of the inner family's routine, and then the numbers that it takes."""
        from ifsrender.jit.compiler import address_of

        return (address_of(self.inner.apply), *(self.inner.constants or self.matrix.flat))


def carried(maps: Maps) -> Maps:
    """The same maps, as those of a flame in space."""
    families = map(Carried, maps.family, maps.matrix)
    return joined([Maps.of(family, np.zeros((1, 3, 4))) for family in families])
