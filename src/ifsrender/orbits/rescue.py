"""Points that run off, or that a map has no value for."""

import numpy as np
from numpy import uint64

from ifsrender.jit.declarations import helper
from ifsrender.maps.applying import State
from ifsrender.orbits.tree import Tree
from ifsrender.randomness import fraction, hashed

_TRIES = 256


@helper
def rescue(tree: Tree, state: State, start: int, end: int, key: uint64) -> None:
    """Hold runaway points at `far`, in their direction, and replace lost ones by sound ones."""
    lanes, far, strays = end - start, tree.far, 0
    for lane in range(uint64(start), uint64(end)):
        strays += not abs(state[0, lane]) + abs(state[1, lane]) <= far
    if not strays:
        return
    limit = np.inf if tree.returns_from_far else far
    tries = 1 if strays == lanes else _TRIES
    for lane in range(start, end):
        size = abs(state[0, lane]) + abs(state[1, lane])
        if far < size < limit:
            state[0, lane] *= far / size
            state[1, lane] *= far / size
        elif not size <= far:
            for attempt in range(tries):
                other = start + np.int64(fraction(hashed(key, lane + 2 + attempt * end)) * lanes)
                if abs(state[0, other]) + abs(state[1, other]) < limit:
                    for row in range(len(state)):
                        state[row, lane] = state[row, other]
                    break
