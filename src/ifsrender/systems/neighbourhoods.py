"""A piece's neighbourhood: the neighbours that it has, among the pieces of about its size.

That of a sub-piece follows from it and the edge, so a finite neighbour graph gives an automaton.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Ints
from ifsrender.graph import Equations
from ifsrender.systems.neighbours import WHOLE, Links, Neighbours

_MOST_STATES = 5000

Neighbourhood = frozenset[int]
State = tuple[int, Neighbourhood]  # the set that a piece is a copy of, and its neighbours


class Automaton(NamedTuple):
    """Each move leads from the state `target` to its sub-piece's state `source`, by an `edge`."""

    states: list[State]
    target: Ints
    source: Ints
    edge: Ints


class Neighbourhoods:
    def __init__(self, equations: Equations, starts: Links, links: Links) -> None:
        """Of the neighbour graph, or of the part of it that matters."""
        self.equations = equations
        self._siblings: dict[int, set[int]] = defaultdict(set)
        self._onward: dict[tuple[int, int], set[int]] = defaultdict(set)
        for _, child, first, _ in np.transpose(starts).tolist():
            self._siblings[first].add(child)
        for parent, child, first, _ in np.transpose(links).tolist():
            self._onward[parent, first].add(child)

    def after(self, neighbours: Neighbourhood, edge: int) -> Neighbourhood:
        """The sub-piece's own."""
        inherited = (self._onward[each, edge] for each in neighbours)
        return self.no_larger(self._siblings[edge].union(*inherited))

    def no_larger(self, neighbours: set[int]) -> Neighbourhood:
        """Each that is larger than the piece gives way to its own pieces."""
        fresh, reached = neighbours, set(neighbours)
        while fresh := set[int]().union(*(self._onward[each, WHOLE] for each in fresh)) - reached:
            reached |= fresh
        return frozenset(each for each in reached if not self._onward[each, WHOLE])

    def moves(self, state: State) -> list[tuple[int, State]]:
        vertex, neighbours = state
        edges = range(*self.equations.first_edge[vertex : vertex + 2])
        return [
            (edge, (int(self.equations.source[edge]), self.after(neighbours, edge)))
            for edge in edges
        ]

    def automaton(
        self, vertices: list[int], is_allowed: Callable[[Neighbourhood], bool] = lambda _: True
    ) -> Automaton | None:
        """Of all the pieces of these sets, which are its first states. None if it is too large."""
        states: list[State] = [(vertex, frozenset()) for vertex in vertices]
        numbers, moves = {state: number for number, state in enumerate(states)}, []
        for number, state in enumerate(states):
            for edge, following in self.moves(state):
                if is_allowed(following[1]):
                    if numbers.setdefault(following, len(states)) == len(states):
                        states.append(following)
                    moves.append((number, numbers[following], edge))
            if len(states) > _MOST_STATES:
                return None
        return Automaton(states, *np.transpose(moves))


def inner_piece(equations: Equations, found: Neighbours, vertex: int) -> list[int] | None:
    """The edges, the outermost first, to a copy of this tile that is clear of its boundary.

    The tile starts with every neighbour that it can have. A piece that meets none is inside.
    """
    outside = Neighbourhoods(equations, found.starts.take(slice(0)), found.links)
    start = vertex, outside.no_larger(set(np.flatnonzero(found.sets[:, 0] == vertex).tolist()))
    waiting: list[tuple[int, list[int], State]] = [(0, [], start)]
    seen = {start}
    while waiting and len(seen) < _MOST_STATES:
        _, word, state = heapq.heappop(waiting)
        if state == (vertex, frozenset()):
            return word
        for edge, following in outside.moves(state):
            if following not in seen:
                seen.add(following)
                # Few neighbours first, but a word must stay short to be of use.
                heapq.heappush(waiting, (len(following[1]) + len(word), [*word, edge], following))
    return None
