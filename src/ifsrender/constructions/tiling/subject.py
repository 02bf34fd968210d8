"""The plane, a globe or a patch of space, tiled."""

import math
from functools import partial

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.constructions.tiling.affine_tiles import AffineTiles
from ifsrender.constructions.tiling.colors import marked
from ifsrender.constructions.tiling.curved_tiles import CurvedTiles
from ifsrender.constructions.tiling.footprints import is_on_ground
from ifsrender.constructions.tiling.polygons import polygons_of
from ifsrender.constructions.tiling.tiles import Laid, uncovered
from ifsrender.engine.splitter import NO_FADE, Fade
from ifsrender.engine.survey import points_of_sets
from ifsrender.errors import Problem, SceneError
from ifsrender.film.film import Film, pixel_sums
from ifsrender.graph import Graphs
from ifsrender.maps import affine
from ifsrender.projections.camera import Camera
from ifsrender.projections.projection import Projection
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import warn
from ifsrender.scene.styles import Style
from ifsrender.shapes import Layer
from ifsrender.srgb import looked_up
from ifsrender.subjects.attractor import Attractor, as_drawn, memory_of, orbit_among
from ifsrender.subjects.solid import NOT_IN_SPACE, SolidBody
from ifsrender.subjects.subject import Subject, Work
from ifsrender.systems.colors import palette_of, spread
from ifsrender.systems.compiler import Compiled, check_converges, colored, compile_system
from ifsrender.systems.weights import has_dimension_above

_NEARLY_THREE = 2.999  # ratios are often typed to a few places
_SURE_HITS = 200  # samples that a block of cells must expect, for its darkness to tell
# Tiles are rough, and the usual light and occlusion would leave their colours too dark to tell.
_USUAL_SOLID = Style.model_validate({"solid": {"light": [-20, 25], "occlusion": 0.4}})


def tiling_of(scene: Scene) -> Subject:
    """The subject of a scene that has a `tiling`."""
    assert scene.tiling
    compiled = compile_system(scene)
    if compiled.definition.equations.maps.dimension < 3:
        return TiledPlane(scene, compiled)
    if scene.tiling.outline or scene.tiling.fill is False:
        key = "outline" if scene.tiling.outline else "fill"
        raise SceneError(Problem(("tiling", key), "is for flat tiles; remove it for a 3-D system"))
    if scene.style and scene.style.ink:
        raise SceneError(Problem(("style",), "ink outlines flat tiles; use solid for a 3-D system"))
    if scene.style and not scene.style.solid:
        return _Patch(scene, compiled)
    solid = scene.style or _USUAL_SOLID
    return _SolidPatch(scene.model_copy(update={"style": solid}), compiled)


class _Patch(Attractor):
    """Some tiles of space. They are the same in any view, as a full tiling would hide itself."""

    def graphs_of(self, scene: Scene, compiled: Compiled) -> Graphs:
        assert scene.tiling
        tiles = AffineTiles(compiled.definition, colored(scene, compiled).plain)
        return Graphs(tiles.patch(scene.tiling, scene.color))

    def fade(self, scene: Scene, camera: Camera) -> Fade:
        """A tile keeps its colour in a zoom."""
        return NO_FADE


class _SolidPatch(_Patch, SolidBody):
    """The same as a lit body, which is the default."""

    def __init__(self, scene: Scene, compiled: Compiled) -> None:
        super().__init__(scene, compiled)
        self.is_filled = has_dimension_above(self.packed.graph.equations, _NEARLY_THREE)

    def with_defaults(self, scene: Scene) -> Scene:
        styled = scene.model_copy(update={"style": scene.style or _USUAL_SOLID})
        return super().with_defaults(styled)


class TiledPlane(Subject):
    """A tiling by copies of the system's sets. Each view lays its own tiles, and samples those."""

    def __init__(self, scene: Scene, compiled: Compiled) -> None:
        assert scene.tiling
        if scene.style and scene.style.solid:
            raise SceneError(NOT_IN_SPACE)
        self.tiling = scene.tiling
        self.compiled = as_drawn(scene, compiled)
        check_converges(self.compiled)
        graph = colored(scene, self.compiled).plain
        projection, rotate = graph.projection, scene.view.plane_rotation
        is_straight = graph.equations.maps.is_affine and projection.is_affine
        self.tiles = (AffineTiles if is_straight else CurvedTiles)(self.compiled.definition, graph)

        def survey() -> Floats:
            return np.hstack(
                list(points_of_sets(graph.equations, graph.warm_up, 2**12, projection))
            )

        self.orbit = orbit_among(scene.view, projection, survey)
        if projection.domain:
            self.extent = projection.domain._replace(rotate=rotate, orbit=self.orbit or (0.0, 0.0))
        else:
            self.extent = self.tiles.extent(self.tiling, rotate)
        self.memory = memory_of(graph)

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
        must_cover = not (laid.caution or self.tiling.word or self.tiling.depth is not None)
        holes_in = partial(_holes_in, self.tiles.graph.projection, camera)
        return laid.work(scene, colors)._replace(
            vectors=partial(self._as_polygons, laid), check=holes_in if must_cover else None
        )

    def _as_polygons(self, laid: Laid) -> list[Layer] | None:
        """The tiles as shapes, or None unless all the sets are polygons, and their maps affine."""
        if not isinstance(self.tiles, AffineTiles):
            return None
        if not (polygons := polygons_of(self.tiles.equations, self.tiles.graph.warm_up)):
            return None
        maps, vertices = laid.tiles
        colors = laid.colors.astype(np.float32)
        return [
            Layer("polygon", 0, affine.apply(maps[own, None], corners), colors[own])
            for vertex, corners in enumerate(polygons)
            if (own := vertices == vertex).any()
        ]


def _holes_in(projection: Projection, camera: Camera, film: Film) -> Problem | None:
    """A warning if the film has an empty block of cells, too large to have been missed by chance.

    Where tiles overlap or have endless neighbours, only the film tells of small ones.
    """
    side = math.ceil(math.sqrt(_SURE_HITS * film.density.size / film.samples))
    rows, columns = (count - count % side for count in film.density.shape)
    dark = np.argwhere(pixel_sums(film.density[:rows, :columns], side) == 0)[:, ::-1]
    has_holes = is_on_ground(projection, camera, (dark * side).astype(float), side).any()
    return uncovered("small holes are left") if has_holes else None
