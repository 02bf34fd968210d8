"""Points of every screen of a V-variable fractal, at every level.

A level has just V sets, each made of those below. So a few points of each, made once from the
bottom up, can end any number of addresses, which would otherwise each be followed down alone.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from ifsrender.arrays import Floats, Ints
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.maps.applying import Index, State
from ifsrender.orbits.descent import LEVEL, descend, member_vertex, next_run
from ifsrender.orbits.edges import follow_edge
from ifsrender.orbits.tree import Tree
from ifsrender.randomness import fraction, hashed

_LANES = 1024
FEW_POINTS = _LANES // 16  # may be taken from one set at a time
_LEVELS_BELOW = 64  # the lowest piece; by then hardly a piece has more than a few points
_MOST_SETS = 2048
_WORTHWHILE = 32  # steps of a lane cost less than following one address


class ScreenPoints(NamedTuple):
    points: Floats  # (levels + 2, V, rows, lanes); the last two are room for the levels below
    lowest: int


def screens_under(
    tree: Tree, nodes: Ints, count: int, tails: Floats, key: np.uint64
) -> ScreenPoints:
    """For `count` points of these nodes. It has no levels where they would not pay."""
    if tree.screens > 0 and not tree.has_basin and len(nodes):
        lowest = int(nodes.min() // LEVEL) - _LEVELS_BELOW
        levels = int(nodes.max() // LEVEL) - lowest + 1
        work = (levels + tree.warm_up) * tree.screens * _LANES
        if levels * tree.screens <= _MOST_SETS and work <= _WORTHWHILE * count:
            screens = ScreenPoints(np.empty((levels + 2, tree.screens, tree.rows, _LANES)), lowest)
            screens.points[-2:] = tails[0].take(range(_LANES), axis=1, mode="wrap")  # the mean's
            _fill(tree, screens, key)
            return screens
    return ScreenPoints(np.empty((0, 0, 0, 0)), 0)


@helper
def has_node(screens: ScreenPoints, node: int) -> bool:
    return 0 <= node // LEVEL - screens.lowest < len(screens.points) - 2


@helper
def place_of(screens: ScreenPoints, node: int) -> tuple[int, int]:
    level = node // LEVEL - screens.lowest
    return level if level >= 0 else len(screens.points) - 1 - (level & 1), node % LEVEL


@helper
def take_evenly(source: State, chance: float, state: State, span: tuple[Index, Index]) -> None:
    """Fill a span of the state from `source`. Both are in order of address, and so stratified."""
    count = span[1] - span[0]
    step = _LANES / count
    for k in range(count):
        lane = uint64(np.int64(min((k + chance) * step, _LANES - 1.0)))
        for row in range(len(state)):
            state[row, uint64(span[0] + k)] = source[row, lane]


@kernel
def _fill(tree: Tree, screens: ScreenPoints, key: uint64) -> None:
    for level in range(screens.lowest - tree.warm_up, screens.lowest + len(screens.points) - 2):
        for node in range(level * LEVEL, level * LEVEL + tree.screens):
            own, state, done = (
                hashed(key, node),
                screens.points[place_of(screens, node)],
                np.int64(0),
            )
            while done < _LANES:
                edge, end = next_run(
                    tree, member_vertex(tree, node), int(done), state.shape[1], fraction(own)
                )
                below = screens.points[place_of(screens, descend(tree, node, tree.edges[edge])[0])]
                take_evenly(below, fraction(hashed(own, edge)), state, (done, end))
                follow_edge(tree, edge, state, int(done), end, ~own)
                done = np.int64(end)
