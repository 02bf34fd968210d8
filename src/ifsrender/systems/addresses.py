"""The point of a set that an address leads to."""

import itertools
import re
from collections.abc import Callable
from functools import reduce
from itertools import chain, islice, pairwise

import numpy as np

from ifsrender.arrays import Digits, Floats, Ints
from ifsrender.engine.pruning import living_shares
from ifsrender.engine.splitter import PIECE
from ifsrender.engine.survey import followed
from ifsrender.engine.tree import FAR, LEVEL, Tree, choose_members, descend_each, tree_of
from ifsrender.errors import Problem, SceneError
from ifsrender.maps import affine
from ifsrender.maps.maps import Maps, joined
from ifsrender.maps.precise import precise_array
from ifsrender.notation.validation import describe
from ifsrender.scene.addresses import letters_in
from ifsrender.systems.definition import Definition, equations_of

_PATH = ("view", "address")
_TINY = 1e-150  # a word that shrinks lengths by this much has reached its point
_MOST_LETTERS = 2**16
_MOST_TURNS = 8  # of a cycle, within which an orbit must come back
_DOUBLINGS = 64  # of an affine cycle, within which it must become tiny


def point_at(address: str, definition: Definition, start: Callable[[], Floats]) -> Digits:
    """The point that `view.address` leads to, in the scene's coordinates.

    `start` gives points (dimension, count) of the set. That is costly, so it is only called for
    curved maps that do not compose.
    """
    once, repeated = letters_in(address)
    edges, cycle = _edges(definition, once, repeated)
    maps = definition.equations.maps
    if definition.finals:
        edges = [*reversed(range(len(maps), len(maps) + len(definition.finals))), *edges]
        maps = joined([maps, definition.final_maps])
    point = (
        _of_affine(maps, edges, cycle) if maps.is_affine else _of_curved(maps, edges, cycle, start)
    )
    if point is None:
        raise SceneError(Problem(_PATH, "does not shrink to a point; repeat maps that contract"))
    return point


def _edges(
    definition: Definition, once: list[str], repeated: list[str]
) -> tuple[list[int], list[int]]:
    """The address as the edges before its cycle, and those of the cycle.

    In a superIFS it has no cycle, and goes on until its piece is tiny.
    """
    # Start at the first shown set.
    equations, variability = definition.equations, definition.variability
    tree = tree_of(equations, variability=variability)
    piece = np.zeros(1, PIECE)
    piece["vertex"] = piece["node"] = definition.shown[0].vertex
    if variability:
        piece["node"] += variability.step * LEVEL
        choose_members(tree, piece)
    node, vertex = piece["node"].copy(), piece["vertex"].copy()

    # Follow the letters, until a turn of the repeated ones starts from the same set as before.
    edges: list[int] = []
    turns: dict[int, int] = {}  # where the turn began that started from each set
    size = np.eye(3)
    for letter in islice(chain(once, itertools.cycle(repeated)), _MOST_LETTERS):
        done = len(edges) - len(once)
        if done >= 0 and not done % len(repeated) and not variability:
            first = turns.setdefault(int(vertex[0]), len(edges))
            if first < len(edges):
                _check_allowed(definition, edges + _enough_turns(definition, edges[first:]))
                return edges[:first], edges[first:]
        if variability and variability.branching:
            edges.append(
                _living_edge(definition, tree, (node, vertex), letter, len(edges) + 1, done >= 0)
            )
        else:
            edges.append(_edge(definition, int(vertex[0]), letter))
        descend_each(tree, np.array(edges[-1:]), node, vertex)
        if variability and equations.maps.is_affine:
            size = size @ equations.maps.matrix[edges[-1], :, :3]
            if np.abs(size).max() < _TINY:
                break
    _check_allowed(definition, edges)
    return edges, []


def _living_edge(
    definition: Definition,
    tree: Tree,
    at: tuple[Ints, Ints],
    letter: str,
    place: int,
    is_repeated: bool,
) -> int:
    """The edge that the letter in this `place` names, `at` a node and its vertex, if that lives.

    No letter lives at every level, so one that is repeated gives way to the next that does.
    """
    assert definition.variability
    node, vertex = at
    parents, edges = definition.equations.edges_of(vertex)
    pruning = definition.variability.pruning
    living = edges[living_shares(tree, pruning, node[parents], vertex[parents], edges) > 0]
    try:
        edge = _edge(definition, int(vertex[0]), letter)
    except SceneError:
        mean = definition.equations.written[: definition.equations.first_edge[1]]
        maps = [definition.written[number] for number in mean]
        if not (
            is_repeated and any(letter in (each.map.name, str(each.slot + 1)) for each in maps)
        ):
            raise
        edge = edges[0]  # only other members have such a map
    if edge not in living and not is_repeated:
        numbers = ", ".join(map(str, living - edges[0] + 1))
        message = f"letter {place} leads to a piece that dies out; there, give one of {numbers}"
        raise SceneError(Problem(_PATH, message))
    return int(living[np.searchsorted(living, edge) % len(living)])


def _edge(definition: Definition, vertex: int, letter: str) -> int:
    """The edge of this set that a letter names.

    A number counts in the set's own list. In a group, A is the inverse of a.
    """
    first, end = definition.equations.first_edge[vertex : vertex + 2].tolist()
    own = [definition.written[number] for number in definition.equations.written[first:end]]
    # A digraph's list may also have copies of empty sets, which have no edge.
    is_of_list = definition.set_names and not definition.words
    numbers = [int(each.path[-1]) + 1 if is_of_list else n for n, each in enumerate(own, 1)]
    if re.fullmatch(r"[0-9]{1,9}", letter) and int(letter) in numbers:
        return first + numbers.index(int(letter))
    names = [each.map.name for each in own]
    for number, each in enumerate(own):
        if each.map.name and each.map.name in names[:number] and each.is_inverted:
            names[number] = each.map.name.swapcase()
    if letter not in names:
        advice = f"give numbers from 1 to {end - first}, or maps' names, with spaces between"
        if numbers[-1] != end - first:
            advice = f"the pieces that are not empty are {', '.join(map(str, numbers))}"
        raise SceneError(Problem(_PATH, f"{describe(letter)} is no map here; {advice}"))
    return first + names.index(letter)


def _enough_turns(definition: Definition, cycle: list[int]) -> list[int]:
    """The cycle, repeated until any forbidden word that starts in the turn before has ended.

    A walk repeats itself within a turn for each state, and remembers at most states² maps.
    """
    if not definition.has_long_memory:
        return cycle[:1]
    states = len(definition.states[0].last)
    return cycle * (1 + min(states, states**2 // len(cycle)))


def _check_allowed(definition: Definition, edges: list[int]) -> None:
    """Refuse a word that has a map of weight 0, a forbidden word, or a pair with no transition."""
    maps = [definition.written[number] for number in definition.equations.written[edges]]
    if any(each.map.weight == 0 for each in maps):
        raise SceneError(
            Problem(_PATH, "takes a map of weight 0, which is no part of the set; change it")
        )
    if definition.forbidding:
        applied = [each.slot for each in reversed(maps)]
        if word := definition.forbidding[0].first_forbidden(applied):
            numbers = [str(map_ + 1) for map_ in word]
            found = f"has {' '.join(reversed(numbers))}, which applies [{', '.join(numbers)}]"
            raise SceneError(Problem(_PATH, f"{found}, and that is forbidden; change a map of it"))
    for outer, inner in pairwise(maps):
        if definition.transitions and not definition.transitions[0][inner.slot, outer.slot]:
            message = f"has {outer.slot + 1} before {inner.slot + 1}, which no word may; change one"
            raise SceneError(Problem(_PATH, message))


def _of_affine(maps: Maps, edges: list[int], cycle: list[int]) -> Digits | None:
    """The point that the edges and then the endless cycle lead to, in full precision, if any."""
    known = precise_array(maps.affine) if maps.precise is None else maps.precise
    same = np.eye(maps.dimension, maps.dimension + 1, dtype=object)
    outer, inner = (reduce(affine.compose, known[word], same) for word in (edges, cycle))
    for _ in range(_DOUBLINGS):
        whole = affine.compose(outer, inner)
        if np.abs(whole[:, :-1]).max() < 10 * _TINY:
            return np.asarray(whole[:, -1], object)
        inner = affine.compose(inner, inner)
    return None


def _of_curved(
    maps: Maps, edges: list[int], cycle: list[int], start: Callable[[], Floats]
) -> Digits | None:
    """The point that the edges and then the endless cycle lead to, in float64, if any."""
    tree = tree_of(equations_of(maps, [len(maps)], [0] * len(maps)))
    if cycle and not maps[cycle].is_affine and (closed := maps[cycle].in_one_family()):
        family = closed.closed_family
        end = np.append(family.attracting(reduce(family.composed, closed.matrix)), 0)[:, None]
    else:
        end = _settled(tree, cycle, np.pad(start(), [(0, 3 - maps.dimension), (0, 0)]))
    point = followed(tree, edges, end)[: maps.dimension, 0]
    return precise_array(point) if np.abs(point).max() < FAR else None


def _settled(tree: Tree, cycle: list[int], starts: Floats) -> Floats:
    """A point (rows, 1) on which orbits of the cycle settle, or NaN.

    Across a cut an orbit may take several turns to come back. One that takes the fewest is chosen.
    """
    ends = followed(tree, cycle, starts, 4 * _MOST_LETTERS // (len(cycle) or 1))
    for turns in range(1, _MOST_TURNS + 1):
        moves = np.nan_to_num(
            np.abs(followed(tree, cycle, ends, turns) - ends).max(axis=0), nan=np.inf
        )
        if moves.min() < 1e-7 * np.abs(starts).max():
            return ends[:, np.argmin(moves), None]
    return np.full((len(starts), 1), np.nan)


def shortest_period(cycle: tuple[int, ...]) -> tuple[int, ...]:
    """The shortest word that the cycle repeats."""
    return next(cycle[:k] for k in range(1, len(cycle) + 1) if cycle[k:] + cycle[:k] == cycle)
