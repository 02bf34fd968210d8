"""Transitions, where maps lose some of their points.

A point that a map has no value for is dropped, and the rest of its set is scaled back to mass 1.
Orbits do that for each vertex. But transitions make a vertex for each map, which are parts of one
set and must be scaled as one: each weighs as much less as it loses.
"""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.engine.survey import points_of_sets
from ifsrender.engine.tree import FAR
from ifsrender.graph import Equations, ShownSet
from ifsrender.projections.projection import Projection
from ifsrender.systems.convergence import convergence

_ROUNDS, _AVERAGED_ROUNDS = 16, 10  # the result is the mean of the last so many
_POINTS, _FEWEST_AN_EDGE = 2**16, 16
_LONGEST_WARM_UP = 256
_POWERS = 200  # steps of the power method


def with_losses(
    equations: Equations, shown: list[ShownSet], projection: Projection
) -> tuple[Equations, list[ShownSet]]:
    """The equations and the shown sets, each weighed down by the points that its maps lose."""
    warm_up = min(convergence(equations, projection).warm_up, _LONGEST_WARM_UP)

    # What survives depends on the sets' masses, and those on what survives, so go in rounds.
    masses = np.ones(equations.vertex_count)
    estimates = []
    for key in range(_ROUNDS):
        surviving = _survival(_reweighted(equations, masses), warm_up, projection, key)
        if not key and surviving.min() == 1:
            return equations, shown
        masses = _masses(equations, equations.share * surviving)
        estimates.append(masses)
    masses = np.mean(estimates[-_AVERAGED_ROUNDS:], axis=0)

    # The shown sets of one label keep their total mass.
    labels = np.array([each.label for each in shown])
    before = [each.mass for each in shown]
    after = before * masses[[each.vertex for each in shown]]
    if not np.bincount(labels, after).all():  # nothing survives, which is refused by name later
        return equations, shown
    after *= (np.bincount(labels, before) / np.bincount(labels, after))[labels]
    kept = [each._replace(mass=mass) for each, mass in zip(shown, after, strict=True) if mass]
    return _reweighted(equations, masses), kept


def _reweighted(equations: Equations, masses: Floats) -> Equations:
    """The equations with each edge's share in proportion to its source's mass too."""
    weights = equations.share * masses[equations.source]
    is_fed = np.bincount(equations.target, weights)[equations.target] > 0
    return equations.weighted(np.where(is_fed, weights, equations.share))


def _survival(equations: Equations, warm_up: int, projection: Projection, key: int) -> Floats:
    """The part of its source's points that each edge's map keeps."""
    count = max(_POINTS // equations.vertex_count, 256)
    sources = points_of_sets(equations, warm_up, count, projection, key)
    each = min(count, max(4 * _POINTS // len(equations.share), _FEWEST_AN_EDGE))
    edges = np.repeat(np.arange(len(equations.share)), each)
    picks = sources[equations.source[edges], :, np.arange(len(edges)) % count]
    sizes = np.abs(equations.maps.apply(edges, picks)).sum(axis=1)
    far = np.inf if projection.reaches_infinity else FAR
    return (sizes < far).reshape(-1, each).mean(axis=1)


def _masses(equations: Equations, flows: Floats) -> Floats:
    """Each set's mass: the leading eigenvector of the edges' `flows`.

    Pausing for half of each step keeps that, and stops cycling.
    """
    masses = np.ones(equations.vertex_count)
    for _ in range(_POWERS):
        inflow = np.bincount(equations.target, flows * masses[equations.source])
        masses = (masses + inflow / max(inflow.max(), 1e-300)) / 2
    return np.where(masses > 1e-30, masses, 0.0)
