"""Conformal maps on complex points, with how far they stretch lengths."""

from typing import Any

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.graph import Equations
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

    def pairs(self, vertices: Ints) -> tuple[Ints, Ints]:
        """Each point with every edge on a cycle that takes it. Their vertices are in order."""
        sources = self.equations.source[self.on_cycles]
        first, end = (np.searchsorted(vertices, sources, side) for side in ("left", "right"))
        counts = end - first
        chosen = np.arange(counts.sum()) + np.repeat(end - np.cumsum(counts), counts)
        return chosen, np.repeat(self.on_cycles, counts)

    def images(self, edges: Ints, spots: Any) -> Any:
        x, y = self.equations.maps.apply(edges, np.array([spots.real, spots.imag]).T).T
        return x + 1j * y

    def stretch(self, edges: Ints, spots: Any) -> Floats:
        maps = self.equations.maps
        if maps.families == {MOBIUS}:
            numbers, is_mirror = squares(maps.matrix), maps.matrix[:, 2, 0] < 0
            c, d = np.where(is_mirror, numbers[:, 1].T.conj(), numbers[:, 1].T) / np.sqrt(
                np.abs(np.linalg.det(numbers))
            )
            return 1 / np.abs(c[edges] * spots + d[edges]) ** 2
        before, images, after = (self.images(edges, spots + way * self._step) for way in (-1, 0, 1))
        ahead, behind = np.abs([after - images, images - before]) / abs(self._step)
        is_smooth = np.abs(ahead - behind) < 0.01 * ahead  # or else a cut lies between
        return np.where(is_smooth, (ahead + behind) / 2, np.fmin(ahead, behind))
