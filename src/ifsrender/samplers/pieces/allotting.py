"""Sharing samples among pieces."""

import numpy as np

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.samplers.pieces.pools import power_of_two_above

UNPOOLED_UNIT = 2**20


def importance(pieces: Records) -> Floats:
    """Each piece's claim on the samples: half by mass, and half by the cells that it covers.

    The second half keeps faint parts, which tone mapping brings out, as clean as bright ones.
    """
    covered = cells_covered(pieces)
    return (pieces["mass"] / pieces["mass"].sum() + covered / covered.sum()) / 2


def cells_covered(pieces: Records) -> Floats:
    return pieces["area"] + 2 * (pieces["reach_x"] + pieces["reach_y"]) + 1


def whole_numbers(expected: Floats, random: np.random.Generator) -> Ints:
    """Round each up or down, right on average, and keep every running total within 1."""
    return np.diff(np.floor(np.cumsum(expected) + random.random()), prepend=0).astype(np.int64)


def allot(
    mass: Floats, claims: Floats, random: np.random.Generator, longest: int
) -> tuple[Ints, Ints, Floats]:
    """Share out the samples: for each run, its piece, its count of points and its mass.

    A piece with a claim below 1 gets a point by chance, and is then heavier to make up for it.
    """
    counts = whole_numbers(claims, random)
    mass = mass / np.minimum(claims, 1)
    parts = -(-counts // longest)
    chosen = np.repeat(np.arange(len(counts)), parts)
    counts = _as_powers_of_two(counts[chosen] // parts[chosen], random)
    return chosen, counts, mass[chosen] / parts[chosen]


def _as_powers_of_two(counts: Ints, random: np.random.Generator) -> Ints:
    """Counts with the same total, all but one a power of two: those runs are best stratified."""
    rounded = power_of_two_above(counts + 1) // 2
    left_over = counts.sum() - rounded.sum()
    nearest_first = np.argsort(rounded / (counts + random.random(len(counts))), kind="stable")
    step = rounded[nearest_first]
    rounded[nearest_first] += np.clip(left_over - (np.cumsum(step) - step), 0, step)
    return rounded
