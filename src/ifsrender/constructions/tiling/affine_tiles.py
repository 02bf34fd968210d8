"""Tiles of affine systems, in the plane or in space."""

from collections.abc import Iterator
from functools import cached_property, partial
from itertools import cycle, islice, product

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.constructions.boundary import are_tiles
from ifsrender.constructions.continuation import LARGEST, BlowUps, Copies
from ifsrender.constructions.tiling.colors import told_apart, touching_in_space, touching_in_view
from ifsrender.constructions.tiling.tiles import HEADROOM, MARGIN, TILES_ACROSS, Laid, Tiles
from ifsrender.documents.limits import MAX_LEVELS, MAX_TILES
from ifsrender.engine.packed_graph import PackedGraphs
from ifsrender.engine.splitter import PIECE, Splitter, matrices
from ifsrender.engine.tree import tree_of
from ifsrender.graph import Equations, Graph, Graphs
from ifsrender.maps import affine
from ifsrender.maps.families.affine import of_affine
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.scene.constructions import Tiling
from ifsrender.scene.model import Color, Scene
from ifsrender.subjects.attractor import sampled
from ifsrender.subjects.subject import Work
from ifsrender.systems.colors import palette_of
from ifsrender.systems.neighbours import Neighbours, inner_piece, neighbours_of
from ifsrender.systems.weights import (
    evenly_weighted,
    has_dimension_above,
)

_GRID = 96  # cells along the longer side of the grid on which gaps are sought
_MOST_PIECES = 2**18
_NEARLY_TWO = 1.999  # ratios are often typed to a few places
_USUAL_PATCH = 64  # the most tiles in space, if no depth is given


# Whether a copy of a tile leaves a part of the view empty.


def _leaves_gap(split: Splitter, map_: Floats, vertex: int, camera: Camera, margin: float) -> bool:
    """Whether a copy of a set leaves a gap in the view, when that is widened `margin` times.

    A gap of a few hundredths of its width is found.
    """
    half = np.ceil(camera.half / camera.half.max() * _GRID / 2)
    linear = camera.linear * (half / camera.half / margin)[:, None]
    whole = _as_pieces(map_[None], np.array([vertex]), camera)
    room = np.empty(_MOST_PIECES, PIECE)
    for reach in (0.5, 2, 8, 32):  # long, thin pieces are too many to be made small
        pieces = split(whole, affine.from_parts(linear, half), reach, np.inf, room)
        if pieces is not None:
            return not _cells_met(pieces, half).all()
    return False


def _may_meet_view(split: Splitter, maps: Floats, vertices: Ints, camera: Camera) -> bool:
    """Whether any of these copies of the sets comes within a fraction of its width of the view."""
    pieces = _as_pieces(maps, vertices, camera)
    room = np.empty(_MOST_PIECES // 8, PIECE)
    viewport = affine.from_parts(camera.linear, camera.half)
    for reach in camera.half.max() * np.array([1, 1 / 8]):
        if (finer := split(pieces, viewport, reach, np.inf, room)) is None:
            break
        pieces = finer
    return len(pieces) > 0


def _as_pieces(maps: Floats, vertices: Ints, camera: Camera) -> Records:
    """Copies of the sets as `PIECE` records, measured from the view's centre."""
    pieces = np.zeros(len(vertices), PIECE)
    centered = affine.from_parts(maps[..., :2], maps[..., 2] - camera.center)
    matrices(pieces, "transform")[:] = of_affine(centered).matrix
    pieces["vertex"] = pieces["node"] = vertices
    return pieces


def _cells_met(pieces: Records, half: Floats) -> NDArray[np.bool_]:
    """Which cells (columns, rows) the pieces' boxes meet.

    Each box adds 1 from one corner on, and takes it away beyond the others.
    """
    middle = np.column_stack([pieces["x"], pieces["y"]]) + half
    reach = np.column_stack([pieces["reach_x"], pieces["reach_y"]])
    low, high = (
        np.clip(each, 0, 2 * half).astype(int) for each in (middle - reach, middle + reach + 1)
    )
    steps = np.zeros(2 * half.astype(int) + 1)
    for (across, one), (down, other) in product([(low, 1), (high, -1)], repeat=2):
        np.add.at(steps, (across[:, 0], down[:, 1]), one * other)
    return steps.cumsum(axis=0).cumsum(axis=1)[:-1, :-1] > 0


class AffineTiles(Tiles, BlowUps):
    """Tiles whose maps are affine, and whose sets have proven boxes."""

    def patch(self, tiling: Tiling, color: Color) -> Graph:
        """The graph of all the tiles in space, to the given depth or else to a few dozen tiles."""
        path = list(islice(self._word(tiling), tiling.depth or 0))
        if tiling.depth is None:
            path = list(islice(self._word(tiling), _USUAL_PATCH))
            counts = enumerate(self._tile_counts(path), 1)
            path = path[: max((n for n, count in counts if count <= _USUAL_PATCH), default=1)]
        if path and self._tile_counts(path)[-1] > MAX_TILES:
            raise self._refusal(f"makes over {MAX_TILES:,} tiles; lower it", "depth")
        tiles = self._cut(path, None)
        pairs = touching_in_space(self.graph, *tiles)
        colors = told_apart(self.graph, tiles.vertices, pairs, palette_of(color), is_crowded=True)
        return self._with_copies(tiles, self._sizes(tiles), colors)

    def _tile_counts(self, path: list[int]) -> list[float]:
        """How many tiles there are after each edge of the path, or else far too many."""
        pieces = np.ones(self.equations.vertex_count)
        counts = []
        for edge in path:
            pieces = np.bincount(self.equations.target, pieces[self.equations.source]).clip(0, 1e18)
            counts.append(pieces[self.equations.target[edge]])
        return counts

    def extent(self, tiling: Tiling, rotate: float) -> Rectangle:
        """The whole patch, if its depth is given; or else some tiles about the first."""
        if tiling.depth is None:
            base = self.equations.source[next(self._word(tiling))]
            x, y = self.boxes.center[base].tolist()
            side = 2 * TILES_ACROSS * self.boxes.half.max()
            return Rectangle((x, y), side, side, rotate)
        path = list(islice(self._word(tiling), tiling.depth))
        tiles = self._cut(path, None)
        rotation = affine.rotation(rotate)
        center, half = self._bounds(tiles._replace(maps=rotation @ tiles.maps))
        return Rectangle.between((center - half).min(axis=0), (center + half).max(axis=0), rotate)

    def _cut(self, path: list[int], camera: Camera | None) -> Copies:
        """A path's tiles that may meet the view. Without one, supertiles stand in for too many."""
        whole, vertex = self._blown_up(path)
        tiles = Copies(whole[None], np.array([vertex]))
        for _ in path:
            parents, edges = self.equations.edges_of(tiles.vertices)
            maps = affine.compose(tiles.maps[parents], self.equations.maps.affine[edges])
            finer = Copies(maps, self.equations.source[edges])
            if camera:
                raster_from_plane = affine.from_parts(camera.linear, -camera.linear @ camera.center)
                center, half = self._bounds(
                    finer._replace(maps=affine.compose(raster_from_plane, maps))
                )
                is_seen = np.all(np.abs(center) <= half + camera.half, axis=1)
                finer = Copies(maps[is_seen], finer.vertices[is_seen])
            if len(finer.vertices) > MAX_TILES:
                if not camera:
                    break
                raise self._too_many()
            tiles = finer
        return tiles

    def _laid(self, path: list[int], camera: Camera, palette: Floats) -> Laid | None:
        tiles = self._cut(path, camera)
        if not len(tiles.vertices):
            return None
        pairs = touching_in_view(self.graph, *tiles, camera)
        colors = told_apart(self.graph, tiles.vertices, pairs, palette)
        return Laid(tiles, colors, partial(self._work, tiles, camera))

    def _work(self, tiles: Copies, camera: Camera, scene: Scene, colors: Floats) -> Work:
        graph = self._with_copies(tiles, self._sizes(tiles), colors)
        return sampled(PackedGraphs(Graphs(graph)), scene, camera)

    def _sizes(self, tiles: Copies) -> Floats:
        """In proportion to the tiles' areas, or volumes."""
        boxes = self.boxes.half.prod(axis=1)[tiles.vertices]
        return np.abs(np.linalg.det(tiles.maps[..., :-1])) * boxes + 1e-300

    def _may_have_area(self) -> bool:
        return has_dimension_above(self.equations, _NEARLY_TWO)

    def _other_paths(self, camera: Camera) -> Iterator[list[int]]:
        """After the random ones, one that a search finds.

        Where a tile is nearly all boundary, only the search finds a way in.
        """
        yield from super()._other_paths(camera)
        vertex = self.graph.shown[0].vertex
        if self._neighbours and (word := inner_piece(self.equations, self._neighbours, vertex)):
            for headroom in (HEADROOM, np.inf):
                yield self._path_to_fill(cycle(word[::-1]), camera, headroom)

    def _covers(self, path: list[int], camera: Camera, margin: float = MARGIN) -> bool:
        """Whether the set, blown up along the path, covers the view.

        A tile's holes may be of any size. But each is in a neighbour, and those are few.
        """
        whole, vertex = self._blown_up(path)
        if found := self._neighbours:
            own = found.sets[:, 0] == vertex
            beside = affine.compose(whole, found.maps[own])
            if _may_meet_view(self._split, beside, found.sets[own, 1], camera):
                return False
        return not _leaves_gap(self._split, whole, vertex, camera, margin)

    @cached_property
    def _neighbours(self) -> Neighbours | None:
        """The neighbour graph, if the sets are tiles and all their neighbours are known."""
        if not has_dimension_above(self.equations, _NEARLY_TWO):
            return None
        found = neighbours_of(self.equations, self.boxes)
        return found if are_tiles(self.equations, found) else None

    @cached_property
    def _split(self) -> Splitter:
        return Splitter(
            tree_of(self.equations, boxes=self.boxes), self.equations.maps.closed_family
        )

    def _even(self) -> Equations:
        return evenly_weighted(self.equations)

    def _path_to_fill(
        self, edges: Iterator[int], camera: Camera, headroom: float = HEADROOM
    ) -> list[int]:
        """The first of these edges, up to where the blown-up set is `headroom` times the view."""
        view = np.hypot(*camera.half) / affine.singular_values(camera.linear)[-1]
        reach = (view + np.abs(camera.center - self.boxes.center).max()) / self.boxes.half.max()
        path = []
        linear = np.eye(2)
        for edge in islice(edges, MAX_LEVELS):
            linear = linear @ self.inverses[edge, :, :2]
            most, least = affine.singular_values(linear)
            if least > headroom * reach or most > LARGEST:
                break
            path.append(edge)
        return path
