"""The nearest point of a 3-D set in each cell: pieces from front to back, skipping hidden ones."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy import uint64

from ifsrender.arrays import Floats, Record, Records
from ifsrender.engine.pruning import lives
from ifsrender.engine.splitter import Fade, fade_color_transform
from ifsrender.engine.tree import Tree, descend
from ifsrender.film.color_channels import packed_color
from ifsrender.graph import Equations, Pruning
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.jit.pointers import at
from ifsrender.maps import affine
from ifsrender.maps.application import numbers_of
from ifsrender.maps.family import multiply
from ifsrender.randomness import hashed

_REPEATED, _ALIKE = 3.0, 64  # pieces of this radius are compared, in so many parts of a cell
_MANY_PIECES = 64  # a set with more gets stand-ins
_MOST_STAND_INS = 512
_CLOUD = 64  # points that stand for a piece that is not followed further
_POINTS_A_STEP = 8  # cost about as much as one piece
_LEAF = 0.5  # cells: the middles of pieces of this radius leave no cell of a surface out

# One level of the address that is being followed. `transform` takes the set, less its box's centre,
# to cells from the view's middle, with z towards the eye. `stretch` is at least its norm.
LEVEL_OF_PATH = np.dtype(
    [
        ("transform", "f8", 12),
        ("color_transform", "f8", 12),
        ("stretch", "f8"),
        ("reach_x", "f8"),
        ("reach_y", "f8"),
        ("reach_z", "f8"),
        ("vertex", "i8"),
        ("node", "i8"),
        ("mass", "f8"),
        ("address", "u8"),
    ]
)
# A piece that is yet to be entered: the z of its middle, from its parent's, and the way to it.
WAITING = np.dtype([("z", "f8"), ("edge", "i8"), ("level", "i8")])
# A piece that has been entered: a hash of its set and transform, and the z of its middle.
MET = np.dtype([("name", "u8"), ("z", "f8")])


class Body(NamedTuple):
    """A 3-D set, packed for `search_surface`. The solid sampler makes one, for all its tiles."""

    tree: Tree
    maps: Floats  # (edges, 15), from `centred_maps`
    stand_ins: Floats  # (edges, 4), from `stand_ins`
    nearness: float  # 1 over the eye's distance in cells; 0 without perspective
    fade: Fade
    clouds: Floats  # (vertices, 3, a power of 2): points of each set, from its box's centre
    least_mass: float = 0.0  # a lighter piece is drawn as some of those


class Tile(NamedTuple):
    """A depth buffer for a rectangle of cells, which `search_surface` fills."""

    corner: tuple[float, float]  # in cells from the view's middle
    z: Floats  # (rows, columns): of the nearest mark, in cells towards the eye; or −∞
    color: Floats  # (rows, columns): that mark's, as `packed_color` gives it
    met: Records  # of MET: a hash table, for `_is_repeat`


def centred_maps(tree: Tree, equations: Equations) -> Floats:
    """A row of 15 numbers for each edge, as `Body.maps` has them.

    The first 12 are its 3×4 map, between offsets from the centres of its sets' boxes. Then come
    that map's norm, the radius of its piece, and its share. A superIFS's sets share one box, that
    of its mean.
    """
    source, target = tree.boxes[equations.source], tree.boxes[equations.target]
    maps = equations.maps.matrix.copy()
    maps[..., 3] = affine.apply(maps, source[:, :3]) - target[:, :3]
    radii = np.linalg.norm(maps[..., :3] * source[:, None, 3:], axis=(1, 2))
    return np.column_stack([maps.reshape(-1, 12), affine.norm(maps), radii, equations.share])


def stand_ins(equations: Equations, maps: Floats) -> Floats:
    """For each set of many pieces, the middles of some, each the farthest from those before.

    They fill the rows of the set's first edges. A row is x, y, z, and twice the distance within
    which the middles so far hold the set, or infinity. So a set that is about a cell wide needs a
    few marks, and not one for every piece. Its last row has the least such distance.
    """
    rows = np.full((len(maps), 4), np.inf)
    for first, end in pairwise(equations.first_edge):
        degree = end - first
        if degree <= _MANY_PIECES:
            continue
        middles, radii = maps[first:end, 3:12:4], maps[first:end, 13]
        apart = np.full(degree, np.inf)  # from each piece to the nearest that has been chosen
        chosen = 0
        for k in range(min(degree // 2, _MOST_STAND_INS)):
            apart = np.minimum(apart, np.linalg.norm(middles - middles[chosen], axis=1))
            rows[first + k, :3] = middles[chosen]
            rows[first + k, 3] = 2 * np.max(apart + radii)
            rows[end - 1] = rows[first + k]
            chosen = int(apart.argmax())
    return rows


@helper
def _measure(piece: Record, boxes: Floats) -> float:
    """Note how far a piece's box reaches, and return its radius, which no rotation changes."""
    m = piece.transform
    box = at(boxes, 6 * piece.vertex + 3)
    piece.reach_x = abs(m[0]) * box[0] + abs(m[1]) * box[1] + abs(m[2]) * box[2]
    piece.reach_y = abs(m[4]) * box[0] + abs(m[5]) * box[1] + abs(m[6]) * box[2]
    piece.reach_z = abs(m[8]) * box[0] + abs(m[9]) * box[1] + abs(m[10]) * box[2]
    radius = norm = 0.0
    for axis in range(3):
        square = m[axis] * m[axis] + m[axis + 4] * m[axis + 4] + m[axis + 8] * m[axis + 8]
        radius += square * box[axis] * box[axis]
        norm += square
    piece.stretch = min(piece.stretch, math.sqrt(norm))
    return math.sqrt(radius)


@helper
def _cells(
    middle: float, reach: float, near: float, far: float, corner: float, count: int
) -> tuple[int, int]:
    """The range of a tile's `count` cells from `corner` that a box may cover, along one axis.

    Perspective magnifies the box's front by `near`, and its back by `far`.
    """
    low, high = middle - reach, middle + reach
    low, high = min(low * near, low * far) - corner, max(high * near, high * far) - corner
    return int(min(max(low, 0.0), count)), int(min(max(high + 1, 0.0), count))


@helper
def _is_seen(piece: Record, nearness: float, tile: Tile) -> bool:
    """Whether a piece may be in front of what the tile has, in any cell."""
    x, y, z = piece.transform[3], piece.transform[7], piece.transform[11]
    reach = max(piece.reach_z - _LEAF, 0.0)
    near, far = 1.0, 1.0
    if nearness:
        near, far = 1 / max(1 - nearness * (z + reach), 1e-3), 1 / (1 - nearness * (z - reach))
    inset = 0.5 * _LEAF * (1 - nearness * z)
    across, down = max(piece.reach_x - inset, 0.0), max(piece.reach_y - inset, 0.0)
    left, right = _cells(x, across, near, far, tile.corner[0], tile.z.shape[1])
    top, bottom = _cells(y, down, near, far, tile.corner[1], tile.z.shape[0])
    for row in range(top, bottom):
        depths = at(tile.z, row * tile.z.shape[1])
        is_behind = False
        for column in range(left, right):
            is_behind |= depths[column] < z + reach
        if is_behind:
            return True
    return False


@helper
def _mark(
    tile: Tile, m: Floats, point: tuple[float, float, float], nearness: float, color: float
) -> None:
    """Take a point through the flat 3×4 map `m`, and keep it if it is the nearest in its cell."""
    u, v, w = point
    x = m[0] * u + m[1] * v + m[2] * w + m[3]
    y = m[4] * u + m[5] * v + m[6] * w + m[7]
    z = m[8] * u + m[9] * v + m[10] * w + m[11]
    scale = 1 / (1 - nearness * z) if nearness else 1.0
    column, row = x * scale - tile.corner[0], y * scale - tile.corner[1]
    if (column >= 0) & (column < tile.z.shape[1]) & (row >= 0) & (row < tile.z.shape[0]):
        cell = uint64(int(row)), uint64(int(column))
        if z > tile.z[cell]:
            tile.z[cell], tile.color[cell] = z, color


@helper
def _enter(body: Body, parent: Record, edge: int, piece: Record) -> float:
    """Make `piece` the parent's child by this edge, but for colour, and return its radius."""
    multiply(at(parent.transform, 0), at(body.maps, 15 * edge), at(piece.transform, 0))
    piece.node, piece.vertex = descend(body.tree, parent.node, body.tree.edges[edge])
    piece.stretch = parent.stretch * body.maps[edge, 12]
    piece.mass = parent.mass * body.maps[edge, 14]
    return _measure(piece, body.tree.boxes)


@helper
def _is_repeat(piece: Record, boxes: Floats, met: Records) -> bool:
    """Whether a piece is just behind a like one in the table `met`. If not, it is noted there.

    The holes in such pieces would let endless others be seen.
    """
    name = uint64(piece.node)
    m = piece.transform
    for entry in range(11):
        size = 1.0 if entry % 4 == 3 else boxes[piece.vertex, 3 + entry % 4]
        name = hashed(name, np.int64(m[entry] * size * _ALIKE + 0.318))
    own: Record = met[name % uint64(len(met))]
    if own.name == name and own.z >= m[11]:
        return True
    own.name, own.z = name, m[11]
    return False


@helper
def _open(  # noqa: PLR0917, as `pruning` must be an argument of its own
    body: Body,
    pruning: Pruning | None,
    tile: Tile,
    piece: Record,
    waiting: Records,
    top: int,
    level: int,
) -> int:
    """Mark a piece's small children, and stack the others on `waiting`, with the nearest on top.

    `top` is the stack's height, and the new one is returned. `level` is the children's in the path.
    """
    m = piece.transform
    color = packed_color(piece.color_transform, 0.5, 0.5, 0.5)
    leaf = _LEAF * (1 - body.nearness * m[11])
    first, end = body.tree.first_edge[piece.vertex], body.tree.first_edge[piece.vertex + 1]

    # If its stand-ins cover it finely enough, mark only as many of those as that takes.
    if pruning is None and piece.stretch * body.stand_ins[end - 1, 3] <= leaf:
        for k in range(first, end):
            e = at(body.stand_ins, 4 * k)
            _mark(tile, m, (e[0], e[1], e[2]), body.nearness, color)
            if piece.stretch * e[3] <= leaf:
                break
        return top

    # Mark each child, or sort it in among the last 64 of its siblings.
    bottom = top
    for edge in range(first, end):
        if pruning is not None:  # noqa: SIM102, as Numba drops only a plain `if`
            if not lives(body.tree, pruning, piece.node, body.tree.edges[edge]):
                continue
        e = at(body.maps, 15 * edge)
        if piece.stretch * e[13] <= leaf:
            _mark(tile, m, (e[3], e[7], e[11]), body.nearness, color)
            continue
        z = m[8] * e[3] + m[9] * e[7] + m[10] * e[11]
        slot = top
        while slot > max(bottom, top - 64) and waiting[slot - 1].z > z:
            waiting[slot] = waiting[slot - 1]
            slot -= 1
        waiting[slot].z, waiting[slot].edge, waiting[slot].level = z, edge, level
        top += 1
    return top


@helper
def _scatter(body: Body, tile: Tile, piece: Record) -> None:
    """Mark a piece as a cloud of points, which are the same in any tile and from any side."""
    cloud = body.clouds[piece.vertex]
    color = packed_color(piece.color_transform, 0.5, 0.5, 0.5)
    for k in range(_CLOUD):
        index = (piece.address + uint64(k)) & uint64(cloud.shape[1] - 1)
        point = cloud[0, index], cloud[1, index], cloud[2, index]
        _mark(tile, piece.transform, point, body.nearness, color)


@kernel
def search_surface(
    body: Body, pruning: Pruning | None, tile: Tile, path: Records, waiting: Records, budget: int
) -> int:
    """Mark the visible surface of the piece in `path[0]` in the tile, and return the steps taken.

    The rest of `path` (of LEVEL_OF_PATH) and `waiting` (of WAITING) are room for the search, which
    is depth first. It gives up after `budget` steps.
    """
    tree, nearness = body.tree, body.nearness
    _measure(path[0], tree.boxes)
    top = _open(body, pruning, tile, path[0], waiting, int(np.int64(0)), int(np.int64(1)))
    spent = 0
    while top and spent < budget:
        # Enter the piece on top of the stack, unless it is hidden.
        top -= 1
        spent += 1
        edge, level = waiting[top].edge, waiting[top].level
        parent: Record = path[level - 1]
        piece: Record = path[level]
        radius = _enter(body, parent, edge, piece)
        if not _is_seen(piece, nearness, tile):
            continue
        if not nearness and radius > _REPEATED and _is_repeat(piece, tree.boxes, tile.met):
            continue

        # Give it its address and its colour.
        piece.address = hashed(parent.address, edge + 1)
        color_transform = numbers_of(tree.color_transforms, edge)
        multiply(at(parent.color_transform, 0), color_transform, at(piece.color_transform, 0))
        if body.fade.strength:
            fade_color_transform(body.fade, parent, piece, color_transform[0])

        # Mark its middle if it is small, or a cloud if it cannot be followed; or else open it.
        degree = tree.first_edge[piece.vertex + 1] - tree.first_edge[piece.vertex]
        if radius <= _LEAF * (1 - nearness * piece.transform[11]):
            color = packed_color(piece.color_transform, 0.5, 0.5, 0.5)
            _mark(tile, piece.transform, (0.0, 0.0, 0.0), nearness, color)
        elif piece.mass < body.least_mass or top + degree > len(waiting) or level + 1 == len(path):
            _scatter(body, tile, piece)
            spent += _CLOUD // _POINTS_A_STEP
        else:
            top = _open(body, pruning, tile, piece, waiting, top, level + 1)
            spent += degree // _POINTS_A_STEP
    return spent
