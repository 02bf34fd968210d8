"""A `Graph` packed for the kernels."""

from functools import cached_property

import numpy as np

from ifsrender.arrays import Floats, Records
from ifsrender.engine.chain import packed_chain
from ifsrender.engine.orbits import tails
from ifsrender.engine.splitter import PIECE, Splitter, matrices
from ifsrender.engine.tree import LEVEL, Tree, choose_members, tree_of
from ifsrender.graph import ChaosGraph, Graph, Graphs, LimitSetGraph
from ifsrender.maps import affine
from ifsrender.randomness import stream

_ORIGIN, _NO_ROTATION = np.zeros(2), np.eye(3)


class PackedGraph:
    """A coloured graph with its arrays laid out for kernels. Samplers draw from one of these."""

    def __init__(self, graph: Graph) -> None:
        assert graph.coloring
        self.graph, self.coloring = graph, graph.coloring
        self.witnesses = graph.witnesses if isinstance(graph, LimitSetGraph) else None
        self.restarts = isinstance(graph, ChaosGraph) and graph.restarts
        self.tree = tree_of(
            graph.equations,
            graph.projection,
            warm_up=graph.warm_up,
            boxes=graph.boxes,
            coloring=graph.coloring,
            variability=graph.variability,
            typical_stretch=graph.typical_stretch,
        )
        self.pruning = graph.variability.pruning if graph.variability else None
        chain = graph.chain if isinstance(graph, ChaosGraph) else None
        self.chain = packed_chain(chain, graph.equations.vertex_count, self.restarts)
        # A set's points fit float32 when they are measured from its centre, in units of its size.
        sizes = np.maximum(self.tree.boxes[:, 3:].max(axis=1), 1e-100)
        self.axes = np.column_stack([self.tree.boxes[:, :3], sizes])
        if self.witnesses:
            middles = np.median(self.witnesses.points, axis=2, keepdims=True)
            self.axes[:, :2] = middles[..., 0]
            self.axes[:, 3] = np.median(np.abs(self.witnesses.points - middles), (1, 2)) + 1e-30

    @cached_property
    def ends(self) -> tuple[Floats, float]:
        """Points that end addresses, far below a cell; and about how large the sets are."""
        ends = tails(self.tree, stream(0))
        low, high = np.nanquantile(ends[:, :2], [0.02, 0.98], axis=2)
        return ends, 2.0 if self.graph.projection.reaches_infinity else (high - low).max()

    @cached_property
    def single_tree(self) -> Tree:
        """The tree for orbits in float32, if the maps `can_narrow`."""
        return self.tree._replace(
            maps=self.graph.equations.maps.packed_single,
            color_transforms=self.coloring.color_transforms.packed_single,
        )

    @cached_property
    def split(self) -> Splitter:
        """Splits pieces into smaller ones. It is only for a graph that has boxes."""
        family = self.graph.equations.maps.closed_family
        of_colors = self.coloring.color_transforms.closed_family
        return Splitter(self.tree, family, of_colors, pruning=self.pruning)

    def shown_pieces(
        self,
        center: Floats = _ORIGIN,
        rotation: Floats = _NO_ROTATION,
        panel: int | None = None,
        *,
        as_affine: bool = False,
    ) -> Records:
        """The shown sets, or those of one panel, as pieces with their zero at `center`."""
        graph = self.graph
        chosen = [index for index, each in enumerate(graph.shown) if panel in (None, each.panel)]
        pieces = np.zeros(len(chosen), PIECE)
        if self.witnesses:  # whoever cuts them composes this with the view's own map
            vertices = [graph.shown[index].vertex for index in chosen]
            matrices(pieces, "transform")[:] = self.witnesses.to_plane[vertices]
        elif graph.boxes and not graph.equations.maps.is_affine and not as_affine:
            shift = affine.from_parts(np.eye(2), -center)[None]
            matrices(pieces, "transform")[:] = graph.equations.maps.closed_family.of_affine(shift)
        else:
            matrices(pieces, "transform")[:] = affine.from_parts(rotation, [*-center, 0])
        matrices(pieces, "color_transform")[:] = self.coloring.of_shown[chosen]
        pieces["mass"] = [graph.shown[index].mass for index in chosen]
        pieces["vertex"] = pieces["node"] = [graph.shown[index].vertex for index in chosen]
        if graph.variability:
            pieces["node"] += graph.variability.step * LEVEL
            choose_members(self.tree, pieces)
        return pieces


class PackedGraphs:
    """Each of a subject's graphs, packed when it is first wanted."""

    def __init__(self, graphs: Graphs) -> None:
        self.unpacked = graphs
        self.plain = PackedGraph(graphs.plain)

    @cached_property
    def chaos(self) -> PackedGraph:
        """What the chaos game takes."""
        return PackedGraph(self.unpacked.chaos) if self.unpacked.chaos else self.plain

    @cached_property
    def limit_set(self) -> PackedGraph | None:
        return PackedGraph(self.unpacked.limit_set) if self.unpacked.limit_set else None
