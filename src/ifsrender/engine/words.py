"""Taking points through pieces' words, letter by letter, and then their transforms, in float64.

This is for maps that do not compose. Words share their outer letters in a trie. A row of it is a
word: the row of the word without its innermost letter, and that letter's edge. Row 0 is the empty
word.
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

_BATCH = 256  # points in a cloud
_MOST_BEND = 1e-3  # of a frame's image: a map that bends it less counts as linear
_LEAST_PROBE = 1e-7  # of a point's size, so that rounding does not spoil a difference
_SMALL = 3e-4  # of the sets' size: most maps are linear across a cloud of points as small

NO_WORDS = np.zeros((1, 2), np.int64)  # the trie that has only the empty word


# One cloud through one word.


class _Letters(NamedTuple):
    """The trie and the edges' maps, as pointers: all that following a word takes."""

    words: Longs  # the trie, flat
    apply: Longs  # as in `PackedMaps`
    start: Longs
    numbers: Doubles
    apply_outermost: int  # the routine of the map that comes after the word
    size: float  # of the sets


class _Cloud(NamedTuple):
    """Points that go through a word together, as pointers to their coordinates."""

    xs: Doubles
    ys: Doubles
    length: int


@subroutine
def _follow_word(
    letters: _Letters, word: int, outermost: Doubles, cloud: _Cloud, small: float
) -> float:
    """Map a cloud in place by the trie's row `word`, and then by the `outermost` map's numbers.

    In a zoom, most of a word acts on a cloud whose radius is below `small`. While its letters are
    linear there, only a frame takes them: a middle and two axes, in which the points keep their
    places. Returns a bound on how far that has misplaced them.
    """
    frame = on_stack(6)
    is_framed = False
    bend = 0.0
    step = 0
    while word >= 0:
        # Take the innermost letter off the word. After the last comes the outermost map.
        apply, numbers = letters.apply_outermost, outermost
        if word:
            edge = letters.words[2 * word + 1]
            apply, numbers = letters.apply[edge], beyond(letters.numbers, letters.start[edge])
        word = letters.words[2 * word] if word else -1

        # Map the frame alone, if that will do.
        if is_framed:
            more = _move_frame(apply, numbers, frame, letters.size)
            if more <= _MOST_BEND:
                bend += more
                continue
            _leave_frame(frame, cloud)

        # Map every point, and now and then see whether a frame would hold them.
        call(
            apply, (numbers, PointBatch(cloud.xs, cloud.ys, cloud.ys, cloud.length, 0, cloud.ys, 0))
        )
        step += 1
        is_framed = word > 0 and not step % 4 and _enter_frame(frame, cloud, small)
    if is_framed:
        _leave_frame(frame, cloud)
    return bend * _radius(cloud) if bend else 0.0


@helper
def _radius(cloud: _Cloud) -> float:
    """How far the points are from the first, at most, in the 1-norm."""
    xs, ys, count = cloud
    radius = 0.0
    for k in range(count):
        radius = max(radius, abs(xs[k] - xs[0]) + abs(ys[k] - ys[0]))
    return radius


@helper
def _enter_frame(frame: Doubles, cloud: _Cloud, small: float) -> bool:
    """If the cloud is small, set a frame on it and measure its points in that. Returns whether.

    A frame is six numbers: the x and y of its middle, and of each of its two axes.
    """
    xs, ys, count = cloud
    x, y = xs[0], ys[0]
    if not abs(xs[count - 1] - x) < small:
        return False
    radius = _radius(cloud)
    if not 0 < radius < small:
        return False
    frame[0], frame[1] = x, y
    frame[2], frame[3] = radius, 0
    frame[4], frame[5] = 0, radius
    for k in range(count):
        xs[k], ys[k] = (xs[k] - x) * (1 / radius), (ys[k] - y) * (1 / radius)
    return True


@helper
def _leave_frame(frame: Doubles, cloud: _Cloud) -> None:
    """Turn the cloud's coordinates in the frame back into those of the plane."""
    xs, ys, count = cloud
    x, y = frame[0], frame[1]
    a, c = frame[2], frame[3]
    b, d = frame[4], frame[5]
    for k in range(count):
        xs[k], ys[k] = x + (a * xs[k] + b * ys[k]), y + (c * xs[k] + d * ys[k])


@helper
def _move_frame(apply: int, numbers: Doubles, frame: Doubles, size: float) -> float:
    """Take the frame through a map, and return how far that is from linear across it.

    If it is too far, this returns infinity and leaves the frame as it is.
    """
    # Map some probes: both ends of each axis, and then the middle.
    xs, ys = on_stack(8), on_stack(8)
    least = _LEAST_PROBE * (abs(frame[0]) + abs(frame[1]) + 1e-3 * size)
    longer = max(1.0, least / (abs(frame[2]) + abs(frame[3])))
    for k in range(8):
        axis = 2 + (k & 2)
        along = longer * (1 - 2 * (k & 1)) * (k < 4)  # +, −, +, −, and then 0
        xs[k], ys[k] = frame[0] + along * frame[axis], frame[1] + along * frame[axis + 1]
    call(apply, (numbers, PointBatch(xs, ys, ys, 8, 0, ys, 0)))

    # Compare second differences with first ones.
    span = sag = 0.0
    for k in range(0, 4, 2):
        span += abs(xs[k] - xs[k + 1]) + abs(ys[k] - ys[k + 1])
        sag += abs(xs[k] + xs[k + 1] - 2 * xs[4]) + abs(ys[k] + ys[k + 1] - 2 * ys[4])
    if not sag < _MOST_BEND * span:
        return np.inf

    # The first differences are the new axes.
    frame[0], frame[1] = xs[4], ys[4]
    for k in range(0, 4, 2):
        frame[2 + k] = (xs[k] - xs[k + 1]) / (2 * longer)
        frame[3 + k] = (ys[k] - ys[k + 1]) / (2 * longer)
    return sag / span / longer


# Runs of points through their pieces.


class Runs(NamedTuple):
    """Runs of points, each with the piece that `carried` takes it through, as in `Splats`."""

    points: Points
    pieces: Records
    runs: Records
    axes: Floats
    allowed: Floats  # how far each piece's points may be misplaced, to save time
    words: Ints = NO_WORDS  # the trie


def carried(packed: PackedGraph, given: Runs) -> Floats:
    """The points after their pieces' words, transforms and colour transforms, run after run."""
    if packed.witnesses:
        family, size = packed.witnesses.family, float(packed.witnesses.middle[2])
    else:
        family, size = packed.graph.equations.maps.closed_family, float(packed.axes[:, 3].max())
    out = np.empty((len(given.points), given.runs["count"].sum()))
    _carry(packed.tree, address_of(family.apply), size, given, out)
    return out


@kernel
def _carry(tree: Tree, apply: int, size: float, given: Runs, out: Floats) -> None:
    """Write the runs' images to `out`, end to end.

    `apply` is the address of the routine for the pieces' transforms, and `size` about the sets'.
    """
    points, maps = given.points, tree.maps
    letters = _Letters(
        at(given.words, 0), at(maps.apply, 0), at(maps.start, 0), at(maps.numbers, 0), apply, size
    )
    done = 0
    for index in range(len(given.pieces)):
        piece: Record = given.pieces[index]
        run: Record = given.runs[index]
        x, y, _, unit = given.axes[piece.vertex]
        small = _SMALL * size
        transform = at(piece.transform, 0)
        word = int(np.int64(piece.word))
        for start in range(run.start, run.start + run.count, _BATCH):
            us, vs = at(points, start), at(points, points.shape[1] + start)
            xs, ys = at(out, done), at(out, out.shape[1] + done)
            count = min(_BATCH, run.start + run.count - start)
            # Try again with smaller frames, and at last with none, until the error is allowed.
            error = np.inf
            while error > given.allowed[index]:
                for k in range(count):
                    xs[k], ys[k] = x + unit * us[k], y + unit * vs[k]
                error = _follow_word(letters, word, transform, _Cloud(xs, ys, count), small)
                if error > given.allowed[index]:
                    small = small / 30 if small > 1e-7 * size else 0.0
            _carry_colors(tree, piece, points, (start, count), out, done)
            done += count


@helper
def _carry_colors(
    tree: Tree, piece: Record, points: Points, span: tuple[int, int], out: Floats, done: int
) -> None:
    """Write a `span` (start, count) of points' colours to `out`, from column `done`.

    They go through the piece's colour transform, and the address is copied as it is.
    """
    start, count = span
    colors = (tree.address_row or tree.rows) - 2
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
