"""What is drawn of a system's sets: opacities and a final map are just more set equations."""

from dataclasses import replace

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Boxes, Equations, Graph, ShownSet
from ifsrender.maps.families.affine import identities
from ifsrender.maps.maps import joined
from ifsrender.scene.maps import IfsMap
from ifsrender.systems.definition import Definition, geometry_of, overlaid


def visible_part(definition: Definition, equations: Equations) -> tuple[Equations, list[ShownSet]]:
    """The equations with any further sets, and those to show."""
    shown, opacity = definition.shown, opacities(definition)
    if definition.transitions or opacity is not None:
        own = definition.own_edges
        target = equations.target[own]
        drawn = equations.share[own] * (1 if opacity is None else opacity)
        if not np.bincount(target, drawn).all():
            message = "every map that the walk keeps to has opacity 0; raise one"
            raise SceneError(Problem(("system", "maps"), message))
        drawn /= np.bincount(target, drawn)[target]
        if definition.transitions:  # drawing each map's set directly spares a step
            shown = [
                each._replace(vertex=int(equations.source[edge]), mass=each.mass * drawn[edge])
                for each in shown
                for edge in np.flatnonzero((target == each.vertex) & (drawn > 0))
            ]
        else:
            shown = [each._replace(vertex=each.vertex + equations.vertex_count) for each in shown]
            seen = Equations(target, equations.source, drawn, equations.written, equations.maps)
            equations = equations.extended(seen)
    if definition.final:
        first = equations.vertex_count
        equations = equations.extended(final_images(definition, [each.vertex for each in shown]))
        shown = [each._replace(vertex=first + number) for number, each in enumerate(shown)]
    return equations, shown


def with_unions(graph: Graph) -> Graph:
    """With one shown set for each label. Under transitions, it is drawn as several."""
    labels, target = np.unique([each.label for each in graph.shown], return_inverse=True)
    if len(labels) == len(graph.shown) or not (graph.boxes and graph.equations.maps.is_affine):
        return graph
    equations, source = graph.equations, np.array([each.vertex for each in graph.shown])
    same = identities(len(source), equations.maps.dimension)
    unions = Equations(target, source, 1 / np.bincount(target)[target], np.zeros_like(source), same)
    firsts, (center, half) = np.searchsorted(target, labels), graph.boxes
    low = np.minimum.reduceat((center - half)[source], firsts)
    high = np.maximum.reduceat((center + half)[source], firsts)
    return replace(
        graph,
        equations=equations.extended(unions),
        shown=overlaid(range(equations.vertex_count, equations.vertex_count + len(labels))),
        boxes=Boxes(np.vstack([center, (low + high) / 2]), np.vstack([half, (high - low) / 2])),
    )


def opacities(definition: Definition) -> Floats | None:
    """Of the written maps, if any has one."""
    maps = [each.map for each in definition.written]
    given = np.array([map_.opacity if isinstance(map_, IfsMap) else None for map_ in maps], float)
    return None if np.isnan(given).all() else np.nan_to_num(given, nan=1.0)


def final_images(definition: Definition, sources: list[int]) -> Equations:
    """A set for each source. The final map is numbered after all others, and then going without."""
    assert definition.final
    dimension, opacity = definition.equations.maps.dimension, definition.final.opacity
    final = geometry_of({("system", "final"): definition.final}, dimension)
    shares = np.array([1.0, 0.0] if opacity is None else [opacity, 1 - opacity])
    ways = np.flatnonzero(shares)
    target, way = np.repeat(np.arange(len(sources)), len(ways)), np.tile(ways, len(sources))
    maps = joined([final, identities(1, dimension)])[way]
    written = len(definition.written) + way
    return Equations(target, np.array(sources)[target], shares[way], written, maps)
