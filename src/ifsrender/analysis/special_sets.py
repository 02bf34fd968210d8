"""Systems of a form for which the dimensions are known."""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.maps import affine

_CLOSE = 1e-9  # numbers that differ by less count as equal


def ratios_of(maps: Floats) -> Floats | None:
    """The affine maps' ratios, if all are similarities in one metric."""
    linear = maps[..., :-1]
    dimension = maps.shape[1]
    ratios = np.abs(np.linalg.det(linear)) ** (1 / dimension)
    if not ratios.all():
        return None
    if affine.is_similarity(maps, _CLOSE).all():
        return ratios
    # A metric Q is kept by each Tᵀ Q T.
    turns = (linear / ratios[:, None, None]).mT
    changes = np.einsum("nik,njl->nijkl", turns, turns).reshape(-1, dimension**2, dimension**2)
    _, values, basis = np.linalg.svd(
        np.vstack(list(changes - np.eye(dimension**2))), full_matrices=False
    )
    kept = basis[values < _CLOSE * max(values[0], 1)]
    metric = (kept.T @ kept @ np.eye(dimension).ravel()).reshape(dimension, dimension)
    return ratios if np.linalg.eigvalsh(metric + metric.T)[0] > 1e-6 else None


def lengths_on_interval(maps: Floats, degrees: float) -> float | None:
    """The pieces' total length over the set's, if an IFS's set is an interval.

    The set must lie on a line whose direction is `degrees`.
    """
    along = affine.rotation(degrees)[:, 0]
    first = np.linalg.solve(np.eye(2) - maps[0, :, :2], maps[0, :, 2]).astype(float)
    gain = maps[..., :2] @ along @ along
    shift = (affine.apply(maps, first) - first) @ along

    # Grow the hull until the maps keep it, and see whether its images leave gaps.
    hull = np.zeros(2)
    for _ in range(10_000):
        ends = np.sort(gain[:, None] * hull + shift[:, None], axis=1)
        before, hull = hull, np.array([ends.min(), ends.max()])
        if np.array_equal(before, hull):
            break
    ends = ends[np.argsort(ends[:, 0])]
    gaps = ends[1:, 0] - np.maximum.accumulate(ends[:-1, 1])
    return float(np.abs(gain).sum()) if np.all(gaps <= _CLOSE * np.ptp(hull)) else None


def carpet_dimensions(maps: Floats) -> tuple[float, float] | None:
    """The Hausdorff and box dimensions, if the pieces are cells of a grid (Bedford; McMullen)."""
    linear = maps[0, :, :-1]
    if maps.shape[1] != 2 or np.ptp(maps[..., :-1], axis=0).max() > _CLOSE:
        return None
    sides = np.diag(linear)
    if np.abs(linear - np.diag(sides)).max() > _CLOSE or sides.min() < 1e-4 or sides.max() > 0.51:
        return None
    counts = np.rint(1 / sides).astype(int)
    digits = [_digits(maps[:, axis, 2], counts[axis]) for axis in np.argsort(counts)]
    if np.abs(counts * sides - 1).max() > _CLOSE or digits[0] is None or digits[1] is None:
        return None
    in_column = np.unique(np.unique([digits[0], digits[1]], axis=1)[0], return_counts=True)[1]
    few, many = np.log(np.sort(counts))
    hausdorff = np.log(np.sum(in_column ** (few / many))) / few
    return float(hausdorff), float(np.log(len(in_column)) / few + np.log(in_column.mean()) / many)


def _digits(offsets: Floats, base: int) -> Floats | None:
    """Whole numbers below `base` that the offsets are, but for a unit and a zero."""
    fractions = (offsets - offsets.min()) / (np.ptp(offsets) or 1)
    for last in range(base - 1, 0, -1):
        if np.abs(fractions * last - np.rint(fractions * last)).max() < _CLOSE * base:
            return np.rint(fractions * last)
    return None
