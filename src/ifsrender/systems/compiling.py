"""A validated scene to the engine's `Graph`."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Equations, Graph
from ifsrender.maps import affine
from ifsrender.orbits.convergence import convergence
from ifsrender.orbits.survey import points_of_sets, typical_stretch
from ifsrender.projections.projection import Projection
from ifsrender.scene.model import Scene
from ifsrender.systems.bounds import proven_boxes
from ifsrender.systems.coloring import color_warm_up, coloring
from ifsrender.systems.contraction import settling_steps
from ifsrender.systems.curved_bounds import proven_regions
from ifsrender.systems.definition import Definition
from ifsrender.systems.showing import visible_part
from ifsrender.systems.structure import component_numbers, needed_part
from ifsrender.systems.types import definition_of
from ifsrender.systems.weighing import weigh

_MAX_WARM_UP = 2**22
# Without a proof, a longer wait could not be told from a system on the edge of diverging.
_MAX_UNPROVEN_WARM_UP = 2**17
_SURVEY_POINTS = 2**14
_MOST_MAPS_NAMED = 10


class Trial(NamedTuple):
    """The system under one choice of weights."""

    weighed: Equations  # all of the definition's
    graph: Graph  # what the shown sets need, without colour
    is_lost: NDArray[np.bool_]  # for each of the graph's sets: orbits do not stay on it
    has_settled: bool  # orbits that take the same maps come together


def compile_scene(scene: Scene) -> Graph:
    """The graph, or a `SceneError` if the system has no attractor."""
    definition = definition_of(scene.system)
    trial = best_trial(scene, definition)
    if trial.is_lost.any():
        raise _divergence(definition, trial)
    return colored(scene, definition, trial)


def best_trial(scene: Scene, definition: Definition) -> Trial:
    rule, projection = definition.rule, scene.view.seen_through
    if definition.equations.maps.dimension == 3:
        if not projection.of_space:
            raise SceneError(Problem(("view", "projection"), "is for 2-D systems; remove it"))
        projection = projection.of_space
    trial = _try(definition, rule, projection)
    is_by_size = rule == "auto" and definition.equations.maps.is_affine
    if rule not in ("uniform", "walk") and (
        trial.is_lost.any() or (is_by_size and not trial.graph.boxes)
    ):
        # Even weights favour the maps that expand.
        uniform = _try(definition, "uniform", projection)
        trial = min(trial, uniform, key=lambda each: (each.is_lost.any(), each.graph.warm_up))
    return trial


def colored(scene: Scene, definition: Definition, trial: Trial) -> Graph:
    graph = trial.graph
    colors = coloring(scene, definition, trial.weighed.share[definition.own_edges], graph)
    composes = graph.projection.is_flat and colors.shades.is_affine
    warm_up = max(graph.warm_up, color_warm_up(colors, graph.equations))
    return replace(graph, coloring=colors, warm_up=warm_up, boxes=graph.boxes if composes else None)


def _try(definition: Definition, rule: str, projection: Projection) -> Trial:
    weighed = weigh(definition, rule, projection)
    equations, shown = visible_part(definition, weighed)
    if variability := definition.variability:
        equations, _ = needed_part(equations, (np.flatnonzero(variability.chances) + 1).tolist())
        variability = replace(variability, chances=variability.chances[variability.chances > 0])
    else:
        equations, number = needed_part(equations, [each.vertex for each in shown])
        shown = [each._replace(vertex=int(number[each.vertex])) for each in shown]
    graph = Graph(equations, shown, 0, projection, variability=variability)

    if equations.maps.is_affine:
        boxes, contracts = proven_boxes(equations)
        steps, unsettled = settling_steps(
            equations, _MAX_WARM_UP if contracts else _MAX_UNPROVEN_WARM_UP
        )
        if projection.is_flat or not unsettled.any():
            graph = replace(graph, boxes=boxes, warm_up=steps)
            return Trial(weighed, graph, unsettled, not unsettled.any())

    warm_up, has_settled, is_lost = convergence(equations, projection)
    graph = replace(graph, warm_up=warm_up)
    if not is_lost.any():
        points = points_of_sets(
            equations, warm_up, max(256, _SURVEY_POINTS // equations.vertex_count), projection
        )
        stretch = np.nan_to_num(typical_stretch(equations, points), nan=0, posinf=1)
        graph = replace(graph, typical_stretch=stretch)
        if projection.is_flat and (proof := proven_regions(equations, points)):
            graph = replace(graph, equations=proof[0], boxes=proof[1], has_tight_boxes=False)
    return Trial(weighed, graph, is_lost, has_settled)


def _stretches(graph: Graph) -> Floats:
    """How far each map stretches lengths; for a curved one, where orbits go astray."""
    equations = graph.equations
    if equations.maps.is_affine:
        return affine.norm(equations.maps.affine)
    start = np.random.default_rng(0).uniform(0.25, 0.75, (equations.vertex_count, 2, 64))
    near, far = (typical_stretch(equations, start * scale) for scale in (1, 100))
    return np.where(np.isnan(near), np.nan, np.fmax(near, far))


def _divergence(definition: Definition, trial: Trial) -> SceneError:
    """Name the maps that stretch most, on the cycles where orbits do not settle."""
    equations = trial.graph.equations
    component = component_numbers(equations)
    on_cycle = component[equations.target] == component[equations.source]
    suspects = on_cycle & trial.is_lost[equations.source]
    if not suspects.any():
        suspects = trial.is_lost[equations.target]
    maps = [(each.path, each.map.name) for each in definition.written] + [
        (("system", "final"), None)
    ]
    stretch = np.zeros(len(maps))
    stretch[equations.written[suspects]] = np.nan_to_num(_stretches(trial.graph), nan=-1)[suspects]

    guilty = np.flatnonzero(
        stretch < 0 if stretch.min() < 0 else stretch >= min(0.999, stretch.max())
    )
    guilty = guilty[np.argsort(-stretch[guilty], kind="stable")[:_MOST_MAPS_NAMED]]
    verdict = "contracts too slowly to draw" if trial.graph.boxes else "diverges"
    if not trial.graph.boxes and equations.maps.is_affine and stretch.max() < 1 + 1e-9:
        verdict = "diverges or never settles"
    remedy = "make it shrink more" + ", or give more weight to maps that shrink" * (len(maps) > 2)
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
    return SceneError(*problems)
