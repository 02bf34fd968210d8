"""Conformal maps on complex points, with how far they stretch lengths."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ifsrender.arrays import Complexes, Floats, Ints
from ifsrender.graph import Equations
from ifsrender.jit.compiler import kernel
from ifsrender.limit_sets.witnesses import middle_of
from ifsrender.maps.families.mobius import MOBIUS, to_2x2
from ifsrender.systems.components import component_numbers

_STEP = 1e-6  # of a set's size, for a formula's derivative
_MARGIN = 1.1  # a disc's radius, over the distance to its set's farthest point
_LOPSIDED = 3  # times a set's median radius: its disc, if that would be larger


class ConformalMaps:
    """A conformal system, as the estimates of its dimension need it.

    Each set has a disc, in `centers` and `radii`, that holds all or most of it, as a set may reach
    infinity. Only the edges `on_cycles` bear on the dimension. Those in `last_rungs` end a ladder.
    """

    def __init__(
        self, equations: Equations, points: Floats, direction: complex, ladder_ends: Sequence[int]
    ) -> None:
        """`points` (vertices, 2, count) are of the sets. Stretch is measured along `direction`."""
        self.equations = equations
        self.points = points
        self._direction = direction
        self.are_mobius = equations.maps.families == {MOBIUS}
        self.cost = 1 if self.are_mobius else 2  # of applying one
        x, y, typical = middle_of(points).T
        self.centers = x + 1j * y
        farthest = np.abs(points[:, 0] + 1j * points[:, 1] - self.centers[:, None]).max(axis=1)
        is_bounded = farthest < _LOPSIDED * typical
        if self.are_mobius:  # in a chart, a set is within the unit disc however lopsided it is
            is_bounded |= farthest < np.maximum(100 * typical, 2.5)
        self.radii = np.where(is_bounded, _MARGIN * farthest, _LOPSIDED * typical)
        self.radii += 1e-12 * (np.abs(self.centers) + np.median(self.radii))  # a set may be a point
        part = component_numbers(equations)
        self.on_cycles = np.flatnonzero(part[equations.target] == part[equations.source])
        self.last_rungs = np.intersect1d(equations.first_edge[list(ladder_ends)], self.on_cycles)

    @cached_property
    def _divisors(self) -> Complexes:
        """The c and d of each Möbius map's cz + d, for determinant 1. Shape (2, edges)."""
        matrix = self.equations.maps.matrix
        numbers = to_2x2(matrix)
        is_mirror = matrix[:, 2, 0] < 0
        rows = np.where(is_mirror, numbers[:, 1].T.conj(), numbers[:, 1].T)
        return np.ascontiguousarray(rows / np.sqrt(np.abs(np.linalg.det(numbers))))

    def pairs(self, vertices: Ints) -> tuple[Ints, Ints]:
        """Pair each point with every edge on a cycle that takes it: their indices, and the edges.

        `vertices` are the points' sets, and must be in order.
        """
        sources = self.equations.source[self.on_cycles]
        first, end = (np.searchsorted(vertices, sources, side) for side in ("left", "right"))
        counts = end - first
        chosen = np.arange(counts.sum()) + np.repeat(end - np.cumsum(counts), counts)
        return chosen, np.repeat(self.on_cycles, counts)

    def images(self, edges: Ints, spots: Complexes) -> Complexes:
        """Each point's image under the map of its edge."""
        images = np.empty_like(spots)
        images.real, images.imag = self.equations.maps.apply(edges, spots.view((float, 2))).T
        return images

    def images_and_stretch(self, edges: Ints, spots: Complexes) -> tuple[Complexes, Floats]:
        """Each point's image, and |f′| there: exact for Möbius maps, or else by differences."""
        if self.are_mobius:
            stretch = np.empty(len(spots))
            _mobius_stretch(self._divisors, edges, spots, stretch)
            return self.images(edges, spots), stretch
        sources = self.equations.source[edges]
        step = _STEP * np.maximum(self.radii[sources], np.abs(spots - self.centers[sources]))
        before, images, after = (
            self.images(edges, spots + way * step * self._direction) for way in (-1, 0, 1)
        )
        ahead, behind = np.abs([after - images, images - before]) / step
        is_smooth = np.abs(ahead - behind) < 0.01 * ahead  # or else a cut lies between
        return images, np.where(is_smooth, (ahead + behind) / 2, np.fmin(ahead, behind))


@kernel
def _mobius_stretch(divisors: Complexes, edges: Ints, spots: Complexes, out: Floats) -> None:
    """Write 1/|cz + d|² in `out`, for each point z and the map of its edge."""
    for k in range(len(spots)):
        divisor = divisors[0, edges[k]] * spots[k] + divisors[1, edges[k]]
        out[k] = 1 / (divisor.real**2 + divisor.imag**2)
