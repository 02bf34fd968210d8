"""Sample points of the sets, and what they tell, where theory has no formula."""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Equations, Graph
from ifsrender.orbits.chaos import chaos_points
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.tree import FAR, tree_of
from ifsrender.orbits.walk import Orbits, tails
from ifsrender.projections.plane import PLANE
from ifsrender.projections.projection import Projection
from ifsrender.randomness import stream

_PROBES = 64
_FEWEST_POINTS = 256  # of a set
_WARM_UP_WORK = 2**20
_SHOWN_POINTS = 2**18
_SHOWN_CELLS = 4096  # across the set: a superIFS is followed down to this detail


def points_of_sets(
    equations: Equations, warm_up: int, count: int, projection: Projection = PLANE, key: int = 0
) -> Floats:
    """Of every set, shape (vertices, dimension, count). Infinity is a very distant point."""
    tree = tree_of(equations, projection, warm_up=warm_up)
    orbits = Orbits(tree, stream(key), count * equations.vertex_count // 8, _WARM_UP_WORK)
    batches = []
    for _ in range(-(-count // orbits.lanes)):
        orbits.advance(2)
        batches.append(orbits.positions.take(orbits.shuffle[: orbits.lanes], axis=2))
    return np.concatenate(batches, axis=2)[..., :count]


def points_all_about(graph: Graph, in_all: int, warm_up: int | None = None) -> Floats:
    """Equal shares spread them over each set, whatever its weights: a faint piece counts too."""
    even = graph.equations.weighted(np.ones(len(graph.equations.share)))
    warm_up = warm_up or min(max(graph.warm_up, 128), 512)
    return points_of_sets(
        even, warm_up, max(in_all // even.vertex_count, _FEWEST_POINTS), graph.projection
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


def points_shown(packed: PackedGraph) -> Floats:
    """What the chaos game would draw: as many of each shown set, shape (dimension, count)."""
    packed = packed.walked if packed.graph.is_restarted else packed
    dimension = packed.tree.color_row
    rough = np.hstack(
        list(
            tails(packed.tree, stream(0), packed.chain)[packed.shown_pieces()["vertex"], :dimension]
        )
    )
    rough = finite(rough) if np.isfinite(rough).all(axis=0).any() else np.zeros((dimension, 1))
    center = np.median(rough, axis=1)
    unit = np.quantile(np.abs(rough - center[:, None]), 0.9) or 1.0
    axes = np.append(np.pad(center, (0, 3 - dimension)), unit)
    count = max(64, _SHOWN_POINTS // len(packed.graph.shown))
    points = next(chaos_points(packed, count, axes, _SHOWN_CELLS / unit, stream(1), count)).points
    is_drawn = np.isfinite(points[:dimension]).all(axis=0) & points[packed.tree.rows :].all(axis=0)
    if not is_drawn.any():
        message = "every orbit is lost at once; check the maps for a division by 0, or shrink them"
        raise SceneError(Problem(("system",), message))
    return points[:dimension, is_drawn].astype(float) * unit + center[:, None]


def finite(points: Floats) -> Floats:
    """Without the points that are lost or stand for infinity, unless all are."""
    size = np.abs(points).sum(axis=0)
    for kept in (size < FAR / 10, size < np.inf):
        if kept.mean() > 0.01:
            break
    return points[:, kept]
