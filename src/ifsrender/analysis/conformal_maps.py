"""Conformal maps on complex points, with how far they stretch lengths."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Complexes, Floats, Ints
from ifsrender.graph import Equations
from ifsrender.jit.declarations import helper
from ifsrender.jit.pointers import at
from ifsrender.limit_sets.witnesses import middle_of
from ifsrender.maps.application import PackedMaps, transform
from ifsrender.maps.arithmetic import modulus
from ifsrender.maps.families.mobius import MOBIUS, to_2x2
from ifsrender.systems.components import component_numbers

_STEP = 1e-6  # of a set's size, for a formula's derivative
_MARGIN = 1.1  # a disc's radius, over the distance to its set's farthest point
_LOPSIDED = 3  # times a set's median radius: its disc, if that would be larger
# The room that `stretched` works in. It takes a block of points, and two more beside each.
BLOCK = 256
ROWS = 4
COLUMNS = 3 * BLOCK


class PackedSystem(NamedTuple):
    """`ConformalMaps` as kernels take it."""

    maps: PackedMaps
    source: Ints
    target: Ints
    centers: Complexes
    radii: Floats
    divisors: Complexes  # shape (2, edges), or (2, 0) unless the maps are Möbius maps
    direction: complex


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

    @cached_property
    def packed(self) -> PackedSystem:
        equations = self.equations
        source, target = (np.array(each, np.int64) for each in (equations.source, equations.target))
        divisors = self._divisors if self.are_mobius else np.empty((2, 0), complex)
        direction = complex(self._direction)
        return PackedSystem(
            equations.maps.packed, source, target, self.centers, self.radii, divisors, direction
        )

    def pairs(self, vertices: Ints) -> tuple[Ints, Ints]:
        """Pair each point with every edge on a cycle that takes it: their indices, and the edges.

        `vertices` are the points' sets, and must be in order.
        """
        sources = self.equations.source[self.on_cycles]
        first, end = (np.searchsorted(vertices, sources, side) for side in ("left", "right"))
        counts = end - first
        chosen = np.arange(counts.sum()) + np.repeat(end - np.cumsum(counts), counts)
        return chosen, np.repeat(self.on_cycles, counts)

    def images_and_stretch(self, edges: Ints, spots: Complexes) -> tuple[Complexes, Floats]:
        """Each point's image under the map of its edge, and |f′| there. For Möbius maps only."""
        images = np.empty_like(spots)
        images.real, images.imag = self.equations.maps.apply(edges, spots.view((float, 2))).T
        c, d = self._divisors[:, edges]
        return images, _mobius_stretch(c, d, spots)


@helper
def _mobius_stretch(c: Any, d: Any, z: Any) -> Any:
    """|f′| at z, or at an array of them, for determinant 1."""
    divisor = c * z + d
    return 1 / (divisor.real * divisor.real + divisor.imag * divisor.imag)


@helper
def stretched(system: PackedSystem, edge: int, room: Floats, count: int) -> None:
    """Take `count` points, in the room's first two rows, through an edge's map.

    Its last row gets |f′| at each: exact for Möbius maps, or else by differences.
    """
    width = room.shape[1]
    xs, ys, stretches = at(room, 0), at(room, width), at(room, (ROWS - 1) * width)
    zero = np.int64(0)
    if system.divisors.shape[1]:
        c, d = system.divisors[0, edge], system.divisors[1, edge]
        for k in range(count):
            stretches[k] = _mobius_stretch(c, d, complex(xs[k], ys[k]))
        transform(system.maps, edge, room, (zero, zero), (zero, count), np.uint64(0))
        return

    # After the points come those a step ahead of them, and then those a step behind.
    center, radius = system.centers[system.source[edge]], system.radii[system.source[edge]]
    for k in range(count):
        stretches[k] = _STEP * max(radius, modulus(complex(xs[k], ys[k]) - center))
    for row, way in ((xs, system.direction.real), (ys, system.direction.imag)):
        for k in range(count):
            row[count + k] = row[k] + stretches[k] * way
            row[2 * count + k] = row[k] - stretches[k] * way
    transform(system.maps, edge, room, (zero, zero), (zero, 3 * count), np.uint64(0))
    for k in range(count):
        image = complex(xs[k], ys[k])
        ahead = modulus(complex(xs[count + k], ys[count + k]) - image)
        behind = modulus(complex(xs[2 * count + k], ys[2 * count + k]) - image)
        is_smooth = abs(ahead - behind) < 0.01 * ahead  # or else a cut lies between
        least = ahead if (ahead < behind) | (behind != behind) else behind
        stretches[k] = ((ahead + behind) / 2 if is_smooth else least) / stretches[k]
