"""What a unit of work returns. The film is the sum of all deposits, in the units' order."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Plane, Records
from ifsrender.film.splats import Splats
from ifsrender.jit.declarations import Routine
from ifsrender.projections.camera import Window


class Patch(NamedTuple):
    """A rectangle of summed cells."""

    cells: Records
    window: Window


class Unbinned(NamedTuple):
    """Points, with the routine that takes them through their pieces' maps."""

    project: Routine
    splats: Iterable[Splats]


class Hits(NamedTuple):
    """The points that fell in view, each with its cell and colour."""

    cell: NDArray[np.uint32]
    entry: NDArray[np.uint32]  # the row of `table`
    opacity: Plane  # or empty
    table: Plane  # rows of red, green, blue and 1
    runs: Records


Deposit = Patch | Unbinned | list[Hits]
