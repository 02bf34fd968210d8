"""The neighbour graph (Bandt and Graf, "Self-similar sets 7").

A neighbour is a pair of sets u and v with a map h = f⁻¹g, where the pieces f(A_u) and g(A_v) meet.
Cutting them further leads to other neighbours. The pieces meet just if that goes on for ever.

A piece's neighbourhood is the neighbours that it has among the pieces of about its size. That of a
sub-piece follows from it and the edge, so a finite neighbour graph gives an automaton.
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

_MOST_CANDIDATES = 40_000  # neighbours that are not ruled out yet
_MOST_PAIRS = 1_500_000  # of edges, that are tried in all
_SAME_SIZE = 1e-6  # of the logarithm of two pieces' ratio of volumes
# Both are parts of the sets' size. Maps are sorted by the first, and are one within the second:
# a larger difference shows an endless row of neighbours that converges.
_GRAIN, _TOLERANCE = 1e-7, 1e-9
_MOST_MAGNIFIED = 1e6  # beyond, rounding could part pieces that touch

_MOST_STATES = 5000

Neighbourhood = frozenset[int]
State = tuple[int, Neighbourhood]  # the set that a piece is a copy of, and its neighbours


class Links(NamedTuple):
    """Edges of the neighbour graph.

    Each leads from a parent to the neighbour `child`, by cutting the parent's two pieces along the
    edges `first` and `second`. Either may be WHOLE.
    """

    parent: Ints  # a neighbour; or at the start, the set that both pieces are of
    child: Ints
    first: Ints
    second: Ints

    def take(self, chosen: Any) -> "Links":
        return Links(*(each[chosen] for each in self))


class Neighbours(NamedTuple):
    """The neighbour graph, with a row for each neighbour, as `neighbours_of` finds it.

    The analyses of overlap and dimension read it, as do boundaries and tilings.
    """

    sets: Ints  # (count, 2)
    maps: Floats  # h, which puts the second set beside the first
    offsets: Floats  # of the second's box from the first's
    is_larger: NDArray[np.bool_]  # the second piece, than the first
    is_same: NDArray[np.bool_]  # the two pieces are one: an exact overlap
    starts: Links  # from each set, to the neighbours among its own pieces
    links: Links  # from neighbour to neighbour
    is_complete: bool  # or else the search stopped, and these are only not ruled out


def neighbours_of(equations: Equations, boxes: Boxes) -> Neighbours | None:
    """The neighbour graph, if the maps are affine and invertible, and few enough to compare."""
    if not equations.maps.is_affine or np.sum(equations.degree**2) > _MOST_PAIRS:
        return None
    if any(map(affine.is_singular, equations.maps.affine[..., :-1])):
        return None
    return _Search(equations, boxes).run()


class _Search:
    """A breadth-first search of candidates: pairs of pieces whose boxes meet.

    Each candidate has a row in `sets`, in `transforms` (its h, as a square matrix) and in
    `magnified` (how much its rounding errors have grown). Each set is measured from its box's
    centre, and all in one unit.
    """

    def __init__(self, equations: Equations, boxes: Boxes) -> None:
        self.equations = equations
        self.unit = boxes.half.max() or 1.0
        self.centers = boxes.center
        self.half = boxes.half / self.unit

        # The edges' maps in those coordinates, and last the identity, for WHOLE.
        maps = equations.maps.affine.copy()
        moved = affine.apply(maps, boxes.center[equations.source])
        maps[..., -1] = (moved - boxes.center[equations.target]) / self.unit
        self.maps = np.vstack([affine.square(maps), np.eye(equations.maps.dimension + 1)[None]])
        self.inverses = np.linalg.inv(self.maps)
        self.norms = affine.norm(self.inverses[:, :-1].astype(float))

        self.numbers: dict[bytes, int] = {}  # of the candidates, by their sets and rounded maps
        self.sets = np.zeros((0, 2), np.int64)
        self.transforms = self.maps[:0]
        self.magnified = np.zeros(0)
        self.is_sure = True  # all maps that were taken for one were within the tolerance

    def run(self) -> Neighbours:
        count = self.equations.vertex_count

        # Start with every two different pieces of one set.
        sets = np.column_stack(2 * [np.arange(count)])
        transforms = self.maps[[WHOLE] * count]
        pairs = self._pairs(sets, np.ones((count, 2), bool))
        starts = self._followed(
            pairs.take(pairs.first != pairs.second), sets, transforms, np.ones(count)
        )

        # Cut the larger piece of each fresh candidate, or both, until no more are fresh.
        links = [starts.take(slice(0))]
        done = spent = 0
        while done < len(self.sets) <= _MOST_CANDIDATES:
            fresh = np.arange(done, len(self.sets))
            fresh = fresh[~self._is_same(fresh) & (self.magnified[fresh] < _MOST_MAGNIFIED)]
            sizes = np.log(np.abs(np.linalg.det(self.transforms[fresh])))
            is_cut = np.column_stack([sizes < _SAME_SIZE, sizes > -_SAME_SIZE])
            degrees = np.where(is_cut, self.equations.degree[self.sets[fresh]], 1)
            spent += degrees.prod(axis=1).sum() + 100
            if spent > _MOST_PAIRS:
                break
            done = len(self.sets)
            pairs = self._pairs(self.sets[fresh], is_cut)
            pairs = pairs._replace(parent=fresh[pairs.parent])
            links.append(self._followed(pairs, self.sets, self.transforms, self.magnified))
        return self._pruned(starts, Links(*map(np.concatenate, zip(*links, strict=True))), done)

    def _pairs(self, sets: Ints, is_cut: NDArray[np.bool_]) -> Links:
        """Every pair of edges of each row of `sets`, with WHOLE for a side that is not cut.

        `parent` is the row, and `child` is yet to be filled in.
        """
        degrees = np.where(is_cut, self.equations.degree[sets], 1)
        counts = degrees.prod(axis=1)
        parent = np.repeat(np.arange(len(sets)), counts)
        within = np.arange(len(parent)) - (np.cumsum(counts) - counts)[parent]
        edges = self.equations.first_edge[sets[parent]].T + np.divmod(within, degrees[parent, 1])
        return Links(parent, parent, *np.where(is_cut[parent].T, edges, WHOLE))

    def _followed(self, pairs: Links, sets: Ints, transforms: Floats, magnified: Floats) -> Links:
        """The pairs whose boxes meet, with their children, which become candidates if they are new.

        The other arguments have a row for each parent.
        """
        edges = np.column_stack([pairs.first, pairs.second])
        sets = np.where(edges == WHOLE, sets[pairs.parent], self.equations.source[edges])
        transforms = self.inverses[pairs.first] @ transforms[pairs.parent] @ self.maps[pairs.second]
        near = np.flatnonzero(self._may_meet(transforms, sets))
        near = near[self._may_meet(np.linalg.inv(transforms[near]).astype(float), sets[near, ::-1])]

        # Number the children by their sets and rounded maps.
        steps = np.rint(transforms[near].reshape(len(near), self.maps[WHOLE].size) / _GRAIN + 0.318)
        names = np.hstack([sets[near], steps + 0.0])  # adding 0.0 turns −0 into 0
        known = len(self.numbers)
        child = np.array(
            [self.numbers.setdefault(each.tobytes(), len(self.numbers)) for each in names], np.int64
        )

        # Add the new ones.
        numbers, firsts = np.unique(child, return_index=True)
        new = near[firsts[numbers >= known]]
        self.sets = np.vstack([self.sets, sets[new]])
        self.transforms = np.vstack([self.transforms, transforms[new]])
        self.magnified = np.append(
            self.magnified, magnified[pairs.parent[new]] * self.norms[pairs.first[new]]
        )
        error = np.abs(transforms[near] - self.transforms[child]).max(initial=0)
        self.is_sure &= bool(error < _TOLERANCE)
        return pairs.take(near)._replace(child=child)

    def _may_meet(self, transforms: Floats, sets: Ints) -> NDArray[np.bool_]:
        """Whether each transform takes its second set's box to where it may meet the first's."""
        reach = self.half[sets[:, 0]] + np.vecdot(
            np.abs(transforms[:, :-1, :-1]), self.half[sets[:, 1], None]
        )
        return np.all(np.abs(transforms[:, :-1, -1]) <= reach + _GRAIN, axis=1)

    def _is_same(self, chosen: Any) -> NDArray[np.bool_]:
        """Whether each of these candidates has one piece twice."""
        is_near = (
            np.abs(self.transforms[chosen] - self.maps[WHOLE]).max(axis=(1, 2), initial=0)
            < _TOLERANCE
        )
        return is_near & (self.sets[chosen, 0] == self.sets[chosen, 1])

    def _pruned(self, starts: Links, links: Links, done: int) -> Neighbours:
        """The result, without dead ends. Candidates from `done` on were never cut, and stay."""
        count = len(self.sets)
        is_same = self._is_same(slice(None))
        is_open = ~is_same & ((np.arange(count) >= done) | (self.magnified >= _MOST_MAGNIFIED))
        is_end = is_same | is_open

        # Drop the candidates that lead nowhere, until all that are left go on.
        is_alive = np.ones(count, bool)
        while True:
            goes_on = is_end | (np.bincount(links.parent, minlength=count) > 0)
            if np.array_equal(goes_on, is_alive):
                break
            is_alive = goes_on
            links = links.take(is_alive[links.child])

        # Number those afresh, and take their maps back to the scene's coordinates.
        number = np.cumsum(is_alive) - 1
        starts = starts.take(is_alive[starts.child])
        linear, offsets = self.transforms[is_alive, :-1, :-1], self.transforms[is_alive, :-1, -1]
        first, second = self.centers[self.sets[is_alive].T]
        return Neighbours(
            self.sets[is_alive],
            affine.from_parts(
                linear, first + self.unit * offsets - np.vecdot(linear, second[:, None])
            ),
            offsets,
            np.abs(np.linalg.det(self.transforms[is_alive])) > 1 + _SAME_SIZE,
            is_same[is_alive],
            starts._replace(child=number[starts.child]),
            links._replace(parent=number[links.parent], child=number[links.child]),
            self.is_sure and not is_open.any(),
        )


# Neighbourhoods, and their automaton.


class Automaton(NamedTuple):
    """The kinds of piece, by their set and neighbourhood, and the moves between them.

    Each move leads from the state `target` to its sub-piece's state `source`, by an `edge`.
    """

    states: list[State]
    target: Ints
    source: Ints
    edge: Ints


class Neighbourhoods:
    """Works out a sub-piece's neighbourhood from its piece's."""

    def __init__(self, equations: Equations, starts: Links, links: Links) -> None:
        """`starts` and `links` are the neighbour graph's, or the part of them that matters."""
        self.equations = equations
        self._siblings: dict[int, set[int]] = defaultdict(set)
        self._onward: dict[tuple[int, int], set[int]] = defaultdict(set)
        for _, child, first, _ in np.transpose(starts).tolist():
            self._siblings[first].add(child)
        for parent, child, first, _ in np.transpose(links).tolist():
            self._onward[parent, first].add(child)

    def after(self, neighbours: Neighbourhood, edge: int) -> Neighbourhood:
        """The neighbourhood of the sub-piece along `edge`, of a piece with these neighbours."""
        inherited = (self._onward[each, edge] for each in neighbours)
        return self.no_larger(self._siblings[edge].union(*inherited))

    def no_larger(self, neighbours: set[int]) -> Neighbourhood:
        """These neighbours, with each that is larger than the piece replaced by its pieces."""
        fresh = neighbours
        reached = set(neighbours)
        while fresh:
            fresh = set[int]().union(*(self._onward[each, WHOLE] for each in fresh)) - reached
            reached |= fresh
        return frozenset(each for each in reached if not self._onward[each, WHOLE])

    def moves(self, state: State) -> list[tuple[int, State]]:
        """Each edge of the state's set, with the state of that sub-piece."""
        vertex, neighbours = state
        edges = range(*self.equations.first_edge[vertex : vertex + 2])
        return [
            (edge, (int(self.equations.source[edge]), self.after(neighbours, edge)))
            for edge in edges
        ]

    def automaton(
        self, vertices: list[int], is_allowed: Callable[[Neighbourhood], bool] = lambda _: True
    ) -> Automaton | None:
        """The automaton of all the pieces of these sets, or None if it is too large.

        The sets are its first states. A piece whose neighbourhood is not allowed is left out.
        """
        states: list[State] = [(vertex, frozenset()) for vertex in vertices]
        numbers = {state: number for number, state in enumerate(states)}
        moves = []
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
