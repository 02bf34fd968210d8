"""Stratified points of a set, found by sharing them out down the tree of addresses.

An address is followed only so far, and is then ended by a *tail*: a chaos-game point of the set
that it has reached.

In a V-variable fractal a level has just V sets, each made of those below. So a few points of each,
made once from the bottom up, can end any number of addresses, which would otherwise each be
followed down alone.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import DTypeLike

from ifsrender.arrays import Floats, Ints, Points, Record, Records
from ifsrender.engine.pruning import next_living_run
from ifsrender.engine.tree import (
    FIXED,
    LEVEL,
    Tree,
    descend,
    emit,
    follow_edge,
    member_vertex,
    next_run,
    rescue,
)
from ifsrender.graph import Pruning
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper, subroutine
from ifsrender.maps.application import Index, State
from ifsrender.randomness import fraction, hashed

_LANES = 1024  # points of each screen
_FEW_POINTS = _LANES // 16  # may be taken from one set at a time
_LEVELS_BELOW = 64  # the lowest piece; by then hardly a piece has more than a few points
_MOST_SETS = 2048  # levels times screens
_WORTHWHILE = 32  # steps of a lane cost less than following one address

# One level of an address that is being followed. It was reached by `edge`, and owns `count` points
# of the state from `start`, of which `done` have gone to its own edges. `offset` is for `next_run`,
# `size` for `_shrink`, and the rest for `next_living_run`.
_LEVEL_OF_PATH = np.dtype(
    [(name, "i8") for name in ("vertex", "node", "edge", "start", "count", "done")]
    + [
        ("offset", "f8"),
        ("size", ("f8", 6)),
        ("next_edge", "i8"),
        ("passed", "f8"),
        ("total", "f8"),
    ]
)

# Below this many cells, a superIFS's own realization gives way to the mean of all.
FINEST_DETAIL = 1 / 32
_MAX_ADDRESS_LENGTH = 2**16
_MAX_STRATIFIED_LENGTH = 256  # each level costs a pass over the points, and slow maps gain little
_STRIDE = 10125  # odd, and near the golden section of 2^14, so a run of tails is spread evenly


# Points of every screen of a V-variable fractal, at every level.


class _ScreenPoints(NamedTuple):
    """Stratified points of every screen of a V-variable fractal, at each of a range of levels."""

    points: Floats  # (levels + 2, V, rows, lanes); the last two are room for the levels below
    lowest: int  # the level of `points[0]`


def _screens_under(
    tree: Tree, nodes: Ints, count: int, tails: Floats, key: np.uint64
) -> _ScreenPoints:
    """Make the screens' points at and below these nodes, to end `count` addresses with.

    The result has no levels where that would not pay, or the tree is not V-variable.
    """
    if tree.screens > 0 and not tree.has_basin and len(nodes):
        lowest = int(nodes.min() // LEVEL) - _LEVELS_BELOW
        levels = int(nodes.max() // LEVEL) - lowest + 1
        work = (levels + tree.warm_up) * tree.screens * _LANES
        if levels * tree.screens <= _MOST_SETS and work <= _WORTHWHILE * count:
            screens = _ScreenPoints(np.empty((levels + 2, tree.screens, tree.rows, _LANES)), lowest)
            screens.points[-2:] = tails[0].take(range(_LANES), axis=1, mode="wrap")  # the mean's
            _fill(tree, screens, key)
            return screens
    return _ScreenPoints(np.empty((0, 0, 0, 0)), 0)


@helper
def _has_node(screens: _ScreenPoints, node: int) -> bool:
    return 0 <= node // LEVEL - screens.lowest < len(screens.points) - 2


@helper
def _index_of(screens: _ScreenPoints, node: int) -> tuple[int, int]:
    """A node's first two indices into `screens.points`. Lower levels take the last two in turn."""
    level = node // LEVEL - screens.lowest
    return level if level >= 0 else len(screens.points) - 1 - (level & 1), node % LEVEL


@helper
def _take_evenly(source: State, chance: float, state: State, span: tuple[Index, Index]) -> None:
    """Fill a span of the state with evenly spaced points of `source`, offset by `chance`.

    Both are in order of address, so the points stay stratified.
    """
    count = span[1] - span[0]
    step = _LANES / count
    for k in range(count):
        lane = uint64(np.int64(min((k + chance) * step, _LANES - 1.0)))
        for row in range(len(state)):
            state[row, uint64(span[0] + k)] = source[row, lane]


@kernel
def _fill(tree: Tree, screens: _ScreenPoints, key: uint64) -> None:
    """Make each level's points from those of the level below, from a warm-up under the lowest."""
    for level in range(screens.lowest - tree.warm_up, screens.lowest + len(screens.points) - 2):
        for node in range(level * LEVEL, level * LEVEL + tree.screens):
            stream = hashed(key, node)
            state = screens.points[_index_of(screens, node)]
            done = np.int64(0)
            while done < _LANES:
                vertex = member_vertex(tree, node)
                edge, end = next_run(tree, vertex, int(done), state.shape[1], fraction(stream))
                child = descend(tree, node, tree.edges[edge])[0]
                below = screens.points[_index_of(screens, child)]
                _take_evenly(below, fraction(hashed(stream, edge)), state, (done, end))
                follow_edge(tree, edge, state, int(done), end, ~stream)
                done = np.int64(end)


# Following addresses down, and mapping their points on the way back up.


class Wanted(NamedTuple):
    """The points that `addressed` is to draw: some of each piece's set."""

    pieces: Records  # only their `vertex` and `node` are read
    counts: Ints  # of points, for each
    shrink: Floats  # for each: an address is followed until its maps have shrunk by this factor
    axes: Floats  # (vertices, 4): the zero and unit to give the points in


@helper
def _shrink(parent: Record, edge: Record, child: Record) -> float:
    """Compose two rows of the linear part down an edge into `child.size`, and return their size."""
    size = 0.0
    for row in range(2):
        for column in range(3):
            entry = 0.0
            for inner in range(3):
                entry += parent.size[3 * row + inner] * edge.stretch[3 * inner + column]
            child.size[3 * row + column] = entry
            size += abs(entry)
    return size


@subroutine
def _make_whole(tree: Tree, level: Record, tails: Floats, state: State, key: uint64) -> None:
    """Replace a set's lost points by its sound ones, or by tails if it has none."""
    rescue(tree, state, level.start, level.start + level.count, key)
    for lane in range(level.start, level.start + level.count):
        if not abs(state[0, lane]) + abs(state[1, lane]) <= 2 * tree.far:
            tail = np.int64(fraction(hashed(~key, lane)) * tails.shape[2])
            for row in range(len(state)):
                state[row, lane] = tails[level.vertex, row, tail]


@kernel
def _draw(  # noqa: PLR0917, as `pruning` must be an argument of its own
    tree: Tree,
    pruning: Pruning | None,
    wanted: Wanted,
    ends: tuple[Floats, _ScreenPoints],
    key: uint64,
    room: tuple[Records, State],
    out: Points,
) -> None:
    """Write the wanted points to `out`, one piece after another.

    Going down, a piece's points are shared among its edges. That ends where it has shrunk by
    `shrink`, or has few points and a set that `ends` has points of. Those then stand for the rest
    of the address. Coming up, each edge's map takes its whole run of points at once.

    `ends` are the tails and the screens' points. `room` is a stack of levels, and a state that
    holds the most points of any piece.
    """
    pieces, counts, shrink, axes = wanted
    tails, screens = ends
    path, state = room
    counter = 0
    written = 0
    for index in range(len(pieces)):
        # Start at the piece's set, with all its points.
        level: Record = path[0]
        level.vertex, level.node = pieces[index].vertex, pieces[index].node
        level.start, level.count, level.done = 0, counts[index], 0
        for entry in range(6):
            level.size[entry] = 1.0 if entry % 4 == 0 else 0.5 if entry % 3 == 2 else 0.0
        counter += 1
        level.offset = fraction(hashed(key, counter))
        depth = 0
        while depth or level.done < level.count:
            # Up: a level that has all its points takes them through its edge.
            if level.done == level.count:
                own = hashed(hashed(~key, counter), depth)
                if tree.has_basin:
                    _make_whole(tree, level, tails, state, own)
                follow_edge(tree, level.edge, state, level.start, level.start + level.count, ~own)
                depth -= 1
                level = path[depth]
                continue

            # Down: hand the next run of points to its edge.
            if pruning is None:
                edge, end = next_run(tree, level.vertex, level.done, level.count, level.offset)
            else:
                edge, end = next_living_run(tree, pruning, level)
            depth += 1
            child: Record = path[depth]
            child.edge = edge
            child.start, child.count = level.start + level.done, end - level.done
            child.node, child.vertex = descend(tree, level.node, tree.edges[edge])
            counter += 1
            child.offset = fraction(hashed(key, counter))
            child.done = 0
            level.done = end
            is_small = _shrink(level, tree.edges[edge], child) <= 2 * shrink[index]
            is_fixed = tree.screens == FIXED or tree.edges[edge].source > 0
            level = child

            # End the addresses here if they may be: with a screen's points, or else with tails.
            if (is_small or level.count <= _FEW_POINTS) and _has_node(screens, level.node):
                span = level.start, level.start + level.count
                source = screens.points[_index_of(screens, level.node)]
                _take_evenly(source, level.offset, state, span)
                level.done = level.count
            elif is_small or depth + 1 == len(path) or (is_fixed and level.count == 1):
                lane = np.int64(level.offset * tails.shape[2])
                for row in range(len(state)):
                    for k in range(level.count):
                        tail = uint64((lane + k * _STRIDE) & (tails.shape[2] - 1))
                        state[row, uint64(level.start + k)] = tails[uint64(level.vertex), row, tail]
                level.done = level.count

        # Write the piece's points out.
        if tree.has_basin:
            _make_whole(tree, level, tails, state, hashed(~key, counter))
        emit(tree, state, counts[index], axes[level.vertex], out, written)
        written += counts[index]


def addressed(
    tree: Tree,
    wanted: Wanted,
    tails: Floats,
    key: np.uint64,
    dtype: DTypeLike = np.float32,
    *,
    pruning: Pruning | None = None,
) -> Points:
    """The points of each piece's set, one piece after another, and each in order of address.

    They have not gone through the pieces' transforms. `tails` are as `orbits.tails` makes them.
    """
    length = _MAX_STRATIFIED_LENGTH
    if tree.screens != FIXED:
        length = min(length + 2 * tree.warm_up, _MAX_ADDRESS_LENGTH)
    path = np.empty(length, _LEVEL_OF_PATH)
    state = np.empty((tree.rows, wanted.counts.max(initial=0)))
    points = np.empty((tree.rows, wanted.counts.sum()), dtype)
    # Screens' points are made only where each screen is a union of whole screens.
    is_of_screens = not pruning and tree.vertex_count == len(tree.member_above) + 1
    nodes = wanted.pieces["node"] if is_of_screens else np.empty(0, np.int64)
    screens = _screens_under(tree, nodes, points.shape[1], tails, ~key)
    _draw(tree, pruning, wanted, (tails, screens), key, (path, state), points)
    return points
