"""Small cells of whole numbers, which take hits in place of the film's and spill into those.

Adding a hit waits for memory, so a cell of a quarter the size takes it nearly twice as fast. One
64-bit word holds the count of its hits, and the sums of their red, green and blue. Those are in
steps that float64 adds exactly, so the film does not depend on when they are spilled.
"""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from ifsrender.arrays import Plane, Record, Records
from ifsrender.film.accumulation import AHEAD, prefetch
from ifsrender.film.deposits import Hits
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.jit.pointers import at

Words = NDArray[np.uint64]

_STEPS = 2**12  # of a colour's channel, from 0 to 1
_BITS = 19  # of each channel's sum; the count has the top 7
_FULL = np.uint64(127 << 3 * _BITS)  # no sum overflows with so many hits


def in_steps(palette: Plane) -> Plane:
    """Rows of red, green, blue and 1, each from 0 to 1, rounded so that they can be counted."""
    return (np.rint(palette * _STEPS) / _STEPS).astype(np.float32)


def words_of(palette: Plane) -> Words:
    """What a hit adds to its word, for each row of a palette that is `in_steps`."""
    wholes = (palette * (_STEPS, _STEPS, _STEPS, 1)).astype(np.uint64)
    return (wholes << _BITS * np.arange(4, dtype=np.uint64)).sum(axis=1)


class Counts:
    """A word for each of some blended `cells`, which are whole only after `spill`."""

    def __init__(self, cells: Records) -> None:
        self._cells = cells.reshape(-1)
        self._words = np.zeros(cells.size, np.uint64)

    def add(self, hits: Hits) -> None:
        """Add hits that have `words`."""
        _count(hits, self._words, self._cells)

    def spill(self) -> None:
        _spill_all(self._words, self._cells)


@helper
def _spill(word: uint64, cell: Record) -> None:
    for channel in range(3):
        steps = word >> uint64(_BITS * channel) & uint64(2**_BITS - 1)
        cell.rgb[channel] += np.int64(steps) / _STEPS
    cell.mass += np.int64(word >> uint64(3 * _BITS))


@kernel
def _count(hits: Hits, words: Words, cells: Records) -> None:
    """Add each hit to its word. A full word waits for the next, while its cell is fetched."""
    cell, entry, added = hits.cell, hits.entry, hits.words
    last = uint64(len(cell) - 1)
    full, its_cell = uint64(0), uint64(0)
    for k in range(uint64(len(cell))):
        prefetch(at(words, cell[min(k + uint64(AHEAD), last)]))
        own = uint64(cell[k])
        word = words[own] + added[entry[k]]
        if word >= _FULL:
            _spill(full, cells[its_cell])
            full, its_cell, word = word, own, uint64(0)
            prefetch(at(cells, own))
        words[own] = word
    _spill(full, cells[its_cell])


@kernel
def _spill_all(words: Words, cells: Records) -> None:
    for k in range(uint64(len(words))):
        if words[k]:  # pages of the film that stay empty take no memory
            _spill(words[k], cells[k])
            words[k] = 0
