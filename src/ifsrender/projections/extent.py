"""How far sampled points reach, when some of them may be on their way to infinity."""

import numpy as np

from ifsrender.arrays import Floats

_STRAY_MASS = 0.002
_THINNEST_STRIP = 0.02
_OUTSKIRTS = 0.05  # of a set that reaches infinity, the view may leave this much on each side


def is_bounded(points: Floats, outermost: float = _STRAY_MASS) -> bool:
    """Whether the `outermost` share of the points (dimension, count) is not far beyond the rest."""
    distances = np.abs(points - np.median(points, axis=1, keepdims=True)).max(axis=0)
    return bool(distances.max() <= 1.5 * np.quantile(distances, 1 - outermost))


def bulk(spots: Floats, reaches_infinity: bool = True) -> tuple[Floats, Floats]:
    """The corners of a box about most of the spots (2, count)."""
    ordered = np.sort(spots, axis=1)  # which is quicker than `np.quantile`'s partial sorts
    low, high = _trimmed_ends(ordered, _STRAY_MASS)
    if reaches_infinity:
        inner_low, inner_high = _trimmed_ends(ordered, _OUTSKIRTS)
        room = (inner_high - inner_low).max() / 3
        low, high = np.maximum(low, inner_low - room), np.minimum(high, inner_high + room)
    # Take in the outermost points too, on each side where they are not far-flung.
    least, most, near = ordered[:, 0], ordered[:, -1], 0.25 * (high - low).max()
    return np.where(low - least < near, least, low), np.where(most - high < near, most, high)


def _trimmed_ends(ordered: Floats, share: float) -> Floats:
    """The quantiles at `share` and at 1 − `share` of each sorted row, shape (2, rows)."""
    places = (ordered.shape[1] - 1) * np.array([share, 1 - share])
    below, above = ordered[:, np.floor(places).astype(int)], ordered[:, np.ceil(places).astype(int)]
    return (below + (above - below) * (places % 1)).T


def section_of_endless(spots: Floats) -> tuple[Floats, Floats]:
    """`bulk` for a set that reaches infinity. A strip is shown twice as long as it is wide."""
    low, high = bulk(spots)
    across = int(np.argmin(high - low))
    width, length = (high - low)[[across, 1 - across]]
    if is_bounded(spots[[across]]) and _THINNEST_STRIP * length < width < length / 2:
        middle = np.median(spots[1 - across])
        low[1 - across], high[1 - across] = middle - width, middle + width
    return low, high
