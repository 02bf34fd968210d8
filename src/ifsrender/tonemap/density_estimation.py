"""Adaptive blur, after Draves and Reckase, "The Fractal Flame Algorithm"."""

from dataclasses import replace
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from ifsrender.arrays import Plane
from ifsrender.stopping import check_stop
from ifsrender.tonemap.stage import Stage, Tones

_SHARP = 0.5  # cells; a smaller radius changes nothing
_RADIUS_STEP = 1.5  # the ratio of each radius that is blurred at to the one before
_SIGMAS_A_RADIUS = 3


class DensityEstimation(Stage):
    """Spread each cell over radius / hits^curve pixels: sparse parts blur, dense ones stay sharp.

    It counts hits from the levels, so it belongs first in the list.
    """

    radius: float = Field(9.0, ge=0, le=100)
    min_radius: float = Field(0.0, ge=0)
    curve: float = Field(0.4, gt=0, le=10)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min_radius > self.radius:
            raise ValueError("min_radius is above radius; lower it, or raise radius")
        return self

    def apply(self, tones: Tones) -> Tones:
        lit = tones.level > 0
        if not lit.any():
            return tones

        # Each lit cell's radius, from the hits in about a pixel around it.
        hits_a_level = (tones.hits or tones.samples) / float(tones.level.sum(dtype=np.float64))
        hits = _blur(tones.level, 0.5 * tones.supersample)[lit] * hits_a_level
        hits *= tones.supersample**2
        radius = np.maximum(self.radius / np.maximum(hits, 1) ** self.curve, self.min_radius)

        # Blur at a series of radii; a cell shares itself between the two on either side of its own.
        own_step = np.zeros_like(tones.level)
        times_sharp = np.maximum(radius * tones.supersample / _SHARP, 1)
        own_step[lit] = np.log(times_sharp) / np.log(_RADIUS_STEP)
        sums = np.zeros((4, *lit.shape), np.float32)
        for step in range(int(own_step[lit].min()), int(np.ceil(own_step.max())) + 1):
            check_stop()
            level = tones.level * np.maximum(1 - np.abs(own_step - step), 0)
            sigma = _SHARP * _RADIUS_STEP**step / _SIGMAS_A_RADIUS
            for total, plane in zip(sums, [*(level * tones.color), level], strict=True):
                total += _blur(plane, sigma)
        color = np.divide(sums[:3], sums[3], out=np.zeros_like(sums[:3]), where=sums[3] > 0)
        return replace(tones, level=sums[3], color=color)


def _blur(plane: Plane, sigma: float) -> Plane:
    from scipy.ndimage import gaussian_filter  # slow to import

    return gaussian_filter(plane, sigma, truncate=_SIGMAS_A_RADIUS)
