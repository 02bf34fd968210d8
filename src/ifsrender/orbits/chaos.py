"""The chaos game's points of the shown sets."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import DTypeLike

from ifsrender.arrays import Floats
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.stratified import FINEST_DETAIL, Wanted, addressed
from ifsrender.orbits.walk import Orbits, Recorded

RESTARTED_STEPS = 10_000  # flam3's, which show in a flame whose orbits drift
ORBIT_POINTS = 512  # long vector loops that still fit the fastest cache
_WARM_UP_WORK = 2**17


def chaos_points(
    packed: PackedGraph,
    count: int,
    axes: Floats,
    cells_a_unit: float,
    key: np.uint64,
    batch: int,
    *,
    dtype: DTypeLike = np.float32,
) -> Iterator[Recorded]:
    """`count` points of each shown set, with `axes` as their zero and unit.

    Where orbits give them, at most `batch` of each come at a time.
    """
    shown = packed.shown_pieces()
    if not packed.graph.variability:
        lanes = ORBIT_POINTS
        if packed.graph.restarts:
            lanes = min(lanes, count * len(shown) // RESTARTED_STEPS)
        orbits = Orbits(packed.tree, key, lanes, _WARM_UP_WORK, packed.chain)
        for done in range(0, count, batch):
            yield orbits.record(shown["vertex"], min(batch, count - done), axes, dtype)
        return

    # An orbit would move on to the superIFS's next step, so the points follow addresses instead.
    ends, size = packed.ends
    shrink = np.full(len(shown), FINEST_DETAIL / (1 + cells_a_unit * size))
    all_axes = np.tile(axes, (len(packed.axes), 1))
    points = addressed(
        packed.tree, Wanted(shown, np.full(len(shown), count), shrink, all_axes), ends, key, dtype
    )
    yield Recorded(points, count, np.arange(len(shown)) * count, np.ones(len(shown)))
