"""Colours as screens and files have them."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from ifsrender.arrays import Floats, Plane

_Array = TypeVar("_Array", Plane, Floats)


def srgb_to_linear(srgb: _Array) -> _Array:
    if srgb.dtype != np.float32:
        return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
    # A film's colours are many, so they go the quicker way of `linear_to_srgb`.
    linear = np.divide(srgb, 12.92, order="C")
    curved = np.flatnonzero(srgb > 0.04045)
    linear.ravel()[curved] = np.exp(2.4 * np.log((np.take(srgb, curved) + 0.055) / 1.055))
    return linear


def linear_to_srgb(linear: _Array) -> _Array:
    srgb = np.multiply(linear, 12.92, order="C")
    curved = np.flatnonzero(linear > 0.0031308)  # powers are slow, and a picture is mostly dark
    root = np.exp(np.log(np.take(linear, curved)) / 2.4)  # which NumPy does quicker than a power
    srgb.ravel()[curved] = 1.055 * root - 0.055
    return srgb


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
