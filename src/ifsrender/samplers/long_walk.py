"""A flame's hits for a long render, which repays the compiling of faster loops."""

from collections.abc import Iterator

import numpy as np

from ifsrender.buffers import Empty
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.points import ORBIT_POINTS, orbits_for
from ifsrender.film.accumulation import Listing
from ifsrender.film.counts import in_steps, words_of
from ifsrender.film.deposits import Hits
from ifsrender.film.splats import Splats, consecutive_runs
from ifsrender.jit.compiler import address_of
from ifsrender.projections.camera import Camera
from ifsrender.samplers.sampler import color_rows

MOST_CHUNKS = 4  # that are walked side by side, so that each of many maps has a long run
_BATCH = 5 * 2**18  # points: about a quarter of a chunk, and a multiple of what is listed at once
_WEIGHT_STEPS = 2**10  # so that weights add up exactly, and a few lost points leave one at 1


class LongWalk:
    """Lists the points of a graph's one shown set straight from its orbits, while in cache."""

    def __init__(self, packed: PackedGraph, camera: Camera) -> None:
        self.packed, self.camera = packed, camera
        self.shown = packed.shown_pieces(camera.center, camera.rotation, as_affine=True)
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

    def hits(
        self, key: np.uint64, count: int, is_single: bool, empty: Empty, batch: int = _BATCH
    ) -> Iterator[Hits]:
        """The hits of `count` points of new orbits, a `batch` of points at a time.

        If `is_single`, the orbits are walked in float32. `empty` makes the hits' arrays.
        """
        camera, projection = self.camera, self.packed.graph.projection
        orbits = orbits_for(self.packed, count, key, MOST_CHUNKS * ORBIT_POINTS, is_single)
        points, axes = orbits.room_for_steps(), projection.axes(camera)
        few = points.shape[1]
        splats = Splats(
            points,
            self.colors,
            self.shown,
            consecutive_runs(np.array([few])),
            np.tile(axes, (len(self.packed.axes), 1)),
            projection.raster(camera),
            camera.panels[self.packed.graph.shown[0].panel],
        )
        project = address_of(projection.project)
        for done in range(0, count, batch):
            wanted = min(batch, count - done)
            drawn = wanted + -wanted % few
            listing = Listing.of(project, splats, camera.shape[1], drawn, empty)
            hits, kept = orbits.list_hits(drawn, axes, listing)
            weight = self.shown["mass"][0] * wanted / drawn / max(kept, 1e-9)
            hits.runs["weight"] = weight = round(weight * _WEIGHT_STEPS) / _WEIGHT_STEPS
            yield hits._replace(words=self.words) if weight == 1 else hits
