"""What is drawn of a system's sets: opacities and a final map are just more set equations."""

import numpy as np

from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Equations, ShownSet
from ifsrender.scene.maps import IfsMap
from ifsrender.systems.definition import Definition, geometry_of


def visible_part(definition: Definition, equations: Equations) -> tuple[Equations, list[ShownSet]]:
    """The equations with any further sets, and those to show. A final map is written after all."""
    shown = definition.shown
    maps = [each.map for each in definition.written]
    opacity = np.array([map_.opacity if isinstance(map_, IfsMap) else None for map_ in maps], float)
    if definition.transitions or not np.isnan(opacity).all():
        own = definition.own_edges
        target = equations.target[own]
        drawn = equations.share[own] * np.nan_to_num(opacity, nan=1.0)
        if not np.bincount(target, drawn).all():
            message = "every map that the walk keeps to has opacity 0; raise one"
            raise SceneError(Problem(("system", "maps"), message))
        drawn /= np.bincount(target, drawn)[target]
        if definition.transitions:  # drawing each map's set directly spares the walker a step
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
        final = geometry_of({("system", "final"): definition.final}, equations.maps.dimension)
        count, first = len(shown), equations.vertex_count
        sources, written = np.array([each.vertex for each in shown]), np.full(count, len(maps))
        images = Equations(np.arange(count), sources, np.ones(count), written, final[[0] * count])
        equations = equations.extended(images)
        shown = [each._replace(vertex=first + number) for number, each in enumerate(shown)]
    return equations, shown
