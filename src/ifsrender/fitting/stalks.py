"""Flat maps for a thin part that a fit has missed, such as a stem.

A collage goes by the share of the set that a map covers, and a stalk has next to none.
"""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.fitting.ground import Ground, Mask
from ifsrender.fitting.likeness import drawn, widened
from ifsrender.fitting.matching import MAX_NORM

_FEWEST_PIXELS = 3
_LENGTHS = (1.2, 2, 3, 5)  # times that of the bare part: the rest is hidden in the set


def stalks_for(mask: Mask, ground: Ground, maps: Floats) -> list[Floats]:
    """Maps that flatten the set onto the largest part that is far from the maps' attractor."""
    from scipy import ndimage

    drawing = drawn(mask.shape, maps)
    bare = drawing.framed(mask) & ~widened(widened(drawing.owners >= 0))
    labels = ndimage.label(bare, np.ones((3, 3)))[0]
    sizes = np.bincount(labels[bare], minlength=1)
    if sizes.max() < _FEWEST_PIXELS:
        return []

    # The stalk starts at the part's outer end, and points into the set.
    part = np.argwhere(labels == sizes.argmax())[:, ::-1].astype(float) - drawing.margin + 0.5
    inwards = _long_axis(part)
    if inwards @ (ground.centre - part.mean(axis=0)) < 0:
        inwards = -inwards
    foot, length = part[np.argmin(part @ inwards)], np.ptp(part @ inwards) + 1

    # Either end of the set may go to the foot.
    stalks = []
    for upwards in (_long_axis(ground.points), -_long_axis(ground.points)):
        heights = ground.points @ upwards
        for times in _LENGTHS:
            ratio = min(times * length / (np.ptp(heights) + 1), MAX_NORM)
            shift = foot - ratio * heights.min() * inwards
            stalks.append(np.column_stack([ratio * np.outer(inwards, upwards), shift]))
    return stalks


def _long_axis(points: Floats) -> Floats:
    return np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2][0]
