"""The exponent at which a population's sum of sizes stops growing, with an error that holds it."""

from collections.abc import Callable
from functools import cache

import numpy as np

from ifsrender.arrays import Floats

POPULATION, STEPS = 2**13, 120
HIGHEST = 64.0  # stands for a sum that never stops growing

_UNCOUNTED_STEPS = 24
_RUNS = 6
_STANDARD_ERRORS = 3.0  # with so few runs, 2.6 of them hold 95%
_LEAST_ERROR = 1e-6

# For an exponent s: the logarithm of the factor by which Σ size^s grew, at each of the STEPS.
Growth = Callable[[float, np.random.Generator], Floats]


def rate_of(logs: Floats) -> float:
    """The mean, under a window that keeps the ends and any periodic swing out of it."""
    counted = logs[_UNCOUNTED_STEPS:]
    return float(np.average(counted, weights=np.hanning(len(counted))))


def noisy_root(growth: Growth, most: float) -> tuple[float, float]:
    """The exponent, and its error: the spread of independent runs, and how far they still drift."""
    from scipy.optimize import brentq  # slow to import

    @cache
    def run(s: float, seed: int = 0) -> Floats:
        return growth(s, np.random.default_rng(seed))

    def rate(s: float) -> float:
        return rate_of(run(s))

    if rate(most) > 0:
        return HIGHEST, 0.0
    if rate(1e-9) <= 1e-9:
        return 0.0, 0.0
    s = brentq(rate, 1e-9, most, xtol=1e-4)
    slope = (rate(s) - rate(0.98 * s)) / (0.02 * s)
    runs = np.array([run(s, seed) for seed in range(1, _RUNS + 1)])
    roots = s - np.array([rate_of(each) for each in runs]) / slope
    mean, third = runs.mean(axis=0), (STEPS - _UNCOUNTED_STEPS) // 3
    drift = (rate_of(mean[third:]) - rate_of(mean[:-third])) / slope
    spread = _STANDARD_ERRORS * np.std(roots, ddof=1) / np.sqrt(_RUNS)
    return float(roots.mean()), float(spread + 2 * abs(drift) + _LEAST_ERROR)
