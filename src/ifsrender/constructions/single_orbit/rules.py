"""Which map may come next in an orbit: by `transitions`, `forbid`, or a digraph's sets."""

from collections.abc import Callable

import numpy as np

from ifsrender.arrays import Ints
from ifsrender.errors import Problem, SceneError
from ifsrender.jit.compiler import kernel
from ifsrender.scene.model import Scene
from ifsrender.scene.systems.ifs import Ifs
from ifsrender.systems.definition import Definition
from ifsrender.systems.forbidden_words import FORBIDDEN, automaton_of

SEQUENCE = ("chaos_game", "sequence")


def label_of(definition: Definition, letter: int) -> str:
    """What messages call a map, which is counted from 0."""
    written = definition.written[letter]
    is_added = written.is_inverted and not definition.written[0].is_inverted
    if written.map.name and not is_added:
        return repr(written.map.name)
    return f"map {definition.indices.index(letter) + 1}"


def place_in_file(before: int) -> str:
    return f"letter {before + 1:,}, counting only those that are maps,"


@kernel
def _follow(automaton: Ints, state: int, letters: Ints) -> tuple[int, int]:
    """How many of the letters the automaton allows from this state, and the state after those."""
    for count in range(len(letters)):
        following = automaton[state, letters[count]]
        if following == FORBIDDEN:
            return count, state
        state = following
    return len(letters), state


class Rules:
    """Checks a sequence against the system's rules, a part at a time.

    `place` words where a letter is, given how many come before it.
    """

    def __init__(self, scene: Scene, definition: Definition, place: Callable[[int], str]) -> None:
        self._definition, self._place = definition, place
        self._last = np.zeros(0, np.int64)  # the letter before the next part, if any
        self._done = self._state = 0
        self._automaton = None
        if isinstance(scene.system, Ifs) and scene.system.forbid:
            self._automaton = np.ascontiguousarray(automaton_of(scene.system), np.int64)

    def check(self, letters: Ints) -> None:
        """Take the sequence's next maps, or refuse the first that breaks a rule."""
        found = self._first_forbidden(letters), self._first_bad_pair(letters)
        if faults := [each for each in found if each]:
            index, reason = min(faults, key=lambda fault: fault[0])
            label = label_of(self._definition, letters[index])
            message = f"{self._place(self._done + index)} is {label}, which {reason}"
            raise SceneError(Problem(SEQUENCE, message))
        self._done += len(letters)
        self._last = letters[-1:] if len(letters) else self._last

    def _first_forbidden(self, letters: Ints) -> tuple[int, str] | None:
        """The index of the first letter that ends a forbidden word, and the reason in words."""
        if self._automaton is None:
            return None
        allowed, self._state = _follow(self._automaton, self._state, letters)
        reason = "ends a word of system.forbid; change the sequence, or forbid less"
        return (allowed, reason) if allowed < len(letters) else None

    def _first_bad_pair(self, letters: Ints) -> tuple[int, str] | None:
        """The index of the first letter that may not follow the one before it, and why."""
        definition = self._definition
        equations, names = definition.equations, definition.set_names
        if not (definition.transitions or names):
            return None
        joined = np.concatenate([self._last, letters])
        before, after = joined[:-1], joined[1:]
        if definition.transitions:
            is_bad = definition.transitions[0][before, after] == 0
        else:
            is_bad = equations.target[before] != equations.source[after]
        if not is_bad.any():
            return None
        pair = int(is_bad.argmax())
        last = label_of(definition, before[pair])
        reason = f"may not follow {last}; change the sequence, or the system's transitions"
        if names:
            needed, reached = equations.source[after[pair]], equations.target[before[pair]]
            reason = (
                f"is of {names[needed]!r}, but {last} has left the orbit in {names[reached]!r}; "
                "each map must be of the set that the one before is in"
            )
        return pair + 1 - len(self._last), reason
