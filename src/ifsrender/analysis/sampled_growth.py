"""The exponent at which a population's sum of sizes stops growing, with an error that holds it."""

from collections.abc import Callable
from functools import cache

import numpy as np

from ifsrender.arrays import Floats

POPULATION, STEPS = 2**13, 120
HIGHEST = 64.0  # stands for a sum that never stops growing

_PILOT = POPULATION // 8
_UNCOUNTED_STEPS = 24
_RUNS = 8
_STANDARD_ERRORS = 3.5  # with so few runs, these hold 99%
_DRIFTS = 4.0  # a bias that fades as the root of the steps is about this many times its drift
_LEAST_ERROR = 1e-6
_SLOPES_ERROR = 0.3  # as a part of it
_CLEARLY = 0.05  # a rate that no pilot's noise reaches

# For an exponent s and a population: the logarithm of the factor by which Σ size^s grew, at each
# of the STEPS. It is smooth in s.
Growth = Callable[[float, int, np.random.Generator], Floats]


def rate_of(logs: Floats) -> float:
    """The mean, under a window that keeps the ends and any periodic swing out of it."""
    counted = logs[_UNCOUNTED_STEPS:]
    return float(np.average(counted, weights=np.hanning(len(counted))))


def noisy_root(growth: Growth, least: float, most: float) -> tuple[float, float]:
    """The exponent, and its error: the spread of independent runs, and how far they still drift.

    Small pilots find it roughly, and the runs correct that, perhaps to a little outside the range.
    """
    from scipy.optimize import brentq  # slow to import

    @cache
    def pilot(s: float) -> float:
        return rate_of(growth(s, _PILOT, np.random.default_rng(0)))

    def run(s: float, seed: int) -> Floats:
        return growth(s, POPULATION, np.random.default_rng(seed))

    if pilot(most) > 0:
        return HIGHEST, 0.0
    if pilot(s := least + 1e-9) <= (-_CLEARLY if least else 1e-9):
        return least, 0.0
    if pilot(s) > 0:
        s = brentq(pilot, s, most, xtol=1e-3)
    slope = (pilot(1.03 * s + 0.01) - pilot(s)) / (0.03 * s + 0.01)
    s -= rate_of(run(s, 0)) / slope

    runs = np.array([run(s, seed) for seed in range(1, _RUNS + 1)])
    shifts = -np.array([rate_of(each) for each in runs]) / slope
    mean, third = runs.mean(axis=0), (STEPS - _UNCOUNTED_STEPS) // 3
    drift = (rate_of(mean[third:]) - rate_of(mean[:-third])) / slope
    spread = _STANDARD_ERRORS * np.std(shifts, ddof=1) / np.sqrt(_RUNS)
    error = spread + _DRIFTS * abs(drift) + _SLOPES_ERROR * abs(shifts.mean()) + _LEAST_ERROR
    return float(s + shifts.mean()), float(error)
