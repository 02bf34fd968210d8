"""The exponent at which a sum of powers of sizes stops growing: solved, or sampled."""

from collections.abc import Callable
from functools import cache

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.systems.components import strong_parts

_DENSE = 100  # the most rows for which the whole matrix is built

POPULATION = 2**13  # words in a run
STEPS = 120  # by which a run lengthens them
HIGHEST = 64.0  # stands for a sum that never stops growing

_PILOT = POPULATION // 8  # words in a rough run
_UNCOUNTED_STEPS = 24  # at the start, while the population settles
_RUNS = 8
_STANDARD_ERRORS = 3.5  # with so few runs, these hold 99%
_DRIFTS = 4.0  # a bias that fades as the root of the steps is about this many times its drift
_LEAST_ERROR = 1e-6
_SLOPES_ERROR = 0.3  # how far the pilots' slope may be off, as a part of it
_CLEARLY = 0.05  # a rate that no pilot's noise reaches

# For an exponent s and a population: the logarithm of the factor by which Σ size^s grew, at each
# of the STEPS. It is smooth in s.
_Growth = Callable[[float, int, np.random.Generator], Floats]


# Solved, by eigenvalues.


def leading_eigenvalue(apply: Callable[[Floats], Floats], vector: Floats) -> float:
    """A positive operator's leading eigenvalue, or NaN if the operator is not finite.

    `vector` is a guess. A large one is replaced by the eigenvector, for the next call to start
    from.
    """
    from scipy.sparse.linalg import LinearOperator, eigs  # slow to import

    if not np.isfinite(apply(vector)).all():  # LAPACK would tell of it on stdout
        return np.nan
    if len(vector) <= _DENSE:
        return float(np.linalg.eigvals([apply(each) for each in np.eye(len(vector))]).real.max())
    operator = LinearOperator((len(vector),) * 2, apply, dtype=float)
    values, vectors = eigs(operator, 1, which="LR", v0=vector, ncv=24, tol=1e-13, maxiter=60)
    vector[:] = np.abs(vectors[:, 0]) + 1e-14
    return float(values[0].real)


def exponent_of(eigenvalue: Callable[[float], float], guess: float, step: float = 0.05) -> float:
    """The s at which `eigenvalue` is 1, or NaN.

    Its logarithm is convex and falls, so secants find that quickly.
    """
    from scipy.sparse.linalg import ArpackError

    try:
        with np.errstate(all="ignore"):
            before = guess + step
            s = guess
            higher = np.log(eigenvalue(before))
            value = np.log(eigenvalue(s))
            for _ in range(12):
                change = value * (s - before) / (higher - value) if abs(value) > 1e-13 else 0.0
                if not abs(change) < 64 or np.isnan(value):
                    break
                if abs(change * (s - before)) < 1e-15:
                    return max(float(s + change), 0.0)
                before, higher, s = s, value, max(s + change, s / 4)
                value = np.log(eigenvalue(s))
    except (ArpackError, np.linalg.LinAlgError):
        pass
    return np.nan


def does_not_fade(target: Ints, source: Ints, weights: Floats) -> bool:
    """Whether the matrix A of these weighted edges has a spectral radius of 1 or more.

    Below that, Σ Aⁿ·1 exists, and is positive.
    """
    from scipy.sparse import csc_array, eye_array
    from scipy.sparse.linalg import splu

    count = int(max(target.max(), source.max())) + 1
    matrix = csc_array((weights * (1 + 1e-9), (target, source)), (count, count))
    return not np.all(splu(eye_array(count, format="csc") - matrix).solve(np.ones(count)) > 0)


def graph_dimension(target: Ints, source: Ints, ratios: Floats) -> float:
    """Mauldin and Williams's dimension of a graph, perhaps large, whose edges have these ratios."""
    count = int(max(target.max(), source.max())) + 1
    part = strong_parts(target, source, count)
    inner = part[target] == part[source]
    target = target[inner]
    source = source[inner]
    ratios = ratios[inner]
    if np.bincount(target).max() == 1:  # only simple cycles, so the sets are countable
        return 0.0
    _, numbers = np.unique([target, source], return_inverse=True)
    target, source = numbers.reshape(2, -1)
    vector = np.ones(numbers.max() + 1)

    def eigenvalue(s: float) -> float:
        sizes = ratios**s
        return leading_eigenvalue(
            lambda each: np.bincount(target, sizes * each[source], len(vector)).astype(float),
            vector,
        )

    return exponent_of(eigenvalue, 1.0)


# Sampled, by a population of words.


def rate_of(logs: Floats) -> float:
    """A run's mean growth, under a window that keeps the ends and any periodic swing out of it."""
    counted = logs[_UNCOUNTED_STEPS:]
    return float(np.average(counted, weights=np.hanning(len(counted))))


def noisy_root(growth: _Growth, least: float, most: float) -> tuple[float, float]:
    """The exponent from `least` to `most` at which growth stops, and its error.

    Small pilots find it roughly, and the runs correct that, perhaps to a little outside the range.
    A sum that still grows at `most` gives `HIGHEST`. The error is the spread of independent runs,
    and how far they still drift.
    """
    from scipy.optimize import brentq  # slow to import

    @cache
    def pilot(s: float) -> float:
        return rate_of(growth(s, _PILOT, np.random.default_rng(0)))

    def run(s: float, seed: int) -> Floats:
        return growth(s, POPULATION, np.random.default_rng(seed))

    # Find the root roughly, and correct it by one full run.
    if pilot(most) > 0:
        return HIGHEST, 0.0
    s = least + 1e-9
    if pilot(s) <= (-_CLEARLY if least else 1e-9):
        return least, 0.0
    if pilot(s) > 0:
        s = brentq(pilot, s, most, xtol=1e-3)
    slope = (pilot(1.03 * s + 0.01) - pilot(s)) / (0.03 * s + 0.01)
    s -= rate_of(run(s, 0)) / slope

    # Independent runs there give the last correction, and the error.
    runs = np.array([run(s, seed) for seed in range(1, _RUNS + 1)])
    shifts = -np.array([rate_of(each) for each in runs]) / slope
    mean = runs.mean(axis=0)
    third = (STEPS - _UNCOUNTED_STEPS) // 3
    drift = (rate_of(mean[third:]) - rate_of(mean[:-third])) / slope
    spread = _STANDARD_ERRORS * np.std(shifts, ddof=1) / np.sqrt(_RUNS)
    error = spread + _DRIFTS * abs(drift) + _SLOPES_ERROR * abs(shifts.mean()) + _LEAST_ERROR
    return float(s + shifts.mean()), float(error)
