"""A flame's hits for a long render, which repays the compiling of faster loops."""

from collections.abc import Iterator

import numpy as np

from ifsrender.buffers import Empty
from ifsrender.engine.orbits import NO_DRIFT, Drift, Orbits
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.points import ORBIT_POINTS, orbits_for
from ifsrender.engine.tree import Tree
from ifsrender.film.accumulation import Listing
from ifsrender.film.counts import in_steps, words_of
from ifsrender.film.deposits import Hits
from ifsrender.film.splats import Splats, consecutive_runs
from ifsrender.jit.compiler import address_of
from ifsrender.projections.camera import Camera
from ifsrender.samplers.sampler import color_rows

MOST_CHUNKS = 4  # that are walked side by side, so that each of many maps has a long run
BATCH = 5 * 2**18  # points: about a quarter of a chunk, and a multiple of what is listed at once
_WEIGHT_STEPS = 2**10  # so that weights add up exactly, and a few lost points leave one at 1


class LongWalk:
    """Lists the points of a graph's one shown set straight from its orbits, while in cache."""

    def __init__(self, packed: PackedGraph, camera: Camera) -> None:
        self.packed, self.camera = packed, camera
        self.shown = packed.shown_pieces(camera.center, camera.rotation, as_affine=True)
        projection = packed.graph.projection
        self.axes, self.raster = projection.axes(camera), projection.raster(camera)
        self.moved_tree: Tree | None = None  # in place of the graph's own, in a sub-frame
        self.colors = color_rows(packed)
        self.words = np.zeros(0, np.uint64)
        # Steps of linear light would be too coarse in the dark.
        palette = self.colors.palette
        is_in_range = len(palette) and palette.min() >= 0 and palette.max() <= 1
        if is_in_range and packed.coloring.blends_srgb and not self.colors.opacity:
            self.colors = self.colors._replace(palette=in_steps(palette))
            self.words = words_of(self.colors.palette)

    @staticmethod
    def suits(packed: PackedGraph) -> bool:
        graph = packed.graph
        is_one_set = len(graph.shown) == 1 and not graph.variability
        return packed.restarts and is_one_set and not packed.coloring.lowest_wins

    @property
    def can_narrow(self) -> bool:
        """Whether its orbits can be walked in float32."""
        maps, colors = self.packed.graph.equations.maps, self.packed.coloring.color_transforms
        return maps.can_narrow and colors.can_narrow

    def tree(self, is_single: bool) -> Tree:
        return self.moved_tree or (self.packed.single_tree if is_single else self.packed.tree)

    def orbits(self, key: np.uint64, count: int, is_single: bool) -> Orbits:
        """New ones, for `count` points. If `is_single`, they are walked in float32."""
        most = MOST_CHUNKS * ORBIT_POINTS
        return orbits_for(self.packed, count, key, most, is_single, self.tree(is_single))

    def hits(
        self, key: np.uint64, count: int, is_single: bool, empty: Empty, batch: int = BATCH
    ) -> Iterator[Hits]:
        """The hits of `count` points of new orbits, a `batch` of points at a time."""
        orbits = self.orbits(key, count, is_single)
        for done in range(0, count, batch):
            yield self.listed(orbits, min(batch, count - done), empty)

    def listed(self, orbits: Orbits, wanted: int, empty: Empty, drift: Drift = NO_DRIFT) -> Hits:
        """The hits of the orbits' next points. `empty` makes their arrays.

        A `drift` writes over the numbers of this walk and its tree.
        """
        camera, graph, points = self.camera, self.packed.graph, orbits.room_for_steps
        few = points.shape[1]
        splats = Splats(
            points,
            self.colors,
            self.shown,
            consecutive_runs(np.array([few])),
            np.tile(self.axes, (len(self.packed.axes), 1)),
            self.raster,
            camera.panels[graph.shown[0].panel],
        )
        drawn = wanted + -wanted % few
        project = address_of(graph.projection.project)
        listing = Listing.of(project, splats, camera.shape[1], drawn, empty)
        hits, kept = orbits.list_hits(drawn, self.axes, listing, drift)
        weight = self.shown["mass"][0] * wanted / drawn / max(kept, 1e-9)
        if 2 * wanted > drawn:  # a sub-frame of a few points would lose much by rounding
            weight = round(weight * _WEIGHT_STEPS) / _WEIGHT_STEPS
        hits.runs["weight"] = weight
        return hits._replace(words=self.words) if weight == 1 else hits
