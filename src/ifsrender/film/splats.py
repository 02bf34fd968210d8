"""Points that are yet to be binned."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints, Points, Records
from ifsrender.projections.camera import Window


class ColorRows(NamedTuple):
    """Where points keep their colour."""

    first: int
    palette: NDArray[np.float32]  # (entries, 4), or empty if colours have three coordinates
    address: int = 0  # the row, if they carry one
    opacity: int = 0  # likewise


class Splats(NamedTuple):
    """Each piece takes its run of the points to cells."""

    points: Points
    colors: ColorRows
    pieces: Records  # with the maps that `transform` and `color_transform` them, and their `vertex`
    runs: Records
    axes: Floats  # (vertices, 4): the x, y and z of the points' zero, and their unit
    raster_from_view: Floats  # (2, 3): from the pieces' images to cells of the window
    window: Window


# A stretch of an array of points: where it starts, how long it is, what each point weighs, and
# how it ranks where the lowest address wins: higher is on top.
RUN = np.dtype([("start", "i8"), ("count", "i8"), ("weight", "f8"), ("rank", "f8")])


def consecutive_runs(counts: Ints, weights: Floats | float = 0.0) -> Records:
    runs = np.empty(len(counts), RUN)
    runs["start"], runs["count"], runs["weight"] = np.cumsum(counts) - counts, counts, weights
    runs["rank"] = np.arange(len(counts), 0, -1) + 1
    return runs


def palette_rows(palette: Floats | None) -> NDArray[np.float32]:
    """Rows of red, green, blue and 1, so that one sum gathers both colour and mass."""
    colors = np.zeros((0, 3)) if palette is None else palette
    return np.column_stack([colors, np.ones(len(colors))]).astype(np.float32)
