"""Which pixels of a canvas are marks, and which are its ground, with that ground's noise."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.fitting.canvas import Colours, Contrast, Mask, difference, pieces

_FAINTEST = 3  # of 255: a mark differs from the ground by more
_FRINGE = 0.12  # of the next pixel's contrast: less is that pixel's blur
_RINGING = 0.35  # of the greatest contrast nearby: in a lossy picture, less is its echo
_BLOCK = 16  # pixels


class Marks(NamedTuple):
    mask: Mask
    is_ground_even: bool


def find_marks(colours: Colours, ground: NDArray[np.uint8]) -> Marks:
    """However faint, where the ground is clean; otherwise, those that stand clear of its noise."""
    from scipy.ndimage import maximum_filter

    contrast = difference(colours, ground)
    if np.sum(contrast <= 1) < 0.3 * np.sum(contrast <= 24):
        return Marks(_on_uneven_ground(colours), False)
    if _rings(contrast):
        least = np.maximum(0.12 * contrast.max(), _RINGING * maximum_filter(contrast, 7))
    else:
        least = _FRINGE * maximum_filter(contrast, 3)
    return Marks(contrast > np.maximum(least, max(_FAINTEST, _dither(contrast))), True)


def _dither(contrast: Contrast) -> int:
    """The contrast of faint specks that are in nearly every block of the picture, or else 0."""
    for axis in 0, 1:
        contrast = np.maximum.reduceat(contrast, np.arange(0, contrast.shape[axis], _BLOCK), axis)
    faint = contrast[contrast < 0.45 * contrast.max()]
    if faint.size < 0.1 * contrast.size or np.mean(faint > _FAINTEST) < 0.9:
        return 0
    return int(np.quantile(faint, 0.9))


def _rings(contrast: Contrast) -> bool:
    """Whether a faint haze goes round the marks, as JPEG leaves one."""
    from scipy.ndimage import maximum_filter

    clear = contrast > 0.15 * contrast.max()
    around = contrast[maximum_filter(clear, 9) & ~maximum_filter(clear, 3)]
    return bool(np.count_nonzero(around) > 0.25 * around.size)


def _on_uneven_ground(colours: Colours) -> Mask:
    """The marks on a gradient, or on paper in a photograph."""
    ground, noise = _lighting(colours)
    contrast = difference(colours, ground)
    floor = max(3 * noise, 2 * _FAINTEST)
    if not np.any(contrast > floor):
        return contrast > floor
    # Half the marks' usual contrast is where a blurred edge lies, and is more than a shadow's.
    mask = contrast > max(floor, np.quantile(contrast[contrast > floor], 0.9) / 2)
    labels, areas = pieces(mask)
    if areas.max() > 0.97 * areas.sum():  # one object, and specks
        return labels == areas.argmax() + 1
    return mask


def _lighting(colours: Colours) -> tuple[NDArray[Any], float]:
    """The ground as a quadratic in x and y, and a pixel of the ground's usual distance from it."""
    height, width = colours.shape[1:]
    x, y = np.meshgrid(*(np.linspace(-1, 1, n, dtype=np.float32) for n in (width, height)))
    terms = np.array([np.ones_like(x), x, y, x * y, x * x, y * y])
    step = max(1, min(height, width) // 100)
    known = terms[:, ::step, ::step].reshape(6, -1).T
    seen = colours[:, ::step, ::step].reshape(4, -1).T.astype(float)

    # Begin with the picture's outskirts, and take in whatever agrees with them.
    is_bare = outskirts = np.abs(known[:, 1:3]).max(axis=1) > 0.95
    for _ in range(8):
        weights = np.linalg.lstsq(known[is_bare], seen[is_bare])[0]
        errors = np.abs(seen - known @ weights).max(axis=1)
        noise = float(np.median(errors[outskirts]))
        is_bare = errors <= 2.5 * noise + 1
    return np.tensordot(weights.T.astype(np.float32), terms, 1).round(), noise
