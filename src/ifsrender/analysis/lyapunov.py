"""The Lyapunov dimension: the s at which typical words shrink s-volumes as fast as their masses.

It is an upper bound on the dimension of a self-affine measure. See Jordan, Pollicott and Simon,
"Hausdorff dimension for randomly perturbed self affine attractors".
"""

import numpy as np

from ifsrender.analysis.affinity import actions_of, diagonals_of
from ifsrender.arrays import Floats
from ifsrender.graph import Equations

_WORDS = 768
_STEPS = 192  # letters in each; the first quarter are not counted
_STANDARD_ERRORS = 3.0
_DRIFTS = 3.0  # a bias that fades as the root of the steps is 2.4 times its drift
_RARE = 4 / _STEPS  # maps that are taken less often than this may not have had their effect
_LEAST_ERROR = 1e-9


def lyapunov_dimension(part: Equations, flow: Floats, entropy: float) -> tuple[float, float] | None:
    """A closed component's Lyapunov dimension and its error, or None unless typical words shrink.

    `flow` is how often a typical address takes each edge. The error is 0 for triangular maps.
    """
    linear = part.maps.affine[..., :-1]
    with np.errstate(divide="ignore"):
        if (diagonals := diagonals_of(linear)) is not None:
            low = rates = high = np.cumsum(np.sort(flow @ np.log(diagonals))[::-1])
        else:
            low, rates, high = _sampled_rates(part, flow)
    if not rates[0] < 0:
        return None
    least, value, most = (_root(entropy, each) for each in (low, rates, high))
    error = max(value - least, most - value)
    return value, error + _LEAST_ERROR if error else 0.0


def _root(entropy: float, rates: Floats) -> float:
    """The dimension, from the rates at which the logarithms of lengths, areas and volumes grow."""
    before = 0.0
    for whole, rate in enumerate(rates.tolist()):
        if entropy + rate < 0:
            return whole + (entropy + before) / (before - rate)
        before = rate
    return float(len(rates))


def _sampled_rates(part: Equations, flow: Floats) -> Floats:
    """The rates for lengths, areas and volumes, in three rows: at least, about, and at most."""
    linear = part.maps.affine[..., :-1]
    *actions, determinants = actions_of(linear)[1:]
    whole = flow @ np.log(np.abs(determinants[:, 0, 0]))
    rates, errors = np.transpose([*(_rate(part, flow, each) for each in actions), (whole, 0)])

    # No rate is below that of maps which shrink all directions alike. A rare map may bring it
    # right down to that, by turning words into a weak direction which the other maps keep.
    even = whole * np.arange(1, len(rates) + 1) / len(rates)
    is_rare = flow < _RARE
    may_turn = 0 < flow[is_rare].sum() < 2 * _RARE and diagonals_of(linear[~is_rare]) is not None
    return np.maximum([even if may_turn else rates - errors, rates, rates + errors], even)


def _rate(part: Equations, flow: Floats, action: Floats) -> tuple[float, float]:
    """The rate at which the logarithm of a vector grows under typical words, and its error.

    Each map's own size is taken out, and averaged exactly. That leaves less noise.
    """
    sizes = np.linalg.norm(action, axis=(1, 2))
    if not sizes.all():
        return -np.inf, 0.0
    entries = np.moveaxis(action / sizes[:, None, None], 0, -1).copy()
    ends = np.cumsum(part.share)  # set u's edges divide the stretch from u to u + 1
    last_edge = part.first_edge[1:] - 1

    # Lengthen the words, from sets at which a typical address would be.
    random = np.random.default_rng(0)
    sets = random.choice(part.target, _WORDS, p=flow / flow.sum())
    vectors = random.normal(size=(len(entries), _WORDS))
    lengths = np.empty((_STEPS, _WORDS))
    for length in lengths:
        edges = np.minimum(np.searchsorted(ends, sets + random.random(_WORDS)), last_edge[sets])
        sets = part.source[edges]
        vectors = np.einsum("iw,ijw->jw", vectors, entries.take(edges, axis=2))
        length[:] = np.sqrt(np.einsum("iw,iw->w", vectors, vectors))
        if not length.all():  # some word is flat, and a typical address holds every word
            return -np.inf, 0.0
        vectors /= length

    # The error is the spread of the words, and how far they still drift.
    logs = np.log(lengths)
    early, late = (_windowed(logs[start : 2 * start]) for start in (_STEPS // 4, _STEPS // 2))
    spread = _STANDARD_ERRORS * late.std() / np.sqrt(_WORDS)
    drift = abs(late.mean() - early.mean())
    return late.mean() + flow @ np.log(sizes), spread + _DRIFTS * drift + _LEAST_ERROR


def _windowed(logs: Floats) -> Floats:
    """Each word's mean, under a window that keeps any periodic swing out of it."""
    return np.average(logs, axis=0, weights=np.hanning(len(logs)))
