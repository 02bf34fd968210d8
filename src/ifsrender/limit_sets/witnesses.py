"""Witnesses: a few points of each set, whose images tell where a piece is and how large."""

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

MOST_WITNESSES = 64
ROOM = 4.0  # a piece is taken to reach this many times as far as its witnesses show

_HEADING = 4

_LOPSIDED = 5  # a set whose farthest point is this many times its median one may reach infinity
_SPREAD = 16  # witnesses of each set, beside the ends of its cycles


# Where a piece is and how large, by the images of a few points of its set.


def as_boxes(witnesses: Witnesses, far: float) -> Floats:
    """A row for each set, for `witness`. Beyond `far` cells, a piece lies about infinity."""
    sets, _, count = witnesses.points.shape
    heading = np.tile([address_of(witnesses.family.apply), count, far], (sets, 1))
    return np.column_stack([heading, witnesses.exponent, witnesses.points.reshape(sets, -1)])


def witness(m: Doubles, box: Doubles, viewport: Doubles, out: Doubles) -> None:
    """As a closed family's `bound`, with the piece's claim on the light as its area."""
    apply, count, far, exponent = int(box[0]), int(box[1]), box[2], box[3]
    xs, ys = on_stack(MOST_WITNESSES), on_stack(MOST_WITNESSES)
    for k in range(count):
        xs[k], ys[k] = box[_HEADING + k], box[_HEADING + count + k]
    call(apply, (m, PointBatch(xs, ys, ys, count, 0)))
    left, right, low, high, nearest = np.inf, -np.inf, np.inf, -np.inf, np.inf
    for k in range(count):
        x, y = xs[k], ys[k] = raster_vector(viewport, xs[k], ys[k])
        left, right, low, high = min(left, x), max(right, x), min(low, y), max(high, y)
        nearest = min(nearest, abs(x) + abs(y))
    out[0], out[1], square = (left + right) / 2, (low + high) / 2, 0.0
    for k in range(count):
        square = max(square, (xs[k] - out[0]) ** 2 + (ys[k] - out[1]) ** 2)
    out[2] = out[3] = ROOM * math.sqrt(square) if nearest <= far else -1.0
    out[4] = square ** (exponent / 2)


# Choosing each set's witnesses, and the coordinates in which it fills the unit disc.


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
    """Each set's points, through a map of its own."""
    sets, _, count = points.shape
    flat = points.transpose(0, 2, 1).reshape(-1, 2)
    moved = Maps.of(family, matrices).apply(np.repeat(np.arange(sets), count), flat)
    return np.ascontiguousarray(moved.reshape(sets, count, 2).transpose(0, 2, 1))


def with_ends(points: Floats, ends: list[list[CycleEnd]]) -> tuple[Floats, Ints]:
    """The sets' points, with some of their cycles' ends first; and how many those are."""
    points, counts = points.copy(), np.zeros(len(points), np.int64)
    for vertex, own in enumerate(ends):
        spots = [each.point for each in own[: MOST_WITNESSES - _SPREAD]]
        points[vertex, :, : len(spots)], counts[vertex] = (
            (np.real(spots), np.imag(spots)),
            len(spots),
        )
    return points, counts


def chosen(points: Floats, fixed: Ints) -> Floats:
    """The first `fixed` of each set's points in the unit disc, and then always the farthest."""
    spots, rows = points[:, 0] + 1j * points[:, 1], np.arange(len(points))
    gaps, picks = np.abs(spots - spots.mean(axis=1, keepdims=True)) + 2, []
    for number in range(_SPREAD + fixed.max()):
        picks.append(np.where(number < fixed, number, gaps.argmax(axis=1)))
        gaps = np.minimum(gaps, np.abs(spots - spots[rows, picks[-1], None]))
    return np.take_along_axis(points, np.column_stack(picks)[:, None], axis=2)


def _least_size(points: Floats) -> Floats:
    """A set may be a single point."""
    return 1e-9 * np.median(np.abs(points), axis=(1, 2)) + 1e-20


def _centring(family: ClosedFamily, middles: Floats) -> Floats:
    scales = 1 / middles[:, 2:]
    matrices = family.of_affine(
        affine.from_parts(scales[..., None] * np.eye(2), -middles[:, :2] * scales)
    )
    assert matrices is not None
    return matrices


# Cutting sets that have witnesses, and maps that compose, into pieces of one size.


class SizeCutter:
    def __init__(self, packed: PackedGraph, far: float = np.inf, fade: Fade = NO_FADE) -> None:
        witnesses, color_transforms = (
            packed.witnesses,
            packed.coloring.color_transforms.closed_family,
        )
        assert witnesses
        tree = packed.tree._replace(boxes=as_boxes(witnesses, far))
        self.family, self.split = (
            witnesses.family,
            Splitter(tree, witnesses.family, color_transforms, witness),
        )
        self._fade = fade._replace(reach=ROOM * fade.reach, by_size=True)
        self._spare = 4 * int(packed.graph.equations.degree.max())

    def rounds(
        self, pieces: Records, viewport: Floats, radius: float, places: int
    ) -> Iterator[Records]:
        """Ever smaller pieces, until they are within `radius` cells or would overflow `places`."""
        room, reach = np.empty(places + self._spare + 2 * len(pieces), PIECE), np.inf
        while (
            finer := self.split(pieces, viewport, reach, np.inf, room, fade=self._fade)
        ) is not None:
            yield finer
            is_growing_out = len(finer) ** 2 > places * len(pieces) and 4 * len(finer) > places
            if radius_of(finer) <= radius or is_growing_out:
                return
            pieces, reach = finer, ROOM * max(radius_of(finer) / 2, radius)

    def rounds_in_disc(self, vertices: Ints, radius: float, places: int) -> Iterator[Records]:
        """Of whole sets, in their own coordinates. A cell is as large as `radius`."""
        pieces = np.zeros(len(vertices), PIECE)
        matrices(pieces, "transform")[:] = self.family.identities(1)
        matrices(pieces, "color_transform")[:] = np.eye(3, 4)
        pieces["vertex"], pieces["node"], pieces["mass"] = vertices, vertices, 1
        viewport = edgeless_viewport(np.eye(2) / radius)
        return self.rounds(pieces, viewport, 1, places)


def radius_of(pieces: Records) -> float:
    """Of the largest, in cells."""
    return float(pieces["reach_x"].max(initial=0)) / ROOM
