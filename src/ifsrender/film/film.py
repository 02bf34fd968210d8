"""What the engine measured, before any tone mapping, and how bright that is."""

from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Plane

_METER_SIDE = 256
_METER_WEIGHT = 0.25
_METER_RANKS = np.array([1 / 3, 0.92])


# How bright a film is.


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


class Depth(NamedTuple):
    """How far from the eye a solid is in each cell. In a zoom, float32 holds only differences."""

    beyond: Plane  # the base; infinite where there is nothing
    base: float


@dataclass(frozen=True)
class Film:
    """A grid of cells, top row first, `supersample` of them along each side of a pixel."""

    density: Plane  # (rows, columns): each cell's share of the mass in view
    color: Plane  # (3, rows, columns): its mean colour, in linear RGB
    supersample: int
    samples: int
    mass_in_view: float
    panel_count: int = 1
    white: float | None = None  # the density of a fully lit cell, where there is such a thing
    hits: float | None = None  # the samples that fell in view, if that is known
    mean_opacity: float = 1.0  # of the points, whose mass was scaled back to 1
    depth: Depth | None = None

    def white_density(self, times_mean: float | None = None) -> float:
        """The density that counts as fully lit."""
        return (
            times_mean / self.density.size
            if times_mean
            else self.white or meter(self.density).white
        )

    def coarsened(self, factor: int) -> "Film":
        """With cells `factor` times as wide. What is left over at the edges is cut off."""
        rows, columns = (
            count - count % (factor * self.supersample) for count in self.density.shape
        )
        mass = self.density[:rows, :columns]
        density, bands = pixel_sums(mass, factor), (-1, factor, columns)
        colors = self.color[:, :rows, :columns].reshape(3, *bands)
        color = _across(np.einsum("cbrx,brx->cbx", colors, mass.reshape(bands)), factor)
        np.divide(color, density, out=color, where=density > 0)
        return replace(
            self,
            density=density,
            color=color,
            depth=None,
            white=self.white and self.white * factor**2,
        )


def pixel_sums(cells: Plane, supersample: int) -> Plane:
    """Add up each pixel's cells, over the last two axes."""
    rows = reduce(np.add, (cells[..., offset::supersample, :] for offset in range(supersample)))
    return _across(rows, supersample)


def _across(rows: Plane, count: int) -> Plane:
    return reduce(np.add, (rows[..., offset::count] for offset in range(count)))


def lift(density: Plane, part: float) -> None:
    """Give every lit cell this part of their mean, and keep the sum at 1."""
    is_lit = density > 0
    np.add(density, part / np.count_nonzero(is_lit), out=density, where=is_lit)
    density /= 1 + part
