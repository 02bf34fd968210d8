"""The least automaton that keeps the words of `forbid` out of a walk.

An automaton is a table (states, maps) of the state after each map, or −1 where that map would end
a forbidden word. It reads maps in the order that they are applied, which is an address backwards.
State 0 is the start, before any map.
"""

from collections import deque
from collections.abc import Sequence

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.documents.limits import MAX_STATES
from ifsrender.errors import Problem, SceneError
from ifsrender.scene.systems.ifs import Ifs
from ifsrender.systems.transitions import States

FORBIDDEN = -1


def automaton_of(system: Ifs, is_inverse: bool | None = None) -> Ints:
    """The automaton of the system's `forbid`. Without that, it has one state, which allows all.

    The inverse IFS undoes words, so it has them backwards. `is_inverse` chooses between the two
    of `inverse: both`.
    """
    if is_inverse is None:
        is_inverse = system.inverse is True
    words = [[number - 1 for number in word] for word in system.forbid or ()]
    words = [word[::-1] for word in words] if is_inverse else words
    return _minimal(_of_prefixes(words, len(system.maps)))


def states_of(system: Ifs, matrix: Floats, is_inverse: bool) -> States:
    """The states of a walk that keeps to `forbid`, and to the transitions of this `matrix`.

    Each is a state of the automaton with a map that leads there. If a map always leads to the same
    one, as it does where no word has over two letters, they are those of a plain matrix.
    """
    automaton = automaton_of(system, is_inverse)
    before, maps = np.nonzero(automaton != FORBIDDEN)
    pairs = {*zip(maps.tolist(), automaton[before, maps].tolist(), strict=True)}
    pairs |= {(map_, FORBIDDEN) for map_ in np.flatnonzero(automaton[0] == FORBIDDEN).tolist()}
    _check_size(len(pairs))
    last, state = np.array(sorted(pairs)).T
    is_real = state != FORBIDDEN  # a map that is forbidden outright has a state that is never used
    follows = (automaton[state][:, last] == state) & is_real & is_real[:, None]
    is_first = is_real & (automaton[0, last] == state)
    states = States(follows * matrix[last][:, last], last, is_first)
    if not states.go_on_for_ever(np.array([each.weight != 0 for each in system.maps])):
        beside = ", with the transitions," if system.transitions else ""
        message = f"leaves nothing, as{beside} no word of maps can go on for ever; forbid less"
        raise SceneError(Problem(("system", "forbid"), message))
    return states


def _check_size(states: int) -> None:
    if states > MAX_STATES:
        message = f"needs over {MAX_STATES} states to remember; forbid fewer or shorter words"
        raise SceneError(Problem(("system", "forbid"), message))


def _of_prefixes(words: Sequence[Sequence[int]], count: int) -> Ints:
    """An automaton whose state is the longest start of a word that the last maps spell.

    Aho and Corasick, "Efficient string matching: an aid to bibliographic search".
    """
    # Make a tree of the words' starts. The shortest come first, and cut off those that they begin.
    children: list[dict[int, int]] = [{}]
    for word in sorted(words, key=len):
        node = 0
        for letter in word[:-1]:
            node = children[node].setdefault(letter, len(children))
            if node == FORBIDDEN:
                break
            if node == len(children):
                children.append({})
        else:
            children[node][word[-1]] = FORBIDDEN

    # Off the tree, a state goes on as its fallback does: the state of its maps without the first.
    table = np.zeros((len(children), count), np.int32)
    reached = []
    waiting = deque([(0, 0)])
    while waiting:
        node, fallback = waiting.popleft()
        reached.append(node)
        table[node] = table[fallback]
        for letter, child in children[node].items():
            shorter = int(table[node, letter])
            if shorter != FORBIDDEN:
                table[node, letter] = child
                if child != FORBIDDEN:
                    waiting.append((child, shorter))
    number = np.full(len(table) + 1, FORBIDDEN)  # the last is for FORBIDDEN itself
    number[reached] = np.arange(len(reached))
    return number[table[reached]]


def _minimal(table: Ints) -> Ints:
    """The automaton with states merged that allow the same words from there on."""
    kinds = np.zeros(len(table), np.int64)
    while True:
        # Tell states apart by the kinds that they lead to, until no more differ.
        rows = np.append(kinds, FORBIDDEN)[table]
        seen: dict[bytes, int] = {}
        finer = np.array([seen.setdefault(row.tobytes(), len(seen)) for row in rows])
        _check_size(len(seen))
        if np.array_equal(finer, kinds):
            return rows[np.unique(kinds, return_index=True)[1]]
        kinds = finer
