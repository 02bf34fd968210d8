"""Merging the weighted points that are in one square of a grid, at their centre of mass."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.analysis.conformal_maps import BLOCK
from ifsrender.analysis.point_groups import IS_OUTSIDE, LOG, MASS, Groups, X, Y, row_at, spots_at
from ifsrender.arrays import Complexes, Floats, Ints
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper, subroutine
from ifsrender.jit.pointers import at, on_stack
from ifsrender.maps.vector_maths import exp

_KEPT = 0.25  # the part of the mass that stays with the old points in each round
_FAINT = 1e-9  # of its set's mass: a fainter point is dropped
_FAR = 2**18  # squares: no point of a chart is this far from its middle
_NOWHERE = 8.0 * _FAR**2  # a name that no square has
_SCATTER = 0.6180339887498949 / 1024  # small, so that its product with a name keeps a fraction


class Round(NamedTuple):
    """How one round weights the images, and where its squares lie."""

    first_edge: Ints  # of each set
    factors: Floats  # for each edge, its source's own mass
    change: float  # of s, since the images were weighed
    grids: Complexes  # a set's chart is multiplied by its entry, onto unit squares
    shift: complex  # and then moved by this


class Squares(NamedTuple):
    """The room in which one set's squares are summed."""

    table: NDArray[np.int32]  # a hash table of their numbers, by name; −1 is a free slot
    # Four for each, in the order of points' rows: two moments, its name, and its mass.
    sums: Floats  # a name is odd just if the square is outside


@kernel
def merge_sets(
    old: Groups, images: Groups, round_: Round, sets: tuple[int, int], room: Squares, new: Groups
) -> None:
    """Fill in the `new` points of a span of sets. Their sizes start as the most there can be.

    They are the images, and a part of the old points, or else a graph that is nearly periodic would
    swing. Each set takes only as much of the room as it needs, which stays in cache.
    """
    for vertex in range(sets[0], sets[1]):
        # Bring the images' masses up to date. A set's images are next to each other.
        edges = range(round_.first_edge[vertex], round_.first_edge[vertex + 1])
        total = 0.0
        for edge in edges:
            first, factor = images.first[edge], round_.factors[edge]
            mass, logs = row_at(images.rows, MASS, first), row_at(images.rows, LOG, first)
            for k in range(images.size[edge]):
                mass[k] *= exp(round_.change * logs[k]) * factor
            for k in range(images.size[edge]):
                total += mass[k]

        # Sum the images and the old points by square.
        squares = Squares(room.table[: 2 * new.size[vertex] + 2], room.sums)
        squares.table[:] = -1
        grid, kept = (round_.grids[vertex], round_.shift), old.size[vertex]
        span = images.first[edges.start], new.size[vertex] - kept
        count = _gather(images.rows, span, (1 - _KEPT) / total, grid, squares, np.int64(0))
        count = _gather(old.rows, (old.first[vertex], kept), _KEPT, grid, squares, count)

        # Put a point at each square's centre of mass, unless it has none.
        us, vs, is_outside = spots_at(new.rows, new.first[vertex])
        mass = row_at(new.rows, MASS, new.first[vertex])
        k = 0
        for number in range(count):
            square = at(squares.sums, 4 * number)
            us[k], vs[k] = square[X] / square[MASS], square[Y] / square[MASS]
            is_outside[k], mass[k] = int(square[IS_OUTSIDE]) & 1, square[MASS]
            k += square[MASS] > 0
        new.size[vertex] = k


@subroutine
def _gather(
    rows: Floats,
    span: tuple[int, int],
    factor: float,
    grid: tuple[complex, complex],
    squares: Squares,
    count: int | np.int64,
) -> int | np.int64:
    """Add points to their squares, of which there are `count` so far. Returns the new count.

    `span` is their first column and their count, and `factor` multiplies their masses.
    """
    names, masses, starts = on_stack(BLOCK), on_stack(BLOCK), on_stack(BLOCK)
    slots, size = at(squares.table, 0), len(squares.table)
    turn, shift = grid
    for done in range(0, span[1], BLOCK):
        length = min(BLOCK, span[1] - done)
        us, vs, is_outside = spots_at(rows, span[0] + done)
        old_mass = row_at(rows, MASS, span[0] + done)

        # Name each point's square, and hash that. Faint and lost points get a name with no mass.
        for k in range(length):
            mass = old_mass[k] * factor
            on_grid = complex(us[k], vs[k]) * turn + shift
            name = np.floor(on_grid.real) * 4 * _FAR + np.floor(on_grid.imag) * 2 + is_outside[k]
            is_kept = (mass > _FAINT) & (abs(name) < _NOWHERE)
            names[k], masses[k] = name if is_kept else _NOWHERE, mass if is_kept else 0.0
        for k in range(length):
            starts[k] = _scattered(names[k]) * size

        # Find each square. A spare one stands ready with its name, so being new takes no branch.
        for k in range(length):
            name, mass, slot = names[k], masses[k], int(starts[k])
            spare = at(squares.sums, 4 * count)
            spare[X], spare[Y], spare[IS_OUTSIDE], spare[MASS] = 0.0, 0.0, name, 0.0
            while True:
                entry = np.int64(slots[slot])
                found = entry + (entry >> 63 & count + 1)  # the spare, if the slot is free
                square = at(squares.sums, 4 * found)
                if square[IS_OUTSIDE] == name:
                    break
                slot = slot + 1 if slot + 1 < size else 0
            slots[slot] = found
            count += found == count
            square[X] += mass * us[k]
            square[Y] += mass * vs[k]
            square[MASS] += mass
    return count


@helper
def _scattered(name: float) -> float:
    """A hash of a square's name, in [0, 1). Unlike `hashed`, it suits a vector loop.

    It is the middle-square method: the name becomes a fraction, and its square loses its start.
    """
    spread = name * _SCATTER
    root = 200 * (1 + spread - np.floor(spread))
    return float(root * root - np.floor(root * root))
