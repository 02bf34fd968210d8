"""Refusing a system that has no attractor."""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Graph
from ifsrender.maps import affine
from ifsrender.orbits.survey import typical_stretch
from ifsrender.systems.compiling import Compiled
from ifsrender.systems.structure import component_numbers

_MOST_MAPS_NAMED = 10


def check_converges(compiled: Compiled) -> None:
    """Or else name the maps that stretch most, on the cycles where orbits do not settle."""
    if not compiled.is_lost.any():
        return
    definition, equations = compiled.definition, compiled.graph.equations
    component = component_numbers(equations)
    on_cycle = component[equations.target] == component[equations.source]
    suspects = on_cycle & compiled.is_lost[equations.source]
    if not suspects.any():
        suspects = compiled.is_lost[equations.target]
    maps = [(each.path, each.map.name) for each in definition.written] + 2 * [
        (("system", "final"), None)
    ]
    stretch = np.zeros(len(maps))
    stretch[equations.written[suspects]] = np.nan_to_num(_stretches(compiled.graph), nan=-1)[
        suspects
    ]

    guilty = np.flatnonzero(
        stretch < 0 if stretch.min() < 0 else stretch >= min(0.999, stretch.max())
    )
    guilty = guilty[np.argsort(-stretch[guilty], kind="stable")[:_MOST_MAPS_NAMED]]
    verdict = "contracts too slowly to draw" if compiled.graph.boxes else "diverges"
    if not compiled.graph.boxes and equations.maps.is_affine and stretch.max() < 1 + 1e-9:
        verdict = "diverges or never settles"
    remedy = "make it shrink more" + ", or give more weight to maps that shrink" * (
        len(definition.written) > 1
    )
    problems = []
    for number in np.sort(guilty):
        path, name = maps[number]
        subject = repr(name) if name else "this map"
        if number < len(definition.written) and definition.written[number].is_inverted:
            message = (
                f"the inverse of {subject} expands, so the repeller is at infinity; "
                "remove inverse, or use view.projection: sphere"
            )
        elif stretch[number] < 0:
            message = f"{subject} has no value where orbits go; keep roots and logarithms in range"
        elif equations.maps.is_affine:
            reason = f"{subject} scales lengths by up to {stretch[number]:.9g}"
            message = f"the system {verdict}, as {reason}; {remedy}"
        else:
            message = f"the system diverges, as orbits run off under {subject}; {remedy}"
        problems.append(Problem(path, message))
    raise SceneError(*problems)


def _stretches(graph: Graph) -> Floats:
    """How far each map stretches lengths; for a curved one, where orbits go astray."""
    equations = graph.equations
    if equations.maps.is_affine:
        return affine.norm(equations.maps.affine)
    shape = equations.vertex_count, equations.maps.dimension, 64
    start = np.random.default_rng(0).uniform(0.25, 0.75, shape)
    near, far = (typical_stretch(equations, start * scale) for scale in (1, 100))
    return np.where(np.isnan(near), np.nan, np.fmax(near, far))
