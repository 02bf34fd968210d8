"""Taking runs of points through pieces' words, maps and shades, in float64."""

from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints, Points, Record, Records
from ifsrender.jit.compiler import address_of, kernel
from ifsrender.jit.declarations import helper
from ifsrender.jit.pointers import at
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.tree import Tree
from ifsrender.orbits.words import Cloud, Letters, follow_word

NO_WORDS = np.zeros((1, 2), np.int64)
_SMALL = 3e-4  # of the sets' size: most maps are linear across a cloud of points as small


class Runs(NamedTuple):
    """As in `Splats`: each piece takes its run of the points."""

    points: Points
    pieces: Records
    runs: Records
    axes: Floats
    allowed: Floats  # how far each piece's points may be misplaced, to save time
    words: Ints = NO_WORDS  # the trie


def carried(packed: PackedGraph, given: Runs) -> Floats:
    """The points' images, run after run."""
    assert packed.graph.witnesses
    family, size = packed.graph.witnesses.family, float(packed.graph.witnesses.middle[2])
    out = np.empty((len(given.points), given.runs["count"].sum()))
    _carry(packed.tree, address_of(family.apply), size, given, out)
    return out


_BATCH = 256


@kernel
def _carry(tree: Tree, apply: int, size: float, given: Runs, out: Floats) -> None:
    points, maps, done = given.points, tree.maps, 0
    pointers = at(given.words, 0), at(maps.apply, 0), at(maps.start, 0), at(maps.numbers, 0)
    letters = Letters(*pointers, apply, size)
    for index in range(len(given.pieces)):
        piece: Record = given.pieces[index]
        run: Record = given.runs[index]
        x, y, _, unit = given.axes[piece.vertex]
        small, place, word = _SMALL * size, at(piece.place, 0), int(np.int64(piece.word))
        for start in range(run.start, run.start + run.count, _BATCH):
            us, vs = at(points, start), at(points, points.shape[1] + start)
            xs, ys = at(out, done), at(out, out.shape[1] + done)
            count, error = min(_BATCH, run.start + run.count - start), np.inf
            while error > given.allowed[index]:
                for k in range(count):
                    xs[k], ys[k] = x + unit * us[k], y + unit * vs[k]
                error = follow_word(letters, word, place, Cloud(xs, ys, count), small)
                if error > given.allowed[index]:
                    small = small / 30 if small > 1e-7 * size else 0.0
            _shade(tree, piece, points, (start, count), out, done)
            done += count


@helper
def _shade(
    tree: Tree, piece: Record, points: Points, span: tuple[int, int], out: Floats, done: int
) -> None:
    """The colours go through the piece's shade, and the address stays as it is."""
    (start, count), colors = span, (tree.address_row or tree.rows) - 2
    for row in range(len(points) - 2):
        new = at(out, (2 + row) * out.shape[1] + done)
        for k in range(count):
            new[k] = piece.shade[4 * row + 3] if row < colors else points[2 + row, start + k]
        for column in range(colors if row < colors else 0):
            old = at(points, (2 + column) * points.shape[1] + start)
            gain = piece.shade[4 * row + column]
            for k in range(count):
                new[k] += gain * old[k]
