"""Maps given by arithmetic, as lists of steps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifsrender.arrays import Floats


@dataclass(frozen=True)
class Formula:
    """Each step is an operation and the earlier steps that it takes; the last two are x and y.

    A constant's operand is its place among the `constants`.
    """

    steps: tuple[tuple[str, tuple[int, ...]], ...]
    constants: tuple[float, ...]

    @cached_property
    def _table(self) -> Floats:
        return np.array(self.constants, float)

    def addresses(self) -> tuple[int, int]:
        """Of its machine code and its constants. They hold while this formula lives."""
        from ifsrender.maps.formulas.compiling import formula_address  # Numba is slow to import

        return formula_address(self.steps), self._table.ctypes.data
