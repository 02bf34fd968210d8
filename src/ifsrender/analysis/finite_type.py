"""Exact overlaps (Ngai and Wang, "Hausdorff dimension of self-similar sets with overlaps").

Of words that are one map, only the first counts. An automaton reads those: its state is the set of
neighbours that earlier words make with the word so far.
"""

import numpy as np

from ifsrender.analysis.growth import graph_dimension
from ifsrender.arrays import Floats
from ifsrender.graph import Equations
from ifsrender.systems.neighbourhoods import Neighbourhoods
from ifsrender.systems.neighbours import Neighbours


def dimension_without_repeats(equations: Equations, found: Neighbours, ratios: Floats) -> float:
    """Or NaN, if there are too many states."""
    matters = found.is_same.copy()
    while (
        new := found.links.parent[matters[found.links.child] & ~matters[found.links.parent]]
    ).size:
        matters[new] = True
    starts = found.starts.take(matters[found.starts.child])
    earlier = Neighbourhoods(
        equations,
        starts.take(starts.second < starts.first),
        found.links.take(matters[found.links.child]),
    )
    same = set(np.flatnonzero(found.is_same).tolist())
    if not (firsts := earlier.automaton(list(range(equations.vertex_count)), same.isdisjoint)):
        return np.nan
    return graph_dimension(firsts.target, firsts.source, ratios[firsts.edge])
