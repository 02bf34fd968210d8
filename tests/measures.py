"""Independent ways to the dimensions of measures."""

import numpy as np
from scipy.optimize import brentq


def on_a_line(ratios, weights, sources=None):
    """Similarities that put pieces of these ratios side by side in [0, 1], with equal gaps."""
    gap = (1 - sum(ratios)) / max(len(ratios) - 1, 1)
    starts = np.cumsum([0, *np.add(ratios, gap)])
    maps = [
        {"scale": float(ratio), "translate": [float(start), 0], "weight": float(weight)}
        for ratio, weight, start in zip(ratios, weights, starts, strict=False)
    ]
    return [each | {"of": of} for each, of in zip(maps, sources, strict=True)] if sources else maps


def tau_of(q, edges):
    """By eigenvalues, from each edge's target, source, share and ratio."""
    target, source, share, ratio = map(np.array, zip(*edges, strict=True))

    def excess(tau):
        matrix = np.zeros((target.max() + 1,) * 2)
        np.add.at(matrix, (target, source), share**q * ratio**-tau)
        return np.log(np.abs(np.linalg.eigvals(matrix)).max())

    return brentq(excess, -150, 150, xtol=1e-13)


def local_dimension(xs, coarse, fine):
    """How fast the mean logarithm of the mass about a point falls with the distance, on a line."""
    xs = np.sort(xs)
    radii = np.geomspace(coarse, fine, 12)
    masses = [np.searchsorted(xs, xs[::50] + r) - np.searchsorted(xs, xs[::50] - r) for r in radii]
    return np.polyfit(np.log(radii), np.log(masses).mean(axis=1), 1)[0]


def kaplan_yorke(entropy, exponents):
    """From Lyapunov exponents in any order."""
    exponents = np.sort(exponents)[::-1]
    return float(np.interp(entropy, [0, *-np.cumsum(exponents)], np.arange(len(exponents) + 1)))
