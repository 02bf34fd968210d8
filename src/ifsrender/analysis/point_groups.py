"""How weighted points are laid out for kernels, each in its own set's chart.

A set may reach infinity. So let u be the coordinate in which its disc is the unit disc: outside
that, squares and lengths are those of 1/u. That is the set's chart.
"""

from typing import NamedTuple

from ifsrender.arrays import Floats, Ints
from ifsrender.jit.declarations import Doubles, helper
from ifsrender.jit.pointers import at

# The rows of an array of points. The last is only for images: the logarithm of their stretch.
X, Y, IS_OUTSIDE, MASS, LOG = range(5)


class Groups(NamedTuple):
    """Points in their charts, a column for each, in groups: by set, or as images by edge."""

    rows: Floats
    first: Ints  # each group's first column
    size: Ints


@helper
def row_at(rows: Floats, row: int, column: int) -> Doubles:
    """A pointer to a row, from this column on. Loops over pointers are sure to be vector loops."""
    return at(rows, row * rows.shape[1] + column)


@helper
def spots_at(rows: Floats, column: int) -> tuple[Doubles, Doubles, Doubles]:
    """Pointers to the rows that place points in their chart."""
    return row_at(rows, X, column), row_at(rows, Y, column), row_at(rows, IS_OUTSIDE, column)
