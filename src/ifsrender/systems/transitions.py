"""A transition matrix as set equations, with a set for each map: the points that it made last.

Where forbidden words make a walk remember more than its last map, there is also a set for each of
its states: the points that it has on reaching that state.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.graph import Equations
from ifsrender.maps.families.affine import identities


class States(NamedTuple):
    """What a walk on one set's maps remembers. With a plain matrix, that is only its last map."""

    matrix: Floats  # [a, b] multiplies the weight of the map that leads from state a to state b
    last: Ints  # the map that leads to each state
    is_first: NDArray[np.bool_]  # a walk's first map leads there

    @classmethod
    def of_maps(cls, matrix: Floats) -> "States":
        """A state for each map. Entry [i, j] of the matrix is for map j just after map i."""
        return cls(matrix, np.arange(len(matrix)), np.ones(len(matrix), bool))

    @property
    def of_pairs(self) -> Floats:
        """The transitions from map to map that some state has."""
        pairs = np.zeros((self.last.max() + 1,) * 2)
        np.maximum.at(pairs, (self.last[:, None], self.last), self.matrix)
        return pairs

    def first_forbidden(self, word: list[int]) -> list[int]:
        """The first shortest part of a word that may not be applied in that order, or []."""
        end = self._allowed_length(word) + 1
        parts = (word[start:end] for start in reversed(range(end if end <= len(word) else 0)))
        return next((part for part in parts if self._allowed_length(part) < len(part)), [])

    def _allowed_length(self, word: list[int]) -> int:
        """How many of a word's maps may be applied, from its start."""
        may_be_next = self.is_first
        for count, map_ in enumerate(word):
            is_here = may_be_next & (self.last == map_)
            if not is_here.any():
                return count
            may_be_next = self.matrix[is_here].any(axis=0)
        return len(word)

    def go_on_for_ever(self, has_weight: NDArray[np.bool_]) -> bool:
        """Whether there is an endless walk that takes only the maps that have weight."""
        return bool(_walk(has_weight.astype(float), self)[1].any())


def chained(plain: Equations, states: list[States]) -> Equations:
    """Equations with a set for each map, and the long-run measure of the walk.

    Each of the plain vertices has its own `states`.
    """
    times, flows = [], []
    for weights, own in zip(plain.share.reshape(len(states), -1), states, strict=True):
        chances, time_on_state = _walk(weights, own)
        times.append(time_on_state)
        flows.append(time_on_state[:, None] * chances)
    return _sets_of_walks(plain, states, times, flows)


def of_all_addresses(plain: Equations, states: list[States]) -> Equations:
    """Equations with a set for each map, and equal shares for the pieces of endless addresses."""
    ends = [_ends_of_addresses(each.matrix).astype(float) for each in states]
    flows = [own[:, None] * each.matrix for own, each in zip(ends, states, strict=True)]
    return _sets_of_walks(plain, states, ends, flows)


def _ends_of_addresses(matrix: Floats) -> NDArray[np.bool_]:
    """The states that may come last, after endlessly many others."""
    can_end = np.ones(len(matrix), bool)
    for _ in matrix:
        can_end = can_end @ matrix > 0
    return can_end


def walk_misses_addresses(states: States) -> bool:
    """Whether a long walk leaves out a state that ends some endless address.

    A walk ends up in a closed class of states, and never takes the others again.
    """
    time_on_state = _walk(np.ones(states.last.max() + 1), states)[1]
    return bool(np.any(_ends_of_addresses(states.matrix) & (time_on_state == 0)))


def _sets_of_walks(
    plain: Equations, states: list[States], masses: list[Floats], flows: list[Floats]
) -> Equations:
    """The equations, from each state's mass and the `flows[a, b]` of it that go on to state b."""
    maps = np.arange(plain.degree[0])
    if all(np.array_equal(each.last, maps) for each in states):
        return _set_for_each_map(plain, masses, flows)
    return _set_for_each_state(plain, states, masses, flows)


def _unions(plain: Equations, masses: list[Floats]) -> Equations:
    """Each plain set, made of its maps' sets as they are. Those come after all the plain ones."""
    count = len(plain.share)
    return replace(
        plain,
        source=plain.vertex_count + np.arange(count),
        share=np.concatenate(masses),
        maps=identities(count, plain.maps.dimension),
    )


def _set_for_each_map(plain: Equations, masses: list[Floats], flows: list[Floats]) -> Equations:
    """Each plain vertex becomes the union of its maps' sets, which come after all of those.

    It has the `masses` of its maps' sets, and `flows[i, j]` of that is map j just after map i.
    """
    count, size = len(plain.share), len(masses[0])
    unions = _unions(plain, masses)
    own = unions.source

    # A map's set is its image of the set of each map that may come before it.
    inflows = np.vstack([each.T for each in flows])
    shares = np.where(inflows.any(axis=1, keepdims=True), inflows, 1).ravel()
    last = np.repeat(np.arange(count), size)
    before = own[last // size * size + np.tile(np.arange(size), count)]
    equations = unions.extended(Equations(last, before, shares, last, plain.maps[last]))
    return equations.weighted(equations.share)


def _set_for_each_state(
    plain: Equations, states: list[States], masses: list[Floats], flows: list[Floats]
) -> Equations:
    """As `_set_for_each_map`, but the maps' sets are made of the states' sets, which come last."""
    size = int(plain.degree[0])
    leads_to = [each.last[:, None] == np.arange(size) for each in states]  # [state, map]
    equations = _unions(plain, [mass @ own for mass, own in zip(masses, leads_to, strict=True)])
    counts = [len(each.last) for each in states]
    first_state = plain.vertex_count + len(plain.share) + np.cumsum([0, *counts])

    # Each new set is one map's image of the set of each state that may come before.
    of_maps = [(n, flow @ leads_to[n], np.arange(size)) for n, flow in enumerate(flows)]
    of_states = [(n, flow, states[n].last) for n, flow in enumerate(flows)]
    for vertex, flow, last in of_maps + of_states:
        inflows = flow.T.copy()
        inflows[~inflows.any(axis=1), 0] = 1  # a set without mass is never used, but needs an edge
        target, before = np.nonzero(inflows)
        edges = vertex * size + last[target]
        source = first_state[vertex] + before
        new = Equations(target, source, inflows[target, before], edges, plain.maps[edges])
        equations = equations.extended(new)
    return equations.weighted(equations.share)


def _walk(of_maps: Floats, states: States) -> tuple[Floats, Floats]:
    """From the maps' weights, the chance of each state after each, and its share of a long walk."""
    matrix, weights = states.matrix, of_maps[states.last]
    for _ in weights:  # a state that nothing may follow is never on an endless walk
        weights = weights * (matrix @ weights > 0)
    chances = matrix * weights
    chances /= np.maximum(chances.sum(axis=1, keepdims=True), 1e-300)
    settled = (chances + np.eye(len(weights))) / 2  # pausing keeps the limit, and stops cycling
    for _ in range(64):
        settled = settled @ settled
        settled /= np.maximum(settled.sum(axis=1, keepdims=True), 1e-300)
    time_on_state = (weights * states.is_first) @ settled
    return chances, np.where(time_on_state > 1e-200, time_on_state, 0)
