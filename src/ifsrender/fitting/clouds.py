"""Pictures that show only a sample of the set, and the larger pixels that such a sample fills."""

import numpy as np

from ifsrender.fitting.canvas import Mask, pieces

_SPARSE = 0.05  # the share of lone points that makes a cloud
_FILLED = 0.015  # and the share that may be left
_COARSEST = 48  # pixels along the set


def reduced(mask: Mask, pitch: int) -> Mask:
    """With a pixel for each square of this side, lit if any of the square is."""
    for axis in 0, 1:
        mask = np.logical_or.reduceat(mask, np.arange(0, mask.shape[axis], pitch), axis)
    return mask


def as_cloud(mask: Mask, pitch: int) -> tuple[Mask, int] | None:
    """A cloud's points and the pitch at which they join up; None if they do at this `pitch`."""
    points, count = _points_in(mask)
    if _lone_share(points, count, pitch) < _SPARSE:
        return None
    coarsest = max(mask.shape) // _COARSEST
    while pitch < coarsest and _lone_share(points, count, pitch) > _FILLED:
        pitch += 1
    return points, pitch


def _lone_share(points: Mask, count: float, pitch: int) -> float:
    """The share of lit pixels with no lit neighbour at this pitch, of at most `count` points.

    It is about the chance that one more point would be over a pixel from all the others, which
    is the share of the true set that would count as lying outside the picture.
    """
    from scipy.ndimage import correlate

    mask = reduced(points, pitch)
    around = correlate(mask.astype(np.uint8), np.ones((3, 3)), mode="constant")
    return float(np.sum(around[mask] == 1) / min(count, mask.sum()))


def _points_in(mask: Mask) -> tuple[Mask, float]:
    """The mask with any scattered dots of one size shrunk to points, and about how many it has."""
    from scipy import ndimage

    labels, areas = pieces(mask)
    if len(areas) < 50:
        return mask, areas.sum()
    # Dots are of one area, unless they run together. A dust's pieces come in smaller sizes too.
    area = np.bincount(areas).argmax()
    is_dot = np.abs(areas - area) <= 0.15 * area
    if area < 3 or is_dot.mean() < 0.4 or np.mean(areas < 0.85 * area) > 0.03:
        return mask, areas.sum()

    # The pieces of a very regular dust are all alike, but they are evenly spaced.
    from scipy.spatial import KDTree

    boxes = np.array([[(s.start, s.stop) for s in box] for box in ndimage.find_objects(labels)])
    centres = boxes.mean(axis=2)
    gaps = KDTree(centres).query(centres[is_dot], 2)[0][:, 1]
    if gaps.std() < 0.15 * gaps.mean():
        return mask, areas.sum()
    depth = ndimage.distance_transform_edt(np.pad(mask, 1))[1:-1, 1:-1]
    dots = tuple(centres[is_dot].astype(int).T)
    points = (depth >= np.median(depth[dots]) - 0.5) & ~np.append(False, is_dot)[labels]
    points[dots] = True
    return points, areas.sum() / area
