"""How pieces meet (Barnsley and Vince, "Developments in fractal geometry", section 7).

Most answers come from the neighbour graph. `are_disjoint` needs only boxes.
"""

from collections.abc import Sequence

import numpy as np

from ifsrender.analysis.growth import does_not_fade, graph_dimension
from ifsrender.arrays import Floats
from ifsrender.engine.splitter import PIECE, Splitter, edgeless_viewport, matrices
from ifsrender.engine.tree import tree_of
from ifsrender.graph import Equations, Graph
from ifsrender.systems.addresses import shortest_period
from ifsrender.systems.components import component_numbers, strong_parts
from ifsrender.systems.neighbours import WHOLE, Neighbourhoods, Neighbours

_MOST_ADDRESSES = 400  # in a kneading invariant

_Address = tuple[tuple[int, ...], tuple[int, ...]]  # once, and then for ever

_BUDGET = 2**14  # sets the limits on the pieces and pairs that `are_disjoint` tries
_ROUNDS = 12  # of cutting the pieces that still meet
_SPARSER = 17  # one piece in this many tells whether there are too many pairs to list


def is_connected(equations: Equations, neighbours: Neighbours, shown: list[int]) -> bool | None:
    """Whether each shown set is connected, or None if that is not known.

    By Hata's criterion, it is if its pieces are connected and meet in one chain.
    """
    first, second = neighbours.starts.first, neighbours.starts.second
    part = strong_parts(np.append(first, second), np.append(second, first), len(equations.share))
    is_broken = (
        np.bincount(equations.target, part != part[equations.first_edge[equations.target]]) > 0
    )
    if is_broken[shown].any():
        return False
    return True if neighbours.is_complete and not is_broken.any() else None


def has_piece_within_another(equations: Equations, neighbours: Neighbours) -> bool:
    """Whether pieces do more than touch, as where one set has two names, or lies in another.

    The neighbour graph must be complete. Give each of the lowest sets that are not countable an
    even measure on its addresses. Where pieces only touch, the addresses of the meeting points have
    none of it.
    """
    part = component_numbers(equations)
    links = neighbours.links
    is_inner = part[equations.target] == part[equations.source]
    degree = np.bincount(equations.target, is_inner)
    is_uncountable = np.bincount(part, degree > 1) > 0
    holds_uncountable = np.zeros(len(is_uncountable), bool)
    for number in range(len(is_uncountable)):  # each comes after those that it has copies of
        below = part[equations.source[(part[equations.target] == number) & ~is_inner]]
        holds_uncountable[number] = np.any((is_uncountable | holds_uncountable)[below])
    is_lowest = (is_uncountable & ~holds_uncountable)[part[equations.target]] & is_inner
    shares = np.append(is_lowest / np.maximum(degree[equations.target], 1), 1.0)  # and of WHOLE
    return does_not_fade(links.parent, links.child, shares[links.first])


def kneading_invariant(
    neighbours: Neighbours, words: list[tuple[int, ...]] | None = None
) -> list[list[str]] | None:
    """The addresses of each point where pieces meet, or None unless those are few.

    The neighbour graph must be complete. If the maps are expanded symmetries, `words` spells each
    in the scene's own.
    """
    links = neighbours.links
    count = len(neighbours.sets)
    if neighbours.is_same.any() or not count:
        return None if count else []

    # A cycle with a way out would give endlessly many addresses.
    part = strong_parts(links.parent, links.child, count)
    on_cycle = np.isin(np.arange(count), links.parent[part[links.parent] == part[links.child]])
    if np.bincount(links.parent)[on_cycle].max() > 1:
        return None

    # Follow each path of neighbours until it comes round, which gives a pair of addresses.
    points: list[set[_Address]] = []
    waiting = [
        ([child], [pair])
        for child, *pair in zip(*(each.tolist() for each in neighbours.starts[1:]), strict=True)
    ]
    for _ in range(100 * _MOST_ADDRESSES):
        if not waiting:
            return sorted(sorted(_written(each, words) for each in point) for point in points)
        path, letters = waiting.pop()
        again = path.index(path[-1]) + 1
        if again == len(path):
            onward = links.take(links.parent == path[-1])
            waiting += [
                ([*path, child], [*letters, pair])
                for child, *pair in zip(*(each.tolist() for each in onward[1:]), strict=True)
            ]
            continue

        # Join them to any points that have one of them already.
        point = {_address(side[:again], side[again:]) for side in zip(*letters, strict=True)}
        same = [each for each in points if each & point]
        points = [each for each in points if not each & point]
        points.append(point.union(*same))
        if sum(map(len, points)) > _MOST_ADDRESSES:
            break
    return None


def _address(once: Sequence[int], cycle: Sequence[int]) -> _Address:
    """The address of `once` and then `cycle` for ever, in its shortest form."""
    once, cycle = (tuple(edge for edge in each if edge != WHOLE) for each in (once, cycle))
    cycle = shortest_period(cycle)
    while once and once[-1] == cycle[-1]:
        once, cycle = once[:-1], cycle[-1:] + cycle[:-1]
    return once, cycle


def _written(address: _Address, words: list[tuple[int, ...]] | None) -> str:
    """The address as `view.address` takes it."""
    if words:
        address = _address(*([n for edge in each for n in words[edge]] for each in address))
    once, cycle = (" ".join(str(edge + 1) for edge in each) for each in address)
    return f"{once} ({cycle})".strip()


def are_disjoint(graph: Graph) -> bool:
    """Whether ever smaller boxes prove that each set's pieces are disjoint.

    In space, their shadows are tried.
    """
    from scipy.spatial import KDTree  # slow to import

    equations = graph.equations
    if not graph.boxes or graph.variability or len(equations.share) > _BUDGET // 16:
        return False
    family = equations.maps.closed_family
    split = Splitter(tree_of(equations, boxes=graph.boxes), family)
    room = np.empty(2 * _BUDGET, PIECE)
    viewport = edgeless_viewport(np.eye(2) * 1e6 / (graph.boxes.half.max() or 1))
    pieces = np.zeros(len(equations.share), PIECE)
    matrices(pieces, "transform")[:] = equations.maps.matrix
    pieces["vertex"] = pieces["node"] = equations.source
    pieces["facet"] = range(len(pieces))  # here, the edge that a piece's word starts with
    reach = 1e6
    for _ in range(_ROUNDS):
        if (finer := split(pieces, viewport, reach, np.inf, room)) is None:
            return False

        # List the pairs that are near. A third coordinate keeps the sets apart.
        edge = finer["facet"]
        middles = np.column_stack([finer["x"], finer["y"], 4e6 * equations.target[edge]])
        tree = KDTree(middles)
        near = tree.query_ball_point(middles[::_SPARSER], 2 * reach + 1, np.inf, return_length=True)
        if _SPARSER * near.sum() > 64 * _BUDGET:  # as in a cusp
            break
        first, second = tree.query_pairs(2 * reach + 1, np.inf, output_type="ndarray").T

        # Keep those of different edges whose boxes meet, to be cut finer.
        meets = edge[first] != edge[second]
        for axis in "xy":
            meets &= (
                np.abs(finer[axis][first] - finer[axis][second])
                <= finer[f"reach_{axis}"][first] + finer[f"reach_{axis}"][second] + 1e-3
            )
        if not meets.any():
            return True
        pieces = finer[np.union1d(first[meets], second[meets])]
        reach = reach / 3
    return False


def dimension_without_repeats(
    equations: Equations, neighbours: Neighbours, ratios: Floats
) -> float:
    """The dimension with exact overlaps counted once, or NaN if that takes too many states.

    Of words that are one map, only the first counts. An automaton reads those: its state is the set
    of neighbours that earlier words make with the word so far. See Ngai and Wang, "Hausdorff
    dimension of self-similar sets with overlaps".
    """
    # Only the neighbours that can lead to an exact overlap matter.
    matters = neighbours.is_same.copy()
    links = neighbours.links
    while (new := links.parent[matters[links.child] & ~matters[links.parent]]).size:
        matters[new] = True
    starts = neighbours.starts.take(matters[neighbours.starts.child])
    earlier = Neighbourhoods(
        equations,
        starts.take(starts.second < starts.first),
        links.take(matters[links.child]),
    )
    same = set(np.flatnonzero(neighbours.is_same).tolist())
    if not (firsts := earlier.automaton(list(range(equations.vertex_count)), same.isdisjoint)):
        return np.nan
    return graph_dimension(firsts.target, firsts.source, ratios[firsts.edge])
