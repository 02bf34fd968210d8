"""Weighted points of a conformal system's sets: taking them through the maps, and merging them.

A set may reach infinity. So let u be the coordinate in which its disc is the unit disc: outside
that, squares and lengths are those of 1/u. That is the set's chart.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.analysis.conformal_maps import BLOCK, COLUMNS, ROWS, ConformalMaps, PackedSystem, stretched
from ifsrender.arrays import Complexes, Floats, Ints
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import Doubles, fused, helper, subroutine
from ifsrender.jit.pointers import at
from ifsrender.maps.vector_maths import exp, log
from ifsrender.randomness import hashed
from ifsrender.threads import side_by_side

_SEEDS = 64  # points of each set, to begin with
_KEPT = 0.25  # the part of the mass that stays with the old points in each round
_FAINT = 1e-9  # of its set's mass: a fainter point is dropped
_FAR = 2**20  # squares: no point of a chart is this far from its middle
_THREAD_WORK = 40_000  # points that repay a thread's start

# The rows of an array of points. The last is only for images: the logarithm of their stretch.
_X, _Y, _IS_OUTSIDE, _MASS, _LOG = range(5)


class _Groups(NamedTuple):
    """Points in their charts, a column for each, in groups: by set, or as images by edge."""

    rows: Floats
    first: Ints  # each group's first column
    count: Ints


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
        self._points = self._images = _Groups(rows, each * np.arange(sets), np.full(sets, each))
        self._is_on_cycle = np.isin(np.arange(len(maps.equations.source)), maps.on_cycles)
        self._turn = 0  # which of two rooms the points are in
        self.pairs = 0  # of a point and a map, in the last round

    def carry(self, s: float) -> tuple[Floats, Floats]:
        """Take each point through each map on a cycle, and weight its image by |f′|^s.

        Returns each edge's flow of mass, and the slope in s of that flow's logarithm.
        """
        count = self._points.count[self._maps.equations.source] * self._is_on_cycle
        ends = count.cumsum()
        self.pairs = int(ends[-1])
        self._images = _Groups(self._room("images", 5, self.pairs), ends - count, count)
        flows, slopes = np.empty((2, len(count)))

        def work(part: int, edges: tuple[int, int]) -> None:
            room = self._room(("block", part), ROWS, COLUMNS)
            _carry(self._maps.packed, self._points, self._images, edges, s, room, flows, slopes)

        self._in_parts(work, ends)
        return flows, slopes

    def merge(self, change: float, totals: Floats, grids: Complexes, shift: complex) -> None:
        """Make the points anew, with those in one square merged at their centre of mass.

        They are the images, and a part of the old points, or else a graph that is nearly periodic
        would swing. `change` is that of s since `carry`, and `totals` are the sets' own masses.
        A set's chart is multiplied by its entry in `grids` and moved by `shift`, onto unit squares.
        """
        equations = self._maps.equations
        first_edge = equations.first_edge
        factors = totals[equations.source]
        most = self._points.count + np.add.reduceat(self._images.count, first_edge[:-1])
        ends = most.cumsum()
        largest = int(most.max()) + 1
        self._turn ^= 1
        old, images = self._points, self._images
        new = _Groups(self._room(("points", self._turn), 4, int(ends[-1])), ends - most, most)

        def work(part: int, sets: tuple[int, int]) -> None:
            table = self._room(("table", part), 1, largest).ravel().view(np.int32)
            squares = self._room(("squares", part), 1, 4 * largest).ravel()
            weighting = _Weighting(first_edge, factors, change)
            _merge(old, images, weighting, sets, grids, shift, table, squares, new)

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


class _Weighting(NamedTuple):
    """What `_merge` needs to bring the images' masses up to date."""

    first_edge: Ints  # of each set
    factors: Floats  # each edge's source's own mass
    change: float  # of s


@helper
def _row(rows: Floats, row: int, column: int) -> Doubles:
    """A pointer to a row, from this column on. Loops over pointers are sure to be vector loops."""
    return at(rows, row * rows.shape[1] + column)


@fused
def _inverted_if(is_inverted: bool, x: float, y: float) -> tuple[float, float, float]:
    """u = x + iy, or else 1/u; and the stretch of that step."""
    stretch = 1 / (x * x + y * y) if is_inverted else 1.0
    return x * stretch, (-y if is_inverted else y) * stretch, stretch


@kernel
def _carry(
    system: PackedSystem,
    points: _Groups,
    images: _Groups,
    edges: tuple[int, int],
    s: float,
    room: Floats,
    flows: Floats,
    slopes: Floats,
) -> None:
    """Fill in the `images`, `flows` and `slopes` of a span of edges, a block of points at a time."""
    xs, ys, stretches = _row(room, 0, 0), _row(room, 1, 0), _row(room, ROWS - 1, 0)
    for edge in range(edges[0], edges[1]):
        source, target = system.source[edge], system.target[edge]
        flow = moment = 0.0
        for done in range(0, images.count[edge], BLOCK):
            count = min(BLOCK, images.count[edge] - done)
            old, new = points.first[source] + done, images.first[edge] + done
            logs, mass = _row(images.rows, _LOG, new), _row(images.rows, _MASS, new)

            # From the source's chart to the plane, and through the map.
            us, vs, is_outside = _spots(points.rows, old)
            center, radius = system.centers[source], system.radii[source]
            for k in range(count):
                u, v, stretch = _inverted_if(is_outside[k] > 0, us[k], vs[k])
                xs[k], ys[k] = center.real + radius * u, center.imag + radius * v
                logs[k] = radius * stretch
            stretched(system, edge, room, count)

            # On to the target's chart.
            us, vs, is_outside = _spots(images.rows, new)
            center, scale = system.centers[target], 1 / system.radii[target]
            for k in range(count):
                u, v = (xs[k] - center.real) * scale, (ys[k] - center.imag) * scale
                is_far = u * u + v * v > 1
                us[k], vs[k], stretch = _inverted_if(is_far, u, v)
                is_outside[k] = 1.0 if is_far else 0.0
                stretches[k] *= scale * stretch

            # Weigh the images by how far all that has stretched the charts' lengths.
            old_mass = _row(points.rows, _MASS, old)
            for k in range(count):
                stretch = logs[k] * stretches[k]
                logs[k] = log((stretch if stretch < np.inf else 0.0) + 1e-300)
            for k in range(count):
                mass[k] = old_mass[k] * exp(s * logs[k])
            for k in range(count):
                flow += mass[k]
                moment += mass[k] * logs[k]
        flows[edge], slopes[edge] = flow, moment / (flow + 1e-300)


@helper
def _spots(rows: Floats, column: int) -> tuple[Doubles, Doubles, Doubles]:
    """Pointers to the rows that place points in their chart."""
    return _row(rows, _X, column), _row(rows, _Y, column), _row(rows, _IS_OUTSIDE, column)


@kernel
def _merge(
    old: _Groups,
    images: _Groups,
    weighting: _Weighting,
    sets: tuple[int, int],
    grids: Complexes,
    shift: complex,
    table: NDArray[np.int32],
    squares: Floats,
    new: _Groups,
) -> None:
    """Fill in the `new` points of a span of sets. Their counts start as the most there can be.

    `table` and `squares` are rooms for `_gather`. Each set takes only as much of them as it needs,
    which stays in cache.
    """
    for vertex in range(sets[0], sets[1]):
        # Bring the images' masses up to date. A set's images are next to each other.
        edges = range(weighting.first_edge[vertex], weighting.first_edge[vertex + 1])
        total = 0.0
        for edge in edges:
            first, factor = images.first[edge], weighting.factors[edge]
            mass, logs = _row(images.rows, _MASS, first), _row(images.rows, _LOG, first)
            for k in range(images.count[edge]):
                mass[k] *= exp(weighting.change * logs[k]) * factor
            for k in range(images.count[edge]):
                total += mass[k]

        # Sum the images and the old points by square.
        slots = table[: 2 * new.count[vertex] + 2]
        slots[:] = -1
        grid, kept = (grids[vertex], shift), old.count[vertex]
        span = images.first[edges.start], new.count[vertex] - kept
        count = _gather(images.rows, span, (1 - _KEPT) / total, grid, slots, squares, np.int64(0))
        count = _gather(old.rows, (old.first[vertex], kept), _KEPT, grid, slots, squares, count)

        # Put a point at each square's centre of mass.
        new.count[vertex] = count
        us, vs, is_outside = _spots(new.rows, new.first[vertex])
        mass = _row(new.rows, _MASS, new.first[vertex])
        for k in range(count):
            square = at(squares, 4 * k)
            us[k], vs[k] = square[_X] / square[_MASS], square[_Y] / square[_MASS]
            is_outside[k], mass[k] = int(square[_IS_OUTSIDE]) & 1, square[_MASS]


@subroutine
def _gather(
    rows: Floats,
    span: tuple[int, int],
    factor: float,
    grid: tuple[complex, complex],
    table: NDArray[np.int32],
    squares: Floats,
    count: int | np.int64,
) -> int | np.int64:
    """Add points to their squares, of which there are `count` so far. Returns the new count.

    `span` is their first column and their count, and `factor` multiplies their masses. A square is
    four numbers in the rows' order: its two moments, its name and its mass. The name is odd just if
    it is outside. `table` is a hash table of squares by name, in which −1 is a free slot.
    """
    us, vs, is_outside = _spots(rows, span[0])
    masses, slots = _row(rows, _MASS, span[0]), at(table, 0)
    turn, shift = grid[0], grid[1] + complex(_FAR, _FAR)
    for k in range(span[1]):
        # Name the point's square.
        mass = masses[k] * factor
        on_grid = complex(us[k], vs[k]) * turn + shift
        if not (mass > _FAINT and on_grid.real + on_grid.imag < 4 * _FAR):
            continue
        name = (int(on_grid.real) * 2 * _FAR + int(on_grid.imag)) * 2 + int(is_outside[k])

        # Find it. A spare square stands ready with that name, which saves a branch on being new.
        spare = at(squares, 4 * count)
        spare[_X], spare[_Y], spare[_IS_OUTSIDE], spare[_MASS] = 0.0, 0.0, name, 0.0
        slot = int(np.int64(hashed(np.uint64(0), name) >> np.uint64(32))) * len(table) >> 32
        while True:
            entry = np.int64(slots[slot])
            found = entry + (entry >> 63 & count + 1)  # the spare, if the slot is free
            square = at(squares, 4 * found)
            if square[_IS_OUTSIDE] == name:
                break
            slot = slot + 1 if slot + 1 < len(table) else 0
        slots[slot] = found
        count += found == count
        square[_X] += mass * us[k]
        square[_Y] += mass * vs[k]
        square[_MASS] += mass
    return count
