"""The maps of a flame in space, of whatever family. One of the plane leaves depth as it is."""

from functools import cached_property

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Routine
from ifsrender.maps.family import Family
from ifsrender.maps.maps import Maps


class Carried(Family):
    """The family of one map: that of the `inner` family with this matrix (3, 4).

    A variation hides a point by giving it a depth of NaN. This map takes such a point at depth 0.
    Unless it `reveals`, it then hides the point again.
    """

    dimension = 3
    has_basin = True
    needs_restarts = True

    def __init__(self, inner: Family, matrix: Floats, reveals: bool) -> None:
        self.inner, self.matrix, self.reveals = inner, matrix, reveals
        self.gives_color, self.can_narrow = inner.gives_color, inner.can_narrow

    @property
    def apply(self) -> Routine:  # type: ignore[override]
        from ifsrender.maps import application  # Numba is slow to import

        return application.apply_carried if self.reveals else application.apply_keeping_hidden

    @cached_property
    def constants(self) -> tuple[float, ...]:  # type: ignore[override]
        """The address of the inner family's routine, and then the numbers that it takes."""
        return self._table(self.inner.constants, is_single=False)

    @cached_property
    def single_constants(self) -> tuple[float, ...]:  # type: ignore[override]
        return self._table(self.inner.single_constants, is_single=True)

    def _table(self, constants: tuple[float, ...] | None, is_single: bool) -> tuple[float, ...]:
        from ifsrender.maps.application import address_in

        return (address_in(self.inner.apply, is_single), *(constants or self.matrix.flat))


def carried(map_: Maps, reveals: bool) -> Maps:
    """The one map, as that of a flame in space."""
    return Maps.of(Carried(map_.family[0], map_.matrix[0], reveals), np.zeros((1, 3, 4)))
