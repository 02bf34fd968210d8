"""Sample points of the sets, and what they tell, where theory has no formula.

Each point costs one map. But where a branch will end is not known beforehand, so this cannot zoom.
"""

from collections.abc import Sequence

import numpy as np
from numpy import uint64

from ifsrender.arrays import Floats, Ints
from ifsrender.engine.orbits import Orbits, tails
from ifsrender.engine.packed_graph import PackedGraphs
from ifsrender.engine.points import chaos_points
from ifsrender.engine.tree import FAR, Tree, follow_edge, tree_of
from ifsrender.errors import DivergenceError, Problem
from ifsrender.graph import Equations, Graph
from ifsrender.haste import effort
from ifsrender.jit.compiler import kernel
from ifsrender.maps.application import State
from ifsrender.projections.flat import PLANE
from ifsrender.projections.projection import Projection
from ifsrender.randomness import stream

_PROBES = 64
_FEWEST_POINTS = 256  # of a set
_WARM_UP_WORK = 2**20
_SHOWN_POINTS = 2**18
_SHOWN_OF_AFFINE = 2**15  # they have no cusps, whose tips only the rarest orbits reach
_ROUGH_POINTS = 2**8
_SHOWN_CELLS = 4096  # across the set: a superIFS is followed down to this detail

_MOST_ROUNDS = 3000
_STEP = 1e-7
_TAIL_ORBITS, _TAIL_LETTERS = 6, 2**20
_TAIL_STOPS = 256


def points_of_sets(
    equations: Equations, warm_up: int, count: int, projection: Projection = PLANE, key: int = 0
) -> Floats:
    """`count` points of every set, by the chaos game: shape (vertices, dimension, count).

    Infinity is a very distant point.
    """
    tree = tree_of(equations, projection, warm_up=warm_up)
    orbits = Orbits(tree, stream(key), count * equations.vertex_count // 8, _WARM_UP_WORK)
    batches = []
    for _ in range(-(-count // orbits.lanes)):
        orbits.advance(2)
        batches.append(orbits.positions.take(orbits.shuffle[: orbits.lanes], axis=2))
    return np.concatenate(batches, axis=2)[..., :count]


def points_all_about(graph: Graph, in_all: int, warm_up: int | None = None) -> Floats:
    """About `in_all` points of the sets, by equal shares, so that a faint piece counts too."""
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


def points_shown(graphs: PackedGraphs) -> Floats:
    """What the chaos game would draw: as many of each shown set, shape (dimension, count)."""
    packed = graphs.chaos if graphs.unpacked.restarts else graphs.plain
    dimension = packed.tree.color_row

    # A few rough points give the zero and the unit for the float32 ones.
    of_each_set = tails(packed.tree, stream(0), packed.chain, _ROUGH_POINTS)
    rough = np.hstack(list(of_each_set[packed.shown_pieces()["vertex"], :dimension]))
    rough = finite(rough) if np.isfinite(rough).all(axis=0).any() else np.zeros((dimension, 1))
    center = np.median(rough, axis=1)
    unit = np.quantile(np.abs(rough - center[:, None]), 0.9) or 1.0
    axes = np.append(np.pad(center, (0, 3 - dimension)), unit)

    in_all = effort(_SHOWN_POINTS, in_haste=2**12)
    if packed.graph.equations.maps.is_affine:  # slow orbits take longer to go all over
        in_all = min(in_all, max(_SHOWN_OF_AFFINE, 64 * packed.graph.warm_up))
    count = max(64, in_all // len(packed.graph.shown))
    points = next(chaos_points(packed, count, axes, _SHOWN_CELLS / unit, stream(1), count)).points
    is_drawn = np.isfinite(points[:dimension]).all(axis=0) & points[packed.tree.rows :].all(axis=0)
    if not is_drawn.any():
        message = "every orbit is lost at once; check the maps for a division by 0, or shrink them"
        raise DivergenceError(Problem(("system",), message))
    return points[:dimension].compress(is_drawn, axis=1).astype(float) * unit + center[:, None]


def finite(points: Floats) -> Floats:
    """Without the points that are lost or stand for infinity, unless all are."""
    size = np.abs(points).sum(axis=0)
    for kept in (size < FAR / 10, size < np.inf):
        if kept.mean() > 0.01:
            break
    return points.compress(kept, axis=1)


# Points all over a set, from the tree of one point's images, pruned by the derivative.


@kernel
def _follow(tree: Tree, edges: Ints, state: State, times: int) -> None:
    """Take all the points along some edges, the last one first, several times."""
    for _ in range(times):
        for letter in range(len(edges) - 1, -1, -1):
            follow_edge(tree, edges[letter], state, int(np.int64(0)), state.shape[1], uint64(0))


def followed(tree: Tree, edges: Sequence[int], points: Floats, times: int = 1) -> Floats:
    """Points (rows, count) after a word, whose outermost letter is its first."""
    state = np.array(points, float, order="C")
    _follow(tree, np.array(edges, np.int64), state, times)
    return state


def tree_of_images(tree: Tree, seeds: list[Floats], size: float, most: int) -> list[Floats]:
    """Each set's points (rows, count), about `most` in all, from its seeds.

    Those have a last row for how far a branch has shrunk. The least shrunk are followed first.
    """
    targets = np.repeat(np.arange(tree.vertex_count), np.diff(tree.first_edge))
    found, fresh = [[each[:-1]] for each in seeds], [[each] for each in seeds]
    resting: list[list[Floats]] = [[] for _ in seeds]
    least, count = 0.25, 0
    for _ in range(_MOST_ROUNDS):
        # Take the fresh points that have not shrunk much along every edge. The others rest.
        sources, fresh = fresh, [[] for _ in seeds]
        for vertex in np.flatnonzero([len(each) for each in sources]):
            points = np.hstack(sources[vertex])
            is_large = points[-1] >= least
            resting[vertex].append(points[:, ~is_large])
            for edge in np.flatnonzero((tree.edges["source"] == vertex) & is_large.any()):
                images = _with_stretch(tree, int(edge), points[:, is_large], size)
                fresh[targets[edge]].append(images)
                found[targets[edge]].append(images[:-1])
                count += images.shape[1]
        if count > 2 * most or (count > most / 2 and not any(fresh)):
            break
        # When all rest, wake them with a lower threshold.
        if not any(fresh):
            fresh, resting = resting, fresh
            least /= 8 if count < most / 64 else 2
    return [np.hstack(each) for each in found]


def _with_stretch(tree: Tree, edge: int, points: Floats, size: float) -> Floats:
    """The points' images along an edge, with their last row times its stretch there.

    Lengths are as on a sphere of the sets' size, since they may reach infinity.
    """
    count, before = points.shape[1], np.hypot(np.hypot(*points[:2]), size)
    pairs = np.hstack([points[:-1], points[:-1]])
    pairs[0, count:] += _STEP * before
    moved = followed(tree, [edge], pairs)
    stretch = np.hypot(*(moved[:2, count:] - moved[:2, :count])) / (_STEP * before)
    stretch *= (before / np.hypot(np.hypot(*moved[:2, :count]), size)) ** 2
    images = np.vstack([moved[:, :count], np.minimum(points[-1] * stretch, 1)])
    return images[:, np.abs(images[:2]).sum(axis=0) < FAR]


def down_a_cusp(tree: Tree, cycle: Sequence[int], points: Floats) -> Floats:
    """Some of the points, after ever more turns of a cycle."""
    state = points[:, np.linspace(0, points.shape[1] - 1, _TAIL_ORBITS).astype(int)]
    stops = np.geomspace(8, _TAIL_LETTERS // len(cycle), _TAIL_STOPS).astype(int)
    turns = np.diff(stops, prepend=0).tolist()
    found = []
    for count in turns:
        state = followed(tree, cycle, state, count)
        found.append(state)
    return np.hstack(found)
