"""Weighted points of a conformal system's sets: taking them through the maps, and merging them."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ifsrender.analysis.conformal_maps import (
    BLOCK,
    COLUMNS,
    ROWS,
    ConformalMaps,
    PackedSystem,
    stretched,
)
from ifsrender.analysis.merging import Round, Squares, merge_sets
from ifsrender.analysis.point_groups import LOG, MASS, Groups, row_at, spots_at
from ifsrender.arrays import Complexes, Floats, Ints
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import fused
from ifsrender.maps.vector_maths import exp, log
from ifsrender.threads import side_by_side

_SEEDS = 64  # points of each set, to begin with
_THREAD_WORK = 40_000  # points that repay a thread's start


class WeightedPoints:
    """Points of each set, with mass 1 in all. A round is `carry` and then `merge`.

    Each edge and each set is done by one thread alone, so nothing depends on the count of threads.
    """

    def __init__(self, maps: ConformalMaps, threads: int) -> None:
        self._maps = maps
        self._threads = threads
        self._rooms: dict[object, Floats] = {}
        x, y = maps.points[..., :_SEEDS].transpose(1, 0, 2)
        spots = ((x + 1j * y - maps.centers[:, None]) / maps.radii[:, None]).ravel()
        is_outside = np.abs(spots) > 1
        spots[is_outside] = 1 / spots[is_outside]
        sets, each = x.shape
        rows = np.array([spots.real, spots.imag, is_outside, np.full(len(spots), 1 / each)])
        self._points = self._images = Groups(rows, each * np.arange(sets), np.full(sets, each))
        self._is_on_cycle = np.isin(np.arange(len(maps.equations.source)), maps.on_cycles)
        self._turn = 0  # which of two rooms the points are in
        self.pairs = 0  # of a point and a map, in the last round

    def carry(self, s: float) -> tuple[Floats, Floats]:
        """Take each point through each map on a cycle, and weight its image by |f′|^s.

        Returns each edge's flow of mass, and the slope in s of that flow's logarithm.
        """
        count = self._points.size[self._maps.equations.source] * self._is_on_cycle
        ends = count.cumsum()
        self.pairs = int(ends[-1])
        self._images = Groups(self._room("images", 5, self.pairs), ends - count, count)
        flows = np.empty((2, len(count)))

        def work(part: int, edges: tuple[int, int]) -> None:
            room = self._room(("block", part), ROWS, COLUMNS)
            _carry(self._maps.packed, (self._points, self._images), edges, s, room, flows)

        self._in_parts(work, ends)
        return flows[0], flows[1]

    def merge(self, change: float, totals: Floats, grids: Complexes, shift: complex) -> None:
        """Make the points anew, with those in one square merged at their centre of mass.

        `change` is that of s since `carry`, and `totals` are the sets' own masses. A set's chart is
        multiplied by its entry in `grids` and moved by `shift`, onto unit squares.
        """
        equations = self._maps.equations
        first_edge = equations.first_edge
        round_ = Round(first_edge, totals[equations.source], change, grids, shift)
        most = self._points.size + np.bincount(equations.target, self._images.size).astype(int)
        ends = most.cumsum()
        largest = int(most.max()) + 1
        self._turn ^= 1
        old, images = self._points, self._images
        new = Groups(self._room(("points", self._turn), 4, int(ends[-1])), ends - most, most)

        def work(part: int, sets: tuple[int, int]) -> None:
            # Two slots for each point, in the bytes of one float.
            table = self._room(("table", part), 1, largest).ravel().view(np.int32)
            sums = self._room(("sums", part), 1, 4 * largest).ravel()
            merge_sets(old, images, round_, sets, Squares(table, sums), new)

        self._in_parts(work, ends)
        self._points = new

    def _in_parts(self, work: Callable[[int, tuple[int, int]], None], ends: Ints) -> None:
        """Call `work` with each thread's number and its span of groups, which have these ends."""
        threads = min(self._threads, int(ends[-1]) // _THREAD_WORK, len(ends))
        if threads < 2:
            work(0, (0, len(ends)))
            return
        middles = ends - np.diff(ends, prepend=0) / 2
        cuts = np.searchsorted(middles, ends[-1] * np.arange(1, threads) / threads).tolist()
        side_by_side(lambda part: work(*part), enumerate(pairwise([0, *cuts, len(ends)])), threads)

    def _room(self, name: object, rows: int, columns: int) -> Floats:
        """An array with at least so many columns. It is used again, as fresh memory is slow."""
        if name not in self._rooms or self._rooms[name].shape[1] < columns:
            self._rooms[name] = np.empty((rows, columns + columns // 2 + 1))
        return self._rooms[name]


@fused
def _inverted_if(is_inverted: bool, x: float, y: float) -> tuple[float, float, float]:
    """u = x + iy, or else 1/u; and the stretch of that step."""
    stretch = 1 / (x * x + y * y) if is_inverted else 1.0
    return x * stretch, (-y if is_inverted else y) * stretch, stretch


@kernel
def _carry(
    system: PackedSystem,
    groups: tuple[Groups, Groups],
    edges: tuple[int, int],
    s: float,
    room: Floats,
    flows: Floats,
) -> None:
    """Take a span of edges' points to their images, a block at a time. `groups` holds both.

    `flows` gets a column for each edge: its flow, and its slope.
    """
    points, images = groups
    xs, ys, stretches = row_at(room, 0, 0), row_at(room, 1, 0), row_at(room, ROWS - 1, 0)
    for edge in range(edges[0], edges[1]):
        source, target = system.source[edge], system.target[edge]
        flow = moment = 0.0
        for done in range(0, images.size[edge], BLOCK):
            count = min(BLOCK, images.size[edge] - done)
            old, new = points.first[source] + done, images.first[edge] + done
            logs, mass = row_at(images.rows, LOG, new), row_at(images.rows, MASS, new)

            # From the source's chart to the plane, and through the map.
            us, vs, is_outside = spots_at(points.rows, old)
            center, radius = system.centers[source], system.radii[source]
            for k in range(count):
                u, v, stretch = _inverted_if(is_outside[k] > 0, us[k], vs[k])
                xs[k], ys[k] = center.real + radius * u, center.imag + radius * v
                logs[k] = radius * stretch
            stretched(system, edge, room, count)

            # On to the target's chart.
            us, vs, is_outside = spots_at(images.rows, new)
            center, scale = system.centers[target], 1 / system.radii[target]
            for k in range(count):
                u, v = (xs[k] - center.real) * scale, (ys[k] - center.imag) * scale
                is_far = u * u + v * v > 1
                us[k], vs[k], stretch = _inverted_if(is_far, u, v)
                is_outside[k] = 1.0 if is_far else 0.0
                stretches[k] *= scale * stretch

            # Weigh the images by how far all that has stretched the charts' lengths.
            old_mass = row_at(points.rows, MASS, old)
            for k in range(count):
                stretch = logs[k] * stretches[k]
                logs[k] = log((stretch if stretch < np.inf else 0.0) + 1e-300)
            for k in range(count):
                mass[k] = old_mass[k] * exp(s * logs[k])
            for k in range(count):
                flow += mass[k]
                moment += mass[k] * logs[k]
        flows[0, edge], flows[1, edge] = flow, moment / (flow + 1e-300)
