"""The tiles that cover a view: a copy of the tile, blown up by a word and cut into pieces."""

import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.constructions.continuation import Copies, Paths
from ifsrender.documents.limits import MAX_TILES
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Equations
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.scene.constructions import Tiling
from ifsrender.scene.model import Color, Scene
from ifsrender.subjects.subject import Work
from ifsrender.systems.colors import palette_of
from ifsrender.systems.components import components
from ifsrender.systems.weights import walk_of_weights

TILES_ACROSS = 7  # in the default view
MARGIN = 2  # an edge that only grazes the view leaves a clear gap in one this much wider
HEADROOM = 1e4  # the blown-up set is this many times the view's size, so its edge is seldom in it


class Laid(NamedTuple):
    """The tiles that may meet a view."""

    tiles: Copies  # a curved tile's map is its family's matrix (3, 4)
    colors: Floats
    work: Callable[[Scene, Floats], Work]  # draws them evenly, given a colour for each
    caution: Problem | None = None  # if they are not all of the tiling that is in view


def uncovered(reason: str) -> Problem:
    """The warning that the default tiling leaves gaps in the view."""
    message = f"cannot cover this view, as {reason}; give a word or a depth to accept the gaps"
    return Problem(("tiling",), message)


class Tiles(Paths, ABC):
    """Lays tiles: it blows a set up along a path, and cuts that into pieces of the same depth.

    This class chooses the path. `AffineTiles` and `CurvedTiles` have the geometry.
    """

    section = "tiling"
    what_works = "a plain IFS or digraph of affine, projective or Möbius maps"
    other_words = 24  # random ones that are tried, if the usual one leaves a gap

    @abstractmethod
    def extent(self, tiling: Tiling, rotate: float) -> Rectangle:
        """In the plane: the whole patch, if its depth is given; or some tiles about the first."""

    @abstractmethod
    def _laid(self, path: list[int], camera: Camera, palette: Floats) -> Laid | None:
        """A path's tiles that may meet the view, with their colours; None if there are none."""

    @abstractmethod
    def _covers(self, path: list[int], camera: Camera, margin: float = MARGIN) -> bool:
        """Whether the set, blown up along the path, covers a view `margin` times as wide."""

    @abstractmethod
    def _path_to_fill(self, edges: Iterator[int], camera: Camera) -> list[int]:
        """The first of these edges, up to where the blown-up set dwarfs the view."""

    @abstractmethod
    def _even(self) -> Equations:
        """The set equations, with shares by area."""

    @abstractmethod
    def _may_have_area(self) -> bool:
        """False if no word can cover any view."""

    def _word(self, tiling: Tiling) -> Iterator[int]:
        return self._path(tiling.word) if tiling.word else self._random_path()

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

        # Cut the tiles, and colour them.
        if not (laid := self._laid(path, camera, palette_of(color))):
            advice = (
                "use a word that has every map in it" if tiling.word else "move the view nearer"
            )
            raise self._refusal(f"does not reach this view; {advice}")
        return laid._replace(caution=caution or laid.caution)

    def _default_path(self, camera: Camera) -> tuple[list[int], Problem | None]:
        """A path that covers the view; or else the usual one, with a warning.

        The usual word may keep to the tile's edge for long. Others are then tried.
        """
        usual = self._path_to_fill(self._random_path(), camera)
        if self._covers(usual, camera):
            return usual, None
        if has_area := self._may_have_area():
            for other in self._other_paths(camera):
                if self._covers(other, camera):
                    return other, None
        if self._covers(usual, camera, margin=1):
            return usual, None
        reason = "no word that was tried fills it" if has_area else "the tiles have no area"
        return usual, uncovered(reason)

    def _other_paths(self, camera: Camera) -> Iterator[list[int]]:
        """More paths to try, by chance."""
        if len(components(self.equations)) == 1:
            for seed in range(self.other_words):
                yield self._path_to_fill(self._path_by_area(seed), camera)

    def _path_by_area(self, seed: int) -> Iterator[int]:
        """The address of a point taken evenly from the tile, which is seldom near its edge."""
        chances = walk_of_weights(self._even())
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

    def _too_many(self) -> SceneError:
        advice = "narrow the view, or lower depth"
        return self._refusal(f"has over {MAX_TILES:,} tiles in view; {advice}")
