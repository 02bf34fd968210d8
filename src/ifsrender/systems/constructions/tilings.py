"""Tilings (Barnsley and Vince, "Developments in fractal geometry", section 10)."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ifsrender.graph import Graph
from ifsrender.maps import affine
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.scene.constructions import Tiling
from ifsrender.scene.limits import MAX_LEVELS, MAX_TILES
from ifsrender.scene.model import Color
from ifsrender.systems.coloring import palette_of
from ifsrender.systems.constructions.blow_ups import LARGEST, BlowUps, Copies
from ifsrender.systems.constructions.tile_colors import told_apart
from ifsrender.systems.definition import Definition

_TILES_ACROSS = 7  # in the default view
_HEADROOM = 1e4  # the blown-up set is this many times the view's size, so its edge is seldom in it


class Tiles(BlowUps):
    def __init__(self, definition: Definition, graph: Graph) -> None:
        super().__init__(definition, graph, "tiling")

    def _word(self, tiling: Tiling) -> Iterator[int]:
        return self._path(tiling.word) if tiling.word else self._random_path()

    def extent(self, tiling: Tiling, rotate: float) -> Rectangle:
        """The whole patch, if its depth is given; or else some tiles about the first."""
        if tiling.depth is None:
            base = self.equations.source[next(self._word(tiling))]
            (x, y), side = (
                self.boxes.center[base].tolist(),
                2 * _TILES_ACROSS * self.boxes.half.max(),
            )
            return Rectangle((x, y), side, side, rotate)
        tiles, turn = self.tiles(tiling, None), affine.rotation(rotate)
        center, half = self._bounds(tiles._replace(maps=turn @ tiles.maps))
        return Rectangle.between((center - half).min(axis=0), (center + half).max(axis=0), rotate)

    def tiles(self, tiling: Tiling, camera: Camera | None) -> Copies:
        """The tiles of the word that may meet the view, or all of them."""
        if tiling.depth is None:
            assert camera
            path = self._path_to_fill(self._word(tiling), camera)
        else:
            path = list(islice(self._word(tiling), tiling.depth))
        whole, vertex = self._blown_up(path)
        tiles = Copies(whole[None], np.array([vertex]))
        for _ in path:
            parents, edges = self.equations.edges_of(tiles.vertices)
            maps = affine.compose(tiles.maps[parents], self.equations.maps.affine[edges])
            tiles = Copies(maps, self.equations.source[edges])
            if camera:
                lens = affine.from_parts(camera.linear, -camera.linear @ camera.center)
                center, half = self._bounds(tiles._replace(maps=affine.compose(lens, maps)))
                is_seen = np.all(np.abs(center) <= half + camera.half, axis=1)
                tiles = Copies(maps[is_seen], tiles.vertices[is_seen])
            if len(tiles.vertices) > MAX_TILES:
                raise self._refusal(
                    f"has over {MAX_TILES:,} tiles in view; narrow the view, or lower depth"
                )
        return tiles

    def tiled(self, tiling: Tiling, camera: Camera, color: Color) -> Graph:
        tiles = self.tiles(tiling, camera)
        if not len(tiles.vertices):
            raise self._refusal("does not reach this view; use a word that has every map in it")
        areas = (
            np.abs(np.linalg.det(tiles.maps[..., :2]))
            * self.boxes.half.prod(axis=1)[tiles.vertices]
        )
        colors = told_apart(self.graph, tiles.maps, tiles.vertices, camera, palette_of(color))
        return self._with_copies(tiles, areas + 1e-300, colors)

    def _random_path(self) -> Iterator[int]:
        """By a generator of its own, since the tiling must not change with NumPy's."""
        vertex, state = self.graph.shown[0].vertex, 1
        while True:
            if not len(edges := np.flatnonzero(self.equations.source == vertex)):
                raise self._refusal(
                    "needs every set to be part of another; make the graph strongly connected"
                )
            state = state * 48271 % (2**31 - 1)
            yield (edge := int(edges[(state >> 8) % len(edges)]))
            vertex = self.equations.target[edge]

    def _path_to_fill(self, edges: Iterator[int], camera: Camera) -> list[int]:
        view = np.hypot(*camera.half) / affine.singular_values(camera.linear)[-1]
        reach = (view + np.abs(camera.center - self.boxes.center).max()) / self.boxes.half.max()
        path, linear = [], np.eye(2)
        for edge in islice(edges, MAX_LEVELS):
            linear = linear @ self.inverses[edge, :, :2]
            most, least = affine.singular_values(linear)
            if least > _HEADROOM * reach or most > LARGEST:
                break
            path.append(edge)
        return path
