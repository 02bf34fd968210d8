"""Probing a system's maps at points of its sets: their stretch, and whether they are conformal."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.graph import Equations
from ifsrender.limit_sets.cusps import slowest_letter
from ifsrender.maps.families.mobius import MOBIUS, from_2x2
from ifsrender.maps.maps import Maps
from ifsrender.systems.components import component_numbers

_PROBES = 64  # points for each edge
_STEP = 1e-6  # of the finite differences, as a part of the sets' size
_FAR = 10  # times the points' median distance from their middle
_SURE = 0.97  # of the probes: a few may be at a pole, or on a cut


class Probed:
    """Each map's values and derivatives at some points of its source set.

    `spots` and their `images` are complex, of shape (edges, probes). A derivative is kept as the
    sizes of its two parts: ∂f/∂z, which turns and scales, and ∂f/∂z̄, which mirrors.
    """

    def __init__(self, equations: Equations, points: Floats, middle: Floats) -> None:
        """`points` (vertices, 2, count) are the sets', and `middle` is as `middle_of` gives it."""
        self.equations = equations
        self.middle = middle
        self._points = points
        self.edges = np.repeat(np.arange(len(equations.share)), _PROBES)
        self.spots = (points[:, 0] + 1j * points[:, 1])[equations.source, :_PROBES]
        self.images = self._images(self.spots)
        step = _STEP * (middle[2] + np.abs(self.spots - complex(*middle[:2])))
        across = (self._images(self.spots + step) - self.images) / step
        up = (self._images(self.spots + 1j * step) - self.images) / step
        self._turning = np.abs(across - 1j * up) / 2
        self._mirroring = np.abs(across + 1j * up) / 2

    @cached_property
    def stretch(self) -> float:
        """About the most that a map on a cycle stretches lengths, even where few orbits go."""
        component = component_numbers(self.equations)
        on_cycle = component[self.equations.target] == component[self.equations.source]
        stretches = np.nan_to_num(self._turning + self._mirroring, posinf=1)[on_cycle]
        seen = float(np.quantile(stretches, _SURE, axis=1).max())
        return seen if seen > 1 else max(seen, slowest_letter(self.equations, self._points))

    @property
    def overlaps_heavily(self) -> bool:
        """Whether the pieces' areas add up to clearly more than the sets'.

        Those of sets that reach far out are measured on the sphere.
        """
        stretch = self._turning + self._mirroring
        center, size = complex(*self.middle[:2]), self.middle[2]
        if np.abs(self._points - self.middle[:2, None]).max() > _FAR * size:
            before, after = (np.abs(each - center) / size for each in (self.spots, self.images))
            stretch = stretch * (1 + before**2) / (1 + after**2)
        stretch = np.nan_to_num(stretch).clip(1e-9, 1e9)
        areas = np.zeros((self.equations.vertex_count,) * 2)
        np.add.at(
            areas,
            (self.equations.target, self.equations.source),
            np.exp(2 * np.log(stretch).mean(axis=1)),
        )
        return bool(np.abs(np.linalg.eigvals(areas)).max() > 1.15)

    @property
    def is_conformal(self) -> bool:
        """Whether the maps keep angles at nearly all the probes. They may mirror."""
        least, most = np.sort([self._turning, self._mirroring], axis=0)
        return bool(np.isfinite(self.images).all() and np.mean(least <= 1e-3 * most) > _SURE)

    def in_one_family(self) -> Maps | None:
        """The maps in one closed family, or None. Formulas may be Möbius maps in disguise."""
        maps = self.equations.maps
        if not maps.has_basin:
            return maps.in_one_family()
        center, size = complex(*self.middle[:2]), self.middle[2]
        if self.is_conformal:
            fitted = self._fitted(center + size * np.exp(0.3j + 2.1j * np.arange(3)))
        elif not self._points[:, 1].any():  # formulas in x need agree only along their line
            fitted = self._fitted(center + size * np.array([-0.31, 0.13, 0.47]), may_mirror=False)
        else:
            return None
        is_same = np.isclose(
            self._images(self.spots, fitted), self.images, 1e-11, 1e-11 * self.middle[2]
        )
        return fitted if is_same.all() else None

    def _fitted(self, three: NDArray[np.complex128], may_mirror: bool = True) -> Maps:
        """The Möbius maps that agree with the maps at these points."""
        spots = np.resize(three, _PROBES)
        is_mirror = may_mirror & (np.median(self._mirroring - self._turning, axis=1) > 0)
        images = self._images(np.tile(spots, (len(is_mirror), 1)))[:, :3]
        sources = np.where(is_mirror[:, None], spots[:3].conj(), spots[:3])
        undone = MOBIUS.inverted(from_2x2(_to_zero_one_infinity(images)))
        first = from_2x2(_to_zero_one_infinity(sources), 1 - 2.0 * is_mirror)
        return Maps.of(MOBIUS, MOBIUS.composed(undone, first))

    def _images(
        self, spots: NDArray[np.complex128], maps: Maps | None = None
    ) -> NDArray[np.complex128]:
        """Each edge's row of spots through its own map, or through the one in `maps`."""
        points = np.column_stack([spots.real.ravel(), spots.imag.ravel()])
        x, y = (maps or self.equations.maps).apply(self.edges, points).T
        return (x + 1j * y).reshape(spots.shape)


def _to_zero_one_infinity(triples: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """For each row of three points, the 2×2 Möbius matrix that takes them to 0, 1 and ∞."""
    p, q, r = triples.T
    return np.array([[q - r, -p * (q - r)], [q - p, -r * (q - p)]]).transpose(2, 0, 1)
