"""Exact overlaps (Ngai and Wang, "Hausdorff dimension of self-similar sets with overlaps").

Of words that are one map, only the first counts. An automaton reads those: its state is the set of
neighbours that earlier words make with the word so far.
"""

from collections import defaultdict

import numpy as np

from ifsrender.analysis.growth import graph_dimension
from ifsrender.arrays import Floats
from ifsrender.graph import Equations
from ifsrender.systems.neighbours import WHOLE, Neighbours

_MOST_STATES = 5000


def dimension_without_repeats(equations: Equations, found: Neighbours, ratios: Floats) -> float:
    """Or NaN, if there are too many states."""
    matters = found.is_same.copy()
    while (
        new := found.links.parent[matters[found.links.child] & ~matters[found.links.parent]]
    ).size:
        matters[new] = True
    onward, earlier = defaultdict[tuple[int, int], set[int]](set), defaultdict[int, set[int]](set)
    for parent, child, first, _ in np.transpose(
        found.links.take(matters[found.links.child])
    ).tolist():
        onward[parent, first].add(child)
    for _, child, first, second in np.transpose(
        found.starts.take(matters[found.starts.child])
    ).tolist():
        if second < first:
            earlier[first].add(child)
    same = set(np.flatnonzero(found.is_same).tolist())

    def after(state: frozenset[int], edge: int) -> frozenset[int]:
        fresh = earlier[edge].union(*(onward[each, edge] for each in state))
        reached = set(fresh)
        while fresh := set[int]().union(*(onward[each, WHOLE] for each in fresh)) - reached:
            reached |= fresh
        return frozenset(reached)

    states = [(vertex, frozenset[int]()) for vertex in range(equations.vertex_count)]
    numbers, moves = {state: number for number, state in enumerate(states)}, []
    for number, (vertex, state) in enumerate(states):
        for edge in range(*equations.first_edge[vertex : vertex + 2]):
            following = int(equations.source[edge]), after(state, edge)
            if same.isdisjoint(following[1]):
                if numbers.setdefault(following, len(states)) == len(states):
                    states.append(following)
                moves.append((number, numbers[following], edge))
        if len(states) > _MOST_STATES:
            return np.nan
    target, source, edges = np.transpose(moves)
    return graph_dimension(target, source, ratios[edges])
