"""The nearest point of a 3-D set in each cell: pieces from front to back, skipping hidden ones."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy import uint64

from ifsrender.arrays import Floats, Record, Records
from ifsrender.engine.splitter import Fade, fade_color_transform
from ifsrender.engine.tree import Tree, descend
from ifsrender.film.color_channels import packed_color
from ifsrender.graph import Equations
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.jit.pointers import at
from ifsrender.maps import affine
from ifsrender.maps.application import numbers_of
from ifsrender.maps.family import multiply
from ifsrender.randomness import hashed

_REPEATED, _ALIKE = 3.0, 64  # pieces of this radius are compared, in so many parts of a cell
_MANY_PIECES, _MOST_STAND_INS = 64, 512
_CLOUD = 64  # points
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
WAITING = np.dtype([("z", "f8"), ("edge", "i8"), ("level", "i8")])


MET = np.dtype([("name", "u8"), ("z", "f8")])


class Body(NamedTuple):
    tree: Tree
    maps: Floats  # (edges, 15): between the boxes' centres; its norm, its piece's radius and share
    stand_ins: Floats  # (edges, 4)
    nearness: float  # of the eye, in cells
    fade: Fade
    clouds: Floats  # (vertices, 3, a power of 2): points of each set, from its box's centre
    least_mass: float = 0.0  # a lighter piece is drawn as some of those


class Tile(NamedTuple):
    corner: tuple[float, float]  # in cells from the view's middle
    z: Floats  # (rows, columns)
    color: Floats  # three coordinates, packed in one number
    met: Records  # a table of pieces, by a hash of how they look


def centred_maps(tree: Tree, equations: Equations) -> Floats:
    """A superIFS's sets share one box, that of its mean."""
    source, target = tree.boxes[equations.source], tree.boxes[equations.target]
    maps = equations.maps.matrix.copy()
    maps[..., 3] = affine.apply(maps, source[:, :3]) - target[:, :3]
    radii = np.linalg.norm(maps[..., :3] * source[:, None, 3:], axis=(1, 2))
    return np.column_stack([maps.reshape(-1, 12), affine.norm(maps), radii, equations.share])


def stand_ins(equations: Equations, maps: Floats) -> Floats:
    """For a set of many pieces, the middles of some, each the farthest from those before.

    With each comes twice the distance within which they hold the set, or infinity. So a set that
    is about a cell wide needs a few marks, and not one for every piece. Its last row has the least
    such distance.
    """
    rows = np.full((len(maps), 4), np.inf)
    for first, end in pairwise(equations.first_edge):
        middles, radii, chosen = maps[first:end, 3:12:4], maps[first:end, 13], 0
        apart, count = np.full(end - first, np.inf), min((end - first) // 2, _MOST_STAND_INS)
        for k in range(count if end - first > _MANY_PIECES else 0):
            apart = np.minimum(apart, np.linalg.norm(middles - middles[chosen], axis=1))
            rows[first + k], chosen = (*middles[chosen], 2 * np.max(apart + radii)), apart.argmax()
            rows[end - 1] = rows[first + k]
    return rows


@helper
def _measure(piece: Record, boxes: Floats) -> float:
    """Note how far its box reaches, and return its radius, which does not change as it turns."""
    m, box = piece.transform, at(boxes, 6 * piece.vertex + 3)
    piece.reach_x = abs(m[0]) * box[0] + abs(m[1]) * box[1] + abs(m[2]) * box[2]
    piece.reach_y = abs(m[4]) * box[0] + abs(m[5]) * box[1] + abs(m[6]) * box[2]
    piece.reach_z = abs(m[8]) * box[0] + abs(m[9]) * box[1] + abs(m[10]) * box[2]
    radius = norm = 0.0
    for axis in range(3):
        square = m[axis] * m[axis] + m[axis + 4] * m[axis + 4] + m[axis + 8] * m[axis + 8]
        radius, norm = radius + square * box[axis] * box[axis], norm + square
    piece.stretch = min(piece.stretch, math.sqrt(norm))
    return math.sqrt(radius)


@helper
def _cells(
    middle: float, reach: float, near: float, far: float, corner: float, count: int
) -> tuple[int, int]:
    """The range of cells that a box may cover, where its front is magnified by `near`."""
    low, high = middle - reach, middle + reach
    low, high = min(low * near, low * far) - corner, max(high * near, high * far) - corner
    return int(min(max(low, 0.0), count)), int(min(max(high + 1, 0.0), count))


@helper
def _is_seen(piece: Record, nearness: float, tile: Tile) -> bool:
    """Whether it may be in front in any cell."""
    x, y, z = piece.transform[3], piece.transform[7], piece.transform[11]
    reach, near, far = max(piece.reach_z - _LEAF, 0.0), 1.0, 1.0
    if nearness:
        near, far = 1 / max(1 - nearness * (z + reach), 1e-3), 1 / (1 - nearness * (z - reach))
    inset = 0.5 * _LEAF * (1 - nearness * z)
    across, down = max(piece.reach_x - inset, 0.0), max(piece.reach_y - inset, 0.0)
    left, right = _cells(x, across, near, far, tile.corner[0], tile.z.shape[1])
    top, bottom = _cells(y, down, near, far, tile.corner[1], tile.z.shape[0])
    for row in range(top, bottom):
        depths, is_behind = at(tile.z, row * tile.z.shape[1]), False
        for column in range(left, right):
            is_behind |= depths[column] < z + reach
        if is_behind:
            return True
    return False


@helper
def _mark(
    tile: Tile, m: Floats, point: tuple[float, float, float], nearness: float, color: float
) -> None:
    u, v, w = point
    x, y = m[0] * u + m[1] * v + m[2] * w + m[3], m[4] * u + m[5] * v + m[6] * w + m[7]
    z = m[8] * u + m[9] * v + m[10] * w + m[11]
    scale = 1 / (1 - nearness * z) if nearness else 1.0
    column, row = x * scale - tile.corner[0], y * scale - tile.corner[1]
    if (column >= 0) & (column < tile.z.shape[1]) & (row >= 0) & (row < tile.z.shape[0]):
        cell = uint64(int(row)), uint64(int(column))
        if z > tile.z[cell]:
            tile.z[cell], tile.color[cell] = z, color


@helper
def _enter(body: Body, parent: Record, edge: int, piece: Record) -> float:
    """Place one of a parent's pieces, and return its radius."""
    multiply(at(parent.transform, 0), at(body.maps, 15 * edge), at(piece.transform, 0))
    piece.node, piece.vertex = descend(body.tree, parent.node, body.tree.edges[edge])
    piece.stretch, piece.mass = (
        parent.stretch * body.maps[edge, 12],
        parent.mass * body.maps[edge, 14],
    )
    return _measure(piece, body.tree.boxes)


@helper
def _is_repeat(piece: Record, boxes: Floats, met: Records) -> bool:
    """Whether it is just behind its like. Their holes would let endless others be seen."""
    name, m = uint64(piece.node), piece.transform
    for entry in range(11):
        size = 1.0 if entry % 4 == 3 else boxes[piece.vertex, 3 + entry % 4]
        name = hashed(name, np.int64(m[entry] * size * _ALIKE + 0.318))
    own: Record = met[name % uint64(len(met))]
    if own.name == name and own.z >= m[11]:
        return True
    own.name, own.z = name, m[11]
    return False


@helper
def _open(body: Body, tile: Tile, piece: Record, waiting: Records, top: int, level: int) -> int:
    """Mark its small pieces, and stack the others with the nearest on top, which it returns."""
    m, first, color = piece.transform, top, packed_color(piece.color_transform, 0.5, 0.5, 0.5)
    leaf, first_edge = _LEAF * (1 - body.nearness * m[11]), body.tree.first_edge
    edges = first_edge[piece.vertex], first_edge[piece.vertex + 1]
    if piece.stretch * body.stand_ins[edges[1] - 1, 3] <= leaf:
        for k in range(edges[0], edges[1]):
            e = at(body.stand_ins, 4 * k)
            _mark(tile, m, (e[0], e[1], e[2]), body.nearness, color)
            if piece.stretch * e[3] <= leaf:
                break
        return top
    for edge in range(edges[0], edges[1]):
        e = at(body.maps, 15 * edge)
        if piece.stretch * e[13] <= leaf:
            _mark(tile, m, (e[3], e[7], e[11]), body.nearness, color)
            continue
        z, slot = m[8] * e[3] + m[9] * e[7] + m[10] * e[11], top
        while slot > max(first, top - 64) and waiting[slot - 1].z > z:
            waiting[slot] = waiting[slot - 1]
            slot -= 1
        waiting[slot].z, waiting[slot].edge, waiting[slot].level = z, edge, level
        top += 1
    return top


@helper
def _scatter(body: Body, tile: Tile, piece: Record) -> None:
    """The same points in any tile and from any side."""
    cloud, color = body.clouds[piece.vertex], packed_color(piece.color_transform, 0.5, 0.5, 0.5)
    for k in range(_CLOUD):
        point = (piece.address + uint64(k)) & uint64(cloud.shape[1] - 1)
        _mark(
            tile,
            piece.transform,
            (cloud[0, point], cloud[1, point], cloud[2, point]),
            body.nearness,
            color,
        )


@kernel
def search_surface(body: Body, tile: Tile, path: Records, waiting: Records, budget: int) -> int:
    """Bring the piece in `path[0]` into the tile. Returns the steps taken."""
    tree, nearness = body.tree, body.nearness
    _measure(path[0], tree.boxes)
    top, spent = _open(body, tile, path[0], waiting, int(np.int64(0)), int(np.int64(1))), 0
    while top and spent < budget:
        top, spent = top - 1, spent + 1
        edge, level = waiting[top].edge, waiting[top].level
        parent: Record = path[level - 1]
        piece: Record = path[level]
        radius = _enter(body, parent, edge, piece)
        if not _is_seen(piece, nearness, tile):
            continue
        if not nearness and radius > _REPEATED and _is_repeat(piece, tree.boxes, tile.met):
            continue
        color_transform, piece.address = (
            numbers_of(tree.color_transforms, edge),
            hashed(parent.address, edge + 1),
        )
        multiply(at(parent.color_transform, 0), color_transform, at(piece.color_transform, 0))
        if body.fade.strength:
            fade_color_transform(body.fade, parent, piece, color_transform[0])
        degree = tree.first_edge[piece.vertex + 1] - tree.first_edge[piece.vertex]
        if radius <= _LEAF * (1 - nearness * piece.transform[11]):
            _mark(
                tile,
                piece.transform,
                (0.0, 0.0, 0.0),
                nearness,
                packed_color(piece.color_transform, 0.5, 0.5, 0.5),
            )
        elif piece.mass < body.least_mass or top + degree > len(waiting) or level + 1 == len(path):
            _scatter(body, tile, piece)
            spent += _CLOUD // _POINTS_A_STEP
        else:
            top, spent = (
                _open(body, tile, piece, waiting, top, level + 1),
                spent + degree // _POINTS_A_STEP,
            )
    return spent
