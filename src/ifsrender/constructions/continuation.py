"""`continuation`: the attractor, taken outwards by inverse maps. Tilings are built on this.

See Barnsley and Vince, "Developments in fractal geometry", sections 10 and 11. Either is one more
set equation, with an edge for each copy, so the engine draws it like any set.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import cycle, islice, pairwise, product
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.documents.limits import MAX_CONTINUATIONS
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Boxes, Coloring, Equations, Graph, Graphs, ShownSet
from ifsrender.maps import affine
from ifsrender.maps.families.affine import identities, of_affine
from ifsrender.maps.maps import joined
from ifsrender.scene.constructions import Continuation
from ifsrender.scene.model import Color, Scene
from ifsrender.srgb import looked_up
from ifsrender.subjects.attractor import Attractor
from ifsrender.systems.colors import palette_of, pulls, spread
from ifsrender.systems.compiler import Compiled, colored
from ifsrender.systems.definition import Definition, inverses

LARGEST = 1e9  # times the tile's size; beyond, rounding would open gaps
_USUAL_CONTINUATION = 4  # the default depth, where no word is given


class Copies(NamedTuple):
    """Affine copies of a graph's sets: the map of each, and the set that it copies."""

    maps: Floats  # (count, dimension, dimension + 1)
    vertices: Ints


class Paths:
    """The paths through a plain IFS or digraph, along which its sets can be blown up.

    A path is a list of edges, counted from 0, whose inverses are composed with the first outermost.
    `section` is the scene's key that errors name. Any other kind of system is refused.
    """

    section = "continuation"
    what_works = "a plain IFS or digraph of the plane"  # the advice of a refusal

    def __init__(self, definition: Definition, graph: Graph) -> None:
        self.definition, self.graph = definition, graph
        self.equations = graph.equations
        has_all_edges = len(definition.written) == len(self.equations.share)
        obstacles = {
            "a superIFS": definition.variability,
            "transitions or forbid": definition.transitions,
            "a condensation set": definition.condensed,
            "a final map": definition.finals,
            "opacities, weights of 0 or unused sets": not has_all_edges,
        }
        self._refuse_any(obstacles)

    def paths(self, continuation: Continuation) -> list[list[int]]:
        """The given word to its depth, or else all the paths of that depth."""
        depth, edges = continuation.depth, len(self.equations.share)
        if depth is None:
            depth = len(continuation.word) if continuation.word else _USUAL_CONTINUATION
        if continuation.word:
            return [list(islice(self._path(continuation.word), depth))]
        if (count := edges**depth) > MAX_CONTINUATIONS:
            told = f"{count:,}" if count < 1e18 else "over 1e18"
            raise self._refusal(
                f"makes {told} words; keep to {MAX_CONTINUATIONS:,}, or give a word", "depth"
            )
        every = product(range(edges), repeat=depth)
        return [list(path) for path in every if all(map(self._can_follow, path, path[1:]))]

    def _path(self, word: list[int]) -> Iterator[int]:
        """The word's edges for ever, counted from 0. It is refused if they make no path."""
        try:
            edges = self.definition.numbered(word)
        except ValueError as error:
            raise self._refusal(str(error), "word") from None
        for before, after in pairwise([*range(len(word)), 0]):
            if not self._can_follow(edges[before], edges[after]):
                reason = f"map {word[after]} is not `of` the set that map {word[before]} is in"
                raise self._refusal(f"is no path, as {reason}; change one of them", "word")
        return cycle(edges)

    def _can_follow(self, before: int, after: int) -> bool:
        """Whether edge `after` copies the set that edge `before` is in."""
        return bool(self.equations.source[after] == self.equations.target[before])

    def _end_of(self, path: list[int]) -> int:
        """The set that the path blows up."""
        return int(self.equations.target[path[-1]]) if path else self.graph.shown[0].vertex

    def _refuse_any(self, obstacles: Mapping[str, object]) -> None:
        """Refuse the system for the first of these that it has."""
        for obstacle, is_present in obstacles.items():
            if is_present:
                raise self._refusal(f"cannot be made with {obstacle}; use {self.what_works}")

    def _too_deep(self) -> SceneError:
        return self._refusal("is past the precision of 64-bit numbers; lower it", "depth")

    def _refusal(self, message: str, *key: str) -> SceneError:
        return SceneError(Problem((self.section, *key), message))


class BlowUps(Paths):
    """An affine system, whose sets can be blown up by the inverses of its maps."""

    def __init__(self, definition: Definition, graph: Graph) -> None:
        super().__init__(definition, graph)
        obstacles = {
            graph.projection.words: not graph.projection.is_affine,
            "maps that are not proven to contract": not graph.boxes,
        }
        self._refuse_any(obstacles)
        assert graph.boxes
        self.boxes = graph.boxes
        self.inverses = inverses(
            definition.written, self.equations.maps, f"remove {self.section}"
        ).affine

    def continued(self, continuation: Continuation, color: Color) -> Graph:
        """The graph of the set blown up along the given word, or else along all of that depth."""
        self._refuse_any({"3-D maps": self.equations.maps.dimension == 3})
        paths = self.paths(continuation)
        maps, vertices = zip(*map(self._blown_up, paths), strict=True)
        colors = looked_up(spread(len(paths)), palette_of(color)) if len(paths) > 1 else None
        return self._with_copies(
            Copies(np.array(maps), np.array(vertices)), np.ones(len(paths)), colors
        )

    def _blown_up(self, path: list[int]) -> tuple[Floats, int]:
        """The path's inverses composed into one affine map, and the set that it blows up."""
        dimension = self.equations.maps.dimension
        whole = np.eye(dimension, dimension + 1)
        for edge in path:
            whole = affine.compose(whole, self.inverses[edge])
            if affine.norm(whole) > 1e3 * LARGEST:
                raise self._too_deep()
        return whole, self._end_of(path)

    def _bounds(self, copies: Copies) -> Boxes:
        """A box about each copy."""
        center, half = (each[copies.vertices] for each in self.boxes)
        return Boxes(
            affine.apply(copies.maps, center),
            np.einsum("nij,nj->ni", np.abs(copies.maps[..., :-1]), half),
        )

    def _with_copies(self, copies: Copies, weights: Floats, colors: Floats | None) -> Graph:
        """The graph of the copies' union. Without colours of their own, they keep the set's."""
        count = len(weights)
        coloring = self.graph.coloring
        assert coloring

        # Add one set, with an edge for each copy.
        targets = np.zeros(count, np.int64)
        unwritten = np.full(count, len(self.inverses))
        union = Equations(
            targets, copies.vertices, weights / weights.sum(), unwritten, of_affine(copies.maps)
        )

        # Give those edges their colours.
        if colors is None:
            color_transforms = joined(
                [coloring.color_transforms, identities(count, coloring.color_transforms.dimension)]
            )
            coloring = replace(
                coloring, color_transforms=color_transforms, of_shown=coloring.of_shown[:1]
            )
        else:
            colors = np.vstack([np.zeros((len(self.inverses), 3)), colors])
            coloring = Coloring(pulls(np.zeros(len(colors)), colors), np.eye(3, 4)[None])

        # Box the new set, and show it alone.
        center, half = self._bounds(copies)
        low, high = (center - half).min(axis=0), (center + half).max(axis=0)
        return replace(
            self.graph,
            equations=self.equations.extended(union),
            shown=[ShownSet(self.equations.vertex_count)],
            coloring=coloring,
            boxes=Boxes(
                np.vstack([self.boxes.center, (low + high) / 2]),
                np.vstack([self.boxes.half, (high - low) / 2]),
            ),
            warm_up=self.graph.warm_up + 2,
            has_tight_boxes=False,
        )


class ContinuedAttractor(Attractor):
    """The attractor's fractal continuations, drawn as one more set of its graph."""

    def graphs_of(self, scene: Scene, compiled: Compiled) -> Graphs:
        assert scene.continuation
        blow_ups = BlowUps(compiled.definition, colored(scene, compiled).plain)
        return Graphs(blow_ups.continued(scene.continuation, scene.color))
