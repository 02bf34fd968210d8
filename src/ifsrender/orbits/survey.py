"""What orbits tell of a system that has curved maps, or lives on the sphere or the disc."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.graph import Equations
from ifsrender.orbits.chaos import chaos_points
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.randomness import stream
from ifsrender.orbits.tree import FAR, tree_of
from ifsrender.orbits.walk import Orbits, tails
from ifsrender.projections.plane import PLANE
from ifsrender.projections.projection import Projection

_AGREEMENT = 1e-9
_RESTLESS_WARM_UP = 1024  # for orbits that never agree, as under rotations or a chaotic map
_PATIENCE = 2048  # steps, after which orbits that are coming no closer are given up
_PROBES = 64
_WARM_UP_WORK = 2**20
_SHOWN_POINTS = 2**18
_SHOWN_CELLS = 4096  # across the set: a superIFS is followed down to this detail


class Convergence(NamedTuple):
    warm_up: int
    has_settled: bool  # orbits that take the same maps come together
    is_lost: NDArray[np.bool_]  # for each set: its orbits run off to infinity, or lose all value


def sample(
    equations: Equations, warm_up: int, count: int, projection: Projection = PLANE, key: int = 0
) -> Floats:
    """Points of every set, shape (vertices, dimension, count). Infinity is a very distant point."""
    tree = tree_of(equations, projection, warm_up=warm_up)
    orbits = Orbits(tree, stream(key), count * equations.vertex_count // 8, _WARM_UP_WORK)
    batches = []
    for _ in range(-(-count // orbits.lanes)):
        orbits.advance(2)
        batches.append(orbits.positions[..., orbits.shuffle[: orbits.lanes]])
    return np.concatenate(batches, axis=2)[..., :count]


def convergence(equations: Equations, projection: Projection) -> Convergence:
    """Follow pairs of orbits that start apart and take the same maps."""
    points = int(np.clip(32 * equations.vertex_count, 512, 2**16))
    tree = tree_of(equations, projection)
    first, second = (Orbits(tree, stream(0), points, _WARM_UP_WORK) for _ in range(2))
    second.positions[:] = second.positions[..., ::-1]
    steps, most, spreads, gaps = 0, 2**24 // points, [], []
    with np.errstate(all="ignore"):
        while True:
            for orbits in (first, second):
                orbits.advance(max(steps, 8))
            steps += max(steps, 8)
            one, other = (np.nan_to_num(each.positions, nan=FAR) for each in (first, second))
            center = np.median(one, axis=2, keepdims=True)
            radius, other_radius = (np.linalg.norm(each - center, axis=1) for each in (one, other))
            spreads.append(np.median(radius + np.linalg.norm(center, axis=1), axis=1))
            size = np.median(radius, axis=1, keepdims=True) + 1e-6 * spreads[-1][:, None] + 1e-30
            # This is a distance on a sphere, so that far-off points may agree too.
            gap = np.linalg.norm(one - other, axis=1) / (size + radius * other_radius / size)
            has_settled = bool(np.quantile(gap, 0.98) < _AGREEMENT)
            gaps.append(np.median(gap))
            is_hopeless = steps >= _PATIENCE and gaps[-1] > 0.7 * gaps[-5]
            if has_settled or is_hopeless or steps >= most:
                break
    is_lost = np.count_nonzero(np.isfinite(first.positions.sum(axis=1)), axis=1) == 0
    if projection.is_flat:
        is_lost |= spreads[-1] > FAR / 10
        if not has_settled:
            is_lost |= spreads[-1] > 2.5 * spreads[max(0, len(spreads) - 5)]
    is_restless = not has_settled and np.median(gap) > 1e-3
    return Convergence(
        min(steps, _RESTLESS_WARM_UP) if is_restless else steps, has_settled, is_lost
    )


def typical_stretch(equations: Equations, points: Floats) -> Floats:
    """The geometric mean of how far each edge's map stretches lengths, at its source's `points`.

    It is NaN for a map that has no value at any of them.
    """
    edges = np.repeat(np.arange(len(equations.share)), _PROBES)
    probes = points[equations.source, :, :_PROBES].transpose(0, 2, 1).reshape(len(edges), -1)
    step = 1e-7 * (np.abs(probes).max(axis=1, keepdims=True) + np.abs(np.median(probes)) + 1e-30)
    with np.errstate(all="ignore"):
        images = equations.maps.apply(edges, probes)
        moves = [
            np.linalg.norm(equations.maps.apply(edges, probes + step * axis) - images, axis=1)
            for axis in np.eye(probes.shape[1])
        ]
        logs = np.log(np.maximum(np.max(moves, axis=0) / step[:, 0], 1e-30)).reshape(-1, _PROBES)
        is_known = ~np.isnan(logs)
        return np.exp(np.where(is_known, logs, 0).sum(axis=1) / is_known.sum(axis=1))


def survey(packed: PackedGraph) -> Floats:
    """Points of the shown sets, as many of each, shape (dimension, count)."""
    dimension = packed.tree.color_row
    rough = np.hstack(
        list(tails(packed.tree, stream(0))[packed.shown_pieces()["vertex"], :dimension])
    )
    rough = finite(rough)
    center = np.median(rough, axis=1)
    unit = np.quantile(np.abs(rough - center[:, None]), 0.9) or 1.0
    axes = np.append(np.pad(center, (0, 3 - dimension)), unit)
    count = max(64, _SHOWN_POINTS // len(packed.graph.shown))
    points = chaos_points(packed, count, axes, _SHOWN_CELLS / unit, stream(1))[0][:dimension]
    return points[:, np.isfinite(points).all(axis=0)].astype(float) * unit + center[:, None]


def finite(points: Floats) -> Floats:
    """Without the points that are lost or stand for infinity, unless all are."""
    size = np.abs(points).sum(axis=0)
    for kept in (size < FAR / 10, size < np.inf):
        if kept.mean() > 0.01:
            break
    return points[:, kept]
