"""The same sets with more vertices, each of which remembers the last few edges before it.

So redundant words can be left out, and the way round a cusp has vertices of its own. A vertex
remembers as much as may still become one of the words that matter, as in Aho and Corasick's
"Efficient string matching".
"""

from collections import defaultdict, deque
from collections.abc import Iterator

import numpy as np

from ifsrender.graph import Equations
from ifsrender.systems.tracing.short_words import ShortWords, Word

_LONGEST_SETTLING = 130  # turns: no memory is longer

_State = tuple[int, Word]  # the old vertex, and the edges that are remembered


class Automaton:
    def __init__(self, equations: Equations, shown: list[int], words: ShortWords) -> None:
        self.old, self._redundant = equations, words.redundant
        self._longest = max(map(len, words.redundant), default=0)
        patterns = [*words.redundant, *(2 * cusp for cusp in words.cusps)]
        self._beginnings = {word[:end] for word in patterns for end in range(len(word) + 1)} | {()}
        self._steps = self._explored([(vertex, ()) for vertex in shown])
        self.vertex = {state: number for number, state in enumerate(self._steps)}
        self._states_of = defaultdict(list)
        for state in self._steps:
            self._states_of[state[0]].append(state)
        edges = [(state, *each) for state, own in self._steps.items() for each in own.items()]
        self.origin = np.array([edge for _, edge, _ in edges], np.int64)  # of each new edge
        self._number = {(state, edge): number for number, (state, edge, _) in enumerate(edges)}
        self.equations = Equations(
            np.array([self.vertex[state] for state, _, _ in edges], np.int64),
            np.array([self.vertex[state] for _, _, state in edges], np.int64),
            equations.share[self.origin],
            equations.written[self.origin],
            equations.maps[self.origin],
        )

    def cycle(self, word: Word) -> Word:
        """The new edges that an old cycle settles on, or none if it cannot go on for ever."""
        state = next(self._starts(word), None)
        for _ in range(_LONGEST_SETTLING if state else 0):
            assert state
            path, end = self._followed(state, word)
            if len(path) < len(word) or end == state:
                return path * (len(path) == len(word))
            state = end
        return ()

    def starts_of(self, cycle: Word) -> list[int]:
        """The new vertices from which an old cycle can be gone round."""
        return [self.vertex[each] for each in self._starts(cycle)]

    def _starts(self, cycle: Word) -> Iterator[_State]:
        start = (self._longest * cycle)[: self._longest]
        states = self._states_of[self.old.target[cycle[0]]]
        return (each for each in states if len(self._followed(each, start)[0]) == len(start))

    def _followed(self, state: _State, word: Word) -> tuple[Word, _State]:
        """As far as it goes."""
        path = []
        for edge in word:
            if edge not in self._steps[state]:
                break
            path.append(self._number[state, edge])
            state = self._steps[state][edge]
        return tuple(path), state

    def _explored(self, starts: list[_State]) -> dict[_State, dict[int, _State]]:
        """Where each edge leads from each state, without the dead ends."""
        steps: dict[_State, dict[int, _State]] = {}
        waiting = deque(starts)
        while waiting:
            if (state := waiting.popleft()) not in steps:
                steps[state] = dict(self._next(*state))
                waiting += steps[state].values()
        while not all(steps.values()):
            steps = {
                state: {edge: end for edge, end in own.items() if steps[end]}
                for state, own in steps.items()
                if own
            }
        return steps

    def _next(self, vertex: int, memory: Word) -> Iterator[tuple[int, _State]]:
        for edge in range(self.old.first_edge[vertex], self.old.first_edge[vertex + 1]):
            endings = [(*memory, edge)[start:] for start in range(len(memory) + 2)]
            if self._redundant.isdisjoint(endings):
                kept = next(each for each in endings if each in self._beginnings)
                yield edge, (int(self.old.source[edge]), kept)
