"""Colours as screens and files have them."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from ifsrender.arrays import Floats, Plane

_Array = TypeVar("_Array", Plane, Floats)

_BLOCK = 2**15  # values, which stay in cache from one step to the next


def srgb_to_linear(srgb: _Array) -> _Array:
    if srgb.dtype != np.float32:
        return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
    return _in_blocks(srgb, 0.04045, _darker, _falling)


def linear_to_srgb(linear: _Array) -> _Array:
    return _in_blocks(linear, 0.0031308, _lighter, _rising)


def _darker(srgb: _Array) -> _Array:
    return srgb / 12.92


def _lighter(linear: _Array) -> _Array:
    return linear * 12.92


def _falling(srgb: _Array) -> _Array:
    return np.exp(2.4 * np.log((srgb + 0.055) / 1.055))  # which NumPy does quicker than a power


def _rising(linear: _Array) -> _Array:
    root: _Array = np.exp(np.log(linear) / 2.4)
    return 1.055 * root - 0.055


def _in_blocks(
    values: _Array, knee: float, line: Callable[[Any], Any], curve: Callable[[Any], Any]
) -> _Array:
    """The `line` of values up to the `knee`, and the `curve` of those above, for a whole film."""
    flat = np.ravel(values)
    result: Any = np.empty(flat.shape, np.result_type(flat, 1.0))
    for start in range(0, len(flat), _BLOCK):
        old, new = flat[start : start + _BLOCK], result[start : start + _BLOCK]
        is_curved = old > knee
        if 3 * np.count_nonzero(is_curved) > len(old):
            new[:] = curve(np.maximum(old, knee))
            straight = np.flatnonzero(~is_curved)
            new[straight] = line(old.take(straight))
        else:  # curves are slow, and most pictures are mostly dark
            new[:] = line(old)
            curved = np.flatnonzero(is_curved)
            new[curved] = curve(old.take(curved))
    shaped: _Array = result.reshape(np.shape(values))
    return shaped


def hex_color(srgb: Sequence[float], full: float = 1.0) -> str:
    """The colour as #rrggbb, or #rrggbbaa. Components run from 0 to `full`, and are clipped."""
    return "#" + bytes(round(min(max(each * (255 / full), 0), 255)) for each in srgb).hex()


def looked_up(places: Floats, palette: Floats) -> Floats:
    """The palette's nearest entry to each of `places` (count, 1), which run from 0 to 1."""
    return palette[np.rint(places[:, 0] * (len(palette) - 1)).astype(int)]


def contrasting(rgba: Sequence[float]) -> str:
    """Black or white, whichever shows on this colour, when that is laid on white paper."""
    lightness = 1 + rgba[3] * (np.dot(rgba[:3], [0.3, 0.59, 0.11]) - 1)
    return "black" if lightness > 0.45 else "white"
