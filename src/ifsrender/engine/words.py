"""Taking points through pieces' words, letter by letter, and then through their maps, in float64.

Words share their outer letters in a trie. A row of it is a word: the row of the word without its
innermost letter, and that letter's edge. Row 0 is the empty word.
"""

from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints, Points, Record, Records
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.tree import Tree
from ifsrender.jit.compiler import address_of, kernel
from ifsrender.jit.declarations import Doubles, Longs, helper, subroutine
from ifsrender.jit.pointers import at, beyond, call, on_stack
from ifsrender.maps.family import PointBatch

_MOST_BEND = 1e-3
_LEAST_PROBE = 1e-7  # of a point's size, so that rounding does not spoil a difference

NO_WORDS = np.zeros((1, 2), np.int64)
_SMALL = 3e-4  # of the sets' size: most maps are linear across a cloud of points as small


# Taking points through a word of maps that do not compose, letter by letter.


class Letters(NamedTuple):
    """All that following a word takes."""

    words: Longs
    apply: Longs  # as in `PackedMaps`
    start: Longs
    numbers: Doubles
    apply_outermost: int  # the routine of the map that comes after the word
    size: float  # of the sets


class Cloud(NamedTuple):
    xs: Doubles
    ys: Doubles
    length: int


@subroutine
def follow_word(
    letters: Letters, word: int, outermost: Doubles, cloud: Cloud, small: float
) -> float:
    """Map the points in place, and return a bound on how far skipping has misplaced them.

    In a zoom, most of a word acts on a `small` cloud. While its letters are linear there, only a
    frame takes them: a middle and two axes, in which the points keep their places.
    """
    frame, is_framed, bend, step = on_stack(6), False, 0.0, 0
    while word >= 0:
        apply, numbers = letters.apply_outermost, outermost
        if word:
            edge = letters.words[2 * word + 1]
            apply, numbers = letters.apply[edge], beyond(letters.numbers, letters.start[edge])
        word = letters.words[2 * word] if word else -1
        if is_framed:
            more = _move_frame(apply, numbers, frame, letters.size)
            if more <= _MOST_BEND:
                bend += more
                continue
            _leave_frame(frame, cloud)
        call(apply, (numbers, PointBatch(cloud.xs, cloud.ys, cloud.ys, cloud.length, 0)))
        step += 1
        is_framed = word > 0 and not step % 4 and _enter_frame(frame, cloud, small)
    if is_framed:
        _leave_frame(frame, cloud)
    return bend * _radius(cloud) if bend else 0.0


@helper
def _radius(cloud: Cloud) -> float:
    xs, ys, count = cloud
    radius = 0.0
    for k in range(count):
        radius = max(radius, abs(xs[k] - xs[0]) + abs(ys[k] - ys[0]))
    return radius


@helper
def _enter_frame(frame: Doubles, cloud: Cloud, small: float) -> bool:
    xs, ys, count = cloud
    x, y = xs[0], ys[0]
    if not abs(xs[count - 1] - x) < small:
        return False
    radius = _radius(cloud)
    if not 0 < radius < small:
        return False
    frame[0], frame[1], frame[2], frame[3], frame[4], frame[5] = x, y, radius, 0, 0, radius
    for k in range(count):
        xs[k], ys[k] = (xs[k] - x) * (1 / radius), (ys[k] - y) * (1 / radius)
    return True


@helper
def _leave_frame(frame: Doubles, cloud: Cloud) -> None:
    xs, ys, count = cloud
    x, y, a, c, b, d = frame[0], frame[1], frame[2], frame[3], frame[4], frame[5]
    for k in range(count):
        xs[k], ys[k] = x + (a * xs[k] + b * ys[k]), y + (c * xs[k] + d * ys[k])


@helper
def _move_frame(apply: int, numbers: Doubles, frame: Doubles, size: float) -> float:
    """How far the map is from linear across the frame. Unless that is too far, the frame moves."""
    xs, ys = on_stack(8), on_stack(8)
    least = _LEAST_PROBE * (abs(frame[0]) + abs(frame[1]) + 1e-3 * size)
    longer = max(1.0, least / (abs(frame[2]) + abs(frame[3])))
    for k in range(8):  # both ends of each axis, and then the middle
        axis, along = 2 + (k & 2), longer * (1 - 2 * (k & 1)) * (k < 4)
        xs[k], ys[k] = frame[0] + along * frame[axis], frame[1] + along * frame[axis + 1]
    call(apply, (numbers, PointBatch(xs, ys, ys, 8, 0)))
    span = sag = 0.0
    for k in range(0, 4, 2):
        span += abs(xs[k] - xs[k + 1]) + abs(ys[k] - ys[k + 1])
        sag += abs(xs[k] + xs[k + 1] - 2 * xs[4]) + abs(ys[k] + ys[k + 1] - 2 * ys[4])
    if not sag < _MOST_BEND * span:
        return np.inf
    frame[0], frame[1] = xs[4], ys[4]
    for k in range(0, 4, 2):
        frame[2 + k] = (xs[k] - xs[k + 1]) / (2 * longer)
        frame[3 + k] = (ys[k] - ys[k + 1]) / (2 * longer)
    return sag / span / longer


# Taking runs of points through pieces' words, maps and shades, in float64.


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
    assert packed.witnesses
    family, size = packed.witnesses.family, float(packed.witnesses.middle[2])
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
        small, place, word = _SMALL * size, at(piece.transform, 0), int(np.int64(piece.word))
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
            new[k] = (
                piece.color_transform[4 * row + 3] if row < colors else points[2 + row, start + k]
            )
        for column in range(colors if row < colors else 0):
            old = at(points, (2 + column) * points.shape[1] + start)
            gain = piece.color_transform[4 * row + column]
            for k in range(count):
                new[k] += gain * old[k]
