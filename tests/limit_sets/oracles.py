"""Limit sets and Julia sets by the textbook methods, which owe nothing to the renderer."""

from itertools import product

import numpy as np
from scipy.ndimage import binary_dilation


def grandmas_generators(ta, tb, sign=-1):
    """Mumford, Series and Wright, "Indra's Pearls", box 21."""
    tab = (ta * tb + sign * np.sqrt(ta**2 * tb**2 - 4 * (ta**2 + tb**2) + 0j)) / 2
    z = (tab - 2) * tb / (tb * tab - 2 * ta + 2j * tab)
    p = (ta * tab - 2 * tb + 4j) / ((2 * tab + 4) * z)
    q = (ta * tab - 2 * tb - 4j) * z / (2 * tab - 4)
    return np.array([[[ta / 2, p], [q, ta / 2]], np.array([[tb - 2j, tb], [tb, tb + 2j]]) / 2])


def maskit_generators(mu):
    return np.array([[[-1j * mu, -1j], [-1j, 0]], [[1, 2], [0, 1]]])


def group_of(generators, **keys):
    return {
        "type": "group",
        "generators": [{"mobius": each.tolist()} | keys for each in generators],
    }


def julia(c, degree=2):
    root = f"sqrt(z - ({c}))" if degree == 2 else f"(z - ({c}))^(1/{degree})"
    return {"maps": [{"formula": f"exp({2 * k}i*pi/{degree})*{root}"} for k in range(degree)]}


def word_search(generators, center, width, side, special=()):
    """Points of the limit set in a square view, less than a pixel apart.

    A reduced word ends when the fixed points of the cycles that may follow it are that close.
    """
    letters = np.concatenate([generators, np.linalg.inv(generators)])
    count = len(letters)
    undoing = np.roll(np.arange(count), count // 2)
    cycles = [each for length in (1, 2) for each in product(range(count), repeat=length)]
    for word in [(0, 1, count // 2, count // 2 + 1), *special]:
        for way in (tuple(word), tuple(undoing[list(word)][::-1])):
            cycles += [way[k:] + way[:k] for k in range(len(way))]
    cycles = [each for each in cycles if all(undoing[list(each)] != np.roll(each, 1))]
    ends = np.array([_attracting(letters[list(each)]) for each in cycles])
    firsts = np.array([each[0] for each in cycles])
    may_follow = [np.resize(np.flatnonzero(firsts != each), len(cycles)) for each in undoing]
    words, last, found = np.array([[1, -center], [0, 1]]) @ letters, np.arange(count), []
    while len(words):
        top, bottom = (words @ ends[may_follow].mT[last]).transpose(1, 0, 2)
        spots = top / (bottom + 1e-100)
        size, apart = np.abs(spots - spots[:, :1]).max(axis=1), np.abs(spots).min(axis=1)
        is_near = (apart < width + 10 * size) & (apart < 20 + width)
        is_small = size < width / side
        found.append(spots[is_near & is_small].ravel())
        longer, letter = np.nonzero(
            (is_near & ~is_small)[:, None] & (undoing[last, None] != range(count))
        )
        words, last = words[longer] @ letters[letter], letter
    return np.concatenate(found) + center


def closed_up(generators, points, reach, gap):
    """The points and their images under a group, one in each square of side `gap` within `reach`.

    A word search ends a word by a few of its points, and so misses clumps that lie between them.
    Those are images of larger ones, so this finds them. Rounding is followed, and kept small.
    """
    letters = np.concatenate([generators, np.linalg.inv(generators)])
    side = int(2 * reach / gap) + 2
    is_taken, errors, found = np.zeros(side * side, bool), np.full(len(points), 1e-8), []
    while len(points):
        is_good = (np.maximum(abs(points.real), abs(points.imag)) < reach) & (errors < gap / 10)
        points, errors = points[is_good], errors[is_good]
        x, y = (((each + reach) / gap).astype(int) for each in (points.real, points.imag))
        squares, firsts = np.unique(x * side + y, return_index=True)
        new = firsts[~is_taken[squares]]
        is_taken[squares] = True
        found.append(points[new])
        top, bottom = (letters @ np.array([points[new], np.ones(len(new))])).transpose(1, 0, 2)
        slopes = np.abs(np.linalg.det(letters))[:, None] / (np.abs(bottom) ** 2 + 1e-200)
        points, errors = (top / (bottom + 1e-100)).ravel(), (slopes * errors[new] + 1e-15).ravel()
    return np.concatenate(found)


def _attracting(word):
    """In homogeneous coordinates."""
    matrix = np.linalg.multi_dot([np.eye(2), *word])
    values, vectors = np.linalg.eig(matrix)
    return vectors[:, np.argmax(np.abs(values))]


def preimages(c, gap, degree=2, most_levels=2000):
    """Points of the Julia set, `gap` apart: the tree of preimages, pruned by the derivative."""
    roots = np.roots([1, *[0] * (degree - 2), -1, c])
    points, sizes, found = roots[np.argmax(np.abs(roots)), None] + 0j, np.ones(1), []
    turns = np.exp(2j * np.pi * np.arange(degree) / degree)
    while len(points) and len(found) < most_levels:
        points = np.outer((points - c) ** (1 / degree), turns).ravel()
        sizes = np.repeat(sizes, degree) / (degree * np.abs(points) ** (degree - 1) + 1e-3)
        found.append(points)
        points, sizes = points[sizes > gap / 100], sizes[sizes > gap / 100]
    return np.concatenate(found)


def pixels_of(points, center, width, side):
    """Which pixels of a square view have any of these complex points."""
    spots, is_lit = np.conj(points - center) / width + (0.5 + 0.5j), np.zeros((side, side), bool)
    spots = (
        side * spots[(spots.real >= 0) & (spots.real < 1) & (spots.imag >= 0) & (spots.imag < 1)]
    )
    is_lit[spots.imag.astype(int), spots.real.astype(int)] = True
    return is_lit


def share_near(some, others):
    """Of some pixels, the share that are within a pixel of the others."""
    return binary_dilation(others, np.ones((3, 3)))[some].mean()


def slow_elements(generators, longest=46):
    """Of a punctured torus's group: the Farey words that are nearly parabolic, with their powers.

    Each creeps through a neck between its fixed points, which only its powers leap.
    """
    a, b = generators[:2]
    words, pending = [a, b], [(a, 1, b, 1), (a, 1, np.linalg.inv(b), 1)]
    while pending:
        first, m, second, n = pending.pop()
        if m + n <= longest and abs(np.trace(word := first @ second)) < 30:
            words.append(word)
            pending += [(first, m, word, m + n), (word, m + n, second, n)]
    slow = [word for word in words if abs(np.trace(word) ** 2 - 4) < 5]
    slow.sort(key=lambda word: abs(np.trace(word) ** 2 - 4))
    return [np.linalg.matrix_power(word, n) for word in slow[:3] for n in (1, 3, 9)]
