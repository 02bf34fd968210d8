"""Conformal systems with dimensions that are published, or found by other means than ours."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import binom, zeta

from tests.limit_sets.oracles import group_of

_TERMS = 40


def hecke_generators(width):
    return np.array([[[0, -1], [1, 0]], [[1, width], [0, 1]]])


def hecke(width, **keys):
    return group_of(hecke_generators(width), **keys)


def conjugated(branches, matrix):
    """The formulas in z, seen through a Möbius map."""
    (a, b), (c, d) = (
        [f"({each.real:.17g}{each.imag:+.17g}i)" for each in row] for row in matrix + 0j
    )
    inner = (f"({each.replace('z', f'(({d}*z - {b})/({a} - {c}*z))')})" for each in branches)
    return {"maps": [{"formula": f"{a}/{c} + ({b} - {a}*{d}/{c})/({c}*{w} + {d})"} for w in inner]}


def of_hecke_group(width):
    """Its limit set near 0 is the attractor of −1/(x + n·width), for all whole n but 0."""
    j, k = np.ogrid[0:_TERMS:2, 0:_TERMS:2]  # the eigenfunction is even

    def operator(s):
        power = 2 * s + j + k
        return 2 * binom(power - 1, j) * zeta(power) * float(width) ** -power

    return _exponent(operator)


def of_large_digits(least):
    """The continued fractions whose digits are all at least `least`, which is 3 or more."""
    j, k = np.ogrid[:_TERMS, :_TERMS]
    return _exponent(
        lambda s: (-1.0) ** j * binom(2 * s + j + k - 1, j) * zeta(2 * s + j + k, least)
    )


def _exponent(operator):
    """`operator(s)` is the transfer operator's matrix on power series."""
    return brentq(lambda s: np.linalg.eigvals(operator(s)).real.max() - 1, 0.5 + 1e-9, 1)


def of_julia_set(c, degree=2):
    """If it is hyperbolic: where Σ |f′|^s is the same over the preimages of two depths.

    Also returns how far the value moved with the last few depths.
    """
    turns = np.exp(2j * np.pi * np.arange(degree) / degree)[:, None]
    z, depths = np.array([max(np.roots([1, *[0] * (degree - 2), -1, c]), key=abs)]), [np.zeros(1)]
    while len(z) < 100_000:
        z = (turns * (z - c + 0j) ** (1 / degree)).ravel()
        depths.append(np.tile(depths[-1], degree) - np.log(degree * abs(z) ** (degree - 1)))

    def root(shorter, longer):
        def growth(s):
            return np.exp(s * longer).sum() / np.exp(s * shorter).sum() - 1

        return brentq(growth, 0, 2) if growth(2) < 0 else np.nan

    values = [root(depths[-k - 1], depths[-k]) for k in (1, 2, 3)]
    return values[0], np.ptp(values)


def of_schottky_group(generators, longest=9):
    """Jenkinson and Pollicott, "Calculating Hausdorff dimension of Julia sets and Kleinian limit
    sets": the zero of a determinant, from closed words. Also how far the longest moved it."""
    letters = np.concatenate([generators, np.linalg.inv(generators)])
    letters, count = letters / np.sqrt(np.linalg.det(letters))[:, None, None], len(letters)
    words, first, last, multipliers = letters, np.arange(count), np.arange(count), []
    for _ in range(longest):
        traces = np.trace(words, axis1=1, axis2=2)[(first - last) % count != count // 2]
        multipliers.append((traces / 2 * (1 + np.sqrt(1 - 4 / traces**2))) ** -2.0)
        shorter, last = np.nonzero((last[:, None] - range(count)) % count != count // 2)
        words, first = words[shorter] @ letters[last], first[shorter]

    def determinant(s, length):
        traces = [np.sum(abs(each) ** s / abs(1 - each) ** 2) for each in multipliers[:length]]
        terms = [1.0]
        for n in range(1, length + 1):
            terms.append(-np.dot(traces[:n], terms[::-1]) / n)
        return sum(terms)

    above = next(s for s in np.arange(2, 0, -0.02) if determinant(s - 0.02, longest) < 0)
    values = [
        brentq(determinant, above - 0.021, above + 0.001, length, xtol=1e-14)
        for length in (longest, longest - 1)
    ]
    return values[0], np.ptp(values)
