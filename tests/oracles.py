"""Answers that owe nothing to the renderer: exact measures and a textbook chaos game."""

from fractions import Fraction
from itertools import product

import numpy as np


def binomial_cdf(x, low_share, cut=Fraction(1, 2)):
    """The mass below x, where [0, cut] has `low_share` of the mass, and so on in each part."""
    x, total, mass = min(max(Fraction(x), 0), 1), Fraction(0), Fraction(1)
    for _ in range(130):
        if x < cut:
            x, mass = x / cut, mass * low_share
        else:
            x, total, mass = (x - cut) / (1 - cut), total + mass * low_share, mass * (1 - low_share)
    return total


class BinomialProduct:
    """The product of two binomial measures on the unit square."""

    def __init__(self, x_share="3/10", y_share="3/5", x_cut="1/2", y_cut="1/2"):
        self.axes = [(Fraction(x_share), Fraction(x_cut)), (Fraction(y_share), Fraction(y_cut))]

    def system(self):
        halves = [[(cut, 0, share), (1 - cut, cut, 1 - share)] for share, cut in self.axes]
        return {
            "maps": [
                {"affine": [float(v) for v in (sx, 0, 0, sy, tx, ty)], "weight": float(wx * wy)}
                for (sx, tx, wx), (sy, ty, wy) in product(*halves)
            ]
        }

    def pixel_masses(self, center, width, side):
        """The exact mass in each pixel of a square view, top row first."""
        masses = []
        for middle, axis in zip(center, self.axes, strict=True):
            steps = (Fraction(k, side) - Fraction(1, 2) for k in range(side + 1))
            cdf = [binomial_cdf(Fraction(middle) + Fraction(width) * s, *axis) for s in steps]
            masses.append(np.diff(cdf).astype(float))
        return np.outer(masses[1][::-1], masses[0])


def chaos_game(maps, weights, orbits=20_000, steps=50, warm_up=100, start=(0.1, 0.2)):
    """Points (2, count) of the plain chaos game. A map takes and returns x and y arrays."""
    random = np.random.default_rng(1)
    x, y = (np.full(orbits, float(value)) for value in start)
    points = []
    for step in range(warm_up + steps):
        choice = random.choice(len(maps), orbits, p=np.divide(weights, sum(weights)))
        for number, map_ in enumerate(maps):
            chosen = choice == number
            x[chosen], y[chosen] = map_(x[chosen], y[chosen])
        if step >= warm_up:
            points.append([x.copy(), y.copy()])
    return np.hstack(points)


def affine_map(a, b, c, d, e, f):
    return lambda x, y: (a * x + b * y + e, c * x + d * y + f)


def histogram(points, bounds, side):
    """Each pixel's share of the points in view, top row first."""
    left, bottom, right, top = bounds
    counts, _, _ = np.histogram2d(points[1], points[0], side, [[bottom, top], [left, right]])
    return counts[::-1] / counts.sum()


def distance(first, second):
    """The L1 distance between two densities, each scaled to a total of 1."""
    first, second = (np.asarray(each, float) for each in (first, second))
    return np.abs(first / first.sum() - second / second.sum()).sum()


def random_mobius_system(seed, count=3):
    """Maps whose coefficients are independent complex normal numbers."""
    rows = np.random.default_rng(seed).normal(size=(count, 4, 2)) @ [1, 1j]
    return {"maps": [{"mobius": row.tolist()} for row in rows]}


def has_word(maps, words):
    """Whether one of the words occurs among the maps."""
    return any(list(maps[n : n + len(word)]) == word for word in words for n in range(len(maps)))


def forbidding_game(corners, ratio, weights, words, orbits=10_000, steps=30, warm_up=30):
    """Points (2, count) of a game towards complex corners, and the map (from 0) that made each.

    A map that would end one of the words, which count from 1, has no chance.
    """
    random = np.random.default_rng(1)
    z, points = np.zeros(orbits, complex), []
    taken = np.zeros((max(map(len, words)), orbits), int)
    for _ in range(warm_up + steps):
        chances = np.tile(np.asarray(weights, float)[:, None], orbits)
        for *start, end in words:
            recent = taken[len(taken) - len(start) :]
            chances[end - 1, (recent == np.reshape(start, (-1, 1))).all(axis=0)] = 0
        choice = (chances.cumsum(axis=0) < random.random(orbits) * chances.sum(axis=0)).sum(axis=0)
        taken = np.vstack([taken, choice + 1])
        z = corners[choice] + ratio * (z - corners[choice])
        points.append([z.real, z.imag])
    return np.hstack(points[warm_up:]), taken[-steps:].ravel() - 1


_BASES = {"A": (0, 0), "C": (0, 1), "G": (1, 1), "T": (1, 0)}
ACGT = {"maps": [{"name": name, "scale": 0.5, "center": list(at)} for name, at in _BASES.items()]}


def word_counts(letters, size):
    """How often each word of `size` bases ends at a letter, laid out as ACGT's pieces are.

    The orbit starts at (1/3, 1/3), as if after endlessly many GA.
    """
    counts = np.zeros((2**size, 2**size), int)
    letters = ("GA" * size + letters)[size + 1 :]
    for start in range(len(letters) - size + 1):
        word = letters[start : start + size]
        x, y = (sum(_BASES[base][axis] << n for n, base in enumerate(word)) for axis in (0, 1))
        counts[-1 - y, x] += 1
    return counts
