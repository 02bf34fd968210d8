"""Maps given by arithmetic. Each formula is a family of its own, and has no use for a matrix."""

import numpy as np

from ifsrender.jit.declarations import Routine
from ifsrender.maps.family import Family
from ifsrender.maps.formulas.reading import Arithmetic, FormulaText, record
from ifsrender.maps.maps import Maps
from ifsrender.maps.written import WrittenForm


class Formula(Family):
    has_basin = True

    def __init__(self, arithmetic: Arithmetic) -> None:
        self.steps, self.constants = arithmetic

    @property
    def apply(self) -> Routine:  # type: ignore[override]
        from ifsrender.maps.formulas.compiling import routine_of  # Numba is slow to import

        return routine_of(self.steps)


class FormulaForm(WrittenForm):
    key_sets = (("formula",),)

    formula: FormulaText | None = None
    """An expression in complex z, or a pair in x and y."""

    def build(self, dimension: int) -> Maps:
        assert self.formula
        return Maps.of(Formula(record(self.formula)), np.zeros((1, 3, 4)))
