"""A list of points that follow the shown sets' measure."""

from itertools import count as counting

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.errors import Problem, SceneError
from ifsrender.orbits.chaos import ORBIT_POINTS, RESTARTED_STEPS, chaos_points
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.tree import FAR
from ifsrender.orbits.walk import Recorded
from ifsrender.randomness import stream

_BATCH = 2**16  # points, which are shuffled in cache
_ADDRESSED = 2**20  # likewise of a superIFS, for which each batch is a new start
_DETAIL = 2**16  # cells across the set, to which a superIFS's own realization is followed
_UNMOVED = np.array([0.0, 0, 0, 1])


def listed_points(packed: PackedGraph, count: int, seed: int) -> Floats:
    """Shape (count, dimension), in no order."""
    packed = packed.walked
    points, done = np.empty((count, packed.tree.color_row)), 0
    masses, random = packed.shown_pieces()["mass"], np.random.default_rng(stream(seed))
    most = _ADDRESSED if packed.graph.variability else ORBIT_POINTS * RESTARTED_STEPS
    cells = _DETAIL / (packed.tree.boxes[:, 3:].max() or 1)
    for run in counting():
        if done == count:
            break
        each, before = -(-min(max(count - done, _BATCH), most) // len(masses)), done
        batch, key = max(_BATCH // len(masses), 64), stream(seed, run)
        for made in chaos_points(packed, each, _UNMOVED, cells, key, batch, dtype=float):
            chosen = _chosen(packed, made, masses, random)[: count - done]
            for axis, row in enumerate(made.points[: points.shape[1]]):
                points[done : done + len(chosen), axis] = row.take(chosen)
            done += len(chosen)
        if done == before:
            message = "every orbit is lost; check the maps for a division by 0, or shrink them"
            raise SceneError(Problem(("system",), message))
    return points


def _chosen(
    packed: PackedGraph, made: Recorded, masses: Floats, random: np.random.Generator
) -> Ints:
    """Every set has as many points. Each is kept in proportion to its mass and opacity."""
    chosen = (made.starts[:, None] + np.arange(made.each)).ravel()
    if len(masses) > 1 or len(packed.chain.opacity):
        chances = np.repeat(masses / np.maximum(made.kept, 1e-9), made.each)
        if len(packed.chain.opacity):
            chances *= made.points[-1, chosen]
        chosen = chosen[random.random(len(chosen)) * chances.max() < chances]
    if not packed.graph.boxes:
        chosen = chosen[(np.abs(made.points[0]) + np.abs(made.points[1]) < FAR / 10)[chosen]]
    random.shuffle(chosen)
    return chosen
