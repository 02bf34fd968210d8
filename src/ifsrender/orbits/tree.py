"""Set equations as the tree of addresses that kernels descend."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Records
from ifsrender.maps.applying import PackedMaps

# `below` and `above` are the target's mass in the edges before this one, and up to its end.
# `stretch` is the map's linear part, or its typical factor if it is curved.
EDGE = np.dtype(
    [(name, "f8") for name in ("mass", "below", "above")]
    + [("source", "i8"), ("written", "i8"), ("stretch", ("f8", 9))]
)


FIXED = -1  # for `Tree.screens`: not a superIFS
INFINITE = 0


class Tree(NamedTuple):
    """The graph, as the tree of addresses that kernels descend."""

    edges: Records
    maps: PackedMaps
    shades: PackedMaps  # each edge's map of colours
    first_edge: NDArray[np.int64]  # (vertices + 1,)
    guide: NDArray[np.int32]  # (vertices, slots): the edge at each even step of a set's mass
    boxes: NDArray[np.float64]  # (vertices, 6): centre and half-sides
    color_row: int  # the first; also the count of coordinates
    address_row: int  # or 0 if points carry no address
    far: float  # a point this far out stands for infinity
    returns_from_far: bool  # or else such a point is lost
    screens: int
    realization: np.uint64
    member_above: NDArray[np.float64]  # the members' chances, added up
