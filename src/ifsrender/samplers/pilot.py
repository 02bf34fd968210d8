"""Whether float32 draws a flame as float64 does, told by a short walk in both.

The two take the same random numbers. In most flames their points then fall in the same pixels.
Where orbits part, as chaotic ones do in any precision, their pictures must agree within the noise.
"""

import math

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.engine.points import RESTARTED_STEPS
from ifsrender.errors import RenderError
from ifsrender.film.deposits import Hits
from ifsrender.randomness import stream
from ifsrender.samplers.long_walk import LongWalk

_POINTS = 64 * RESTARTED_STEPS  # whole orbits, as errors may build up along one
_BATCH = 2**16
_SIDES = 1, 8, 64  # of the blocks that are compared, in pixels
_BINS = 2**18  # blocks beyond so many share one
_ROW_STEP = 162013  # between the bins of two rows of blocks: that count over the golden ratio

_FEWEST_HITS = 1000  # with fewer in view, nothing can be told
_FEWEST_PARTED_HITS = 50_000  # and so if more than this share of them fall apart:
_PARTED = 0.01
_TOLERANCE = 0.02  # of a block's light, as a root mean square
_DEVIATIONS = 4  # of the noise, beyond that


def is_single_enough(walk: LongWalk) -> bool:
    """Whether the walk may be in float32. It depends on the scene alone, and not on its seed."""
    if not walk.can_narrow:
        return False
    double = list(walk.hits(stream(0), _POINTS, False, np.empty, _BATCH))
    count = sum(len(each.cell) for each in double)
    if count < _FEWEST_HITS:
        return False
    try:
        single = list(walk.hits(stream(0), _POINTS, True, np.empty, _BATCH))
    except RenderError:  # a plug-in's variation does not compile so
        return False

    # Each walk makes two pictures, of its even batches and its odd ones.
    parts = double[::2], double[1::2], single[::2], single[1::2]
    halves = [_Half(each, walk.camera.shape[1]) for each in parts]
    for side in _SIDES:
        first, second, *others = (each.binned(side * walk.camera.supersample) for each in halves)
        apart = others[0] - first, others[1] - second
        mean = (first + second + others[0] + others[1]) / 4
        has_parted = np.abs(apart[0]).sum() > _PARTED * first.sum()
        if (has_parted and count < _FEWEST_PARTED_HITS) or not _is_noise(*apart, mean):
            return False
    return True


class _Half:
    """Hits on a film that is `stride` cells wide, each with a light that its colour changes."""

    def __init__(self, batches: list[Hits], stride: int) -> None:
        self.row, self.column = np.divmod(np.concatenate([each.cell for each in batches]), stride)
        self.light = np.concatenate([self._light_of(each) for each in batches])

    @staticmethod
    def _light_of(hits: Hits) -> Floats:
        light = (hits.table * (0.6, 0.3, 0.1, 0.5)).sum(axis=1).take(hits.entry)
        return light * (hits.opacity if len(hits.opacity) else 1) * hits.runs["weight"]

    def binned(self, side: int) -> Floats:
        """The light in each block of `side` cells."""
        bins = (self.row // side * _ROW_STEP + self.column // side) & _BINS - 1
        return np.bincount(bins, self.light, _BINS).astype(float, copy=False)


def _is_noise(first: Floats, second: Floats, mean: Floats) -> bool:
    """Whether two independent differences between pictures of about this `mean` are only chance.

    Noise has either sign in each, but a fault has the same in both, so their products add up to
    its χ². The negative products, which no fault makes, tell how much of that may be noise.
    """
    products = first * second / np.maximum(mean, 1e-30)
    noise = math.sqrt(2 * np.square(products[products < 0]).sum())
    return bool(products.sum() <= _TOLERANCE**2 * mean.sum() + _DEVIATIONS * noise)
