"""A validated scene to the engine's `Graph`."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Equations, Graph, ShownSet
from ifsrender.orbits.convergence import convergence
from ifsrender.orbits.survey import points_of_sets, typical_stretch
from ifsrender.projections.projection import Projection
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import warn
from ifsrender.systems.bounds import proven_boxes
from ifsrender.systems.coloring import along_words, color_warm_up, coloring, has_own_colors
from ifsrender.systems.contraction import settling_steps
from ifsrender.systems.curved_bounds import proven_regions
from ifsrender.systems.definition import Definition
from ifsrender.systems.showing import visible_part
from ifsrender.systems.structure import needed_part
from ifsrender.systems.survival import with_losses
from ifsrender.systems.types import definition_of
from ifsrender.systems.walking import RESTARTED_WARM_UP, restarted, with_walk
from ifsrender.systems.weighing import maps_left_out, weigh

_MAX_WARM_UP = 2**22
# Without a proof, a longer wait could not be told from a system on the edge of diverging.
_MAX_UNPROVEN_WARM_UP = 2**17
_SURVEY_POINTS = 2**14


class Compiled(NamedTuple):
    """All that is worked out of a system, whatever its colours and view."""

    definition: Definition
    weighed: Equations  # all of the definition's
    graph: Graph  # what the shown sets need, without colour
    is_lost: NDArray[np.bool_]  # for each of the graph's sets: orbits do not stay on it
    has_settled: bool | None  # orbits that take the same maps come together, if that was tried
    as_written: "Compiled | None" = None  # if this one has its symmetries expanded


def compile_system(scene: Scene) -> Compiled:
    """A system that diverges is compiled too."""
    definition, projection = definition_of(scene.system), scene.view.seen_through
    if definition.equations.maps.dimension == 3:
        if not projection.of_space:
            raise SceneError(Problem(("view", "projection"), "is for 2-D systems; remove it"))
        projection = projection.of_space
    compiled = compile_definition(definition, projection)
    if problem := maps_left_out(definition, compiled.weighed):
        warn(scene, problem)
    return compiled


def compile_definition(definition: Definition, projection: Projection) -> Compiled:
    rule = definition.rule
    if rule == "auto" and definition.equations.maps.needs_restarts:
        rule = "uniform"
    compiled = _try(definition, rule, projection)
    is_by_size = rule == "auto" and definition.equations.maps.is_affine
    if (
        rule not in ("uniform", "walk")
        and compiled.has_settled is not None
        and (compiled.is_lost.any() or (is_by_size and not compiled.graph.boxes))
    ):
        # Even weights favour the maps that expand.
        uniform = _try(definition, "uniform", projection)
        compiled = min(compiled, uniform, key=lambda each: (each.is_lost.any(), each.graph.warm_up))
    return compiled


def colored(scene: Scene, compiled: Compiled) -> Graph:
    definition, graph = compiled.definition, compiled.graph
    shares = compiled.weighed.share[definition.own_edges]
    colors = coloring(scene, definition, shares, graph)
    if (written := compiled.as_written) and has_own_colors(written.definition):
        colors = along_words(scene, written.definition, written.weighed.share, definition, graph)
    composes = graph.projection.is_flat and colors.shades.is_affine
    warm_up = graph.warm_up
    if compiled.has_settled is not None:
        warm_up = max(warm_up, color_warm_up(colors, graph.equations))
    walked = graph.walked
    if walked and walked.chain and colors.lowest_wins:  # a chain keeps no addresses
        walked = restarted(graph) if walked.restarts else None
    if walked:
        walked = replace(
            walked,
            coloring=coloring(scene, definition, shares, walked),
            warm_up=walked.warm_up if walked.restarts else max(walked.warm_up, warm_up),
        )
    boxes = graph.boxes if composes else None
    return replace(graph, coloring=colors, warm_up=warm_up, boxes=boxes, walked=walked)


def without_transitions(scene: Scene, compiled: Compiled) -> Graph:
    """The coloured graph of the same maps, with equal weights."""
    definition, graph = replace(compiled.definition, transitions=None), compiled.graph
    equations, shown = visible_part(definition, weigh(definition, "uniform", graph.projection))
    plain = Graph(equations, shown, 4 * graph.warm_up, graph.projection)
    return colored(scene, compiled._replace(graph=plain))


def component_of(compiled: Compiled, vertices: Ints) -> Compiled | None:
    """The sets that the edges within one component make by themselves, if it has any."""
    equations = compiled.graph.equations
    is_inner = np.isin(equations.target, vertices) & np.isin(equations.source, vertices)
    if not is_inner.any():
        return None
    own, _ = needed_part(replace(equations, share=is_inner * equations.share), vertices.tolist())
    graph = Graph(own.weighted(own.share), [ShownSet(0)], 0, compiled.graph.projection)
    graph, is_lost, has_settled = _analysed(graph)
    return compiled._replace(graph=graph, is_lost=is_lost, has_settled=has_settled)


def _try(definition: Definition, rule: str, projection: Projection) -> Compiled:
    weighed = weigh(definition, rule, projection)
    equations, shown = visible_part(definition, weighed)
    is_varied = equations.maps.needs_restarts
    restarts = is_varied if definition.restarts is None else definition.restarts
    is_walk = definition.transitions and not definition.is_beyond_a_walk
    if is_walk and equations.maps.has_basin and not restarts:
        equations, shown = with_losses(equations, shown, projection)
    if variability := definition.variability:
        equations, _ = needed_part(equations, (np.flatnonzero(variability.chances) + 1).tolist())
        variability = replace(variability, chances=variability.chances[variability.chances > 0])
    else:
        equations, number = needed_part(equations, [each.vertex for each in shown])
        shown = [each._replace(vertex=int(number[each.vertex])) for each in shown]
    graph = Graph(equations, shown, RESTARTED_WARM_UP, projection, variability=variability)
    is_lost, has_settled = np.zeros(equations.vertex_count, bool), None
    if not (is_varied and restarts):
        graph, is_lost, has_settled = _analysed(graph)
    elif variability:
        graph = _surveyed(graph)[0]
    graph = with_walk(graph, definition, weighed, restarts)
    return Compiled(definition, weighed, graph, is_lost, has_settled)


def _analysed(graph: Graph) -> tuple[Graph, NDArray[np.bool_], bool]:
    """With its warm-up and any boxes; which sets are lost; and whether orbits settle."""
    equations, projection = graph.equations, graph.projection
    if equations.maps.is_affine:
        boxes, contracts = proven_boxes(equations)
        steps, unsettled = settling_steps(
            equations, _MAX_WARM_UP if contracts else _MAX_UNPROVEN_WARM_UP
        )
        if projection.is_flat or not unsettled.any():
            return replace(graph, boxes=boxes, warm_up=steps), unsettled, not unsettled.any()

    warm_up, has_settled, is_lost = convergence(equations, projection)
    graph = replace(graph, warm_up=warm_up)
    if not is_lost.any():
        graph, points = _surveyed(graph)
        if projection.is_flat and (proof := proven_regions(equations, points)):
            graph = replace(graph, equations=proof[0], boxes=proof[1], has_tight_boxes=False)
    return graph, is_lost, has_settled


def _surveyed(graph: Graph) -> tuple[Graph, Floats]:
    """With its maps' typical stretch, and the points at which that was measured."""
    count = max(256, _SURVEY_POINTS // graph.equations.vertex_count)
    points = points_of_sets(graph.equations, graph.warm_up, count, graph.projection)
    stretch = np.nan_to_num(typical_stretch(graph.equations, points), nan=0, posinf=1)
    return replace(graph, typical_stretch=stretch), points
