"""The chaos game's points of the shown sets: for the film, or as a list."""

from collections.abc import Iterator
from functools import cache
from itertools import count as counting

import numpy as np
from numpy.typing import DTypeLike

from ifsrender.arrays import Floats, Ints, Points
from ifsrender.engine.orbits import Orbits, Recorded
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.stratified import FINEST_DETAIL, Wanted, addressed
from ifsrender.engine.tree import Tree
from ifsrender.errors import Problem, SceneError
from ifsrender.jit.compiler import kernel
from ifsrender.randomness import stream

RESTARTED_STEPS = 10_000  # flam3's, which show in a flame whose orbits drift
ORBIT_POINTS = 512  # long vector loops that still fit the fastest cache
_WARM_UP_WORK = 2**17

RUN = ORBIT_POINTS * RESTARTED_STEPS // 4  # points of one stream, enough for a flame's long orbits

_BATCH = 2**15  # points, which are shuffled in cache
_ADDRESSED = 2**17  # a superIFS's come all at once, and each lot has a cost of its own
_DETAIL = 2**12  # cells across the set, to which a superIFS's own realization is followed
_UNMOVED = np.array([0.0, 0, 0, 1])


def orbits_for(
    packed: PackedGraph,
    count: int,
    key: np.uint64,
    most: int = ORBIT_POINTS,
    is_single: bool = False,
    tree: Tree | None = None,
) -> Orbits:
    """Up to the `most` new orbits, for `count` points in all. If `is_single`, they are float32.

    A `tree` takes the place of the graph's own.
    """
    lanes = min(most, count // RESTARTED_STEPS) if packed.restarts else most
    tree = tree or (packed.single_tree if is_single else packed.tree)
    precision = np.float32 if is_single else np.float64
    return Orbits(tree, key, lanes, _WARM_UP_WORK, packed.chain, precision)


def chaos_points(
    packed: PackedGraph,
    count: int,
    axes: Floats,
    cells_a_unit: float,
    key: np.uint64,
    batch: int,
    *,
    dtype: DTypeLike = np.float32,
) -> Iterator[Recorded]:
    """`count` points of each shown set, with `axes` as their zero and unit.

    Where orbits give them, at most `batch` of each come at a time. `cells_a_unit` is the film's
    scale, to which a superIFS's realization is followed, and `key` names the random numbers.
    """
    shown = packed.shown_pieces()
    if not packed.graph.variability:
        orbits = orbits_for(packed, count * len(shown), key)
        for done in range(0, count, batch):
            yield orbits.record(shown["vertex"], min(batch, count - done), axes, dtype)
        return

    # An orbit would move on to the superIFS's next step, so the points follow addresses instead.
    ends, size = packed.ends
    shrink = np.full(len(shown), FINEST_DETAIL / (1 + cells_a_unit * size))
    all_axes = np.tile(axes, (len(packed.axes), 1))
    wanted = Wanted(shown, np.full(len(shown), count), shrink, all_axes)
    points = addressed(packed.tree, wanted, ends, key, dtype, pruning=packed.pruning)
    yield Recorded(points, count, np.arange(len(shown)) * count, np.ones(len(shown)))


# A list of points that follow the shown sets' measure.


def fill_with_points(packed: PackedGraph, points: Floats, seed: int, run: int) -> None:
    """Fill `points` (count, dimension), in no order. Each `run` of a seed gives other points."""
    masses = packed.shown_pieces()["mass"]
    random = np.random.default_rng(stream(seed, run))
    cells = _DETAIL / (packed.tree.boxes[:, 3:].max() or 1)
    batch = max(_BATCH // len(masses), 64)
    most = _ADDRESSED if packed.graph.variability else len(points)
    each = -(-max(min(len(points), most), _BATCH) // len(masses))
    shuffle = cache(random.permutation)

    # Some points are lost or thinned out, so go on until there are enough.
    done = 0
    for attempt in counting():
        before, key = done, stream(seed, run, attempt)
        for made in chaos_points(packed, each, _UNMOVED, cells, key, batch, dtype=float):
            if len(masses) > 1 or len(packed.chain.opacity):
                order = _thinned(packed, made, masses, random)
            else:
                order = shuffle(made.each)
            done = _gather(made.points, order, packed.tree.far / 10, points, done)
            if done == len(points):
                return
        if done == before:
            message = "every orbit is lost; check the maps for a division by 0, or shrink them"
            raise SceneError(Problem(("system",), message))


def _thinned(
    packed: PackedGraph, made: Recorded, masses: Floats, random: np.random.Generator
) -> Ints:
    """Every set has as many points. Each is kept in proportion to its mass and opacity."""
    every = (made.starts[:, None] + np.arange(made.each)).ravel()
    chances = np.repeat(masses / np.maximum(made.kept, 1e-9), made.each)
    if len(packed.chain.opacity):
        chances *= made.points[-1, every]
    return random.permutation(every[random.random(len(every)) * chances.max() < chances])


@kernel
def _gather(made: Points, order: Ints, far: float, points: Floats, done: int) -> int:
    """Copy the columns of `made`, in this order, to the rows of `points` after the first `done`.

    Those beyond `far` are lost, and left out. Returns the new count.
    """
    for index in order:
        if done < len(points) and abs(made[0, index]) + abs(made[1, index]) < far:
            for axis in range(points.shape[1]):
                points[done, axis] = made[axis, index]
            done += 1
    return done
