"""What a unit of work returns. The film is the sum of all deposits, in the units' order."""

from collections.abc import Iterable
from typing import NamedTuple

from ifsrender.arrays import Records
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


Deposit = Patch | Unbinned
