"""Witnesses: a few points of each set, whose images tell where a piece is and how large.

They stand in for boxes, so that the splitter can cut sets that have no proven bound. This module
chooses them, gives each set coordinates in which it fills the unit disc, and cuts by size.
"""

import math
from collections.abc import Iterator

import numpy as np

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.splitter import NO_FADE, PIECE, Fade, Splitter, edgeless_viewport, matrices
from ifsrender.graph import Witnesses
from ifsrender.jit.compiler import address_of
from ifsrender.jit.declarations import Doubles
from ifsrender.jit.pointers import call, on_stack
from ifsrender.limit_sets.cusps import CycleEnd
from ifsrender.maps import affine
from ifsrender.maps.family import ClosedFamily, PointBatch, raster_vector
from ifsrender.maps.maps import Maps

_MOST_WITNESSES = 64
ROOM = 4.0  # a piece is taken to reach this many times as far as its witnesses show

_HEADER = 4  # numbers before the points, in a row of `_as_boxes`
_LOPSIDED = 5  # a set whose farthest point is this many times its median one may reach infinity
_SPREAD = 16  # witnesses of each set, beside the ends of its cycles


# Bounding a piece.


def _as_boxes(witnesses: Witnesses, far: float) -> Floats:
    """The witnesses packed as the `box` that `witness` reads, a row for each set.

    A row has the address of the family's `apply`, the count of points, `far` and the exponent; then
    every x, and every y. A piece that is wholly beyond `far` cells lies about infinity.
    """
    sets, _, count = witnesses.points.shape
    header = np.tile([address_of(witnesses.family.apply), count, far], (sets, 1))
    return np.column_stack([header, witnesses.exponent, witnesses.points.reshape(sets, -1)])


def witness(m: Doubles, box: Doubles, viewport: Doubles, out: Doubles) -> None:
    """The routine that stands in for a closed family's `bound`, for the piece with the map `m`.

    `box` is its set's row of `_as_boxes`. It writes to `out` the piece's x and y and its two
    reaches, in cells, and its claim on the light as its area. The reaches are −1 beyond `far`.
    """
    apply, count, far, exponent = int(box[0]), int(box[1]), box[2], box[3]

    # Take the witnesses through the map.
    xs, ys = on_stack(_MOST_WITNESSES), on_stack(_MOST_WITNESSES)
    for k in range(count):
        xs[k], ys[k] = box[_HEADER + k], box[_HEADER + count + k]
    call(apply, (m, PointBatch(xs, ys, ys, count, 0, ys, 0)))

    # Take them to cells, and find the rectangle about them.
    left, right, low, high = np.inf, -np.inf, np.inf, -np.inf
    nearest = np.inf
    for k in range(count):
        x, y = raster_vector(viewport, xs[k], ys[k])
        xs[k], ys[k] = x, y
        left, right = min(left, x), max(right, x)
        low, high = min(low, y), max(high, y)
        nearest = min(nearest, abs(x) + abs(y))

    # The piece's radius is that of the farthest from the rectangle's middle.
    out[0], out[1] = (left + right) / 2, (low + high) / 2
    squared_radius = 0.0
    for k in range(count):
        squared_radius = max(squared_radius, (xs[k] - out[0]) ** 2 + (ys[k] - out[1]) ** 2)
    out[2] = out[3] = ROOM * math.sqrt(squared_radius) if nearest <= far else -1.0
    out[4] = squared_radius ** (exponent / 2)


# Choosing the witnesses and their coordinates.


def middle_of(points: Floats) -> Floats:
    """The median x and y of points (..., 2, count), and their median distance from there."""
    center = np.median(points, axis=-1, keepdims=True)
    distances = np.linalg.norm(points - center, axis=-2)
    size = np.median(distances, axis=-1, keepdims=True)
    size = np.where(size > 0, size, distances.max(axis=-1, keepdims=True))
    return np.concatenate([center[..., 0], size], axis=-1)


def charts_of(family: ClosedFamily, points: Floats) -> Floats:
    """For each set's points (vertices, 2, count), a map that takes them into the unit disc."""
    middles = middle_of(points)
    middles[:, 2] = np.maximum(middles[:, 2], _least_size(points))
    charts = _centring(family, middles)
    moved = images(family, charts, points)
    for vertex in np.flatnonzero(np.abs(moved).max(axis=(1, 2)) > _LOPSIDED):
        charts[vertex] = family.composed(family.away_from_infinity(moved[vertex]), charts[vertex])
    moved = images(family, charts, points)
    center = (moved.max(axis=2) + moved.min(axis=2)) / 2
    radius = np.linalg.norm(moved - center[..., None], axis=1).max(axis=1)
    return family.composed(_centring(family, np.column_stack([center, radius.clip(0.1)])), charts)


def images(family: ClosedFamily, matrices: Floats, points: Floats) -> Floats:
    """Each set's points (sets, 2, count) through its own one of the family's `matrices`."""
    sets, _, count = points.shape
    flat = points.transpose(0, 2, 1).reshape(-1, 2)
    moved = Maps.of(family, matrices).apply(np.repeat(np.arange(sets), count), flat)
    return np.ascontiguousarray(moved.reshape(sets, count, 2).transpose(0, 2, 1))


def with_ends(points: Floats, ends: list[list[CycleEnd]]) -> tuple[Floats, Ints]:
    """The sets' points, with some of their cycles' ends first; and how many those are."""
    points = points.copy()
    counts = np.zeros(len(points), np.int64)
    for vertex, own in enumerate(ends):
        spots = [each.point for each in own[: _MOST_WITNESSES - _SPREAD]]
        points[vertex, :, : len(spots)] = np.real(spots), np.imag(spots)
        counts[vertex] = len(spots)
    return points, counts


def chosen(points: Floats, fixed: Ints) -> Floats:
    """Each set's witnesses, from its points (vertices, 2, count) in the unit disc.

    They are its first `fixed` points, and then always the one farthest from those already chosen.
    """
    spots = points[:, 0] + 1j * points[:, 1]
    rows = np.arange(len(points))
    gaps = np.abs(spots - spots.mean(axis=1, keepdims=True)) + 2
    picks = []
    for number in range(_SPREAD + fixed.max()):
        picks.append(np.where(number < fixed, number, gaps.argmax(axis=1)))
        gaps = np.minimum(gaps, np.abs(spots - spots[rows, picks[-1], None]))
    return np.take_along_axis(points, np.column_stack(picks)[:, None], axis=2)


def _least_size(points: Floats) -> Floats:
    """A floor for each set's size, since a set may be a single point."""
    return 1e-9 * np.median(np.abs(points), axis=(1, 2)) + 1e-20


def _centring(family: ClosedFamily, middles: Floats) -> Floats:
    """For each row x, y and radius, the family's map from that disc to the unit disc."""
    scales = 1 / middles[:, 2:]
    matrices = family.of_affine(
        affine.from_parts(scales[..., None] * np.eye(2), -middles[:, :2] * scales)
    )
    assert matrices is not None
    return matrices


# Cutting by size.


class SizeCutter:
    """Cuts sets that have witnesses, and maps that compose, into pieces of about one size.

    Pieces that are wholly beyond `far` cells from the view's middle are dropped.
    """

    def __init__(self, packed: PackedGraph, far: float = np.inf, fade: Fade = NO_FADE) -> None:
        witnesses = packed.witnesses
        color_family = packed.coloring.color_transforms.closed_family
        assert witnesses
        tree = packed.tree._replace(boxes=_as_boxes(witnesses, far))
        self.family = witnesses.family
        self.split = Splitter(tree, witnesses.family, color_family, witness)
        self._fade = fade._replace(reach=ROOM * fade.reach, by_size=True)
        self._spare = 4 * int(packed.graph.equations.degree.max())

    def rounds(
        self, pieces: Records, viewport: Floats, radius: float, places: int
    ) -> Iterator[Records]:
        """Ever smaller pieces, until they are within `radius` cells or would overflow `places`."""
        room = np.empty(places + self._spare + 2 * len(pieces), PIECE)
        reach = np.inf
        while True:
            finer = self.split(pieces, viewport, reach, np.inf, room, fade=self._fade)
            if finer is None:
                return
            yield finer
            is_growing_out = len(finer) ** 2 > places * len(pieces) and 4 * len(finer) > places
            if radius_of(finer) <= radius or is_growing_out:
                return
            pieces = finer
            reach = ROOM * max(radius_of(finer) / 2, radius)

    def rounds_in_disc(self, vertices: Ints, radius: float, places: int) -> Iterator[Records]:
        """The `rounds` of whole sets, in their own coordinates, with cells as large as `radius`."""
        pieces = np.zeros(len(vertices), PIECE)
        matrices(pieces, "transform")[:] = self.family.identities(1)
        matrices(pieces, "color_transform")[:] = np.eye(3, 4)
        pieces["vertex"] = pieces["node"] = vertices
        pieces["mass"] = 1
        viewport = edgeless_viewport(np.eye(2) / radius)
        return self.rounds(pieces, viewport, 1, places)


def radius_of(pieces: Records) -> float:
    """The radius of the largest piece, in cells, as its witnesses show it."""
    return float(pieces["reach_x"].max(initial=0)) / ROOM
