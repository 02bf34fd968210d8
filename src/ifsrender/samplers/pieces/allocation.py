"""Sharing samples among pieces, and the pools of stratified points that they draw on."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints, Points, Records
from ifsrender.engine.stratified import Wanted

UNPOOLED = -1  # the start of a run that is in no pool
UNPOOLED_UNIT = 2**20  # samples in a unit that draws its own points

_MAX_RUN = 2**18  # a longer one is not pooled
_SMALLEST_POOL = 2**15  # unless its set is used too little to pay for that
_LEAST_REUSE = 64  # a point costs about this many times more to draw than to use
_MAX_POINTS = 2**22  # in all pools
_RUNS_IN_A_POOL = 4  # with fewer to choose from, their pattern would show in the picture


Draw = Callable[[Wanted, np.uint64], Points]  # as `addressed` does, given a key


# Pools of stratified points, which all the pieces that are copies of one set share.


class Pools(NamedTuple):
    """The pools of all sets end to end, and where each piece's run starts in them."""

    points: Points
    starts: Ints  # of each piece's run, or UNPOOLED if it has to draw points of its own


def fill_pools(draw: Draw, wanted: Wanted, random: np.random.Generator) -> Pools:
    """Pool the sets that are used most, and give each of their pieces a run chosen by chance."""
    pieces, counts, shrink, axes = wanted

    # Find what the pieces ask of each set: how many points, how long a run, and how fine.
    _, example, owner = np.unique(pieces["node"], return_index=True, return_inverse=True)
    run_room = power_of_two_above(counts)
    fits = run_room <= _MAX_RUN
    demand = np.bincount(owner, counts * fits)
    longest = np.ones(len(example), np.int64)
    finest = np.ones(len(example))
    np.maximum.at(longest, owner[fits], run_room[fits])
    np.minimum.at(finest, owner, shrink)

    # Size the pools, and keep the most reused of them that fit.
    roomy = np.minimum(_SMALLEST_POOL, power_of_two_above(demand // _LEAST_REUSE + 1))
    sizes = np.maximum(_RUNS_IN_A_POOL * longest, roomy)
    order = np.argsort(sizes / (demand + 1), kind="stable")
    order = order[(2 * sizes <= demand)[order] & (np.cumsum(sizes[order]) <= _MAX_POINTS)]

    # Draw their points, in an order in which any aligned run is stratified.
    key = random.integers(2**64, dtype=np.uint64)
    examples = Wanted(pieces.take(example[order]), sizes[order], finest[order], axes)
    points = draw(examples, key)
    pool_start = np.full(len(example), UNPOOLED)
    pool_start[order] = np.cumsum(sizes[order]) - sizes[order]
    for start, size in zip(pool_start[order], sizes[order], strict=True):
        pool = points[:, start : start + size]
        pool[:] = pool.take(_nested_shuffle(size, random), axis=1)

    # Give each piece one of those runs.
    offsets = random.integers(np.maximum(sizes[owner] // run_room, 1)) * run_room
    is_pooled = fits & (pool_start[owner] != UNPOOLED)
    return Pools(points, np.where(is_pooled, pool_start[owner] + offsets, UNPOOLED))


def longest_pooled_run(sets: int) -> int:
    """The longest that runs may be, if the pools of so many sets are all to fit."""
    return int(power_of_two_above(np.array(_MAX_POINTS // (2 * _RUNS_IN_A_POOL * sets) + 1)))


def power_of_two_above(counts: Ints | Floats) -> Ints:
    """The least power of two that is at least each count."""
    return np.int64(1) << np.frexp(counts - 1)[1]


def _nested_shuffle(size: int, random: np.random.Generator) -> Ints:
    """An order of the strata in which every aligned run of 2^j has one from each 2^j-th part.

    This is van der Corput's order under Owen's scrambling. It also keeps successive points apart,
    so that they seldom wait for the same film cell.
    """
    order = np.zeros(1, np.int64)
    while len(order) < size:
        flip = random.integers(2, size=len(order), dtype=np.int8)[order]
        order = np.concatenate([2 * order + flip, 2 * order + 1 - flip])
    return order


# Sharing samples among pieces.


def importance(pieces: Records) -> Floats:
    """Each piece's claim on the samples: half by mass, and half by the cells that it covers.

    The second half keeps faint parts, which tone mapping brings out, as clean as bright ones.
    """
    covered = cells_covered(pieces)
    return (pieces["mass"] / pieces["mass"].sum() + covered / covered.sum()) / 2


def cells_covered(pieces: Records) -> Floats:
    """About how many cells each piece touches: its bound's area, with a border."""
    return pieces["area"] + 2 * (pieces["reach_x"] + pieces["reach_y"]) + 1


def whole_numbers(expected: Floats, random: np.random.Generator) -> Ints:
    """Round each up or down, right on average, and keep every running total within 1."""
    return np.diff(np.floor(np.cumsum(expected) + random.random()), prepend=0).astype(np.int64)


def allot(
    mass: Floats, claims: Floats, random: np.random.Generator, longest: int
) -> tuple[Ints, Ints, Floats]:
    """Share out the samples by `claims`, each piece's expected count, in runs of at most `longest`.

    Returns each run's piece, its count of points and its mass. A piece with a claim below 1 gets a
    point by chance, and is then heavier to make up for it.
    """
    counts = whole_numbers(claims, random)
    mass = mass / np.minimum(claims, 1)
    parts = -(-counts // longest)
    chosen = np.repeat(np.arange(len(counts)), parts)
    counts = _as_powers_of_two(counts[chosen] // parts[chosen], random)
    return chosen, counts, mass[chosen] / parts[chosen]


def _as_powers_of_two(counts: Ints, random: np.random.Generator) -> Ints:
    """Counts with the same total, all but one a power of two: those runs are best stratified."""
    # Round all down, and spend what is left over on doubling those that were nearest to that.
    rounded = power_of_two_above(counts + 1) // 2
    left_over = counts.sum() - rounded.sum()
    nearest_first = np.argsort(rounded / (counts + random.random(len(counts))), kind="stable")
    step = rounded[nearest_first]
    rounded[nearest_first] += np.clip(left_over - (np.cumsum(step) - step), 0, step)
    return rounded
