"""Lines whose caps or joins are not round."""

from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.shapes import MITER_LIMIT, Layer

_SAME_PLACE = 1e-7  # of the layer's size


def joined_up(layer: Layer, reach: float) -> Layer:
    """Where just two ends meet, each goes on a little way into the other, so they get a join."""
    points = layer.points
    ends, inner = np.vstack([points[:, 0], points[:, -1]]), np.vstack([points[:, 1], points[:, -2]])
    known = np.flatnonzero(np.isfinite(ends + inner).all(axis=1))
    if not len(known):
        return layer
    grid = _SAME_PLACE * np.ptp(ends[known], axis=0).max() or _SAME_PLACE * reach
    places = np.rint((ends[known] - ends[known[0]]) / grid + 0.3183) @ [1, 1j]
    _, group, counts = np.unique(places, return_inverse=True, return_counts=True)
    order = np.argsort(group, kind="stable")
    pairs = known[order[counts[group[order]] == 2]].reshape(-1, 2)
    own, other = pairs.ravel(), pairs[:, ::-1].ravel()
    onward = inner[other] - ends[other]
    length = np.linalg.norm(onward, axis=1, keepdims=True)
    ends[own] += onward * np.minimum(0.5, reach / (length + 1e-300))
    before, after = np.split(ends[:, None], 2)
    return layer._replace(points=np.hstack([before, points, after]))


def as_fills(layer: Layer, radius: float) -> list[Layer]:
    """A line as quadrilaterals, and dots for what is round."""
    spots = layer.points @ [1, 1j]
    starts, ends = spots[:, :-1], spots[:, 1:]
    with np.errstate(all="ignore"):
        along = radius * (ends - starts) / np.abs(ends - starts)  # NaN where there is no step
        before, after = (
            np.pad(each, [(0, 0), pad], constant_values=np.nan)
            for each, pad in [(along[:, :-1], (1, 0)), (along[:, 1:], (0, 1))]
        )
        is_first, is_last = np.isnan(before), np.isnan(after)
        extra = along * (layer.cap == "square")
        back, front, side = starts - extra * is_first, ends + extra * is_last, 1j * along
        fills = [np.stack([back + side, front + side, front - side, back - side], axis=2)]
        if layer.join != "round":
            fills.append(_corners(ends, along, after, layer.join == "miter"))
    dots = [np.where(is_last | np.isnan(along), np.nan, ends)] * (layer.join == "round")
    if layer.cap == "round":
        dots += [
            np.where(is_end & ~np.isnan(along), each, np.nan)
            for is_end, each in [(is_first, starts), (is_last, ends)]
        ]
    quads = np.hstack(fills)
    colors = np.repeat(layer.colors, quads.shape[1], axis=0)
    return [
        layer._replace(kind="polygon", points=_as_pairs(quads.reshape(-1, 4)), colors=colors),
        *(layer._replace(kind="points", points=_as_pairs(each)) for each in dots),
    ]


def _corners(spots: Any, into: Any, out: Any, is_mitered: bool) -> Any:
    """The wedge on the outside of each turn. All are complex numbers."""
    rotation = out / into
    outwards = np.where(rotation.imag > 0, -1j, 1j)
    first, second = outwards * into, outwards * out
    is_pointed = is_mitered & ((1 + rotation.real) * MITER_LIMIT**2 >= 2)
    tip = (first + second) / np.where(is_pointed, 1 + rotation.real, 2)
    return spots[..., None] + np.stack([0 * tip, first, tip, second], axis=2)


def _as_pairs(spots: Any) -> Floats:
    return np.stack([spots.real, np.where(np.isnan(spots), np.nan, spots.imag)], axis=-1)
