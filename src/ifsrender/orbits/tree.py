"""Set equations as the tree of addresses that kernels descend."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Records
from ifsrender.graph import Boxes, Coloring, Equations, Variability
from ifsrender.maps.applying import PackedMaps
from ifsrender.maps.families.affine import identities
from ifsrender.projections.plane import PLANE
from ifsrender.projections.projection import Projection
from ifsrender.randomness import stream

# `below` and `above` are the target's mass in the edges before this one, and up to its end.
# `stretch` is the map's linear part, or its typical factor if it is curved.
EDGE = np.dtype(
    [(name, "f8") for name in ("mass", "below", "above")]
    + [("source", "i8"), ("written", "i8"), ("stretch", ("f8", 9))]
)


FAR = 1e30  # within float32, and its square within float64
FIXED = -1  # for `Tree.screens`: not a superIFS
INFINITE = 0


class Tree(NamedTuple):
    edges: Records
    maps: PackedMaps
    shades: PackedMaps  # each edge's map of colours
    first_edge: NDArray[np.int64]  # (vertices + 1,)
    guide: NDArray[np.int32]  # (vertices, slots): the edge at each even step of a set's mass
    boxes: NDArray[np.float64]  # (vertices, 6): centre and half-sides
    is_bounded: bool  # or else the boxes are zeros
    warm_up: int
    rows: int  # of a point: its position, its colour and its address
    color_row: int  # the first; also the count of coordinates
    address_row: int  # or 0 if points carry no address
    far: float  # a point this far out stands for infinity
    returns_from_far: bool  # or else such a point is lost
    has_basin: bool
    screens: int
    realization: np.uint64
    member_above: NDArray[np.float64]  # the members' chances, added up

    @property
    def vertex_count(self) -> int:
        return len(self.boxes)


def tree_of(
    equations: Equations,
    projection: Projection = PLANE,
    *,
    warm_up: int = 0,
    boxes: Boxes | None = None,
    coloring: Coloring | None = None,
    variability: Variability | None = None,
    typical_stretch: Floats | None = None,
) -> Tree:
    """The arguments are as in a `Graph`."""
    maps, dimension = equations.maps, equations.maps.dimension
    edges = _edges(equations, typical_stretch)
    padded = np.zeros((equations.vertex_count, 2, 3))
    if boxes:
        padded[..., :dimension] = np.stack(boxes, axis=1)
    color_rows = 3 if coloring and coloring.palette is None else 1
    has_address = bool(coloring and coloring.lowest_wins)
    return Tree(
        edges=edges,
        maps=maps.packed,
        shades=(coloring.shades if coloring else identities(len(maps), 1)).packed,
        first_edge=equations.first_edge,
        guide=_guide(equations, edges["above"]),
        boxes=padded.reshape(-1, 6),
        is_bounded=bool(boxes),
        warm_up=warm_up,
        rows=dimension + color_rows + has_address,
        color_row=dimension,
        address_row=dimension + color_rows if has_address else 0,
        far=np.inf if maps.is_affine and projection.is_flat else FAR,
        returns_from_far=not (projection.is_flat and maps.has_basin),
        has_basin=maps.has_basin,
        screens=variability.screens if variability else FIXED,
        realization=stream(variability.realization if variability else 0),
        member_above=np.cumsum(variability.chances) if variability else np.ones(1),
    )


def _edges(equations: Equations, typical_stretch: Floats | None) -> Records:
    edges = np.zeros(len(equations.share), EDGE)
    edges["mass"], edges["source"] = equations.share, equations.source
    edges["written"] = equations.written
    if typical_stretch is None:
        edges["stretch"] = equations.maps.matrix[..., :3].reshape(-1, 9)
    else:
        edges["stretch"] = np.outer(typical_stretch, np.diag([1, 1, 0]))
    for first, end in pairwise(equations.first_edge):
        own = edges[first:end]
        own["above"] = np.cumsum(own["mass"])
        own["below"][1:] = own["above"][:-1]
        own["above"][-1] = np.inf
    return edges


def _guide(equations: Equations, above: Floats) -> NDArray[np.int32]:
    """Enough slots that a draw seldom has to look past the edge that its slot names."""
    slots = int(np.clip(64 * equations.degree.max(), 1, max(16, 2**20 // equations.vertex_count)))
    slots = 1 << slots.bit_length() - 1
    steps, spans = np.arange(slots) / slots, pairwise(equations.first_edge)
    rows = [first + np.searchsorted(above[first:end], steps, "right") for first, end in spans]
    return np.array(rows, np.int32)
