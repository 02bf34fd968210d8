"""A transition matrix as set equations, with a set for each map: the points that it made last."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.graph import Equations
from ifsrender.maps.families.affine import identities


def chained(plain: Equations, transitions: list[Floats]) -> Equations:
    """Equations with a set for each map, and the long-run measure of the walk by `transitions`.

    Each of the plain vertices has a matrix, whose entry [i, j] is for map j just after map i.
    """
    times, flows = [], []
    for weights, matrix in zip(plain.share.reshape(len(transitions), -1), transitions, strict=True):
        chances, time_on_map = _walk(weights, matrix)
        times.append(time_on_map)
        flows.append(time_on_map[:, None] * chances)
    return _set_for_each_map(plain, times, flows)


def of_all_addresses(plain: Equations, transitions: list[Floats]) -> Equations:
    """Equations with a set for each map, and equal shares for the pieces of endless addresses."""
    ends = [_ends_of_addresses(matrix).astype(float) for matrix in transitions]
    flows = [own[:, None] * matrix for own, matrix in zip(ends, transitions, strict=True)]
    return _set_for_each_map(plain, ends, flows)


def _ends_of_addresses(matrix: Floats) -> NDArray[np.bool_]:
    """The maps that may come last, after endlessly many others."""
    can_end = np.ones(len(matrix), bool)
    for _ in matrix:
        can_end = can_end @ matrix > 0
    return can_end


def walk_misses_addresses(matrix: Floats) -> bool:
    """Whether a long walk leaves out a map that ends some endless address.

    A walk ends up in a closed class of maps, and never takes the others again.
    """
    time_on_map = _walk(np.ones(len(matrix)), matrix)[1]
    return bool(np.any(_ends_of_addresses(matrix) & (time_on_map == 0)))


def _set_for_each_map(plain: Equations, masses: list[Floats], flows: list[Floats]) -> Equations:
    """Each plain vertex becomes the union of its maps' sets, which come after all of those.

    It has the `masses` of its maps' sets, and `flows[i, j]` of that is map j just after map i.
    """
    count, size = len(plain.share), len(masses[0])
    own = plain.vertex_count + np.arange(count)

    # Each plain set is made of its maps' sets, as they are.
    unions = replace(
        plain,
        source=own,
        share=np.concatenate(masses),
        maps=identities(count, plain.maps.dimension),
    )

    # A map's set is its image of the set of each map that may come before it.
    inflows = np.vstack([each.T for each in flows])
    shares = np.where(inflows.any(axis=1, keepdims=True), inflows, 1).ravel()
    last = np.repeat(np.arange(count), size)
    before = own[last // size * size + np.tile(np.arange(size), count)]
    equations = unions.extended(Equations(last, before, shares, last, plain.maps[last]))
    return equations.weighted(equations.share)


def _walk(weights: Floats, matrix: Floats) -> tuple[Floats, Floats]:
    """The chance of each map after each, and the share of time on each in the long run."""
    for _ in weights:  # a map that nothing may follow is never on an endless walk
        weights = weights * (matrix @ weights > 0)
    chances = matrix * weights
    chances /= np.maximum(chances.sum(axis=1, keepdims=True), 1e-300)
    settled = (chances + np.eye(len(weights))) / 2  # pausing keeps the limit, and stops cycling
    for _ in range(64):
        settled = settled @ settled
        settled /= np.maximum(settled.sum(axis=1, keepdims=True), 1e-300)
    time_on_map = weights @ settled
    return chances, np.where(time_on_map > 1e-200, time_on_map, 0)
