"""Tiles of projective and Möbius systems, and of affine ones on a globe.

Such a tiling crowds towards a line or a point, which may be in view. So a supertile that is thinner
than a pixel is left whole. And a map may stretch one end of a tile far more than the other, so each
tile is drawn as many small pieces, with mass by the cells that they cover.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.constructions.continuation import LARGEST, Copies
from ifsrender.constructions.tiling.colors import told_apart, touching_on_grid
from ifsrender.constructions.tiling.footprints import Footprints, footprints, is_on_ground
from ifsrender.constructions.tiling.sampler import TileSampler
from ifsrender.constructions.tiling.sets import boxed_sets, jacobians
from ifsrender.constructions.tiling.tiles import HEADROOM, MARGIN, TILES_ACROSS, Laid, Tiles
from ifsrender.documents.limits import MAX_LEVELS, MAX_TILES
from ifsrender.engine.packed_graph import PackedGraphs
from ifsrender.engine.splitter import PIECE, matrices
from ifsrender.errors import Problem
from ifsrender.graph import Boxes, Equations, Graph, Graphs
from ifsrender.maps import affine
from ifsrender.maps.maps import Maps
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.projections.extent import bulk, is_bounded
from ifsrender.scene.constructions import Tiling
from ifsrender.scene.model import Scene
from ifsrender.stopping import check_stop
from ifsrender.subjects.attractor import sampled
from ifsrender.subjects.subject import Work
from ifsrender.systems.definition import Definition, inverses

_PARTS = 2**11  # no piece is left with more than one of so many parts of the view
_MOST_PIECES = 2**17
_THICKEST = 1 / 256  # of the view: a supertile that may be left whole, if tiles are too many
_NEIGHBOUR_GRID, _GAP_GRID = 640, 64  # cells along the longer side of the view
_POINTS_A_CELL = 3, 64  # of those grids
_PROBES = 6  # points of a piece, at which its stretch is measured


class _Pieces(NamedTuple):
    """Copies of the sets that may meet a view, each of them a part of some tile."""

    maps: Floats  # (count, 3, 4), from the sets' chart to the plane
    vertices: Ints
    tiles: Ints

    def only(self, chosen: NDArray[np.bool_]) -> "_Pieces":
        return _Pieces(self.maps[chosen], self.vertices[chosen], self.tiles[chosen])


class CurvedTiles(Tiles):
    """Tiles whose maps are of one curved family. They are bounded by boxes about sample points."""

    other_words = 6

    def __init__(self, definition: Definition, graph: Graph) -> None:
        super().__init__(definition, graph)
        maps = self.equations.maps
        is_closed = maps.is_affine or maps.in_one_family()
        self._refuse_any({"curved maps of other kinds, or of two": not is_closed})
        inverses(definition.written, maps, "remove tiling")  # or refuses
        self.sets = boxed_sets(graph)
        self.equations, self.boxes = self.sets.graph.equations, self.sets.boxes
        self.family = self.equations.maps.closed_family
        self.inverses = self.family.inverted(self.equations.maps.matrix)

    def extent(self, tiling: Tiling, rotate: float) -> Rectangle:
        path = list(islice(self._word(tiling), tiling.depth or 0))
        whole, vertex = self._blown_up(path)
        if not path:
            vertex = self.equations.source[next(self._word(tiling))]
        points = self.sets.points[vertex]
        images = Maps.of(self.family, whole[None]).apply(np.zeros(len(points), int), points)
        spots = affine.rotation(rotate) @ images.T
        low, high = (spots.min(axis=1), spots.max(axis=1)) if is_bounded(spots) else bulk(spots)
        patch = Rectangle.between(low, high, rotate)
        if tiling.depth is not None:
            return patch
        side = TILES_ACROSS * max(patch.width, patch.height)
        return patch._replace(width=side, height=side)

    # Choosing the path.

    def _may_have_area(self) -> bool:
        return self.sets.may_have_area

    def _even(self) -> Equations:
        return self.equations

    def _blown_up(self, path: list[int]) -> tuple[Floats, int]:
        shrinking = list(self._shrinking(iter(path)))
        if shrinking and shrinking[-1][1][-1] < 1 / (1e3 * LARGEST):
            raise self._too_deep()
        whole = self.sets.to_plane
        for edge in path:
            whole = self._composed(whole, self.inverses[edge])
        return whole, self._end_of(path)

    def _shrinking(self, edges: Iterator[int]) -> Iterator[tuple[int, Floats]]:
        """Each edge, with how the maps so far scale lengths in the first tile, most first."""
        linear = np.eye(2)
        for step, edge in enumerate(edges):
            source = self.equations.source[edge]
            if not step:
                point = self.sets.points[source, :1]
            image = partial(self.equations.maps.apply, np.array([edge]))
            linear = jacobians(image, point, self.boxes.half[source].max())[0] @ linear
            point = image(point)
            yield edge, affine.singular_values(linear)

    def _path_to_fill(self, edges: Iterator[int], camera: Camera) -> list[int]:
        view = np.hypot(*camera.half) / affine.singular_values(camera.linear)[-1]
        if self.graph.projection.domain:
            # What is left uncovered is to be thinner than a cell, as far as rounding allows.
            reach = max(1, min(1 / view, LARGEST / 10 * view)) / min(1, self.boxes.half.max())
        else:
            reach = (view + np.abs(camera.center - self.boxes.center).max()) / self.boxes.half.max()
        path = []
        for edge, (most, least) in self._shrinking(islice(edges, MAX_LEVELS)):
            if most * HEADROOM * reach < 1 or least * LARGEST < 1:
                break
            path.append(edge)
        return path

    def _covers(self, path: list[int], camera: Camera, margin: float = MARGIN) -> bool:
        """A gap of a few hundredths of the view's width is found."""
        wide = replace(camera, linear=camera.linear / margin)
        pieces = self._small(self._whole(path), wide)
        shrink = _GAP_GRID / (2 * camera.half.max())
        is_lit = np.zeros(np.maximum(2 * camera.half * shrink, 1).astype(int), bool)
        count = _POINTS_A_CELL[1] * is_lit.size
        cells = self._scattered(pieces, self._areas(pieces, wide), count, wide)[0] * shrink
        is_lit[*cells[np.all((cells >= 0) & (cells < is_lit.shape), axis=1)].astype(int).T] = True
        dark = np.argwhere(~is_lit) / shrink
        return not is_on_ground(self.graph.projection, wide, dark, 1 / shrink).any()

    # Cutting.

    def _laid(self, path: list[int], camera: Camera, palette: Floats) -> Laid | None:
        # Cut the tiles, with thicker supertiles left whole if there are too many.
        pixels = 1
        while (tiles := self._cut(path, camera, pixels * camera.supersample)) is None:
            pixels *= 2
            if pixels > max(2, _THICKEST * 2 * camera.half.max() / camera.supersample):
                raise self._too_many()
        pieces = self._small(tiles._replace(tiles=np.arange(len(tiles.maps))), camera)
        if not len(pieces.maps):
            return None

        # Find the neighbours from points that are spread over the view.
        areas = self._areas(pieces, camera)
        shrink = min(1, _NEIGHBOUR_GRID / (2 * camera.half.max()))
        size = 2 * camera.half * shrink
        cells, owners = self._scattered(pieces, areas, _POINTS_A_CELL[0] * size.prod(), camera)
        pairs = touching_on_grid(cells * shrink, owners, size)
        colors = told_apart(self.graph, tiles.vertices, pairs, palette, is_crowded=True)

        caution = None
        if pixels > 2:
            message = (
                f"has too many tiles in view, so bands up to {pixels} pixels wide are one colour"
            )
            caution = Problem(("tiling",), f"{message}; narrow the view, or lower depth")
        in_plane = self.family.composed(tiles.maps, self.family.inverted(self.sets.to_plane))
        work = partial(self._work, pieces, areas, camera)
        return Laid(Copies(in_plane, tiles.vertices), colors, work, caution)

    def _whole(self, path: list[int]) -> _Pieces:
        whole, vertex = self._blown_up(path)
        return _Pieces(whole[None], np.array([vertex]), np.zeros(1, int))

    def _cut(self, path: list[int], camera: Camera, thinnest: float) -> _Pieces | None:
        """A path's tiles in view, and supertiles under `thinnest` cells; None if too many."""

        def is_thin(prints: Footprints) -> NDArray[np.bool_]:
            return prints.area < thinnest * prints.length

        tiles, is_complete = self._split(self._whole(path), camera, is_thin, len(path), MAX_TILES)
        return tiles if is_complete else None

    def _small(self, pieces: _Pieces, camera: Camera) -> _Pieces:
        """The pieces, cut until each is a small part of the view."""
        area, length = 4 * camera.half.prod() / _PARTS, camera.half.max()

        def is_small(prints: Footprints) -> NDArray[np.bool_]:
            return (prints.area < area) & (prints.length < length)

        return self._split(pieces, camera, is_small, MAX_LEVELS, _MOST_PIECES)[0]

    def _split(
        self,
        pieces: _Pieces,
        camera: Camera,
        is_final: Callable[[Footprints], NDArray[np.bool_]],
        levels: int,
        most: int,
    ) -> tuple[_Pieces, bool]:
        """Split all but the final pieces `levels` times, and drop those that miss the view.

        It stops short of making over `most` pieces, and then returns False with those it has.
        """
        finished, count = [], 0
        pieces, prints = self._in_view(pieces, camera)
        is_complete = True
        for _ in range(levels):
            check_stop()
            is_done = is_final(prints)
            if is_done.all():
                break
            maps, vertices, tiles = pieces.only(~is_done)
            parents, edges = self.equations.edges_of(vertices)
            maps = self._composed(maps[parents], self.equations.maps.matrix[edges])
            finer = _Pieces(maps, self.equations.source[edges], tiles[parents])
            finer, prints = self._in_view(finer, camera)
            count += int(is_done.sum())
            if not (is_complete := count + len(finer.maps) <= most):
                break
            finished.append(pieces.only(is_done))
            pieces = finer
        return _Pieces(*map(np.concatenate, zip(*finished, pieces, strict=True))), is_complete

    def _in_view(self, pieces: _Pieces, camera: Camera) -> tuple[_Pieces, Footprints]:
        """The pieces that may meet the view, and their footprints."""
        boxes = Boxes(*(each[pieces.vertices] for each in self.boxes))
        facets = self.graph.projection.facets(camera, self.family)
        is_seen, area, length = footprints(self.family, pieces.maps, boxes, facets)
        return pieces.only(is_seen), Footprints(is_seen[is_seen], area[is_seen], length[is_seen])

    def _composed(self, outer: Floats, inner: Floats) -> Floats:
        """A projective matrix is rescaled, before a long word overflows."""
        maps = self.family.composed(outer, inner)
        return maps if self.family.is_round else maps / np.abs(maps).max((-2, -1), keepdims=True)

    # Drawing.

    def _cells(self, maps: Maps, chosen: Ints, camera: Camera, points: Floats) -> Floats:
        """Where points of the sets are seen under their chosen maps; NaN if they are hidden."""
        with np.errstate(all="ignore"):
            spots = self.graph.projection.seen(maps.apply(chosen, points), camera.rotation)
            return camera.to_cells(spots)

    def _areas(self, pieces: _Pieces, camera: Camera) -> Floats:
        """About how many cells each piece touches."""
        prints = self._in_view(pieces, camera)[1]
        chosen = np.repeat(np.arange(len(pieces.maps)), _PROBES)
        probes = self.sets.points[pieces.vertices, :_PROBES].reshape(-1, 2)
        cells = partial(self._cells, Maps.of(self.family, pieces.maps), chosen, camera)
        # The step is long, since the maps of a deep path have few digits left.
        linear = np.nan_to_num(jacobians(cells, probes, self.boxes.half.max(), step=0.01))
        sides = 2 * self.boxes.half[pieces.vertices[chosen]].max(axis=1, keepdims=True)
        spans = (affine.singular_values(linear) * sides + 1).prod(axis=1).reshape(-1, _PROBES)
        most = np.minimum(prints.area + 2 * prints.length + 1, 4 * camera.half.prod())
        return np.clip(spans.mean(axis=1), most / 64, 2 * most)

    def _scattered(
        self, pieces: _Pieces, areas: Floats, count: float, camera: Camera
    ) -> tuple[Floats, Ints]:
        """About `count` points of the pieces, in cells, and the tile that each is of."""
        counts = np.ceil(areas / areas.sum() * count).astype(int)
        chosen = np.repeat(np.arange(len(areas)), counts)
        pool = self.sets.points
        points = pool[pieces.vertices[chosen], np.arange(len(chosen)) % pool.shape[1]]
        cells = self._cells(Maps.of(self.family, pieces.maps), chosen, camera, points)
        return cells, pieces.tiles[chosen]

    def _work(
        self, pieces: _Pieces, areas: Floats, camera: Camera, scene: Scene, colors: Floats
    ) -> Work:
        """Fill each piece in its tile's colour."""
        records = np.zeros(len(areas), PIECE)
        matrices(records, "transform")[:] = pieces.maps
        matrices(records, "color_transform")[..., 3] = colors[pieces.tiles]
        records["vertex"] = records["node"] = pieces.vertices
        records["area"], records["mass"] = areas, areas / areas.sum()
        records["reach_x"] = records["reach_y"] = np.sqrt(areas)
        packed = PackedGraphs(Graphs(self.sets.graph))
        sampler = partial(TileSampler, packed.plain, camera, scene.render.seed, records)
        return sampled(packed, scene, camera)._replace(sampler=sampler, misses_view=bool)
