"""Set equations as the tree of addresses, and the steps that kernels take down it."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy import int64, uint64
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Points, Record, Records
from ifsrender.graph import Boxes, Coloring, Equations, Variability
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.maps.application import PackedMaps, State, transform
from ifsrender.maps.families.affine import identities
from ifsrender.projections.flat import PLANE
from ifsrender.projections.projection import Projection
from ifsrender.randomness import fraction, hashed, stream

# `below` and `above` are the target's mass in the edges before this one, and up to its end.
# `stretch` is the map's linear part, or its typical factor if it is curved.
EDGE = np.dtype(
    [(name, "f8") for name in ("mass", "below", "above")]
    + [("source", "i8"), ("written", "i8"), ("stretch", ("f8", 9))]
)


FAR = 1e30  # within float32, and its square within float64
FIXED = -1  # for `Tree.screens`: not a superIFS
INFINITE = 0

LEVEL = 2**32  # a V-variable node is LEVEL · (step − level) + screen
_CONDENSED = 2**31  # beyond any screen: a superIFS's other nodes are this plus their vertex

_JUST_BELOW_ONE = 1 - 2.0**-53
_TRIES = 256  # to find a sound point to copy over a lost one


class Tree(NamedTuple):
    """A graph as kernels get it. Following edges from a vertex goes down its tree of addresses.

    A *node* is a set in that tree. It is just the vertex, except in a superIFS, where the member
    also depends on the level and the screen, or on the whole address.
    """

    edges: Records  # of EDGE, sorted by target
    maps: PackedMaps  # each edge's
    color_transforms: PackedMaps  # each edge's map of colours
    first_edge: NDArray[np.int64]  # (vertices + 1,)
    guide: NDArray[np.int32]  # (vertices, slots): the edge at each even step of a set's mass
    boxes: NDArray[np.float64]  # (vertices, 6): centre and half-sides
    is_bounded: bool  # or else the boxes are zeros
    warm_up: int
    rows: int  # of a point: its position, its colour and its address
    color_row: int  # the first; also the count of coordinates
    palette_row: int  # the same if a colour is a place on the palette, or else 0
    address_row: int  # or 0 if points carry no address
    far: float  # a point this far out stands for infinity
    returns_from_far: bool  # or else such a point is lost
    has_basin: bool  # orbits may have to start anywhere to find the sets
    screens: int  # a superIFS's V, or INFINITE or FIXED
    realization: np.uint64  # the key of the hashes that choose its members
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
        color_transforms=(
            coloring.color_transforms if coloring else identities(len(maps), 1)
        ).packed,
        first_edge=equations.first_edge,
        guide=_guide(equations, edges["above"]),
        boxes=padded.reshape(-1, 6),
        is_bounded=bool(boxes),
        warm_up=warm_up,
        rows=dimension + color_rows + has_address,
        color_row=dimension,
        palette_row=dimension if color_rows == 1 else 0,
        address_row=dimension + color_rows if has_address else 0,
        far=np.inf if maps.is_affine and not projection.reaches_infinity else FAR,
        returns_from_far=projection.reaches_infinity or not maps.has_basin,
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


# Steps down the tree of addresses.


@helper
def next_run(tree: Tree, vertex: int, done: int, count: int, offset: float) -> tuple[int, int]:
    """Share `count` points among a vertex's edges: point k takes the edge at (k + offset)/count.

    Returns the edge of point `done`, and the first point after it that takes another.
    """
    place = min((done + offset) / count, _JUST_BELOW_ONE)
    edge = uint64(tree.guide[uint64(vertex), uint64(int64(place * tree.guide.shape[1]))])
    while place >= tree.edges[edge].above:
        edge += uint64(1)
    end = math.ceil(min(tree.edges[edge].above * count - offset, float(count)))
    return int(int64(edge)), max(end, done + 1)


@helper
def member_vertex(tree: Tree, node: int) -> int:
    """The vertex of the member that a superIFS has at this node."""
    place = fraction(hashed(hashed(tree.realization, node), 0))
    vertex = 1
    for member in range(len(tree.member_above) - 1):
        vertex += place >= tree.member_above[member]
    return vertex


@kernel
def choose_members(tree: Tree, pieces: Records) -> None:
    """Set each piece's vertex from its node, in a superIFS."""
    for index in range(len(pieces)):
        piece: Record = pieces[index]
        piece.vertex = member_vertex(tree, piece.node)


@helper
def descend(tree: Tree, node: int, edge: Record) -> tuple[int, int]:
    """The node and the vertex of the set that `edge` leads to from `node`."""
    if tree.screens == FIXED:
        return edge.source, edge.source
    if edge.source:
        return _CONDENSED + edge.source, edge.source
    bits = hashed(hashed(tree.realization, node), edge.written + 1)
    if tree.screens == INFINITE:
        child = int64(bits)
    else:
        screen = (int64(bits >> uint64(32)) * tree.screens) >> 32
        child = (node & -LEVEL) - LEVEL + screen
    return int(child), member_vertex(tree, int(child))


@kernel
def descend_each(
    tree: Tree, edges: NDArray[np.int64], nodes: NDArray[np.int64], vertices: NDArray[np.int64]
) -> None:
    """Move each node, and its vertex, down its edge."""
    for index in range(len(edges)):
        nodes[index], vertices[index] = descend(tree, nodes[index], tree.edges[edges[index]])


# Taking points along an edge. They are the columns of `state` from `start` up to `end`.


@helper
def follow_edge(tree: Tree, edge: int, state: State, start: int, end: int, key: uint64) -> None:
    """Take points of an edge's source to its piece: position, colour and address."""
    zero = np.int64(0)
    # Colour goes first, as a map with direct colour then has the last word.
    transform(tree.color_transforms, edge, state, (tree.color_row, zero), (start, end), key)
    transform(tree.maps, edge, state, (zero, tree.palette_row), (start, end), key)
    if tree.address_row:
        below, mass = tree.edges[edge].below, tree.edges[edge].mass
        for k in range(uint64(start), uint64(end)):
            state[uint64(tree.address_row), k] = below + mass * state[uint64(tree.address_row), k]


@helper
def emit(
    tree: Tree, state: State, count: int, axes: NDArray[np.float64], out: Points, start: int
) -> None:
    """Copy points to `out` from `start`. `axes` is their zero (x, y, z) and their unit."""
    first = uint64(start)
    for row in range(len(state)):
        zero = state.dtype.type(axes[row] if row < tree.color_row else 0.0)
        scale = state.dtype.type(1 / axes[3] if row < tree.color_row else 1.0)
        for k in range(uint64(count)):
            out[row, first + k] = (state[row, k] - zero) * scale


@helper
def rescue(tree: Tree, state: State, start: int, end: int, key: uint64) -> None:
    """Hold runaway points at `far`, in their direction, and replace lost ones by sound ones."""
    lanes, far = end - start, tree.far

    # Nearly always there are none, which one vector loop tells.
    strays = 0
    for lane in range(uint64(start), uint64(end)):
        strays += not abs(state[0, lane]) + abs(state[1, lane]) <= far
    if not strays:
        return

    # Pull each back, or copy a random sound point over it.
    limit = np.inf if tree.returns_from_far else far
    tries = 1 if strays == lanes else _TRIES
    for lane in range(start, end):
        size = abs(state[0, lane]) + abs(state[1, lane])
        if far < size < limit:
            state[0, lane] *= far / size
            state[1, lane] *= far / size
        elif not size <= far:
            for attempt in range(tries):
                other = start + np.int64(fraction(hashed(key, lane + 2 + attempt * end)) * lanes)
                if abs(state[0, other]) + abs(state[1, other]) < limit:
                    for row in range(len(state)):
                        state[row, lane] = state[row, other]
                    break
