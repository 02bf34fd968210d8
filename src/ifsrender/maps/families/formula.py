"""Maps given by arithmetic. Each formula is a family of its own, and has no use for a matrix."""

import numpy as np

from ifsrender.jit.declarations import Routine
from ifsrender.maps.family import Family
from ifsrender.maps.formulas.reading import Arithmetic, record
from ifsrender.maps.maps import Maps


class Formula(Family):
    has_basin = True

    def __init__(self, arithmetic: Arithmetic) -> None:
        self.steps, self.constants = arithmetic

    @property
    def apply(self) -> Routine:  # type: ignore[override]
        from ifsrender.maps.formulas.compiling import routine_of  # Numba is slow to import

        return routine_of(self.steps)


def formula(written: str | tuple[str, str]) -> Maps:
    return Maps.of(Formula(record(written)), np.zeros((1, 3, 4)))
