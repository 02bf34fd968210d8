"""The film of a set on a line, as a function of one coordinate."""

from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Plane

_WIDEST_LINE = 3  # cells


class Profile(NamedTuple):
    """A film's mass and colour along the line at row `start` + `slope` · column."""

    mass: Floats  # of each column
    color: Plane  # (3, columns); an empty one has its neighbours'
    start: float
    slope: float


def is_steep(density: Plane) -> bool:
    """Whether the lit cells run down more than across."""
    rows, columns = (np.flatnonzero(density.any(axis=axis)) for axis in (1, 0))
    return bool(len(rows) and np.ptp(rows) > np.ptp(columns) + _WIDEST_LINE)


def profile_of(density: Plane, color: Plane) -> Profile | None:
    """A film's profile, or None unless its lit cells are on a line that is not steep."""
    rows, columns = np.nonzero(density)
    width = density.shape[1]
    if not len(rows):
        return Profile(np.zeros(width), np.zeros((3, width), np.float32), 0.0, 0.0)

    # Fit the line.
    slope, start = 0.0, float(rows.mean())
    if np.ptp(rows) > 1 and np.ptp(columns) > _WIDEST_LINE:
        slope, start = np.polyfit(columns, rows, 1)
    if np.abs(start + slope * columns - rows).max() > _WIDEST_LINE:
        return None

    # Sum each column.
    cells = density[rows, columns].astype(float)
    mass = np.bincount(columns, cells, width).astype(float)
    lit = np.flatnonzero(mass)
    sums = (np.bincount(columns, cells * each[rows, columns])[lit] for each in color)
    means = [np.interp(np.arange(width), lit, each / mass[lit]) for each in sums]
    return Profile(mass, np.array(means, np.float32), start, slope)
