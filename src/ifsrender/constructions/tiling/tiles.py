"""The tiles that cover a view: a copy of the tile, blown up by a word and cut into pieces."""

import math
import random
from collections.abc import Iterator
from functools import cached_property
from itertools import cycle, islice, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.constructions.boundary import are_tiles
from ifsrender.constructions.continuation import LARGEST, BlowUps, Copies
from ifsrender.constructions.tiling.colors import told_apart
from ifsrender.documents.limits import MAX_LEVELS, MAX_TILES
from ifsrender.engine.splitter import PIECE, Splitter, matrices
from ifsrender.engine.tree import tree_of
from ifsrender.errors import Problem
from ifsrender.film.film import Film, pixel_sums
from ifsrender.graph import Graph
from ifsrender.maps import affine
from ifsrender.maps.families.affine import of_affine
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.scene.constructions import Tiling
from ifsrender.scene.model import Color
from ifsrender.systems.colors import palette_of
from ifsrender.systems.components import components
from ifsrender.systems.definition import Definition
from ifsrender.systems.neighbours import Neighbours, inner_piece, neighbours_of
from ifsrender.systems.weights import (
    evenly_weighted,
    has_dimension_above,
    walk_of_weights,
)

_GRID = 96  # cells along the longer side of the grid on which gaps are sought
_MOST_PIECES = 2**18
_SURE_HITS = 200  # samples that a block of cells must expect, for its darkness to tell

_TILES_ACROSS = 7  # in the default view
_MARGIN = 2  # an edge that only grazes the view leaves a clear gap in one this much wider
_OTHER_WORDS = 24  # random words that are tried, if the usual one leaves a gap
_NEARLY_TWO = 1.999  # ratios are often typed to a few places
_HEADROOM = 1e4  # the blown-up set is this many times the view's size, so its edge is seldom in it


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


def has_dark_cells(film: Film) -> bool:
    """Whether the film has an empty block of cells, too large to have been missed by chance."""
    side = math.ceil(math.sqrt(_SURE_HITS * film.density.size / film.samples))
    rows, columns = (count - count % side for count in film.density.shape)
    return not pixel_sums(film.density[:rows, :columns], side).all()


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


# Choosing the word, and laying the tiles.


class Laid(NamedTuple):
    """The tiles that may meet a view."""

    tiles: Copies
    areas: Floats
    colors: Floats
    caution: Problem | None  # if the default tiling cannot cover the view


def uncovered(reason: str) -> Problem:
    """The warning that the default tiling leaves gaps in the view."""
    message = f"cannot cover this view, as {reason}; give a word or a depth to accept the gaps"
    return Problem(("tiling",), message)


class Tiles(BlowUps):
    """Lays tiles: it blows a set up along a path, and cuts that into pieces of the same depth."""

    def __init__(self, definition: Definition, graph: Graph) -> None:
        super().__init__(definition, graph, "tiling")

    def _word(self, tiling: Tiling) -> Iterator[int]:
        return self._path(tiling.word) if tiling.word else self._random_path()

    def extent(self, tiling: Tiling, rotate: float) -> Rectangle:
        """The whole patch, if its depth is given; or else some tiles about the first."""
        if tiling.depth is None:
            base = self.equations.source[next(self._word(tiling))]
            x, y = self.boxes.center[base].tolist()
            side = 2 * _TILES_ACROSS * self.boxes.half.max()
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
                advice = "narrow the view, or lower depth"
                raise self._refusal(f"has over {MAX_TILES:,} tiles in view; {advice}")
            tiles = finer
        return tiles

    def tiled(self, tiling: Tiling, camera: Camera, color: Color) -> Laid:
        """The view's tiles and their colours. A word or a depth that is not given is chosen."""
        # Choose the path.
        path = list(islice(self._word(tiling), tiling.depth or 0))
        caution = None
        if tiling.depth is None and tiling.word:
            path = self._path_to_fill(self._word(tiling), camera)
        elif tiling.depth is None:
            path, caution = self._default_path(camera)
        elif not tiling.word and not self._covers(path, camera):
            # The word is the one for this view, unless the patch is seen to end in any case.
            own = self._default_path(camera)[0][: tiling.depth]
            path = own if self._covers(own, camera, margin=1) else path

        # Cut the tiles, and weigh and colour them.
        tiles = self._cut(path, camera)
        if not len(tiles.vertices):
            advice = (
                "use a word that has every map in it" if tiling.word else "move the view nearer"
            )
            raise self._refusal(f"does not reach this view; {advice}")
        areas = (
            np.abs(np.linalg.det(tiles.maps[..., :2]))
            * self.boxes.half.prod(axis=1)[tiles.vertices]
        )
        colors = told_apart(self.graph, tiles.maps, tiles.vertices, camera, palette_of(color))
        return Laid(tiles, areas + 1e-300, colors, caution)

    def graph_of(self, laid: Laid) -> Graph:
        """The graph that draws these tiles, each with mass by its area."""
        return self._with_copies(laid.tiles, laid.areas, laid.colors)

    def _default_path(self, camera: Camera) -> tuple[list[int], Problem | None]:
        """A path that covers the view; or else the usual one, with a warning.

        The usual word may keep to the tile's edge for long. Others are then tried.
        """
        usual = self._path_to_fill(self._random_path(), camera)
        if self._covers(usual, camera):
            return usual, None
        if has_area := has_dimension_above(self.equations, _NEARLY_TWO):
            for other in self._other_paths(camera):
                if self._covers(other, camera):
                    return other, None
        if self._covers(usual, camera, margin=1):
            return usual, None
        reason = "no word that was tried fills it" if has_area else "the tiles have no area"
        return usual, uncovered(reason)

    def _other_paths(self, camera: Camera) -> Iterator[list[int]]:
        """More paths to try: random ones, and then one that a search finds.

        Where a tile is nearly all boundary, only the search finds a way in.
        """
        if len(components(self.equations)) == 1:
            for seed in range(_OTHER_WORDS):
                yield self._path_to_fill(self._path_by_area(seed), camera)
        vertex = self.graph.shown[0].vertex
        if self._neighbours and (word := inner_piece(self.equations, self._neighbours, vertex)):
            for headroom in (_HEADROOM, np.inf):
                yield self._path_to_fill(cycle(word[::-1]), camera, headroom)

    def _covers(self, path: list[int], camera: Camera, margin: float = _MARGIN) -> bool:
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

    def _path_by_area(self, seed: int) -> Iterator[int]:
        """The address of a point taken evenly from the tile, which is seldom near its edge."""
        chances = walk_of_weights(evenly_weighted(self.equations))
        vertex = self.graph.shown[0].vertex
        generator = random.Random(seed)
        while True:
            edges = np.flatnonzero(self.equations.source == vertex)
            above = np.cumsum(chances[edges])
            edge = int(edges[np.searchsorted(above, generator.random() * above[-1])])
            yield edge
            vertex = self.equations.target[edge]

    def _random_path(self) -> Iterator[int]:
        """The usual word, by a generator of its own, as it must not change with NumPy's."""
        vertex = self.graph.shown[0].vertex
        state = 1
        while True:
            if not len(edges := np.flatnonzero(self.equations.source == vertex)):
                raise self._refusal(
                    "needs every set to be part of another; make the graph strongly connected"
                )
            state = state * 48271 % (2**31 - 1)
            edge = int(edges[(state >> 8) % len(edges)])
            yield edge
            vertex = self.equations.target[edge]

    def _path_to_fill(
        self, edges: Iterator[int], camera: Camera, headroom: float = _HEADROOM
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
