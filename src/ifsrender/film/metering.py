"""How bright a film is."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Plane

_METER_SIDE = 256
_METER_WEIGHT = 0.25
_METER_RANKS = np.array([1 / 3, 0.92])


class Reading(NamedTuple):
    faint: float  # a third of the lit picture is fainter
    white: float  # and nearly all is below this


def meter(density: Plane) -> Reading:
    """Read a coarse grid of fixed size, so that neither noise nor resolution moves the result.

    Places count by a root of their mass: one hot spot cannot darken the picture, nor stray points
    burn it out.
    """
    side = max(1, np.sqrt(density.size) / _METER_SIDE)
    rows, columns = (
        np.linspace(0, count, max(1, round(count / side)) + 1).astype(int)
        for count in density.shape
    )
    strips = np.array([density[top:bottom].sum(axis=0) for top, bottom in pairwise(rows)])
    mass = np.add.reduceat(strips, columns[:-1], axis=1, dtype=np.float64)
    coarse = np.sort((mass / np.outer(np.diff(rows), np.diff(columns)))[mass > 0])
    if not len(coarse):
        return Reading(1.0, 1.0)
    below = np.cumsum(coarse**_METER_WEIGHT)
    return Reading(*coarse[np.searchsorted(below, _METER_RANKS * below[-1])].tolist())
