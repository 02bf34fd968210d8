"""Apophysis's tone mapping, which is flam3's with tone curves."""

import numpy as np

from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.tones import (
    CHANNELS,
    CURVE_PLACES,
    Look,
    curve_through,
    curves_stage,
    plain_look,
)


def look_of(flame: Element, children: list[Element]) -> Look:
    """Each tone curve is a rational Bézier cubic, whose parameter is the value that it changes.

    Once any is bent, all four act: those left alone, as gentle S-curves.
    """
    look = plain_look(flame, children, gamma_threshold=0)
    if len(numbers := flame.numbers("curves", [])) != 48:
        return look
    xs, ys, weights = np.reshape(numbers, (4, 4, 3)).transpose(2, 0, 1)
    if (xs != ys).any():
        t = CURVE_PLACES[:, None, None]
        pulls = np.abs(weights) * [1, 3, 3, 1] * t ** np.arange(4) * (1 - t) ** np.arange(4)[::-1]
        heights = (pulls * ys.clip(0, 1)).sum(axis=2) / np.maximum(pulls.sum(axis=2), 1e-12)
        curves = (curve_through(CURVE_PLACES, each) for each in heights.T)
        look.after += curves_stage(dict(zip(CHANNELS, curves, strict=True)))
    look.further = "curves"
    return look
