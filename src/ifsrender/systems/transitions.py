"""A transition matrix as set equations, with a set for each map: the points that it made last."""

from dataclasses import replace

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.graph import Equations
from ifsrender.maps.families.affine import identities


def chained(plain: Equations, transitions: list[Floats]) -> Equations:
    """Each plain vertex becomes the union of its maps' sets, which come after all of those."""
    count, size = len(plain.share), len(transitions[0])
    times, shares = [], []
    for weights, matrix in zip(plain.share.reshape(-1, size), transitions, strict=True):
        chances, time_on_map = _walk(weights, matrix)
        times.append(time_on_map)
        flow = (time_on_map[:, None] * chances).T  # [j, i]: how often j comes just after i
        shares.append(np.where(flow.any(axis=1, keepdims=True), flow, 1).ravel())
    own = plain.vertex_count + np.arange(count)
    unions = replace(
        plain, source=own, share=np.concatenate(times), maps=identities(count, plain.maps.dimension)
    )
    last = np.repeat(np.arange(count), size)
    before = own[last // size * size + np.tile(np.arange(size), count)]
    equations = unions.extended(
        Equations(last, before, np.concatenate(shares), last, plain.maps[last])
    )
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
