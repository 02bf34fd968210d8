"""The film: what a sampler measured, before any tone mapping; and a meter of how bright it is."""

from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ifsrender.arrays import Ints, Plane

_METER_SIDE = 256  # the meter's grid has about the square of this many places
_METER_RANKS = np.array([1 / 3, 0.92])  # the quantiles that are `faint` and `white`


class Reading(NamedTuple):
    """Two densities of a film, from `meter`, by which a tone map sets its exposure."""

    faint: float  # a third of the lit picture is fainter
    white: float  # and nearly all is below this


def meter(density: Plane) -> Reading:
    """Measure a film's faint and white densities.

    It reads a coarse grid of fixed size, so that neither noise nor resolution moves the result.
    Places count by a root of their mass: one hot spot cannot darken the picture, nor stray points
    burn it out.
    """
    side = max(1, np.sqrt(density.size) / _METER_SIDE)
    rows, columns = (
        np.linspace(0, count, max(1, round(count / side)) + 1).astype(int)
        for count in density.shape
    )
    if side in (1, 2) and not np.any(np.remainder(density.shape, side)):  # the quick way
        mass = pixel_sums(density, int(side)).ravel()
        coarse = np.sort(mass.compress(mass > 0)).astype(float) / side**2
    elif max(np.diff(rows).max(), np.diff(columns).max()) <= 2:  # as in a sketch
        sums = _in_pairs(_in_pairs(density, rows, density.dtype).T, columns, np.float64)
        lit = np.flatnonzero(sums > 0)
        areas = np.diff(columns)[lit // sums.shape[1]] * np.diff(rows)[lit % sums.shape[1]]
        coarse = np.sort(sums.take(lit) / areas)
    else:
        strips = np.array([density[top:bottom].sum(axis=0) for top, bottom in pairwise(rows)])
        sums = np.add.reduceat(strips, columns[:-1], axis=1, dtype=np.float64)
        coarse = np.sort((sums / np.outer(np.diff(rows), np.diff(columns)))[sums > 0])
    if not len(coarse):
        return Reading(1.0, 1.0)
    below = np.cumsum(np.sqrt(np.sqrt(coarse)))  # a place counts by this root of its density
    return Reading(*coarse[np.searchsorted(below, _METER_RANKS * below[-1])].tolist())


def _in_pairs(cells: Plane, ends: Ints, dtype: DTypeLike) -> Plane:
    """The sums of the rows between these ends, which are one or two apart."""
    sums = cells[ends[:-1]].astype(dtype, copy=False)
    pairs = np.flatnonzero(np.diff(ends) == 2)
    sums[pairs] += cells[ends[pairs] + 1]
    return sums


class Depth(NamedTuple):
    """How far from the eye a solid is in each cell, in the view's units: `base` + `beyond`.

    It is in two parts because, in a zoom, float32 holds only the differences.
    """

    beyond: Plane  # (rows, columns): infinite where there is nothing
    base: float


@dataclass(frozen=True)
class Film:
    """The density and colour that were measured, on a grid of cells with the top row first.

    `Accumulator.film` makes one from the finished sums. A style turns it into the film that is
    shown, and the tone map takes that to pixels. An EXR file stores it, so that it can be developed
    again without sampling.
    """

    density: Plane  # (rows, columns): each cell's share of the mass in view
    color: Plane  # (3, rows, columns): its mean colour, in linear RGB
    supersample: int  # cells along each side of a pixel
    samples: int  # that were drawn
    mass_in_view: float  # the part of the shown sets' mass that fell on the film
    panel_count: int = 1
    white: float | None = None  # the density of a fully lit cell, where there is such a thing
    hits: float | None = None  # the samples that fell in view, if that is known
    mean_opacity: float = 1.0  # of the points, whose mass was scaled back to 1
    depth: Depth | None = None  # of a solid

    def white_density(self, times_mean: float | None = None) -> float:
        """The density that counts as fully lit.

        That is `times_mean` times the mean of all cells if given, or else the film's own `white`,
        or else the meter's.
        """
        if times_mean:
            return times_mean / self.density.size
        return self.white or meter(self.density).white

    def coarsened(self, factor: int) -> "Film":
        """This film with cells `factor` times as wide, and without its depth.

        What is left over of a pixel at the right and the bottom is cut off.
        """
        rows, columns = (
            count - count % (factor * self.supersample) for count in self.density.shape
        )
        mass = self.density[:rows, :columns]
        density = pixel_sums(mass, factor)
        color = weighted_pixel_sums(self.color[:, :rows, :columns], mass, factor)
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


def weighted_pixel_sums(color: Plane, weight: Plane, supersample: int) -> Plane:
    """Add up each pixel's colours (3, rows, columns) times their cells' weights."""
    bands = (-1, supersample, weight.shape[1])
    down = np.einsum("cbrx,brx->cbx", color.reshape(3, *bands), weight.reshape(bands))
    return _across(down, supersample)


def _across(rows: Plane, count: int) -> Plane:
    """Add up each `count` neighbours along the last axis."""
    return reduce(np.add, (rows[..., offset::count] for offset in range(count)))


def lift(density: Plane, part: float) -> None:
    """Add this part of the lit cells' mean to each of them, in place, and keep the sum at 1."""
    is_lit = density > 0
    np.add(density, part / np.count_nonzero(is_lit), out=density, where=is_lit)
    density /= 1 + part
