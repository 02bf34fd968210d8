"""A `Graph` packed for the kernels."""

import numpy as np

from ifsrender.arrays import Floats, Records
from ifsrender.graph import Coloring, Graph
from ifsrender.jit.compiler import address_of
from ifsrender.maps import affine
from ifsrender.maps.families.affine import identities
from ifsrender.orbits.descent import LEVEL, choose_members
from ifsrender.orbits.pieces import OVERFLOW, PIECE, matrices, split
from ifsrender.orbits.randomness import stream
from ifsrender.orbits.tree import EDGE, FIXED, Tree

FAR = 1e30  # within float32, and its square within float64

_ORIGIN, _UNTURNED = np.zeros(2), np.eye(3)


class PackedGraph:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.coloring = graph.coloring or _plain_coloring(graph)
        self.tree = _tree(graph, self.coloring)
        self.rows = (
            self.tree.color_row
            + (3 if self.coloring.palette is None else 1)
            + self.coloring.lowest_wins
        )
        # A set's points fit float32 when they are measured from its centre, in units of its size.
        sizes = np.maximum(self.tree.boxes[:, 3:].max(axis=1), 1e-100)
        self.axes = np.column_stack([self.tree.boxes[:, :3], sizes])

    def split(
        self, pieces: Records, lens: Floats, reach: float, mass: float, room: Records
    ) -> Records | None:
        """The pieces, split until within both limits; None if `room` is too small for that."""
        family, shades = self.graph.equations.maps.closed_family, self.coloring.shades.closed_family
        routines = address_of(family.bound), address_of(family.compose), address_of(shades.compose)
        count = split(self.tree, routines, pieces, lens, reach, mass, room)
        return None if count == OVERFLOW else room[:count].copy()

    def shown_pieces(
        self,
        center: Floats = _ORIGIN,
        turn: Floats = _UNTURNED,
        panel: int | None = None,
        *,
        as_affine: bool = False,
    ) -> Records:
        """The shown sets, or those of one panel, as pieces with their zero at `center`."""
        graph = self.graph
        chosen = [index for index, each in enumerate(graph.shown) if panel in (None, each.panel)]
        pieces = np.zeros(len(chosen), PIECE)
        if graph.boxes and not graph.equations.maps.is_affine and not as_affine:
            shift = affine.from_parts(np.eye(2), -center)[None]
            matrices(pieces, "place")[:] = graph.equations.maps.closed_family.of_affine(shift)
        else:
            matrices(pieces, "place")[:] = affine.from_parts(turn, [*-center, 0])
        matrices(pieces, "shade")[:] = self.coloring.of_shown[chosen]
        pieces["mass"] = [graph.shown[index].mass for index in chosen]
        pieces["vertex"] = pieces["node"] = [graph.shown[index].vertex for index in chosen]
        if graph.variability:
            pieces["node"] += graph.variability.step * LEVEL
            choose_members(self.tree, pieces)
        return pieces


def _plain_coloring(graph: Graph) -> Coloring:
    shades = identities(len(graph.equations.share), 1)
    return Coloring(shades, np.zeros((len(graph.shown), 3, 4)), np.ones((1, 3)))


def _tree(graph: Graph, coloring: Coloring) -> Tree:
    equations, variability = graph.equations, graph.variability
    edges = np.zeros(len(equations.share), EDGE)
    edges["mass"], edges["source"] = equations.share, equations.source
    edges["written"] = equations.written
    if graph.typical_stretch is None:
        edges["stretch"] = equations.maps.matrix[..., :3].reshape(-1, 9)
    else:
        edges["stretch"] = np.outer(graph.typical_stretch, np.diag([1, 1, 0]))

    # Enough slots that a draw seldom has to look past the edge that its slot names.
    count = equations.vertex_count
    slots = int(np.clip(64 * equations.degree.max(), 1, max(16, 2**20 // count)))
    slots = 1 << slots.bit_length() - 1
    guide = np.empty((count, slots), np.int32)
    for vertex, first in enumerate(equations.first_edge[:-1]):
        own = edges[first : equations.first_edge[vertex + 1]]
        own["above"] = np.cumsum(own["mass"])
        own["below"][1:] = own["above"][:-1]
        own["above"][-1] = np.inf
        guide[vertex] = first + np.searchsorted(own["above"], np.arange(slots) / slots, "right")

    dimension = equations.maps.dimension
    boxes = np.zeros((count, 2, 3))
    if graph.boxes:
        boxes[..., :dimension] = np.stack(graph.boxes, axis=1)
    return Tree(
        edges=edges,
        maps=equations.maps.packed,
        shades=coloring.shades.packed,
        first_edge=equations.first_edge,
        guide=guide,
        boxes=boxes.reshape(count, 6),
        color_row=dimension,
        address_row=dimension + 3 if coloring.lowest_wins else 0,
        far=np.inf if equations.maps.is_affine and graph.projection.is_flat else FAR,
        returns_from_far=not graph.projection.is_flat or not equations.maps.has_basin,
        screens=variability.screens if variability else FIXED,
        realization=stream(variability.realization if variability else 0),
        member_above=np.cumsum(variability.chances) if variability else np.ones(1),
    )
