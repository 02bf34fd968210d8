"""A list of points that follow the shown sets' measure."""

from functools import cache
from itertools import count as counting

import numpy as np

from ifsrender.arrays import Floats, Ints, Points
from ifsrender.errors import Problem, SceneError
from ifsrender.jit.compiler import kernel
from ifsrender.orbits.chaos import ORBIT_POINTS, RESTARTED_STEPS, chaos_points
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.walk import Recorded
from ifsrender.randomness import stream

RUN = ORBIT_POINTS * RESTARTED_STEPS // 4  # points of one stream, enough for a flame's long orbits

_BATCH = 2**15  # points, which are shuffled in cache
_ADDRESSED = 2**17  # a superIFS's come all at once, and each lot has a cost of its own
_DETAIL = 2**12  # cells across the set, to which a superIFS's own realization is followed
_UNMOVED = np.array([0.0, 0, 0, 1])


def fill_with_points(packed: PackedGraph, points: Floats, seed: int, run: int) -> None:
    """`points` has shape (count, dimension). They are in no order."""
    masses, random = packed.shown_pieces()["mass"], np.random.default_rng(stream(seed, run))
    cells, batch = _DETAIL / (packed.tree.boxes[:, 3:].max() or 1), max(_BATCH // len(masses), 64)
    most = _ADDRESSED if packed.graph.variability else len(points)
    each, done = -(-max(min(len(points), most), _BATCH) // len(masses)), 0
    shuffle = cache(random.permutation)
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
    """Those that are not lost, after the `done` that there are. Returns the new count."""
    for index in order:
        if done < len(points) and abs(made[0, index]) + abs(made[1, index]) < far:
            for axis in range(points.shape[1]):
                points[done, axis] = made[axis, index]
            done += 1
    return done
