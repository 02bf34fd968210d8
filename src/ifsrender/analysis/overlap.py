"""How pieces meet (Barnsley and Vince, "Developments in fractal geometry", section 7)."""

from collections.abc import Sequence

import numpy as np

from ifsrender.analysis.growth import does_not_fade
from ifsrender.graph import Equations
from ifsrender.systems.addresses import shortest_period
from ifsrender.systems.neighbours import WHOLE, Neighbours
from ifsrender.systems.structure import component_numbers, strong_parts

_MOST_ADDRESSES = 400

Address = tuple[tuple[int, ...], tuple[int, ...]]  # once, and then for ever


def is_connected(equations: Equations, found: Neighbours, shown: list[int]) -> bool | None:
    """Each shown set, by Hata's criterion: its pieces are connected, and meet in one chain."""
    first, second = found.starts.first, found.starts.second
    part = strong_parts(np.append(first, second), np.append(second, first), len(equations.share))
    is_broken = (
        np.bincount(equations.target, part != part[equations.first_edge[equations.target]]) > 0
    )
    if is_broken[shown].any():
        return False
    return True if found.is_complete and not is_broken.any() else None


def has_piece_within_another(equations: Equations, found: Neighbours) -> bool:
    """As where one set has two names, or lies in another. The graph is complete.

    Give each of the lowest sets that are not countable an even measure on its addresses. Where
    pieces only touch, the addresses of the meeting points have none of it.
    """
    part, links = component_numbers(equations), found.links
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
    found: Neighbours, words: list[tuple[int, ...]] | None = None
) -> list[list[str]] | None:
    """The addresses of each point where pieces meet, if those are few. The graph is complete.

    If the maps are expanded symmetries, `words` spells each in the scene's own.
    """
    links, count = found.links, len(found.sets)
    if found.is_same.any() or not count:
        return None if count else []
    part = strong_parts(links.parent, links.child, count)
    on_cycle = np.isin(np.arange(count), links.parent[part[links.parent] == part[links.child]])
    if np.bincount(links.parent)[on_cycle].max() > 1:
        return None
    points: list[set[Address]] = []
    waiting = [
        ([child], [pair])
        for child, *pair in zip(*(each.tolist() for each in found.starts[1:]), strict=True)
    ]
    for _ in range(100 * _MOST_ADDRESSES):
        if not waiting:
            return sorted(sorted(_written(each, words) for each in point) for point in points)
        path, letters = waiting.pop()
        if (again := path.index(path[-1]) + 1) == len(path):
            onward = links.take(links.parent == path[-1])
            waiting += [
                ([*path, child], [*letters, pair])
                for child, *pair in zip(*(each.tolist() for each in onward[1:]), strict=True)
            ]
            continue
        point = {_address(side[:again], side[again:]) for side in zip(*letters, strict=True)}
        points = [each for each in points if not each & point] + [
            point.union(*(each for each in points if each & point))
        ]
        if sum(map(len, points)) > _MOST_ADDRESSES:
            break
    return None


def _address(once: Sequence[int], cycle: Sequence[int]) -> Address:
    """In its shortest form."""
    once, cycle = (tuple(edge for edge in each if edge != WHOLE) for each in (once, cycle))
    cycle = shortest_period(cycle)
    while once and once[-1] == cycle[-1]:
        once, cycle = once[:-1], cycle[-1:] + cycle[:-1]
    return once, cycle


def _written(address: Address, words: list[tuple[int, ...]] | None) -> str:
    """As `view.address` takes it."""
    if words:
        address = _address(*([n for edge in each for n in words[edge]] for each in address))
    once, cycle = (" ".join(str(edge + 1) for edge in each) for each in address)
    return f"{once} ({cycle})".strip()
