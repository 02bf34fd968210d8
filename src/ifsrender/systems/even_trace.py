"""Lighting what written weights starve, where only the chaos game draws."""

from dataclasses import replace

import numpy as np

from ifsrender.graph import Graph
from ifsrender.maps.maps import joined

_TRACE = 1e-9  # of the mass
_EXPONENT = 1.5  # stands in for the dimension


def with_even_trace(graph: Graph) -> Graph:
    """With a faint second copy of every set, whose pieces are weighted by their size."""
    equations, coloring, stretch = graph.equations, graph.coloring, graph.typical_stretch
    if stretch is None or graph.boxes or graph.traced or graph.variability or graph.is_restarted:
        return graph
    assert coloring
    count, even = equations.vertex_count, equations.weighted(stretch.clip(0.05, 1) ** _EXPONENT)
    faint = [
        each._replace(vertex=each.vertex + count, mass=each.mass * _TRACE) for each in graph.shown
    ]
    return replace(
        graph,
        equations=equations.extended(replace(even, source=even.source + count)),
        shown=graph.shown + faint,
        warm_up=4 * graph.warm_up,  # weak maps are taken more often
        coloring=replace(
            coloring,
            shades=joined(2 * [coloring.shades]),
            of_shown=np.tile(coloring.of_shown, (2, 1, 1)),
        ),
        typical_stretch=np.tile(stretch, 2),
        walked=None,
    )
