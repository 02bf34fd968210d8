"""Tightening the boxes about the sets of affine maps, by bounds on their convex hulls.

A set's *support* in a direction d is the most of d · p over its points p. A box's sides are the
supports along the axes. They are found by branch and bound: a word is followed while its piece's
hull sticks out beyond the farthest point known on the set.

At first the hulls are the boxes themselves. Where maps barely contract, a box's empty corners keep
ever more words open. Then supports are tabled in many directions, which hugs the sets far better.
"""

from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.graph import Boxes, Equations
from ifsrender.haste import effort
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper

_SLACK = 1e-3  # of a set's size: how loose a side may stay
_LOOSEST = 2.0  # a box whose half-side is still over this many times its set's span is of no use
_ROOMY = 0.55  # likewise, one that would frame its set badly
_MAX_LENGTH = 2000  # of a word
_MOST_WORDS = 2**15  # in one search, and so many more for each edge:
_WORDS_AN_EDGE = 128
_FIRST_PART = 8  # the search with plain boxes gets this part of them
_TABLE_WORK = 2**18  # supports that are looked up while a table is made
_TABLE_ROUNDS = 32  # that a table must be able to afford
_FINEST_TABLE = 32  # steps along an edge of the cube

# The columns of a word in the search. It takes a point p of the set that it ends in as far as
# (x, y, z) · p + offset towards one side of its own set's box, and no point beyond `most`.
_SIDE, _END, _X, _Y, _Z, _OFFSET, _MOST = range(7)


class _Hulls(NamedTuple):
    """Set equations in three coordinates, with a bound on each set's convex hull.

    The directions of `table` are a grid on the faces of a cube, or in the plane of a square. A
    support is convex in its direction, so interpolating between them never gives too little.
    """

    first_edge: Ints
    source: Ints
    maps: Floats  # (edges, 3, 4)
    anchors: Floats  # (vertices, 3): a point of each set
    table: Floats  # (vertices, faces, rows, columns): at least the support, from the anchor


def tightened(equations: Equations, loose: Boxes) -> tuple[Boxes | None, bool]:
    """Boxes within about 0.1% of the sets, or as near as is affordable; None if they are useless.

    Also returns whether they are still roomy. `loose` are proven, about points of the sets.
    """
    dimension = loose.center.shape[1]
    anchors = np.zeros((len(loose.center), 3))
    anchors[:, :dimension] = loose.center
    table = _table_of(loose.half, 2)
    hulls = _Hulls(equations.first_edge, equations.source, equations.maps.matrix, anchors, table)
    words = effort(_MOST_WORDS, in_haste=2**11) + _WORDS_AN_EDGE * len(equations.share)
    reached, limit, is_tight = _searched(hulls, words // _FIRST_PART)
    if not is_tight:
        hulls = hulls._replace(table=_sharpened(hulls, loose.half))
        reached, limit, is_tight = _searched(hulls, words)

    high = np.minimum(limit[:, :dimension], loose.center + loose.half)
    low = np.maximum(-limit[:, dimension:], loose.center - loose.half)
    # The points that were reached are exact, so they put a symmetric set right in the middle.
    ends = reached[:, :dimension] - reached[:, dimension:] if is_tight else high + low
    center = ends / 2
    half = np.maximum(np.abs(high - center), np.abs(center - low))
    spans = reached[:, :dimension] + reached[:, dimension:]
    if is_tight:
        return Boxes(center, half), False
    longest, span = half.max(axis=1), spans.max(axis=1)
    if np.any(longest > _LOOSEST * span):
        return None, False
    return Boxes(center, half), bool(np.any(longest > _ROOMY * span))


def _directions(dimension: int, steps: int) -> Floats:
    """Those of a table, shape (faces, rows, columns, 3). Faces go +x, +y, (+z,) −x, and so on."""
    along = np.linspace(-1, 1, steps + 1)
    directions = np.zeros((2 * dimension, steps + 1 if dimension == 3 else 1, steps + 1, 3))
    for face, own in enumerate(directions):
        axis = face % dimension
        own[..., axis] = 1 if face < dimension else -1
        own[..., (axis + 1) % dimension] = along
        if dimension == 3:
            own[..., (axis + 2) % 3] = along[:, None]
    return directions


def _table_of(half: Floats, steps: int) -> Floats:
    """The supports of boxes with these half-sides."""
    dimension = half.shape[1]
    sizes = np.abs(_directions(dimension, steps)[..., :dimension])
    return np.ascontiguousarray(np.einsum("vk,frck->vfrc", half, sizes))


def _sharpened(hulls: _Hulls, half: Floats) -> Floats:
    """As fine a table as is affordable, shrunk from these boxes towards the sets' own hulls."""
    dimension, edges = half.shape[1], len(hulls.source)
    work = effort(_TABLE_WORK, in_haste=2**13) + _TABLE_ROUNDS * 64 * edges
    steps = effort(_FINEST_TABLE, in_haste=8)
    while steps > 2 and 2 * dimension * steps ** (dimension - 1) * edges * _TABLE_ROUNDS > work:
        steps //= 2
    fine = hulls._replace(table=_table_of(half, steps))
    _shrink(fine, _directions(dimension, steps), work // (fine.table[0].size * edges))
    return fine.table


def _searched(hulls: _Hulls, most_words: int) -> tuple[Floats, Floats, bool]:
    """For each set and face: how far a point of it reaches, and how far none does.

    The last result is whether those all agree to within the slack.
    """
    dimension = hulls.table.shape[1] // 2
    normals = np.vstack([np.eye(dimension, 3), -np.eye(dimension, 3)])
    reached = hulls.anchors @ normals.T
    limit = np.full(reached.shape, -np.inf)

    # Begin with the empty word, for each side of each box.
    first_words = len(normals) * len(hulls.source)
    words = np.empty((2, most_words + first_words, _MOST + 1))
    sides = np.arange(reached.size)
    first = words[0, : len(sides)]
    first[:, _SIDE], first[:, _END] = sides, sides // len(normals)
    first[:, _X : _Z + 1] = np.tile(normals, (len(reached), 1))
    first[:, _OFFSET] = 0
    is_tight = _search(hulls, words, reached.reshape(-1), limit.reshape(-1))
    return reached, limit, is_tight


@helper
def _support(hulls: _Hulls, vertex: int, x: float, y: float, z: float) -> float:
    """At least the support of a set in the direction (x, y, z), from its anchor."""
    table = hulls.table
    dimension = table.shape[1] // 2

    # Find the face that the direction goes through, and where.
    axis, out, across, up = 0, x, y, z
    if abs(y) > abs(out):
        axis, out, across, up = 1, y, z if dimension == 3 else x, x
    if abs(z) > abs(out):
        axis, out, across, up = 2, z, x, y
    if out == 0:
        return 0.0
    face = axis if out > 0 else axis + dimension
    steps = table.shape[3] - 1
    across = (across / abs(out) + 1) * steps / 2
    up = (up / abs(out) + 1) * (table.shape[2] - 1) / 2
    column, row = min(int(across), steps - 1), int(up)
    next_row = min(row + 1, table.shape[2] - 1)

    # Interpolate there.
    across, up = across - column, up - row
    near = table[vertex, face, row, column] * (1 - across)
    near += table[vertex, face, row, column + 1] * across
    far = table[vertex, face, next_row, column] * (1 - across)
    far += table[vertex, face, next_row, column + 1] * across
    return abs(out) * (near * (1 - up) + far * up)


@helper
def _pulled(hulls: _Hulls, edge: int, x: float, y: float, z: float) -> tuple[float, ...]:
    """A direction as an edge's source has it, and how far the edge's own offset goes in it."""
    m = hulls.maps
    return (
        x * m[edge, 0, 0] + y * m[edge, 1, 0] + z * m[edge, 2, 0],
        x * m[edge, 0, 1] + y * m[edge, 1, 1] + z * m[edge, 2, 1],
        x * m[edge, 0, 2] + y * m[edge, 1, 2] + z * m[edge, 2, 2],
        x * m[edge, 0, 3] + y * m[edge, 1, 3] + z * m[edge, 2, 3],
    )


@helper
def _to_anchor(hulls: _Hulls, vertex: int, x: float, y: float, z: float) -> float:
    anchors = hulls.anchors
    return x * anchors[vertex, 0] + y * anchors[vertex, 1] + z * anchors[vertex, 2]


@kernel
def _shrink(hulls: _Hulls, directions: Floats, rounds: int) -> None:
    """Lower each entry of the table to the most that its set's pieces have, until none moves.

    Every step keeps the bound, so it may stop after any number of `rounds`.
    """
    table = hulls.table
    for _ in range(rounds):
        has_moved = False
        for vertex, face, row, column in np.ndindex(table.shape):
            x = directions[face, row, column, 0]
            y = directions[face, row, column, 1]
            z = directions[face, row, column, 2]
            most = -np.inf
            for edge in range(hulls.first_edge[vertex], hulls.first_edge[vertex + 1]):
                u, v, w, offset = _pulled(hulls, edge, x, y, z)
                source = hulls.source[edge]
                offset += _to_anchor(hulls, source, u, v, w)
                most = max(most, offset + _support(hulls, source, u, v, w))
            most -= _to_anchor(hulls, vertex, x, y, z)
            before = float(table[vertex, face, row, column])
            table[vertex, face, row, column] = min(before, most)
            has_moved |= before - most > _SLACK * before / 8
        if not has_moved:
            return


@kernel
def _search(hulls: _Hulls, words: Floats, reached: Floats, limit: Floats) -> bool:
    """Branch and bound, one length of word at a time. Returns whether it finished.

    `words[0]` starts with one for each side, and `words[1]` is room for their children; its length
    is also the budget. For each side, `reached` is raised by points of the set, and `limit` by the
    hulls of the words that are done with.
    """
    faces = hulls.table.shape[1]
    dimension = faces // 2
    count, budget = len(reached), words.shape[1]
    for _ in range(_MAX_LENGTH):
        for k in range(count):
            end = int(words[0, k, _END])
            budget -= hulls.first_edge[end + 1] - hulls.first_edge[end]
        if budget < 0 or count == 0:
            break

        # Lengthen each word, and see how far its anchor and its hull reach.
        children = 0
        for k in range(count):
            side, end = int(words[0, k, _SIDE]), int(words[0, k, _END])
            x, y, z = words[0, k, _X], words[0, k, _Y], words[0, k, _Z]
            for edge in range(hulls.first_edge[end], hulls.first_edge[end + 1]):
                u, v, w, offset = _pulled(hulls, edge, x, y, z)
                source = hulls.source[edge]
                offset += words[0, k, _OFFSET]
                anchor = offset + _to_anchor(hulls, source, u, v, w)
                reached[side] = max(reached[side], anchor)
                child = words[1, children]
                child[_SIDE], child[_END], child[_OFFSET] = side, source, offset
                child[_X], child[_Y], child[_Z] = u, v, w
                child[_MOST] = anchor + _support(hulls, source, u, v, w)
                children += 1

        # Go on with those whose hulls stick out.
        count = 0
        for k in range(children):
            side = int(words[1, k, _SIDE])
            first = side - side % faces
            span = widest = 0.0
            for axis in range(dimension):
                own = reached[first + axis] + reached[first + axis + dimension]
                widest = max(widest, own)
                span = own if axis == side % dimension else span
            if words[1, k, _MOST] > reached[side] + _SLACK * max(span, _SLACK * widest):
                for column in range(_MOST + 1):
                    words[0, count, column] = words[1, k, column]
                count += 1
            else:
                limit[side] = max(limit[side], words[1, k, _MOST])

    for k in range(count):
        side = int(words[0, k, _SIDE])
        limit[side] = max(limit[side], words[0, k, _MOST])
    return count == 0
