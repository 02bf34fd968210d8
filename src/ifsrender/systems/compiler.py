"""A validated scene to the engine's `Graph`, and the refusal of a system that diverges.

`compile_system` weighs the system's definition and finds its bounds and warm-up. `check_converges`
refuses it if it has no attractor, and `colored` makes it ready to draw.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.engine.survey import points_of_sets, typical_stretch
from ifsrender.errors import DivergenceError, Problem, SceneError
from ifsrender.graph import Chain, ChaosGraph, Equations, Graph, Graphs, ShownSet
from ifsrender.maps import affine
from ifsrender.projections.flat import FACE_ON
from ifsrender.projections.projection import Projection
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import warn
from ifsrender.systems.affine_bounds import proven_boxes
from ifsrender.systems.colors import (
    along_words,
    color_warm_up,
    coloring,
    direct_color_unseen,
    has_own_colors,
)
from ifsrender.systems.components import component_numbers, needed_part
from ifsrender.systems.convergence import convergence, settling_steps
from ifsrender.systems.curved_bounds import proven_regions
from ifsrender.systems.definition import (
    Definition,
    final_images,
    is_flame_in_space,
    opacities,
    visible_part,
)
from ifsrender.systems.empty_sets import living_screens
from ifsrender.systems.shares import maps_left_out, weigh
from ifsrender.systems.survival import with_losses
from ifsrender.systems.types import definition_of

_MAX_WARM_UP = 2**22
# Without a proof, a longer wait could not be told from a system on the edge of diverging.
_MAX_UNPROVEN_WARM_UP = 2**17
_SURVEY_POINTS = 2**14  # of all the sets together

_MOST_MAPS_NAMED = 10  # in the refusal of a system


# The chaos game's form of a graph.


def _mean_opacity(definition: Definition, weighed: Equations) -> float:
    """The maps' opacity, averaged by their shares."""
    opacity = opacities(definition)
    shares = weighed.share[definition.own_edges]
    return 1.0 if opacity is None else float(shares @ opacity / shares.sum())


def _chaos_graph(
    graph: Graph, definition: Definition, weighed: Equations, restarts: bool
) -> ChaosGraph | None:
    """What the chaos game takes, if that is not the graph itself.

    Set equations take n² edges for transitions, and every map twice for opacities.
    """
    opacity = opacities(definition)
    shares = weighed.share[definition.own_edges]
    is_plain = not (definition.transitions or definition.finals) and opacity is None
    # These need each map's set to be kept at its own mass.
    is_tuned = definition.rule == "balanced-transitions" or definition.is_beyond_a_walk
    has_losses = graph.equations.maps.has_basin and not restarts
    if is_plain or is_tuned or has_losses or definition.has_long_memory:
        return _restarted(graph, definition.restarted_warm_up) if restarts else None

    # Keep an edge for each map, and put the rest into a chain.
    equations = replace(definition.equations, share=shares)
    if opacity is not None:
        opacity = opacity / np.bincount(equations.target, shares * opacity)[equations.target]
    chances = _chances(weighed, equations) if definition.transitions else None
    for final in range(len(definition.finals)):
        equations = equations.extended(final_images(definition, final, [0]))
    chain = Chain(chances, opacity, len(definition.finals))
    # It has no box to start in, so it takes longer to forget its start.
    warm_up = definition.restarted_warm_up if restarts else 2 * graph.warm_up
    return ChaosGraph(
        equations, definition.shown, warm_up, graph.projection, chain=chain, restarts=restarts
    )


def _restarted(graph: Graph, warm_up: int) -> ChaosGraph:
    """The same equations, to be drawn by short orbits as a flame is."""
    unbounded = replace(graph, warm_up=warm_up, boxes=None)
    return ChaosGraph(**unbounded.common_fields(), restarts=True)


def _chances(chained: Equations, plain: Equations) -> Floats:
    """The chance of each map after each, as `Chain.chances` has them.

    The set equations say which map came before each; a walk asks which comes next.
    """
    count, size = len(plain.share), int(plain.degree[0])
    flow = chained.share[count:].reshape(-1, size, size) * plain.share.reshape(-1, size, 1)
    rows = flow.transpose(0, 2, 1).reshape(count, size)
    rows = np.where(rows.any(axis=1, keepdims=True), rows, 1)
    return rows / rows.sum(axis=1, keepdims=True)


# Compiling.


class Compiled(NamedTuple):
    """All that is worked out of a system, whatever its colours and view.

    `compile_system` makes it. Analyses read it as it is, and subjects draw it once it is `colored`.
    """

    definition: Definition
    weighed: Equations  # all of the definition's equations, with their shares
    graph: Graph  # what the shown sets need, without colour
    is_lost: NDArray[np.bool_]  # for each of the graph's sets: orbits do not stay on it
    has_settled: bool | None  # orbits that take the same maps come together, if that was tried
    chaos: ChaosGraph | None = None  # what the chaos game takes, if that is not `graph`
    as_written: "Compiled | None" = None  # if this one has its symmetries expanded

    @property
    def restarts(self) -> bool:
        """Whether it is drawn as a flame is, by short orbits that need not converge."""
        return bool(self.chaos and self.chaos.restarts)


def compile_system(scene: Scene) -> Compiled:
    """The scene's system, weighed and analysed, even if it diverges: see `check_converges`."""
    definition = definition_of(scene.system)
    projection = scene.view.seen_through
    if definition.equations.maps.dimension == 3:
        if not projection.of_space:
            raise SceneError(Problem(("view", "projection"), "is for 2-D systems; remove it"))
        is_face_on = projection.is_affine and is_flame_in_space(definition.equations.maps)
        projection = FACE_ON if is_face_on else projection.of_space
    compiled = compile_definition(definition, projection)
    if problem := maps_left_out(definition, compiled.weighed):
        warn(scene, problem)
    if definition.warning:
        warn(scene, definition.warning)
    return compiled


def living_part(scene: Scene, compiled: Compiled) -> Compiled:
    """Without the shown screens that die out. Raises `SceneError` if all do."""
    definition = living_screens(scene, compiled.definition)
    if definition is compiled.definition:
        return compiled
    graph = replace(compiled.graph, shown=definition.shown)
    chaos = compiled.chaos and replace(compiled.chaos, shown=definition.shown)
    return compiled._replace(definition=definition, graph=graph, chaos=chaos)


def compile_definition(definition: Definition, projection: Projection) -> Compiled:
    """The definition compiled by its rule for weights, or with equal ones that settle better."""
    rule = definition.rule
    if rule == "auto" and definition.equations.maps.needs_restarts:
        rule = "uniform"
    compiled = _compiled_by(definition, rule, projection)
    is_by_size = rule == "auto" and definition.equations.maps.is_affine
    if (
        rule not in ("uniform", "walk")
        and np.isnan(definition.given_weights()).any()
        and compiled.has_settled is not None
        and (compiled.is_lost.any() or (is_by_size and not compiled.graph.boxes))
    ):
        # Even weights favour the maps that expand.
        uniform = _compiled_by(definition, "uniform", projection)
        compiled = min(compiled, uniform, key=lambda each: (each.is_lost.any(), each.graph.warm_up))
    return compiled


def colored(scene: Scene, compiled: Compiled) -> Graphs:
    """The compiled graphs with the scene's colours, ready to be drawn."""
    definition, graph = compiled.definition, compiled.graph
    shares = compiled.weighed.share[definition.own_edges]
    colors = coloring(scene, definition, shares, graph)
    written = compiled.as_written
    if written and has_own_colors(written.definition):
        colors = along_words(scene, written.definition, written.weighed.share, definition, graph)

    if problem := direct_color_unseen(scene, graph, colors):
        warn(scene, problem)

    # Orbits must forget their first colour too.
    warm_up = graph.warm_up
    if compiled.has_settled is not None:
        warm_up = max(warm_up, color_warm_up(colors, graph.equations))

    # The chaos game's graph has other edges, and so its own colouring.
    chaos = compiled.chaos
    if chaos and chaos.chain and colors.lowest_wins:  # a chain keeps no addresses
        chaos = _restarted(graph, chaos.warm_up) if chaos.restarts else None
    if chaos:
        chaos = replace(
            chaos,
            coloring=coloring(scene, definition, shares, chaos),
            warm_up=chaos.warm_up if chaos.restarts else max(chaos.warm_up, warm_up),
        )

    composes = graph.projection.is_affine and colors.color_transforms.is_affine
    boxes = graph.boxes if composes else None
    return Graphs(replace(graph, coloring=colors, warm_up=warm_up, boxes=boxes), chaos)


def without_transitions(scene: Scene, compiled: Compiled) -> Graph:
    """The coloured graph of the same maps, with equal weights."""
    definition = replace(compiled.definition, transitions=None, forbidding=None)
    graph = compiled.graph
    equations, shown = visible_part(definition, weigh(definition, "uniform", graph.projection))
    plain = Graph(equations, shown, 4 * graph.warm_up, graph.projection)
    return colored(scene, compiled._replace(graph=plain, chaos=None)).plain


def component_of(compiled: Compiled, vertices: Ints) -> Compiled | None:
    """The sets that the edges within one component make by themselves, if it has any."""
    equations = compiled.graph.equations
    is_inner = np.isin(equations.target, vertices) & np.isin(equations.source, vertices)
    if not is_inner.any():
        return None
    own, _ = needed_part(replace(equations, share=is_inner * equations.share), vertices.tolist())
    graph = Graph(own.weighted(own.share), [ShownSet(0)], 0, compiled.graph.projection)
    graph, is_lost, has_settled = _analysed(graph)
    return compiled._replace(graph=graph, is_lost=is_lost, has_settled=has_settled, chaos=None)


def _compiled_by(definition: Definition, rule: str, projection: Projection) -> Compiled:
    """The definition compiled with this rule for the weights that are not given."""
    # Weigh the edges, and add the sets that are drawn.
    weighed = weigh(definition, rule, projection)
    equations, shown = visible_part(definition, weighed)
    is_varied = equations.maps.needs_restarts
    restarts = is_varied if definition.restarts is None else definition.restarts
    is_walk = definition.transitions and not definition.is_beyond_a_walk
    if is_walk and equations.maps.has_basin and not restarts:
        equations, shown = with_losses(equations, shown, projection)

    # Keep only what the shown sets need.
    if variability := definition.variability:
        equations, _ = needed_part(equations, [0, *np.flatnonzero(variability.chances) + 1])
        variability = replace(variability, chances=variability.chances[variability.chances > 0])
    else:
        equations, number = needed_part(equations, [each.vertex for each in shown])
        shown = [each._replace(vertex=int(number[each.vertex])) for each in shown]

    # Find bounds and a warm-up. A flame does without.
    graph = Graph(
        equations, shown, definition.restarted_warm_up, projection, variability=variability
    )
    is_lost = np.zeros(equations.vertex_count, bool)
    has_settled = None
    if not (is_varied and restarts):
        graph, is_lost, has_settled = _analysed(graph)
    elif variability:
        graph = _surveyed(graph)[0]
    graph = replace(graph, mean_opacity=_mean_opacity(definition, weighed))
    chaos = _chaos_graph(graph, definition, weighed, restarts)
    return Compiled(definition, weighed, graph, is_lost, has_settled, chaos)


def _analysed(graph: Graph) -> tuple[Graph, NDArray[np.bool_], bool]:
    """The graph with its warm-up and any boxes; which sets are lost; and whether orbits settle."""
    equations, projection = graph.equations, graph.projection
    if equations.maps.is_affine:
        boxes, contracts, are_roomy = proven_boxes(equations)
        steps, unsettled = settling_steps(
            equations, _MAX_WARM_UP if contracts else _MAX_UNPROVEN_WARM_UP
        )
        if not projection.reaches_infinity or not unsettled.any():
            # A solid is framed by its boxes in any case.
            are_roomy = are_roomy and equations.maps.dimension == 2
            graph = replace(graph, boxes=boxes, warm_up=steps, has_roomy_boxes=are_roomy)
            return graph, unsettled, not unsettled.any()

    # Curved maps are judged by their orbits, as are affine ones that expand on a globe.
    warm_up, has_settled, is_lost = convergence(equations, projection)
    graph = replace(graph, warm_up=warm_up)
    if not is_lost.any():
        graph, points = _surveyed(graph)
        if not projection.reaches_infinity and (proof := proven_regions(equations, points)):
            in_one_family, boxes = proof
            graph = replace(graph, equations=in_one_family, boxes=boxes, has_tight_boxes=False)
    return graph, is_lost, has_settled


def _surveyed(graph: Graph) -> tuple[Graph, Floats]:
    """The graph with its maps' typical stretch, and the points at which that was measured."""
    count = max(256, _SURVEY_POINTS // graph.equations.vertex_count)
    points = points_of_sets(graph.equations, graph.warm_up, count, graph.projection)
    stretch = np.nan_to_num(typical_stretch(graph.equations, points), nan=0, posinf=1)
    return replace(graph, typical_stretch=stretch), points


# Refusing a system that has no attractor.


def check_converges(compiled: Compiled) -> None:
    """Refuse a system that has lost sets, naming the maps that stretch most on their cycles."""
    if not compiled.is_lost.any():
        return
    definition, equations = compiled.definition, compiled.graph.equations

    # Measure the maps on the cycles where orbits do not settle. −1 means that one has no value.
    component = component_numbers(equations)
    on_cycle = component[equations.target] == component[equations.source]
    suspects = on_cycle & compiled.is_lost[equations.source]
    if not suspects.any():
        suspects = compiled.is_lost[equations.target]
    maps = [(each.path, each.map.name) for each in definition.written]
    maps += [(path, None) for path in (*definition.finals, ("system", "final"))]  # and without one
    edge_stretch = np.nan_to_num(_stretches(compiled.graph), nan=-1)
    stretch = np.zeros(len(maps))
    stretch[equations.written[suspects]] = edge_stretch[suspects]

    # Blame those without a value, or else those that do not shrink, or else the worst.
    guilty = np.flatnonzero(
        stretch < 0 if stretch.min() < 0 else stretch >= min(0.999, stretch.max())
    )
    guilty = guilty[np.argsort(-stretch[guilty], kind="stable")[:_MOST_MAPS_NAMED]]

    # Word a problem for each.
    verdict = "contracts too slowly to draw" if compiled.graph.boxes else "diverges"
    if not compiled.graph.boxes and equations.maps.is_affine and stretch.max() < 1 + 1e-9:
        verdict = "diverges or never settles"
    remedy = "make it shrink more"
    if len(definition.written) > 1:
        remedy += ", or give more weight to maps that shrink"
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
    raise DivergenceError(*problems)


def _stretches(graph: Graph) -> Floats:
    """How far each map stretches lengths; for a curved one, where orbits go astray."""
    equations = graph.equations
    if equations.maps.is_affine:
        return affine.norm(equations.maps.affine)
    shape = equations.vertex_count, equations.maps.dimension, 64
    start = np.random.default_rng(0).uniform(0.25, 0.75, shape)
    near, far = (typical_stretch(equations, start * scale) for scale in (1, 100))
    return np.where(np.isnan(near), np.nan, np.fmax(near, far))
