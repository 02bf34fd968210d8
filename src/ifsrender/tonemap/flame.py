"""flam3's tone mapping, after Draves and Reckase, "The Fractal Flame Algorithm"."""

from dataclasses import replace
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from ifsrender.arrays import Plane
from ifsrender.srgb import linear_to_srgb, srgb_to_linear
from ifsrender.threads import side_by_side
from ifsrender.tonemap.filters import Filter, with_border
from ifsrender.tonemap.stage import Stage, Tones

_GAIN = 268 / 256  # flam3's, at brightness 1
_STRIP_CELLS = 2**19
_MOST_STRIPS = 4  # at once, for memory's sake


class Flame(Stage):
    """All of flam3's tone mapping, under its names. Brightness goes by the plane's own units."""

    brightness: float = Field(4.0, ge=0, le=1e9)
    gamma: float = Field(4.0, ge=0.01, le=1000)
    gamma_threshold: float = Field(0.01, ge=0, le=1e6)
    contrast: float = Field(1.0, ge=1e-6, le=1e6)
    vibrancy: float = Field(1.0, ge=-1000, le=1000)
    highlight_power: float = Field(-1.0, ge=-1000, le=1000)
    estimator_radius: float = Field(9.0, ge=0, le=100)
    estimator_minimum: float = Field(0.0, ge=0)
    estimator_curve: float = Field(0.4, gt=0, le=10)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.estimator_minimum > self.estimator_radius > 0:
            raise ValueError("estimator_minimum is above estimator_radius; lower it")
        return self

    def apply(self, tones: Tones) -> Tones:
        from ifsrender.tonemap.flam3_estimator import Estimator  # Numba is slow to import

        side = tones.supersample
        filter_ = tones.filter or Filter()
        height, width = tones.level.shape
        settings = self.estimator_radius, self.estimator_minimum, self.estimator_curve
        estimator = Estimator(*settings, side) if self.estimator_radius else None
        border = filter_.overhang(side) + (estimator.border if estimator else 0)
        hits = (tones.hits or tones.samples) * tones.mean_opacity
        hits_a_level = hits / (float(tones.level.sum(dtype=np.float64)) or 1)
        result = np.empty((4, height // side, width // side), np.float32)
        step = side * (1 + max(_STRIP_CELLS // width, 8 * border) // side)

        def fill(top: int) -> None:
            """Take one strip through flam3's steps: logarithm, estimator, filter and gamma."""
            rows = range(top, min(top + step, height))
            level = with_border(tones.level, rows, border)
            planes = np.empty((4, *level.shape), np.float32)
            planes[3] = self._logarithm(level, tones.density)
            planes[:3] = planes[3] * linear_to_srgb(with_border(tones.color, rows, border))
            if estimator:
                planes = estimator.spread(planes, level * hits_a_level)
            pixels = np.maximum(filter_.reduced(planes, side), 0)
            result[:, top // side : rows.stop // side] = self._lifted(pixels[:3], pixels[3])

        side_by_side(fill, range(0, height, step), min(tones.threads, _MOST_STRIPS))
        return replace(
            tones, level=result[3], color=result[:3], supersample=1, filter=None, rounds_down=True
        )

    def _logarithm(self, level: Plane, density: float) -> Plane:
        """flam3's log-density of each cell, where level 1 stands for `density`."""
        # In a deep zoom, the density is past float32.
        logs = np.log1p(level.astype(float) * (density / self.contrast)).astype(np.float32)
        return logs * (self.brightness * self.contrast * _GAIN)

    def _lifted(self, rgb: Plane, level: Plane) -> Plane:
        """From sums of sRGB values and their level, to linear RGB and its opacity."""
        rgb = np.minimum(rgb, level)  # a filter's negative lobes may leave it higher
        power, threshold = 1 / self.gamma, self.gamma_threshold
        opacity = level**power
        if threshold:  # below it the curve fades into a straight line, to keep noise down
            part = np.minimum(level / threshold, 1)
            opacity = (1 - part) * part * threshold**power + part * opacity
        opacity = np.minimum(opacity, 1e9)
        lifted = self._highlights(rgb / np.maximum(level, 1e-30) * (self.vibrancy * opacity))
        if self.vibrancy != 1:
            lifted += (1 - self.vibrancy) * np.minimum(rgb**power, 1e9)
        lifted = np.clip(lifted, 0, 1)
        opacity = np.clip(opacity, lifted.max(axis=0), 1)
        return np.array([*srgb_to_linear(lifted / np.maximum(opacity, 1e-30)), opacity])

    def _highlights(self, rgb: Plane) -> Plane:
        """Colours past 1 keep their hue and pale, or with a negative power clip by that share."""
        excess = np.maximum(rgb.max(axis=0), 1)
        if self.highlight_power < 0:
            clipped = min(-self.highlight_power, 1)
            return rgb * (clipped + (1 - clipped) / excess)
        return 1 - (1 - rgb / excess) * excess**-self.highlight_power
