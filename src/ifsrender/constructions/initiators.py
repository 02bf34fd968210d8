"""`draw`, the deterministic algorithm: initiators, carried along every address of a given length.

See McClure, "Directed-Graph Iterated Function Systems".
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints, Plane
from ifsrender.constructions.drawn_condensation import own_color, shapes_by_vertex, without_shapes
from ifsrender.constructions.random_steps import EMPTY, first_generation, next_generation
from ifsrender.documents.limits import MAX_DRAWN_POINTS
from ifsrender.engine.packed_graph import PackedGraph, PackedGraphs
from ifsrender.engine.splitter import matrices
from ifsrender.engine.survey import points_of_sets
from ifsrender.engine.tree import descend_each
from ifsrender.errors import Problem, SceneError, suggest
from ifsrender.maps import affine
from ifsrender.maps.maps import Maps
from ifsrender.projections.projection import Projection
from ifsrender.scene.constructions import Shape
from ifsrender.scene.model import Color, Scene
from ifsrender.scene.provenance import warn
from ifsrender.shapes import Layer
from ifsrender.subjects.attractor import memory_of, orbit_for
from ifsrender.subjects.shapes import Shapes
from ifsrender.systems.compiler import colored, compile_system
from ifsrender.systems.definition import Definition
from ifsrender.systems.extinction import death

_BENDS = 16  # a curved map bends each side of a shape in up to this many parts
_TILES = 8  # and cuts a picture into up to this many each way
# A walk along every edge of the unit cube.
_CUBE_TOUR = np.array(
    [[n & 1, n >> 1 & 1, n >> 2] for n in (0, 1, 3, 2, 0, 4, 5, 1, 5, 7, 3, 7, 6, 2, 6, 4)]
)


class _Level(NamedTuple):
    """The pieces of one depth, in the order of address."""

    steps: list[tuple[Ints, Ints]]  # for each level: a piece's parent, and the edge from it
    vertices: Ints


def _pieces_at(packed: PackedGraph, definition: Definition, depth: int, most: int) -> _Level:
    """All the shown sets' pieces of this depth. Raises `SceneError` if there are over `most`."""
    if definition.variability and definition.variability.branching:
        return _random_pieces_at(packed, depth, most)
    equations = packed.graph.equations
    shown = packed.shown_pieces()
    nodes = shown["node"].copy()
    vertices = shown["vertex"].copy()
    levels = depth + len(definition.finals)
    words = np.arange(len(vertices))  # a number for each piece's shown set and maps
    steps = []
    for level in range(levels):
        # Under transitions, a set's edges differ only in what comes after them.
        if definition.transitions and level == levels - 1:
            parents = np.arange(len(vertices))
            edges = equations.first_edge[vertices]
        elif equations.degree[vertices].sum() > most:
            raise _explosion(packed, definition, vertices, depth, levels - level, most)
        else:
            parents, edges = equations.edges_of(vertices)
        if definition.has_long_memory:  # a word has a piece for each state that may come before it
            keys = words[parents] * (equations.written.max() + 1) + equations.written[edges]
            _, firsts, words = np.unique(keys, return_index=True, return_inverse=True)
            if level == levels - 1:
                parents, edges = parents[firsts], edges[firsts]
        nodes = nodes[parents]
        vertices = vertices[parents]
        descend_each(packed.tree, edges, nodes, vertices)
        steps.append((parents, edges))
    return _Level(steps, vertices)


def _random_pieces_at(packed: PackedGraph, depth: int, most: int) -> _Level:
    """`_pieces_at`, for a superIFS in which not every edge makes a piece."""
    pieces = first_generation(packed)
    steps = []
    for level in range(depth):
        is_too_many = (
            packed.graph.equations.degree[pieces.vertices[pieces.vertices != EMPTY]].sum()
            > 8 * most
        )
        if not is_too_many:
            parents, edges, pieces = next_generation(packed, pieces)
            steps.append((parents, edges))
        if is_too_many or len(pieces.nodes) > most:
            advice = f"{most:,} fit with this initiator, so use depth {level} or less"
            raise SceneError(Problem(("draw", "depth"), f"makes too many pieces; {advice}"))
    return _Level(steps, pieces.vertices)


def _explosion(
    packed: PackedGraph, definition: Definition, vertices: Ints, depth: int, left: int, most: int
) -> SceneError:
    """The error for too many pieces, which counts them. `vertices` are `left` levels short."""
    equations = packed.graph.equations
    variability = packed.graph.variability
    counts = np.ones(equations.vertex_count, object)
    deepest = depth - left
    for _ in range(left - 1 if definition.transitions else left):
        counts = np.add.reduceat(counts[equations.source], equations.first_edge[:-1])
        if variability:
            millionths = np.rint(variability.chances * 1e6).astype(int).astype(object)
            counts[0] = int(millionths @ counts[1:]) // int(millionths.sum())
    count = str(np.bincount(vertices, minlength=len(counts)).astype(object) @ counts)
    told = f"{int(count):,}" if len(count) < 19 else f"{count[0]}.{count[1]}e{len(count) - 1}"
    is_estimate = variability and len(set(equations.degree[1:])) > 1
    about = "about " if is_estimate else "up to " if definition.has_long_memory else ""
    advice = f"{most:,} fit with this initiator, so use depth {deepest} or less"
    message = f"makes {about}{told} pieces; {advice}"
    return SceneError(Problem(("draw", "depth"), message))


def _layers_of(
    scene: Scene, packed: PackedGraph, definition: Definition, rotation: Floats
) -> list[Layer]:
    """The shapes of every piece in the view plane, with panels by depth and then by shown set."""
    draw = scene.draw
    assert draw
    layers = []
    condensed = shapes_by_vertex(scene, packed, definition)
    condensation = any(condensed)
    is_given = draw.initiator or not condensation
    initiators = _initiators(scene, packed, definition) if is_given else condensed
    size = max(sum(_size(shape) for shape in shapes) for shapes in initiators + condensed)
    for number, depth in enumerate(draw.depth):
        # The condensation set comes in again at each step.
        for steps in range(depth, -1, -1) if condensation else [depth]:
            level = _pieces_at(packed, definition, steps, MAX_DRAWN_POINTS // size)
            shapes = initiators if steps == depth else condensed
            is_by_set = bool(draw.initiators or not draw.initiator)
            is_by_set |= bool(definition.variability) and shapes is condensed
            layers += [
                each._replace(panel=number * packed.graph.panel_count + each.panel)
                for each in _copies(
                    packed, level, shapes, rotation, scene.color, is_by_set=is_by_set, size=size
                )
            ]
    return layers


def _copies(
    packed: PackedGraph,
    level: _Level,
    initiators: list[list[Shape]],
    rotation: Floats,
    color: Color,
    *,
    is_by_set: bool,
    size: int,
) -> Iterator[Layer]:
    """The layers of one level's pieces. `size` is the most points that an initiator has.

    With `is_by_set`, each piece takes its own vertex's shapes, and otherwise the first vertex's.
    """
    if not len(level.vertices):
        return
    graph = packed.graph
    shown, colors = _colors(packed, level)
    bends = 1
    if not graph.equations.maps.is_affine or not graph.projection.is_affine:
        bends = int(np.clip(MAX_DRAWN_POINTS // (4 * size * len(shown)), 1, _BENDS))
    panels = np.array([each.panel for each in graph.shown])

    # Pieces with the same panel and initiator share their layers.
    groups = panels[shown] * len(initiators)
    if is_by_set:
        groups += level.vertices
    for group in np.unique(groups)[::-1]:
        pieces = np.flatnonzero(groups == group)[::-1]  # the lowest address is painted last
        for shape in initiators[group % len(initiators)]:
            own = own_color(shape, color, packed.coloring)
            tints = colors[pieces] if own is None else _tints(packed, level, pieces, own)
            for points, facts in _parts(shape, bends, graph.equations.maps.dimension):
                carried = _carried(graph.equations.maps, level, pieces, points)
                seen = as_seen(carried, graph.projection, rotation)
                if bends > 2 and facts["kind"] in ("line", "polygon"):
                    _tear(seen)
                yield Layer(panel=int(group) // len(initiators), points=seen, colors=tints, **facts)


def _initiators(scene: Scene, packed: PackedGraph, definition: Definition) -> list[list[Shape]]:
    """Each vertex's shapes."""
    draw, equations = scene.draw, packed.graph.equations
    assert draw
    sets = [str(each.path[2]) for each in definition.written if each.path[1] == "sets"]
    for name in sorted((draw.initiators or {}).keys() - set(sets)):
        path, written = ("draw", "initiators", name), getattr(scene.system, "sets", {})
        if name not in written:
            advice = suggest(name, written, "only a digraph has sets, so use initiator")
            raise SceneError(Problem(path, f"is not a set; {advice}"))
        warn(scene, Problem(path, "is not drawn, as that set is empty; remove it"))
    usual = (
        [draw.initiator] * equations.vertex_count if draw.initiator else _usual(packed, bool(sets))
    )
    names = [sets[equations.written[edge]] if sets else "" for edge in equations.first_edge[:-1]]
    return [
        (draw.initiators or {}).get(name) or shapes
        for name, shapes in zip(names, usual, strict=True)
    ]


def _usual(packed: PackedGraph, is_digraph: bool) -> list[list[Shape]]:
    """Each vertex's default initiator: its box, or a point of it if curved maps could tear that."""
    graph = packed.graph
    if not graph.equations.maps.is_affine:
        points = np.nan_to_num(points_of_sets(graph.equations, graph.warm_up, 1, graph.projection))
        return [[Shape.model_construct(points=each.T.tolist())] for each in points]
    boxes = packed.tree.boxes
    shapes = []
    for vertex in range(len(boxes)):
        own = boxes[[vertex]] if is_digraph else boxes  # an IFS's vertices make up one set
        low, high = (own[:, :3] - own[:, 3:]).min(axis=0), (own[:, :3] + own[:, 3:]).max(axis=0)
        if not graph.boxes:
            low, high = np.zeros(3), np.ones(3)
        if graph.equations.maps.dimension == 3:
            shapes.append(Shape.model_construct(line=(low + (high - low) * _CUBE_TOUR).tolist()))
        elif (high - low)[:2].min() < 1e-3 * (high - low).max():
            shapes.append(Shape.model_construct(line=[low[:2].tolist(), high[:2].tolist()]))
        else:
            shapes.append(Shape.model_construct(polygon=_corners(*low[:2], *high[:2])))
    return [[shape] for shape in shapes]


def _corners(left: float, bottom: float, right: float, top: float) -> list[tuple[float, float]]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def _size(shape: Shape) -> int:
    """How many points a shape has. A picture has its four corners."""
    return len(shape.points or shape.line or shape.polygon or range(4))


def _parts(shape: Shape, bends: int, dimension: int) -> Iterator[tuple[Floats, dict[str, Any]]]:
    """The shape as lists of points (count, dimension), each with what its `Layer` says of it."""

    def padded(points: Any) -> Floats:
        return np.array([(*point, 0.0)[:dimension] for point in points])

    def bent(corners: Floats) -> Floats:
        along = np.arange((len(corners) - 1) * bends + 1) / bends
        known = np.arange(len(corners))
        return np.column_stack([np.interp(along, known, axis) for axis in corners.T])

    if shape.points:
        yield padded(shape.points), {"kind": "points"}
    elif shape.line:
        yield bent(padded(shape.line)), {"kind": "line"}
    elif shape.polygon:
        yield bent(padded([*shape.polygon, shape.polygon[0]]))[:-1], {"kind": "polygon"}
    elif shape.picture:
        low, high = np.reshape(shape.bounds or (0, 0, 1, 1), (2, 2))
        pixels = shape.picture.pixels()
        tiles = min(_TILES, int(np.sqrt(4 * bends)) if bends > 1 else 1)
        for row, column in np.ndindex(tiles, tiles):
            part = column / tiles, row / tiles, (column + 1) / tiles, (row + 1) / tiles
            corners = low + (high - low) * np.array(_corners(*part))
            yield padded(corners), {"kind": "picture", "picture": pixels, "part": part}


def _carried(maps: Maps, level: _Level, pieces: Ints, points: Floats) -> Floats:
    """The points under each piece's maps, shape (pieces, points, dimension)."""
    carried = np.tile(points, (len(pieces), 1))
    for key, (parents, edges) in enumerate(reversed(level.steps)):
        carried = maps.apply(np.repeat(edges[pieces], len(points)), carried, key)
        pieces = parents[pieces]
    return carried.reshape(len(pieces), len(points), -1)


def _colors(packed: PackedGraph, level: _Level) -> tuple[Ints, Plane]:
    """Each piece's shown set, and its colour: the middle colour, carried along its address."""
    shown = pieces = np.arange(len(level.vertices))
    for parents, _ in reversed(level.steps):
        shown = parents[shown]
    colors = _carried(packed.coloring.color_transforms, level, pieces, np.full((1, 3), 0.5))[:, 0]
    transformed = affine.apply(matrices(packed.shown_pieces(), "color_transform")[shown], colors)
    return shown, packed.coloring.rgb(transformed.T.astype(np.float32)).T


def _tints(packed: PackedGraph, level: _Level, pieces: Ints, own: Floats) -> Plane:
    """The colours of these pieces' copies of a shape that has its `own`."""
    colors = _carried(packed.coloring.color_transforms, level, pieces, own[None])[:, 0]
    return packed.coloring.rgb(colors.T.astype(np.float32)).T


def _tear(curves: Floats) -> None:
    """Hide a step that leaps, as over a branch cut or through infinity."""
    steps = np.diff(curves, axis=1)
    lengths = np.linalg.norm(steps, axis=2)
    around = np.pad(lengths, ((0, 0), (1, 1)))
    longest_beside = np.maximum(around[:, :-2], around[:, 2:])
    turns_back = np.pad(np.vecdot(steps[:, :-1], steps[:, 1:]) < 0, ((0, 0), (1, 1)))
    is_reversed = turns_back[:, :-1] & turns_back[:, 1:]
    curves[:, 1:][lengths > np.where(is_reversed, 1, 4) * longest_beside] = np.nan


def as_seen(points: Floats, projection: Projection, rotation: Floats) -> Floats:
    """Shapes' points (copies, points, dimension) in the view plane; NaN where they are too far."""
    with np.errstate(all="ignore"):
        is_finite = np.abs(points).max(axis=2, keepdims=True) < 1e100
        return projection.seen(np.where(is_finite, points, np.nan), rotation)


def _check_lasts(scene: Scene, definition: Definition, layers: list[Layer], screens: int) -> None:
    """Tell of the steps at which a random construction has nothing, and refuse if all are such."""
    assert scene.draw
    assert definition.variability
    drawn = {each.panel // screens for each in layers}
    if blank := [depth for number, depth in enumerate(scene.draw.depth) if number not in drawn]:
        advice = death(definition).message if definition.variability.is_dead else "go deeper"
        problem = Problem(("draw", "depth"), f"has no pieces at depth {min(blank)}: {advice}")
        if not layers:
            raise SceneError(problem)
        warn(scene, problem)


class InitiatorCopies(Shapes):
    """Every piece of each depth, as a copy of an initiator. A finite depth needs no attractor."""

    def __init__(self, scene: Scene) -> None:
        assert scene.draw
        self.compiled = compile_system(without_shapes(scene))
        all_packed = PackedGraphs(colored(scene, self.compiled))
        packed = all_packed.plain
        self.orbit = orbit_for(scene.view, all_packed)
        self.panel_count = packed.graph.panel_count * len(scene.draw.depth)
        rotation = affine.orbit(*self.orbit or (0, 0))
        definition = self.compiled.definition
        layers = _layers_of(scene, packed, definition, rotation)
        if definition.variability and definition.variability.branching:
            _check_lasts(scene, definition, layers, packed.graph.panel_count)
        graph = packed.graph
        is_curved = not (graph.equations.maps.is_affine and graph.projection.is_affine)
        super().__init__(scene.view, layers, is_curved)
        self.memory += memory_of(packed.graph)
