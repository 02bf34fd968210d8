"""`continuation` of a system with curved maps.

See Barnsley and Vince, "Developments in fractal geometry", theorem 11.4. The continuation along a
word holds those along its beginnings. Curved inverses may squeeze these into a corner of the
measure, so each beginning is drawn as a copy of its own.

Möbius or projective maps compose, so their copies are one more set equation. Any others are drawn
as dots: points of the set, undone one map at a time.
"""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.constructions.continuation import ContinuedAttractor, Paths
from ifsrender.constructions.initiators import as_seen
from ifsrender.engine.survey import finite, points_all_about, points_of_sets
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Coloring, Equations, Graph, Graphs, ShownSet
from ifsrender.maps import affine
from ifsrender.maps.branches import Branch, BranchError
from ifsrender.maps.families.affine import identities
from ifsrender.maps.maps import Maps, joined
from ifsrender.projections.camera import Camera
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import warn
from ifsrender.shapes import Layer
from ifsrender.srgb import looked_up
from ifsrender.subjects.attractor import Attractor, orbit_among
from ifsrender.subjects.shapes import Shapes
from ifsrender.subjects.subject import Subject, Work
from ifsrender.systems.colors import palette_of, pulls, spread
from ifsrender.systems.compiler import Compiled, check_converges, colored, compile_system
from ifsrender.systems.curved_bounds import proven_regions
from ifsrender.systems.definition import inverses
from ifsrender.systems.lines import direction_of_line

Word = tuple[int, ...]  # a path of edges, whose inverses are composed with the first outermost

_DEEPEST = 32
_DOTS = 2**20  # in all the copies
_MOST_DOTS, _FEWEST_DOTS = 2**17, 2**10  # in one
_LONGEST_ADDRESS = 64
_DOT_WIDTH = 1 / 512  # of the picture
_WIDEST_GAP = 3  # dots' widths
_BAR_DOT_WIDTH = 2  # cells
_STRAIGHT = 1e-5  # of the dots' length


def continuation_of(scene: Scene) -> Subject:
    """The subject that suits the system's maps."""
    compiled = compile_system(scene)
    maps = compiled.definition.equations.maps
    if maps.is_affine:
        return ContinuedAttractor(scene, compiled)
    if maps.in_one_family():
        return ComposedContinuation(scene, compiled)
    return DottedContinuation(scene, compiled)


class _Copies(Paths):
    """The copies that make up a scene's continuations: one for each beginning of a word."""

    def __init__(self, scene: Scene, compiled: Compiled) -> None:
        assert scene.continuation
        super().__init__(compiled.definition, colored(scene, compiled).plain)
        maps = self.equations.maps
        self._refuse_any({"3-D maps": maps.dimension == 3, "variations": maps.needs_restarts})
        paths = self.paths(scene.continuation)
        if len(paths[0]) > _DEEPEST:
            message = f"is too deep for curved maps; use at most {_DEEPEST}"
            raise self._refusal(message, "depth" if scene.continuation.depth else "word")

        # A copy is a word and the set that it blows up. The set itself has the empty word.
        paths_of: dict[tuple[Word, int], list[int]] = defaultdict(list)
        for number, path in enumerate(paths):
            first = self.equations.source[path[0]] if path else self.graph.shown[0].vertex
            for length, vertex in enumerate([first, *self.equations.target[path]]):
                paths_of[tuple(path[:length]), int(vertex)].append(number)
        self.copies = sorted(paths_of, key=lambda copy: -len(copy[0]))  # the largest first

        # With several words, a copy has the colour of the middle one of those that share it.
        places = spread(len(paths))
        middles = np.array([places[paths_of[copy]].mean(axis=0) for copy in self.copies])
        self.colors = looked_up(middles, palette_of(scene.color)) if len(paths) > 1 else None


class ComposedContinuation(Attractor):
    """The continuations of Möbius or projective maps, drawn as one more set of their graph."""

    def graphs_of(self, scene: Scene, compiled: Compiled) -> Graphs:
        copies = _Copies(scene, compiled)
        graph, count = copies.graph, len(copies.copies)
        maps = graph.equations.maps.in_one_family()
        assert maps and graph.coloring
        family = maps.closed_family
        definition = compiled.definition
        inverses(definition.written, definition.equations.maps, "remove continuation")  # or refuses
        undone = family.inverted(maps.matrix)

        # Add one set, with an edge for each copy.
        wholes = family.identities(count)
        for whole, (word, _) in zip(wholes, copies.copies, strict=True):
            for edge in word:
                whole[:] = family.composed(whole, undone[edge])
        if not np.abs(wholes).max() < 1e60:
            message = "is past the precision of 64-bit numbers; lower it"
            raise SceneError(Problem(("continuation", "depth"), message))
        union = Equations(
            target=np.zeros(count, np.int64),
            source=np.array([vertex for _, vertex in copies.copies]),
            share=np.full(count, 1 / count),
            written=np.full(count, len(maps)),
            maps=Maps.of(family, wholes),
        )
        stretch = graph.typical_stretch
        graph = replace(
            graph,
            equations=replace(graph.equations, maps=maps).extended(union),
            shown=[ShownSet(graph.equations.vertex_count)],
            coloring=_with_colors(graph.coloring, len(maps), count, copies.colors),
            warm_up=graph.warm_up + 2,
            typical_stretch=None if stretch is None else np.append(stretch, np.ones(count)),
        )

        # A set that had boxes keeps them, unless a copy goes through infinity.
        proof = None
        if graph.boxes:
            points = points_of_sets(graph.equations, graph.warm_up, 2**14)
            proof = proven_regions(graph.equations, points)
        return Graphs(replace(graph, boxes=proof[1] if proof else None))


def _with_colors(coloring: Coloring, edges: int, count: int, colors: Floats | None) -> Coloring:
    """A colouring of so many edges, with `count` more. Without colours, these keep the set's."""
    if colors is None:
        own = coloring.color_transforms
        extended = joined([own, identities(count, own.dimension)])
        return replace(coloring, color_transforms=extended, of_shown=coloring.of_shown[:1])
    colors = np.vstack([np.zeros((edges, 3)), colors])
    return Coloring(pulls(np.zeros(len(colors)), colors), np.eye(3, 4)[None])


class DottedContinuation(Shapes):
    """The continuations of formulas, or of maps of several families, as dots."""

    def __init__(self, scene: Scene, compiled: Compiled) -> None:
        check_converges(compiled)
        self.compiled = compiled
        copies = _Copies(scene, compiled)
        self._graph = graph = copies.graph
        if scene.style_name in ("distribution", "graph"):
            message = "plots a measure, and this continuation is drawn as dots; use bar"
            raise SceneError(Problem(("style",), message))

        # Spread points over the sets. A word's copy is its first map undone on that of the rest.
        endings = {(word[n:], vertex) for word, vertex in copies.copies for n in range(len(word))}
        count = int(np.clip(_DOTS // (len(endings) + 1), _FEWEST_DOTS, _MOST_DOTS))
        sets, own_colors = _points_by_address(graph, count)
        points, self._lacking = _undone(compiled, graph.equations, sets, endings)

        self.orbit = orbit_among(scene.view, graph.projection, lambda: np.vstack(list(sets)).T)
        rotation = affine.orbit(*self.orbit or (0, 0))
        layers = []
        for number, (word, vertex) in enumerate(copies.copies):
            dots = as_seen(points[word, vertex][:, None], graph.projection, rotation)
            colors = (
                own_colors[vertex] if copies.colors is None else copies.colors[[number] * count]
            )
            layers.append(Layer("points", 0, dots, colors.astype(np.float32)))
        super().__init__(scene.view, layers, is_curved=True)

    @cached_property
    def line(self) -> float | None:
        """Maps that keep the set on a line need not keep its continuations there."""
        if (direction := direction_of_line(self._graph)) is None:
            return None
        dots = finite(np.vstack([each.points[:, 0] for each in self.layers]).T)
        along, across = np.ptp(affine.rotation(-direction) @ dots, axis=1)
        return direction if across <= _STRAIGHT * along else None

    def with_defaults(self, scene: Scene) -> Scene:
        for problem in self._lacking:
            warn(scene, problem)
        return super().with_defaults(scene)

    def work(self, scene: Scene, camera: Camera) -> Work:
        width = max(1.0, _DOT_WIDTH * max(scene.image.size))
        cells = [camera.to_cells(layer.points[:, 0]) for layer in self.layers]
        if any(_has_gaps(each, camera, width) for each in cells):
            message = "is drawn as dots, which are far apart in this view; widen the view"
            warn(scene, Problem(("continuation",), f"{message}, or use fewer words"))
        if scene.style_name == "bar":  # which draws out a thin line of cells
            width = _BAR_DOT_WIDTH / camera.supersample
        dots = [layer._replace(width=width) for layer in self.layers]
        return Shapes(scene.view, dots).work(scene, camera)


def _has_gaps(cells: Floats, camera: Camera, width: float) -> bool:
    """Whether most of a copy's dots in view, if it has many, are far from the next by address."""
    is_seen = ((cells[1:] >= 0) & (cells[1:] <= 2 * camera.half)).all(axis=1)
    gaps = np.hypot(*np.diff(cells, axis=0)[is_seen].T)
    return (
        bool(np.mean(gaps > _WIDEST_GAP * width * camera.supersample) > 0.5) if len(gaps) else False
    )


def _points_by_address(graph: Graph, count: int) -> tuple[Floats, Floats]:
    """Points of each set at even steps of its mass, (sets, count, 2), and their RGB colours."""
    equations, coloring = graph.equations, graph.coloring
    assert coloring
    sets = equations.vertex_count

    # Read each point's address from its place in the mass, until the piece holds it alone.
    vertices = np.repeat(np.arange(sets), count)
    places = np.tile((np.arange(count) + 0.5) / count, sets)
    ends, masses = np.cumsum(equations.share), np.ones(len(places))
    letters: list[Ints] = []
    while masses.max() * count > 0.25 and len(letters) < _LONGEST_ADDRESS:
        edges = np.searchsorted(ends, vertices + places, side="right")
        edges = edges.clip(equations.first_edge[vertices], equations.first_edge[vertices + 1] - 1)
        shares = equations.share[edges]
        places = ((vertices + places - ends[edges]) / shares + 1).clip(0, 1)
        vertices, masses = equations.source[edges], masses * shares
        letters.append(edges)

    # Take any point of the innermost set outwards along that address.
    pool = points_all_about(graph, 0)
    points = pool[vertices, :, np.arange(len(vertices)) % pool.shape[2]]
    colors = np.full((len(points), 3), 0.5)
    for edges in reversed(letters):
        points = equations.maps.apply(edges, points)
        colors = coloring.color_transforms.apply(edges, colors)
    colors = coloring.rgb(affine.apply(coloring.of_shown[0], colors).T.astype(np.float32)).T
    return points.reshape(sets, count, 2), colors.reshape(sets, count, 3).astype(float)


def _undone(
    compiled: Compiled, equations: Equations, sets: Floats, wanted: set[tuple[Word, int]]
) -> tuple[dict[tuple[Word, int], Floats], list[Problem]]:
    """The points of the `wanted` copies, and a warning for each map that cannot undo them all.

    Every ending of a wanted word must be wanted too.
    """
    points: dict[tuple[Word, int], Floats] = {((), vertex): own for vertex, own in enumerate(sets)}
    # All the copies of one length that begin with one map are undone together.
    batches = defaultdict(list)
    for word, vertex in sorted(wanted):
        batches[len(word), word[0]].append((word, vertex))

    branches: dict[int, Branch] = {}
    lacking: dict[int, Problem] = {}
    for (length, edge), batch in sorted(batches.items()):
        given = np.vstack([points[word[1:], vertex] for word, vertex in batch])
        map_, path = equations.maps[edge : edge + 1], compiled.definition.written[edge].path
        try:
            found = map_.inverse().apply(np.zeros(len(given), np.int64), given)
        except ValueError:
            try:
                if edge not in branches:
                    own = sets[equations.source[edge]]
                    branches[edge] = Branch(map_, own[np.isfinite(own).all(axis=1)])
                found = branches[edge].undo(given)
            except BranchError as error:
                remedy = f"keep continuation.depth below {length}" if length > 1 else "change it"
                advice = f"{remedy}, or give a word without it"
                raise SceneError(Problem(path, f"it {error}; {advice}")) from None
        is_lost = np.isfinite(given).all(axis=1) & ~np.isfinite(found).all(axis=1)
        if is_lost.mean() > 1e-3:
            message = (
                f"no inverse was found for {is_lost.mean():.1%} of the points at depth {length}, "
                "so the continuation stops short there"
            )
            lacking.setdefault(edge, Problem(path, message))
        points.update(zip(batch, np.split(found, len(batch)), strict=True))
    return points, list(lacking.values())
