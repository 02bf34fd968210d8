"""The plane, tiled. Which tiles there are depends on the view."""

from functools import partial

import numpy as np

from ifsrender.constructions.tiling.colors import marked
from ifsrender.constructions.tiling.polygons import polygons_of
from ifsrender.constructions.tiling.tiles import Laid, Tiles, has_dark_cells, uncovered
from ifsrender.engine.packed_graph import PackedGraphs
from ifsrender.errors import Problem
from ifsrender.film.film import Film
from ifsrender.graph import Graphs
from ifsrender.maps import affine
from ifsrender.projections.camera import Camera
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import warn
from ifsrender.shapes import Layer
from ifsrender.srgb import looked_up
from ifsrender.subjects.attractor import as_drawn, memory_of, sampled
from ifsrender.subjects.subject import Subject, Work, check_flat
from ifsrender.systems.colors import palette_of, spread
from ifsrender.systems.compiler import check_converges, colored, compile_system


class TiledPlane(Subject):
    """A tiling by copies of the system's sets. Each view lays its own tiles, and samples those."""

    def __init__(self, scene: Scene) -> None:
        assert scene.tiling
        check_flat(scene.view)
        self.tiling = scene.tiling
        self.compiled = as_drawn(scene, compile_system(scene))
        check_converges(self.compiled)
        self.tiles = Tiles(self.compiled.definition, colored(scene, self.compiled).plain)
        self.extent = self.tiles.extent(self.tiling, scene.view.plane_rotation)
        self.memory = memory_of(self.tiles.graph)

    def with_defaults(self, scene: Scene) -> Scene:
        if (
            scene.style_name == "density"
            and scene.color.by != "density"
            and not np.ptp(palette_of(scene.color), axis=0).any()
        ):
            message = (
                "has one colour, so no tile can be told from the next; add tiling.outline: true"
            )
            warn(scene, Problem(("color", "palette"), message))
        return super().with_defaults(scene)

    def work(self, scene: Scene, camera: Camera) -> Work:
        laid = self.tiles.tiled(self.tiling, camera, scene.color)
        if laid.caution:
            warn(scene, laid.caution)
        if scene.style_name == "outlines" and scene.color.by == "set":
            on_palette = spread(self.tiles.equations.vertex_count)[laid.tiles.vertices]
            laid = laid._replace(colors=looked_up(on_palette, palette_of(scene.color)))
        colors = marked(laid.colors) if scene.style_name == "outlines" else laid.colors
        packed = PackedGraphs(Graphs(self.tiles.graph_of(laid._replace(colors=colors))))
        must_cover = not (laid.caution or self.tiling.word or self.tiling.depth is not None)
        return sampled(packed, scene, camera)._replace(
            vectors=partial(self._as_polygons, laid), check=_holes_in if must_cover else None
        )

    def _as_polygons(self, laid: Laid) -> list[Layer] | None:
        """The tiles as shapes, or None unless all the sets are polygons."""
        if not (polygons := polygons_of(self.tiles.equations, self.tiles.graph.warm_up)):
            return None
        maps, vertices = laid.tiles
        colors = laid.colors.astype(np.float32)
        return [
            Layer("polygon", 0, affine.apply(maps[own, None], corners), colors[own])
            for vertex, corners in enumerate(polygons)
            if (own := vertices == vertex).any()
        ]


def _holes_in(film: Film) -> Problem | None:
    """A warning if the film has holes.

    Where tiles overlap or have endless neighbours, only the film tells of small ones.
    """
    return uncovered("small holes are left") if has_dark_cells(film) else None
