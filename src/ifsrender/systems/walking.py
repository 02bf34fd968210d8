"""The form of a graph that the chaos game takes, where that is not the graph itself."""

from dataclasses import replace

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.graph import Chain, Equations, Graph
from ifsrender.systems.definition import Definition
from ifsrender.systems.showing import final_images, opacities

RESTARTED_WARM_UP = 15  # flam3's


def with_walk(graph: Graph, definition: Definition, weighed: Equations, restarts: bool) -> Graph:
    """Set equations take n² edges for transitions, and every map twice for opacities."""
    opacity, shares = opacities(definition), weighed.share[definition.own_edges]
    if opacity is not None:
        graph = replace(graph, mean_opacity=float(shares @ opacity / shares.sum()))
    is_plain = not (definition.transitions or definition.final) and opacity is None
    # These need each map's set to be kept at its own mass.
    is_tuned = definition.rule == "balanced-transitions" or definition.is_beyond_a_walk
    if is_plain or is_tuned or (graph.equations.maps.has_basin and not restarts):
        return replace(graph, walked=restarted(graph)) if restarts else graph

    equations = replace(definition.equations, share=shares)
    if opacity is not None:
        opacity = opacity / np.bincount(equations.target, shares * opacity)[equations.target]
    chances = _chances(weighed, equations) if definition.transitions else None
    if definition.final:
        equations = equations.extended(final_images(definition, [0]))
    chain = Chain(chances, opacity, has_final=bool(definition.final))
    # It has no box to start in, so it takes longer to forget its start.
    walked = Graph(equations, definition.shown, 2 * graph.warm_up, graph.projection, chain=chain)
    return replace(graph, walked=restarted(walked) if restarts else walked)


def restarted(graph: Graph) -> Graph:
    return replace(graph, warm_up=RESTARTED_WARM_UP, boxes=None, walked=None, restarts=True)


def _chances(chained: Equations, plain: Equations) -> Floats:
    """The set equations say which map came before each; a walk asks which comes next."""
    count, size = len(plain.share), int(plain.degree[0])
    flow = chained.share[count:].reshape(-1, size, size) * plain.share.reshape(-1, size, 1)
    rows = flow.transpose(0, 2, 1).reshape(count, size)
    rows = np.where(rows.any(axis=1, keepdims=True), rows, 1)
    return rows / rows.sum(axis=1, keepdims=True)
