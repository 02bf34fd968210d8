"""A system's relations, cusps and spirals, and an automaton that drops its redundant words.

A search of the words that shrink least finds them. The automaton then has the same sets with more
vertices, so that redundant words are left out, and the way round a cusp has vertices of its own. A
vertex remembers as much as may still become one of the words that matter, as in Aho and Corasick's
"Efficient string matching".
"""

import cmath
import heapq
from collections import defaultdict, deque
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.graph import Equations
from ifsrender.limit_sets.group import PARABOLIC, inverses
from ifsrender.maps.families.mobius import MOBIUS, from_2x2, to_2x2
from ifsrender.systems.addresses import shortest_period

Word = tuple[int, ...]  # edges, the outermost first
_State = tuple[int, Word]  # of the automaton: the old vertex, and the edges that are remembered
_Map = tuple[complex, complex, complex, complex, bool]  # of determinant 1; and if it mirrors

_MOST_WORDS, _LONGEST = 16_000, 64  # words that are searched, and letters in one
_MOST_RELATIONS = 200
_MOST_CYCLES, _MOST_CYCLES_TRIED = 32, 1000
_MOST_LETTERS = 200  # of the cycles of one kind
_MIXTURE = [1000 * cmath.exp(1j * k**0.5) for k in (2, 3, 5, 7)]  # no whole numbers relate these
_IDENTITY: _Map = 1, 0, 0, 1, False

_LONGEST_SETTLING = 130  # turns: no memory is longer


# Searching short words.


class ShortWords(NamedTuple):
    """What a search of short words has found, from which the automaton and ladders are made."""

    redundant: set[Word]  # each is the same map as a shorter or earlier word
    cusps: list[Word]  # cycles that are parabolic
    slow: list[Word]  # other cycles that may shrink slowly
    is_indiscrete: bool = False  # the maps are a group's, which is proven not to be discrete


def short_cycles(equations: Equations) -> ShortWords:
    """The cycles of up to four edges, all taken as slow: for maps of which no more is known."""
    paths: list[Word] = [(edge,) for edge in range(len(equations.share))]
    cycles = []
    for _ in range(4):
        cycles += [
            path for path in paths if equations.source[path[-1]] == equations.target[path[0]]
        ]
        paths = [
            (*path, edge)
            for path in paths[: 4 * _MOST_CYCLES]
            for edge in _edges_of(equations, equations.source[path[-1]])
        ]
    return ShortWords(set(), [], _distinct(cycles, set()))


def short_words(equations: Equations, middle: Floats, drops_repeats: bool) -> ShortWords:
    """Search the words of Möbius maps, those with the least matrices first.

    `middle` is about where the sets are, and how large. Redundant words are only looked for with
    `drops_repeats`, since leaving them out changes the measure.
    """
    letters = _normalised(equations.maps.matrix, middle)
    sources = equations.source.tolist()
    edges_of = [_edges_of(equations, vertex) for vertex in range(equations.vertex_count)]

    # An entry is a word's size, the word, its first and last vertex, and its map.
    heap: list[tuple[float, Word, int, int, _Map]] = [
        (0.0, (), vertex, vertex, _IDENTITY) for vertex in range(equations.vertex_count)
    ]
    seen: dict[Hashable, Word] = {
        (vertex, vertex, _name(_IDENTITY)): () for vertex in range(equations.vertex_count)
    }
    redundant: set[Word] = set()
    cycles = {}
    budget = _MOST_WORDS
    while heap and budget > 0:
        _, word, start, end, outer = heapq.heappop(heap)
        if len(word) == _LONGEST or (redundant and _ends_with(word, redundant)):
            continue
        for edge in edges_of[end]:
            budget -= 1
            longer = (*word, edge)
            map_ = _composed(outer, letters[edge])

            # Of two words with one map, the longer or later is redundant.
            if drops_repeats:
                name = start, sources[edge], _name(map_)
                if (other := seen.setdefault(name, longer)) is not longer:
                    seen[name], later = sorted([longer, other], key=lambda each: (len(each), each))
                    redundant.add(later)

            # Queue the word, and note it if it is a cycle that does not mirror.
            size = abs(map_[0]) + abs(map_[1]) + abs(map_[2]) + abs(map_[3])
            heapq.heappush(heap, (size + 1e-3 * len(longer), longer, start, sources[edge], map_))
            if start == sources[edge] and not map_[4]:
                cycles[longer] = map_
    redundant = _least(redundant)
    return _classified(cycles, redundant)._replace(is_indiscrete=_is_indiscrete(letters, cycles))


def _least(words: set[Word]) -> set[Word]:
    """The shortest few that have no other as a part. Text is searched far faster than tuples."""
    kept: dict[str, Word] = {}
    for word in sorted(words, key=lambda each: (len(each), each)):
        text = "".join(map(chr, word))
        if len(kept) < _MOST_RELATIONS and not any(each in text for each in kept):
            kept[text] = word
    return set(kept.values())


def _classified(cycles: dict[Word, _Map], redundant: set[Word]) -> ShortWords:
    """Sort the cycles by their traces into cusps and slow ones, and keep the first few of each."""
    cusps = []
    slowness = {}
    for word, (a, b, c, d, _) in cycles.items():
        if abs((a + d) ** 2 - 4) > PARABOLIC:
            slowness[word] = abs(cmath.acosh((a + d) / 2).real)
        elif abs(b) + abs(c) > 1e-3:
            cusps.append(word)
    slow = sorted(slowness, key=slowness.__getitem__)
    return ShortWords(
        redundant, _distinct(sorted(cusps, key=len), redundant), _distinct(slow, redundant)
    )


def _distinct(cycles: list[Word], redundant: set[Word]) -> list[Word]:
    """The first few that can go on for ever, and are no turn or power of an earlier one."""
    kept: list[Word] = []
    turns: set[Word] = set()
    for cycle in cycles[:_MOST_CYCLES_TRIED]:
        root = shortest_period(cycle)
        if root not in turns and len(kept) < _MOST_CYCLES and sum(map(len, kept)) < _MOST_LETTERS:
            turns |= {root[k:] + root[:k] for k in range(len(root))}
            if not (redundant and _has_part(3 * cycle, redundant)):
                kept.append(cycle)
    return kept


def _is_indiscrete(letters: list[_Map], cycles: dict[Word, _Map]) -> bool:
    """Whether the letters are a group's, and these cycles prove that it is not discrete."""
    names = {_name(each) for each in letters}
    if not cycles or any(_name(_inverse(each)) not in names for each in letters):
        return False
    maps = np.array([each[:4] for each in cycles.values()]).reshape(-1, 2, 2)
    offsets = np.trace(maps, axis1=1, axis2=2) ** 2 - 4

    # A discrete group has no rotation of endless order; one above 200 is taken for that.
    is_rotation = (np.abs(offsets.imag) < 1e-9) & (offsets.real < -1e-3) & (offsets.real > -4)
    turns = (
        np.arccos(np.sqrt(offsets.real[is_rotation] + 4) / 2)[:, None] / np.pi * np.arange(1, 201)
    )
    if np.any(np.abs(turns - np.rint(turns)).min(axis=1) > 1e-4):
        return True

    # Jørgensen: |tr² A − 4| + |tr [A, B] − 2| ≥ 1, unless A and B make an elementary group.
    nearest = np.argsort(np.abs(offsets), kind="stable")[:200]
    first, second, offset = maps[nearest, None], maps[:100], offsets[nearest, None]
    commutator = first @ second @ inverses(second @ first)
    twist = np.trace(commutator, axis1=2, axis2=3) - 2
    is_elementary = (np.abs(twist) < 1e-3) | (np.abs(twist - offset) < 1e-3)
    return bool(np.any((np.abs(offset) + np.abs(twist) < 0.99) & ~is_elementary))


def _edges_of(equations: Equations, vertex: int) -> range:
    return range(equations.first_edge[vertex], equations.first_edge[vertex + 1])


def _ends_with(word: Word, endings: set[Word]) -> bool:
    return not endings.isdisjoint(word[start:] for start in range(len(word)))


def _has_part(word: Word, parts: set[Word]) -> bool:
    return any(_ends_with(word[:end], parts) for end in range(1, len(word) + 1))


def _normalised(matrices: Floats, middle: Floats) -> list[_Map]:
    """The maps as plain tuples, in coordinates in which the sets are about the unit disc."""
    frame = from_2x2(np.array([[middle[2], complex(*middle[:2])], [0, 1]]))
    moved = MOBIUS.composed(MOBIUS.composed(MOBIUS.inverted(frame), matrices), frame)
    numbers = to_2x2(moved) / np.sqrt(np.linalg.det(to_2x2(moved)))[:, None, None]
    rows = zip(numbers.reshape(-1, 4).tolist(), (moved[:, 2, 0] < 0).tolist(), strict=True)
    return [(a, b, c, d, mirrors) for (a, b, c, d), mirrors in rows]


def _composed(outer: _Map, inner: _Map) -> _Map:
    a, b, c, d, outer_mirrors = outer
    p, q, r, s, inner_mirrors = inner
    if outer_mirrors:
        p, q, r, s = p.conjugate(), q.conjugate(), r.conjugate(), s.conjugate()
    return (
        a * p + b * r,
        a * q + b * s,
        c * p + d * r,
        c * q + d * s,
        outer_mirrors != inner_mirrors,
    )


def _inverse(map_: _Map) -> _Map:
    a, b, c, d, mirrors = map_
    return _composed((1, 0, 0, 1, mirrors), (d, -b, -c, a, False))


def _name(map_: _Map) -> Hashable:
    """A key that is the same for maps that are equal but for rounding and the matrix's sign."""
    a, b, c, d, mirrors = map_
    p, q, r, s = _MIXTURE
    mixed = (a * p + b * q + c * r + d * s) ** 2
    return (mixed.real + 0.31) // 1, (mixed.imag + 0.31) // 1, mirrors


# The automaton.


class Automaton:
    """The same sets with more vertices, each of which remembers the last few edges before it.

    `old` are the given equations, and `equations` the new ones, in which no path spells a redundant
    word. `vertex` numbers the states; a shown set v is the state (v, ()), unless all its paths end.
    `origin` has the old edge of each new one.
    """

    def __init__(self, equations: Equations, shown: list[int], words: ShortWords) -> None:
        self.old = equations
        self._redundant = words.redundant
        self._longest = max(map(len, words.redundant), default=0)

        # Find the states. A memory is the beginning of a redundant word, or of a cusp's two turns.
        patterns = [*words.redundant, *(2 * cusp for cusp in words.cusps)]
        self._beginnings = {word[:end] for word in patterns for end in range(len(word) + 1)} | {()}
        self._steps = self._explored([(vertex, ()) for vertex in shown])
        self.vertex = {state: number for number, state in enumerate(self._steps)}
        self._states_of = defaultdict(list)
        for state in self._steps:
            self._states_of[state[0]].append(state)

        # Each step from a state is a new edge.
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
        if state is None:
            return ()
        for _ in range(_LONGEST_SETTLING):
            path, end = self._followed(state, word)
            if len(path) < len(word):
                return ()
            if end == state:
                return path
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
        """The new edges that an old word takes from a state, as far as it goes, and its end."""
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
        """Each edge that ends no redundant word after this memory, and the state it leads to."""
        for edge in range(self.old.first_edge[vertex], self.old.first_edge[vertex + 1]):
            endings = [(*memory, edge)[start:] for start in range(len(memory) + 2)]
            if self._redundant.isdisjoint(endings):
                kept = next(each for each in endings if each in self._beginnings)
                yield edge, (int(self.old.source[edge]), kept)
