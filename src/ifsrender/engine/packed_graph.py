"""A `Graph` packed for the kernels."""

from functools import cached_property

import numpy as np

from ifsrender.arrays import Floats, Records
from ifsrender.engine.orbits import packed_chain, tails
from ifsrender.engine.splitter import PIECE, Splitter, matrices
from ifsrender.engine.tree import LEVEL, choose_members, tree_of
from ifsrender.graph import Graph
from ifsrender.maps import affine
from ifsrender.randomness import stream

_ORIGIN, _NO_ROTATION = np.zeros(2), np.eye(3)


class PackedGraph:
    def __init__(self, graph: Graph) -> None:
        assert graph.coloring
        self.graph, self.coloring = graph, graph.coloring
        self.tree = tree_of(
            graph.equations,
            graph.projection,
            warm_up=graph.warm_up,
            boxes=graph.boxes,
            coloring=graph.coloring,
            variability=graph.variability,
            typical_stretch=graph.typical_stretch,
        )
        self.chain = packed_chain(graph.chain, graph.equations.vertex_count, graph.restarts)
        # A set's points fit float32 when they are measured from its centre, in units of its size.
        sizes = np.maximum(self.tree.boxes[:, 3:].max(axis=1), 1e-100)
        self.axes = np.column_stack([self.tree.boxes[:, :3], sizes])
        if graph.witnesses:
            middles = np.median(graph.witnesses.points, axis=2, keepdims=True)
            self.axes[:, :2] = middles[..., 0]
            self.axes[:, 3] = np.median(np.abs(graph.witnesses.points - middles), (1, 2)) + 1e-30

    @cached_property
    def walked(self) -> "PackedGraph":
        """What the chaos game takes."""
        return PackedGraph(self.graph.walked) if self.graph.walked else self

    @cached_property
    def traced(self) -> "PackedGraph | None":
        return PackedGraph(self.graph.traced) if self.graph.traced else None

    @cached_property
    def ends(self) -> tuple[Floats, float]:
        """Points that end addresses, far below a cell; and about how large the sets are."""
        ends = tails(self.tree, stream(0))
        low, high = np.nanquantile(ends[:, :2], [0.02, 0.98], axis=2)
        return ends, (high - low).max() if self.graph.projection.is_flat else 2.0

    @cached_property
    def split(self) -> Splitter:
        """Only for a graph that has boxes."""
        family, color_transforms = (
            self.graph.equations.maps.closed_family,
            self.coloring.color_transforms.closed_family,
        )
        return Splitter(self.tree, family, color_transforms)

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
        if graph.witnesses:  # whoever cuts them composes this with the view's own map
            vertices = [graph.shown[index].vertex for index in chosen]
            matrices(pieces, "transform")[:] = graph.witnesses.to_plane[vertices]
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
