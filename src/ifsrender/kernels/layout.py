"""The records and tables that kernels work on. This module does not import Numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Records
from ifsrender.maps.applying import PackedMaps

_MATRIX = ("f8", 12)

# `below` and `above` are the target's mass in the edges before this one, and up to its end.
# `stretch` is the map's linear part, or its typical factor if it is curved.
EDGE = np.dtype(
    [(name, "f8") for name in ("mass", "below", "above")]
    + [("source", "i8"), ("written", "i8"), ("stretch", ("f8", 9))]
)

# A copy of a set: the maps that `place` it and `shade` it. `node` tells sets apart: it is the
# vertex, or in a superIFS the level and screen, or the address. The centre, half-sides and area
# of its bound are in film cells, from the view's middle.
PIECE = np.dtype(
    [("place", _MATRIX), ("shade", _MATRIX), ("vertex", "i8"), ("node", "i8")]
    + [(name, "f8") for name in ("mass", "x", "y", "reach_x", "reach_y", "area")]
)


# One level of an address that `draw` is following.
LEVEL_OF_PATH = np.dtype(
    [(name, "i8") for name in ("vertex", "node", "edge", "start", "count", "done")]
    + [("offset", "f8"), ("size", ("f8", 6))]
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


def offset_of(kind: np.dtype[np.void], field: str) -> int:
    """In bytes."""
    assert kind.fields
    return kind.fields[field][1]


def matrices(records: Records, field: str) -> NDArray[np.float64]:
    """A writable view of one field of the records, shape (count, 3, 4)."""
    return records.getfield(np.dtype(("f8", (3, 4))), offset_of(records.dtype, field))
