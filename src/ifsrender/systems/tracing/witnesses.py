"""Choosing each set's witnesses, and the coordinates in which it fills the unit disc."""

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.maps import affine
from ifsrender.maps.family import ClosedFamily
from ifsrender.maps.maps import Maps
from ifsrender.orbits.witnessing import MOST_WITNESSES
from ifsrender.systems.tracing.cycle_ends import CycleEnd

_LOPSIDED = 5  # a set whose farthest point is this many times its median one may reach infinity
_SPREAD = 16  # witnesses of each set, beside the ends of its cycles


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
