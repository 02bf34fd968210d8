"""Lines whose caps or joins are not round."""

from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.shapes import MITER_LIMIT, Layer

_SAME_PLACE = 1e-7  # of the layer's size


def joined_up(layer: Layer, reach: float) -> Layer:
    """Where just two lines' ends meet, lead each up to `reach` into the other, to get a join."""
    points = layer.points
    ends = np.vstack([points[:, 0], points[:, -1]])
    inner = np.vstack([points[:, 1], points[:, -2]])
    known = np.flatnonzero(np.isfinite(ends + inner).all(axis=1))
    if not len(known):
        return layer

    # Pair the ends that share a square of a fine grid, offset so that symmetry avoids its lines.
    grid = _SAME_PLACE * np.ptp(ends[known], axis=0).max() or _SAME_PLACE * reach
    places = np.rint((ends[known] - ends[known[0]]) / grid + 0.3183) @ [1, 1j]
    _, group, counts = np.unique(places, return_inverse=True, return_counts=True)
    order = np.argsort(group, kind="stable")
    pairs = known[order[counts[group[order]] == 2]].reshape(-1, 2)

    # Give every line a new point at each end, which for a paired end is along its partner.
    own, other = pairs.ravel(), pairs[:, ::-1].ravel()
    onward = inner[other] - ends[other]
    length = np.linalg.norm(onward, axis=1, keepdims=True)
    ends[own] += onward * np.minimum(0.5, reach / (length + 1e-300))
    before, after = np.split(ends[:, None], 2)
    return layer._replace(points=np.hstack([before, points, after]))


def as_fills(layer: Layer, radius: float) -> list[Layer]:
    """A layer of lines, `radius` to each side, as quadrilaterals, and dots for what is round."""
    spots = layer.points @ [1, 1j]
    starts, ends = spots[:, :-1], spots[:, 1:]

    # A rectangle for each step, and a wedge for each sharp join.
    with np.errstate(all="ignore"):
        along = radius * (ends - starts) / np.abs(ends - starts)  # NaN where there is no step
        before = np.pad(along[:, :-1], [(0, 0), (1, 0)], constant_values=np.nan)
        after = np.pad(along[:, 1:], [(0, 0), (0, 1)], constant_values=np.nan)
        is_first, is_last = np.isnan(before), np.isnan(after)
        back, front = starts, ends
        if layer.cap == "square":
            back = np.where(is_first, starts - along, starts)
            front = np.where(is_last, ends + along, ends)
        side = 1j * along
        fills = [np.stack([back + side, front + side, front - side, back - side], axis=2)]
        if layer.join != "round":
            fills.append(_corners(ends, along, after, layer.join == "miter"))

    # A dot for each round join or cap.
    has_step = ~np.isnan(along)
    dots = []
    if layer.join == "round":
        dots.append(np.where(has_step & ~is_last, ends, np.nan))
    if layer.cap == "round":
        dots.append(np.where(has_step & is_first, starts, np.nan))
        dots.append(np.where(has_step & is_last, ends, np.nan))

    quads = np.hstack(fills)
    colors = np.repeat(layer.colors, quads.shape[1], axis=0)
    return [
        layer._replace(kind="polygon", points=_as_pairs(quads.reshape(-1, 4)), colors=colors),
        *(layer._replace(kind="points", points=_as_pairs(each)) for each in dots),
    ]


def _corners(spots: Any, into: Any, out: Any, is_mitered: bool) -> Any:
    """The wedge on the outside of each turn, as four corners. All are complex numbers.

    `into` and `out` are the directions before and after each spot, as long as the line's radius.
    """
    rotation = out / into
    outwards = np.where(rotation.imag > 0, -1j, 1j)
    first, second = outwards * into, outwards * out
    is_pointed = is_mitered & ((1 + rotation.real) * MITER_LIMIT**2 >= 2)
    tip = (first + second) / np.where(is_pointed, 1 + rotation.real, 2)
    return spots[..., None] + np.stack([0 * tip, first, tip, second], axis=2)


def _as_pairs(spots: Any) -> Floats:
    """Complex numbers as (x, y) along a new last axis. Both are NaN if either is."""
    return np.stack([spots.real, np.where(np.isnan(spots), np.nan, spots.imag)], axis=-1)
