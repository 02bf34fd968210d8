"""Points all over a set, from the tree of one point's images, pruned by the derivative.

Each point costs one map. But where a branch will end is not known beforehand, so this cannot zoom.
"""

from collections.abc import Sequence

import numpy as np
from numpy import uint64

from ifsrender.arrays import Floats, Ints
from ifsrender.jit.compiler import kernel
from ifsrender.maps.applying import State
from ifsrender.orbits.edges import follow_edge
from ifsrender.orbits.tree import FAR, Tree

_MOST_ROUNDS = 3000
_STEP = 1e-7
_TAIL_ORBITS, _TAIL_LETTERS = 6, 2**20
_TAIL_STOPS = 256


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
        if not any(fresh):
            fresh, resting, least = resting, fresh, least / (8 if count < most / 64 else 2)
    return [np.hstack(each) for each in found]


def _with_stretch(tree: Tree, edge: int, points: Floats, size: float) -> Floats:
    """Lengths are as on a sphere of the sets' size, since they may reach infinity."""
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
    return np.hstack([state := followed(tree, cycle, state, each) for each in turns])
