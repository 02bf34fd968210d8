"""Which map of one plain IFS becomes which of the next."""

import numpy as np

from ifsrender.arrays import Floats, Ints

_MOST_MATCHED = 1000  # maps: the time for the best matching goes as their cube
_FOR_ORDER = 1e-9  # the cost that settles ties


def pairs(costs: Floats | None, counts: tuple[int, int]) -> Ints:
    """Pairs (2, count) of a map of each system. Those of the smaller are used more than once.

    They have the least sum of `costs`, which has the shape `counts`. Without, they go by order.
    """
    if counts[0] < counts[1]:
        return pairs(None if costs is None else costs.T, counts[::-1])[::-1]
    many, few = counts
    in_order = np.arange(many) * few // many
    if costs is None:
        return np.array([np.arange(many), in_order])
    costs = costs + _FOR_ORDER * (in_order[:, None] != np.arange(few))
    # Each of the few gets a partner. The rest of the many then go to whichever is nearest.
    partners = costs.argmin(axis=1)
    partners[_assigned((costs - costs.min(axis=1, keepdims=True)).T)] = np.arange(few)
    return np.array([np.arange(many), partners])


def distances(some: Floats, others: Floats) -> Floats | None:
    """The squared distance between each two rows, unless there are too many to match."""
    if max(len(some), len(others)) > _MOST_MATCHED:
        return None
    squares = np.add.outer((some**2).sum(axis=1), (others**2).sum(axis=1))
    return np.asarray(squares - 2 * some @ others.T)


def _assigned(costs: Floats) -> Ints:
    """A column of its own for each row, at the least total cost: Kuhn's Hungarian method."""
    rows, columns = costs.shape
    row_prices, column_prices = np.zeros(rows), np.zeros(columns)
    owners, taken = np.full(columns, -1), np.full(rows, -1)
    for new in range(rows):
        # Find the cheapest way to a free column, on which each owner gives way to the one before.
        reach, came_from = np.full(columns, np.inf), np.full(columns, new)
        is_seen = np.zeros(columns, bool)
        row, spent = new, 0.0
        while row >= 0:
            through = spent + costs[row] - row_prices[row] - column_prices
            is_nearer = (through < reach) & ~is_seen
            reach[is_nearer], came_from[is_nearer] = through[is_nearer], row
            column = int(np.where(is_seen, np.inf, reach).argmin())
            is_seen[column], spent, row = True, reach[column], owners[column]

        # Set prices at which that way costs nothing, and hand its columns on.
        is_owned = is_seen & (owners >= 0)
        row_prices[new] += spent
        row_prices[owners[is_owned]] += spent - reach[is_owned]
        column_prices[is_seen] -= spent - reach[is_seen]
        while column >= 0:
            row = owners[column] = came_from[column]
            column, taken[row] = taken[row], column
    return taken
