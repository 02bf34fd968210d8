"""What a unit of work returns. The film is the sum of all deposits, in the units' order.

There are three kinds, which leave more or less work to the one thread that calls `Channels.add`. A
`Patch` is already summed, `Hits` have their cells and colours, and `Unbinned` points have neither.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Plane, Records
from ifsrender.film.splats import Splats
from ifsrender.jit.declarations import Routine
from ifsrender.projections.camera import Window


class Patch(NamedTuple):
    """A rectangle of summed cells, from `Channels.binned`, or from `Channels.blank` and a painter.

    It suits a unit that has many points for each cell that it reaches.
    """

    cells: Records  # (window.height, window.width), of the channels' `cell`
    window: Window  # where they are in the film


class Unbinned(NamedTuple):
    """Points that have yet to go through their pieces' transforms.

    A unit hands them to `Channels.binned` or `Channels.scattered`. They are a deposit themselves
    only where the channels cannot list hits.
    """

    project: Routine  # a family's or a projection's: it gets a transform and a `ProjectionBatch`
    splats: Iterable[Splats]  # may be a generator, so it is read once


class Hits(NamedTuple):
    """The points of one `Splats` that fell in view, each with its cell and colour.

    `hits_of` lists them and `add_hits` adds them, to blended cells only. They suit a unit whose
    points are scattered thinly over the film.
    """

    cell: NDArray[np.uint32]  # (hits,): row · the film's width + column
    entry: NDArray[np.uint32]  # (hits,): the row of `table`
    opacity: Plane  # (hits,): a factor of the run's weight; or empty, if all are opaque
    table: Plane  # rows of red, green, blue and 1: the palette, or a row for each hit
    runs: Records  # of RUN, which index the hits and give their weights
    # If all weigh 1, and `Counts` may take them: what each row of `table` adds there.
    words: NDArray[np.uint64] = np.zeros(0, np.uint64)


Deposit = Patch | Unbinned | list[Hits]
