"""Conformal maps on complex points, with how far they stretch lengths."""

from functools import cached_property

import numpy as np

from ifsrender.arrays import Complexes, Floats, Ints
from ifsrender.graph import Equations
from ifsrender.jit.compiler import kernel
from ifsrender.maps.families.mobius import MOBIUS, squares
from ifsrender.systems.structure import component_numbers

_STEP = 1e-6  # of a set's size, for a formula's derivative


class ConformalMaps:
    def __init__(self, equations: Equations, points: Floats, direction: complex) -> None:
        """`points` (vertices, 2, count) are of the sets. On a line, lengths go its way."""
        self.equations, self.points = equations, points
        self._step = _STEP * np.ptp(points, axis=2).max() * direction
        part = component_numbers(equations)
        self.on_cycles = np.flatnonzero(part[equations.target] == part[equations.source])

    @cached_property
    def _divisors(self) -> Complexes:
        """Of Möbius maps with determinant 1: the c and d of cz + d."""
        matrix = self.equations.maps.matrix
        numbers, is_mirror = squares(matrix), matrix[:, 2, 0] < 0
        rows = np.where(is_mirror, numbers[:, 1].T.conj(), numbers[:, 1].T)
        return np.ascontiguousarray(rows / np.sqrt(np.abs(np.linalg.det(numbers))))

    def pairs(self, vertices: Ints) -> tuple[Ints, Ints]:
        """Each point with every edge on a cycle that takes it. Their vertices are in order."""
        sources = self.equations.source[self.on_cycles]
        first, end = (np.searchsorted(vertices, sources, side) for side in ("left", "right"))
        counts = end - first
        chosen = np.arange(counts.sum()) + np.repeat(end - np.cumsum(counts), counts)
        return chosen, np.repeat(self.on_cycles, counts)

    def images(self, edges: Ints, spots: Complexes) -> Complexes:
        images = np.empty_like(spots)
        images.real, images.imag = self.equations.maps.apply(edges, spots.view((float, 2))).T
        return images

    def stretch(self, edges: Ints, spots: Complexes) -> Floats:
        if self.equations.maps.families == {MOBIUS}:
            stretch = np.empty(len(spots))
            _mobius_stretch(self._divisors, edges, spots, stretch)
            return stretch
        before, images, after = (self.images(edges, spots + way * self._step) for way in (-1, 0, 1))
        ahead, behind = np.abs([after - images, images - before]) / abs(self._step)
        is_smooth = np.abs(ahead - behind) < 0.01 * ahead  # or else a cut lies between
        return np.where(is_smooth, (ahead + behind) / 2, np.fmin(ahead, behind))


@kernel
def _mobius_stretch(divisors: Complexes, edges: Ints, spots: Complexes, out: Floats) -> None:
    for k in range(len(spots)):
        divisor = divisors[0, edges[k]] * spots[k] + divisors[1, edges[k]]
        out[k] = 1 / (divisor.real**2 + divisor.imag**2)
