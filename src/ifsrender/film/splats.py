"""Points that are yet to be binned."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints, Points, Records
from ifsrender.projections.camera import Window


class ColorRows(NamedTuple):
    """Which rows of an array of points hold more than position, and how to read their colour."""

    first: int  # of the colour: one row for a place on the palette, or else three
    palette: NDArray[np.float32]  # (entries, 4), or empty if colours have three coordinates
    address: int = 0  # the row of the address, or 0 if the points carry none
    opacity: int = 0  # the row of the opacity, or 0 likewise


class Splats(NamedTuple):
    """Runs of points, each with the piece that takes it to the film: what `Channels` bin.

    A point of `runs[i]` is measured in the `axes` of the vertex of `pieces[i]`. It goes through
    that piece's `transform` and then `raster_from_view`, and its colour through the piece's
    `color_transform`. If it lands in the `window`, its cell gains the run's weight.

    Samplers make these. Runs may overlap, which is how many pieces share one pool.
    """

    points: Points  # (rows, count): position first, and then the rows that `colors` names
    colors: ColorRows
    pieces: Records  # of PIECE; only `transform`, `color_transform` and `vertex` are read
    runs: Records  # of RUN, one for each piece
    axes: Floats  # (vertices, 4): the x, y and z of the points' zero, and their unit
    raster_from_view: Floats  # (2, 3): from the pieces' images to cells of the window
    window: Window  # the part of the film that they may fall in


# Consecutive columns of an array of points: the first, how many, what each point weighs, and how
# they rank where the lowest address wins: higher is on top.
RUN = np.dtype([("start", "i8"), ("count", "i8"), ("weight", "f8"), ("rank", "f8")])


def consecutive_runs(counts: Ints, weights: Floats | float = 0.0) -> Records:
    """Runs of these lengths, end to end from 0, each ranking above those after it."""
    runs = np.empty(len(counts), RUN)
    runs["start"] = np.cumsum(counts) - counts
    runs["count"] = counts
    runs["weight"] = weights
    runs["rank"] = np.arange(len(counts), 0, -1) + 1
    return runs


def palette_rows(palette: Floats | None) -> NDArray[np.float32]:
    """A palette as rows of red, green, blue and 1, so that one sum gathers colour and mass."""
    colors = np.zeros((0, 3)) if palette is None else palette
    return np.column_stack([colors, np.ones(len(colors))]).astype(np.float32, order="C")
