"""Sequences that are made to keep a system's rules: a random one, and Champernowne's.

Each is a walk on the system's graph, against its edges: from a set to one that holds a copy of it.
See McClure, "Directed-Graph Iterated Function Systems".
"""

from bisect import bisect
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np

from ifsrender.arrays import Ints
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Equations
from ifsrender.stopping import check_stop
from ifsrender.systems.compiler import Compiled
from ifsrender.systems.components import component_numbers, components, needed_part
from ifsrender.systems.weights import walk_of_weights


def walkable_part(compiled: Compiled) -> Equations:
    """The strongly connected sets that an endless walk keeps to.

    It is refused if one walk cannot fill the shown sets.
    """
    definition = compiled.definition
    needed, number = needed_part(compiled.weighed, [each.vertex for each in definition.shown])
    component = component_numbers(needed)
    is_inner = component[needed.target] == component[needed.source]
    if definition.set_names and component.any():
        # A vertex that is left out has the number of the one before it.
        first, *_, last = (np.searchsorted(number, each[0]) for each in components(needed))
        start, end = definition.set_names[last], definition.set_names[first]
        message = (
            f"cannot fill the sets with one orbit, as no walk leads from {start!r} to {end!r}; "
            f"use show: {end}, write the sequence out, or remove chaos_game to draw them all"
        )
        raise SceneError(Problem(("chaos_game",), message))
    if len(np.unique(component[needed.target[is_inner]])) > 1:
        message = (
            "cannot fill the set with one orbit, as the rules let no walk come back to all its "
            "parts; write the sequence out, or remove chaos_game to draw it all"
        )
        raise SceneError(Problem(("chaos_game",), message))
    inner = replace(needed, share=is_inner * needed.share)
    part, _ = needed_part(inner, [int(needed.target[is_inner][0])])
    return part.weighted(part.share)


def _ways_out(graph: Equations) -> list[Ints]:
    """For each set, the edges by which a walk may leave it, in the order of their maps."""
    order = np.lexsort((graph.written, graph.source))
    return np.split(order, np.cumsum(np.bincount(graph.source))[:-1])


def random_walk(graph: Equations, length: int, seed: int) -> Ints:
    """The maps of a walk whose points on each set have that set's measure."""
    chances = walk_of_weights(graph)
    ways = _ways_out(graph)
    edges = [each.tolist() for each in ways]
    limits = [(np.cumsum(chances[each]) / chances[each].sum())[:-1].tolist() for each in ways]
    targets = graph.target.tolist()
    taken, vertex = [], 0
    for draw in np.random.default_rng(seed).random(length).tolist():
        taken.append(edges[vertex][bisect(limits[vertex], draw)])
        vertex = targets[taken[-1]]
    return graph.written[np.array(taken, np.int64)]


def champernowne(letters: int, length: int) -> Ints:
    """All words of one letter, then of two, and so on, each lot in order. Letters count from 0."""
    if letters == 1:
        return np.zeros(length, np.int64)
    lots = [np.zeros(0, np.int64)]
    size = 1
    while (lacking := length - sum(map(len, lots))) > 0:
        words = np.arange(min(letters**size, lacking // size + 1))
        lots.append((words[:, None] // letters ** np.arange(size)[::-1] % letters).ravel())
        size += 1
    return np.concatenate(lots)[:length]


# Champernowne's sequence where there are rules.

_Word = tuple[int, ...]  # maps, in the order that they are applied
_Moves = list[dict[int, int]]  # for each set: where each map that may leave it leads


def champernowne_walk(graph: Equations, length: int) -> Ints:
    """All allowed words in order, each after the fewest maps that lead to where it may start."""
    moves = [
        dict(zip(graph.written[each].tolist(), graph.target[each].tolist(), strict=True))
        for each in _ways_out(graph)
    ]

    @cache
    def link(vertex: int, starts: frozenset[int]) -> _Word:
        return next(word for end, word in _nearest_first(moves, vertex) if end in starts)

    def letters() -> Iterator[int]:
        vertex = None
        for word, starts in _allowed_words(moves):
            vertex = min(starts) if vertex is None else vertex
            for letter in link(vertex, starts) + word:
                vertex = moves[vertex][letter]
                yield letter

    return np.fromiter(islice(letters(), length), np.int64, length)


def _allowed_words(moves: _Moves) -> Iterator[tuple[_Word, frozenset[int]]]:
    """Every word that a walk can take, the shortest first, with the sets that it may start in."""
    steps: dict[int, list[tuple[int, int]]] = {}
    for vertex, own in enumerate(moves):
        for letter, end in own.items():
            steps.setdefault(letter, []).append((vertex, end))

    @cache
    def leading_to(letter: int, ends: frozenset[int]) -> frozenset[int]:
        return frozenset(vertex for vertex, end in steps[letter] if end in ends)

    longest: list[tuple[_Word, frozenset[int]]] = [((), frozenset(range(len(moves))))]
    while True:
        shorter, longest = longest, []
        for letter in sorted(steps):
            check_stop()
            reached = {end for _, end in steps[letter]}
            for word, starts in shorter:
                if not reached.isdisjoint(starts):
                    longest.append(((letter, *word), leading_to(letter, starts)))
                    yield longest[-1]


def _nearest_first(moves: _Moves, start: int) -> Iterator[tuple[int, _Word]]:
    """Each set, with the shortest word that leads there from `start`."""
    words: dict[int, _Word] = {start: ()}
    waiting = deque([start])
    while waiting:
        vertex = waiting.popleft()
        yield vertex, words[vertex]
        for letter, end in moves[vertex].items():
            if end not in words:
                words[end] = (*words[vertex], letter)
                waiting.append(end)
