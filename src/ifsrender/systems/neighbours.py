"""The neighbour graph (Bandt and Graf, "Self-similar sets 7").

A neighbour is a pair of sets u and v with a map h = f⁻¹g, where the pieces f(A_u) and g(A_v) meet.
Cutting them further leads to other neighbours. The pieces meet just if that goes on for ever.

That of a sub-piece follows from it and the edge, so a finite neighbour graph gives an automaton.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.graph import Boxes, Equations
from ifsrender.maps import affine

WHOLE = -1  # in place of an edge: that side is not cut

_MOST_CANDIDATES = 40_000
_MOST_PAIRS = 1_500_000
_SAME_SIZE = 1e-6
# Both are parts of the sets' size. Maps are sorted by the first, and are one within the second:
# a larger difference shows an endless row of neighbours that converges.
_GRAIN, _TOLERANCE = 1e-7, 1e-9
_MOST_MAGNIFIED = 1e6  # beyond, rounding could part pieces that touch

_MOST_STATES = 5000

Neighbourhood = frozenset[int]
State = tuple[int, Neighbourhood]  # the set that a piece is a copy of, and its neighbours


class Links(NamedTuple):
    """Each leads from a parent to the neighbour `child`, by an edge on each side."""

    parent: Ints  # a neighbour; or at the start, the set that both pieces are of
    child: Ints
    first: Ints
    second: Ints

    def take(self, chosen: Any) -> "Links":
        return Links(*(each[chosen] for each in self))


class Neighbours(NamedTuple):
    sets: Ints  # (count, 2)
    maps: Floats  # h, which puts the second set beside the first
    offsets: Floats  # of the second's box from the first's
    is_larger: NDArray[np.bool_]  # the second piece, than the first
    is_same: NDArray[np.bool_]  # the two pieces are one: an exact overlap
    starts: Links
    links: Links
    is_complete: bool  # or else the search stopped, and these are only not ruled out


def neighbours_of(equations: Equations, boxes: Boxes) -> Neighbours | None:
    """None unless the maps are affine and invertible, and few enough to compare."""
    if not equations.maps.is_affine or np.sum(equations.degree**2) > _MOST_PAIRS:
        return None
    if any(map(affine.is_singular, equations.maps.affine[..., :-1])):
        return None
    return _Search(equations, boxes).run()


class _Search:
    def __init__(self, equations: Equations, boxes: Boxes) -> None:
        """Each set is measured from its box's centre, and all in one unit."""
        self.equations, dimension = equations, equations.maps.dimension
        unit, maps = boxes.half.max() or 1.0, equations.maps.affine.copy()
        self.unit, self.centers = unit, boxes.center
        maps[..., -1] = (
            affine.apply(maps, boxes.center[equations.source]) - boxes.center[equations.target]
        ) / unit
        self.maps = np.vstack(
            [affine.square(maps), np.eye(dimension + 1)[None]]
        )  # the last is WHOLE
        self.inverses, self.half = np.linalg.inv(self.maps), boxes.half / unit
        self.numbers: dict[bytes, int] = {}
        self.sets, self.places = np.zeros((0, 2), np.int64), self.maps[:0]
        self.magnified, self.is_sure = np.zeros(0), True
        self.norms = affine.norm(self.inverses[:, :-1].astype(float))

    def run(self) -> Neighbours:
        count = self.equations.vertex_count
        sets, places = np.column_stack(2 * [np.arange(count)]), self.maps[[WHOLE] * count]
        pairs = self._pairs(sets, np.ones((count, 2), bool))
        starts = self._followed(
            pairs.take(pairs.first != pairs.second), sets, places, np.ones(count)
        )
        links, done, spent = [starts.take(slice(0))], 0, 0
        while done < len(self.sets) <= _MOST_CANDIDATES:
            fresh = np.arange(done, len(self.sets))
            fresh = fresh[~self._is_same(fresh) & (self.magnified[fresh] < _MOST_MAGNIFIED)]
            sizes = np.log(np.abs(np.linalg.det(self.places[fresh])))
            is_cut = np.column_stack(
                [sizes < _SAME_SIZE, sizes > -_SAME_SIZE]
            )  # the larger, or both
            degrees = np.where(is_cut, self.equations.degree[self.sets[fresh]], 1)
            if (spent := spent + degrees.prod(axis=1).sum() + 100) > _MOST_PAIRS:
                break
            pairs, done = self._pairs(self.sets[fresh], is_cut), len(self.sets)
            links.append(
                self._followed(
                    pairs._replace(parent=fresh[pairs.parent]),
                    self.sets,
                    self.places,
                    self.magnified,
                )
            )
        return self._pruned(starts, Links(*map(np.concatenate, zip(*links, strict=True))), done)

    def _pairs(self, sets: Ints, is_cut: NDArray[np.bool_]) -> Links:
        degrees = np.where(is_cut, self.equations.degree[sets], 1)
        counts = degrees.prod(axis=1)
        parent = np.repeat(np.arange(len(sets)), counts)
        within = np.arange(len(parent)) - (np.cumsum(counts) - counts)[parent]
        edges = self.equations.first_edge[sets[parent]].T + np.divmod(within, degrees[parent, 1])
        return Links(parent, parent, *np.where(is_cut[parent].T, edges, WHOLE))

    def _followed(self, pairs: Links, sets: Ints, places: Floats, magnified: Floats) -> Links:
        """Those whose boxes meet, with their children, which are numbered if they are new."""
        edges = np.column_stack([pairs.first, pairs.second])
        sets = np.where(edges == WHOLE, sets[pairs.parent], self.equations.source[edges])
        places = self.inverses[pairs.first] @ places[pairs.parent] @ self.maps[pairs.second]
        near = np.flatnonzero(self._may_meet(places, sets))
        near = near[self._may_meet(np.linalg.inv(places[near]).astype(float), sets[near, ::-1])]
        steps = np.rint(places[near].reshape(len(near), self.maps[WHOLE].size) / _GRAIN + 0.318)
        names, known = np.hstack([sets[near], steps + 0.0]), len(self.numbers)
        child = np.array(
            [self.numbers.setdefault(each.tobytes(), len(self.numbers)) for each in names], np.int64
        )
        numbers, firsts = np.unique(child, return_index=True)
        new = near[firsts[numbers >= known]]
        self.sets, self.places = (
            np.vstack([self.sets, sets[new]]),
            np.vstack([self.places, places[new]]),
        )
        self.magnified = np.append(
            self.magnified, magnified[pairs.parent[new]] * self.norms[pairs.first[new]]
        )
        self.is_sure &= bool(np.abs(places[near] - self.places[child]).max(initial=0) < _TOLERANCE)
        return pairs.take(near)._replace(child=child)

    def _may_meet(self, places: Floats, sets: Ints) -> NDArray[np.bool_]:
        reach = self.half[sets[:, 0]] + np.vecdot(
            np.abs(places[:, :-1, :-1]), self.half[sets[:, 1], None]
        )
        return np.all(np.abs(places[:, :-1, -1]) <= reach + _GRAIN, axis=1)

    def _is_same(self, chosen: Any) -> NDArray[np.bool_]:
        is_near = (
            np.abs(self.places[chosen] - self.maps[WHOLE]).max(axis=(1, 2), initial=0) < _TOLERANCE
        )
        return is_near & (self.sets[chosen, 0] == self.sets[chosen, 1])

    def _pruned(self, starts: Links, links: Links, done: int) -> Neighbours:
        """Without dead ends. What was never cut counts as alive."""
        count, is_same = len(self.sets), self._is_same(slice(None))
        is_open = ~is_same & ((np.arange(count) >= done) | (self.magnified >= _MOST_MAGNIFIED))
        is_end, is_alive = is_same | is_open, np.ones(count, bool)
        while not np.array_equal(
            goes_on := is_end | (np.bincount(links.parent, minlength=count) > 0), is_alive
        ):
            is_alive, links = goes_on, links.take(goes_on[links.child])
        number, starts = np.cumsum(is_alive) - 1, starts.take(is_alive[starts.child])
        linear, offsets = self.places[is_alive, :-1, :-1], self.places[is_alive, :-1, -1]
        first, second = self.centers[self.sets[is_alive].T]
        return Neighbours(
            self.sets[is_alive],
            affine.from_parts(
                linear, first + self.unit * offsets - np.vecdot(linear, second[:, None])
            ),
            offsets,
            np.abs(np.linalg.det(self.places[is_alive])) > 1 + _SAME_SIZE,
            is_same[is_alive],
            starts._replace(child=number[starts.child]),
            links._replace(parent=number[links.parent], child=number[links.child]),
            self.is_sure and not is_open.any(),
        )


# A piece's neighbourhood: the neighbours that it has, among the pieces of about its size.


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
