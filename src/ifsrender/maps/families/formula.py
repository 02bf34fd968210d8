"""Maps given by arithmetic. Each formula is a family of its own, and has no use for a matrix."""

import numpy as np

from ifsrender.arrays import Digits, Floats
from ifsrender.jit.declarations import Routine
from ifsrender.maps.families.affine import of_affine
from ifsrender.maps.family import Family
from ifsrender.maps.formulas.polynomials import affine_rows, is_affine
from ifsrender.maps.formulas.steps import VARIABLES, Arithmetic, FormulaText, record, texts_of
from ifsrender.maps.maps import Maps
from ifsrender.maps.written import WrittenForm
from ifsrender.notation.digits import arithmetic, precise_formula
from ifsrender.notation.expressions import CONSTANTS, work_out
from ifsrender.notation.values import MAX_COEFFICIENT


class Formula(Family):
    """The family of one formula. Its `apply` is generated from the steps, and reads `constants`."""

    has_basin = True

    def __init__(self, recorded: Arithmetic) -> None:
        self.steps, self.constants = recorded

    @property
    def apply(self) -> Routine:  # type: ignore[override]
        from ifsrender.maps.formulas.codegen import routine_of  # Numba is slow to import

        return routine_of(self.steps)


class FormulaForm(WrittenForm):
    key_sets = (("formula",),)

    formula: FormulaText | None = None
    """An expression in complex z, or a pair in x and y. One that is affine is an affine map."""

    def build(self, dimension: int) -> Maps:
        assert self.formula
        if (matrix := _as_affine(self.formula)) is not None:
            return of_affine(matrix[None])
        return Maps.of(Formula(record(self.formula)), np.zeros((1, 3, 4)))

    def build_precisely(self, dimension: int) -> Digits | None:
        assert self.formula
        try:
            rows = affine_rows(
                [precise_formula(each, VARIABLES) for each in texts_of(self.formula)]
            )
        except (ArithmeticError, TypeError, ValueError):  # only rounding made it affine
            return None
        return np.array([[arithmetic().mpf(each) for each in row] for row in rows], object)


def _as_affine(formula: str | tuple[str, str]) -> Floats | None:
    """The formula as an affine map (2, 3), or None if it is not one or is too large."""
    expressions = [work_out(each, {**CONSTANTS, **VARIABLES}) for each in texts_of(formula)]
    if not all(map(is_affine, expressions)):
        return None
    matrix = np.array(affine_rows(expressions), float) + 0.0
    return matrix if np.abs(matrix).max() <= MAX_COEFFICIENT else None
