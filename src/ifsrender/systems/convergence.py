"""Whether orbits come together or run off, and how soon they forget where they started."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.engine.orbits import Orbits
from ifsrender.engine.tree import FAR, tree_of
from ifsrender.graph import Equations
from ifsrender.haste import effort
from ifsrender.projections.projection import Projection
from ifsrender.randomness import stream

_FORGOTTEN = 1e-12  # a word that shrinks lengths by this much has forgotten its start
_WORDS, _ALL_WORDS = 1024, 2**14  # the random words that are followed: for each set, and in all
_MOST_DOUBLINGS = 24

_AGREEMENT = 1e-9  # of the sets' size: two orbits that are as near have come together
_RESTLESS_WARM_UP = 1024  # for orbits that never agree, as under rotations or a chaotic map
_PATIENCE = 2048  # steps, after which orbits that are coming no closer are given up


# Affine maps, by the norms of their words.


def settling_steps(equations: Equations, most: int) -> tuple[int, NDArray[np.bool_]]:
    """Steps until random compositions shrink to `_FORGOTTEN`, and the sets where `most` don't.

    Words double in length by joining one another, so a slow system costs no more than a fast one.
    """
    lanes = int(np.clip(_ALL_WORDS // equations.vertex_count, 64, effort(_WORDS, in_haste=128)))
    edges = equations.edges_at((np.arange(lanes) + 0.5) / lanes)
    # The matrices' entries come first, so that each is one long vector over the sets' lanes.
    words = equations.maps.affine[..., :-1].transpose(1, 2, 0).take(edges.ravel(), axis=2)
    ends = equations.source[edges]
    log_norm = np.zeros(edges.size)
    doublings = 0
    while True:
        norm = np.maximum(_norm_bound(words), 1e-300)
        words /= norm
        log_norm += np.log(norm)
        unsettled = log_norm.reshape(edges.shape).max(axis=1) > np.log(_FORGOTTEN)
        if 2**doublings >= most or not unsettled.any():
            return 2**doublings, unsettled

        # Join each word to a random one of the set that it ends in.
        partners = (lanes * ends + _shuffles(lanes)[doublings]).ravel()
        words = np.einsum("ijn,jkn->ikn", words, words.take(partners, axis=2))
        log_norm += log_norm.take(partners)
        ends = ends.take(partners).reshape(edges.shape)
        doublings += 1


@lru_cache(maxsize=4)
def _shuffles(lanes: int) -> Ints:
    """An order of the lanes for each doubling."""
    random = np.random.default_rng(0)
    return np.array([random.permutation(lanes) for _ in range(_MOST_DOUBLINGS)])


def _norm_bound(words: Floats) -> Floats:
    """For matrices of shape (dimension, dimension, count). In the plane it is the norm itself."""
    if len(words) != 2:
        return np.sqrt(np.einsum("ijn,ijn->n", words, words))
    (a, b), (c, d) = words
    return (np.sqrt((a + d) ** 2 + (c - b) ** 2) + np.sqrt((a - d) ** 2 + (c + b) ** 2)) / 2


# Curved maps, and any on a globe, by their orbits.


class Convergence(NamedTuple):
    """What following pairs of orbits has shown."""

    warm_up: int
    has_settled: bool  # orbits that take the same maps come together
    is_lost: NDArray[np.bool_]  # for each set: its orbits run off to infinity, or lose all value


def convergence(equations: Equations, projection: Projection) -> Convergence:
    """Follow pairs of orbits that start apart and take the same maps."""
    points = int(np.clip(32 * equations.vertex_count, 512, 2**16))
    tree = tree_of(equations, projection)
    first, second = (Orbits(tree, stream(0), points, most_work=2**20) for _ in range(2))
    second.positions[:] = second.positions[..., ::-1]
    steps = 0
    most = 2**24 // points
    spreads, reaches, gaps = [], [], []  # of each round
    with np.errstate(all="ignore"):
        while True:
            # Double the orbits' length.
            for orbits in (first, second):
                orbits.advance(max(steps, 8))
            steps += max(steps, 8)

            # Measure how far out each set's points are: by a median, and by a geometric mean.
            one, other = (np.nan_to_num(each.positions, nan=FAR) for each in (first, second))
            center = np.median(one, axis=2, keepdims=True)
            radius, other_radius = (np.linalg.norm(each - center, axis=1) for each in (one, other))
            spreads.append(np.median(radius + np.linalg.norm(center, axis=1), axis=1))
            reaches.append(np.exp(np.log(np.linalg.norm(one, axis=1) + 1e-30).mean(axis=1)))

            # Stop once the pairs agree, or are coming no closer.
            size = np.median(radius, axis=1, keepdims=True) + 1e-6 * spreads[-1][:, None] + 1e-30
            # This is a distance on a sphere, so that far-off points may agree too.
            gap = np.linalg.norm(one - other, axis=1) / (size + radius * other_radius / size)
            has_settled = bool(np.quantile(gap, 0.98) < _AGREEMENT)
            gaps.append(np.median(gap))
            is_hopeless = steps >= _PATIENCE and gaps[-1] > 0.7 * gaps[-5]
            if has_settled or is_hopeless or steps >= most:
                break

    # A set is lost if none of its points has a value, or if they are far out or running off.
    is_lost = np.count_nonzero(np.isfinite(first.positions.sum(axis=1)), axis=1) == 0
    if not projection.reaches_infinity:
        is_lost |= spreads[-1] > FAR / 10
        if not has_settled:
            # The median of two clumps may hop between them, so the geometric mean must grow too.
            earlier = max(0, len(spreads) - 5)
            has_spread = spreads[-1] > 2.5 * spreads[earlier]
            is_lost |= has_spread & (reaches[-1] > 1.5 * reaches[earlier])
    is_restless = not has_settled and np.median(gap) > 1e-3
    warm_up = min(steps, _RESTLESS_WARM_UP) if is_restless else steps
    return Convergence(warm_up, has_settled, is_lost)
