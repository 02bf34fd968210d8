"""flam3's tone mapping, after Draves and Reckase, "The Fractal Flame Algorithm"."""

from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ifsrender.arrays import Plane
from ifsrender.srgb import linear_to_srgb, srgb_to_linear
from ifsrender.threads import side_by_side
from ifsrender.tonemap.antialiasing import Antialiasing
from ifsrender.tonemap.filters import Filter, with_border
from ifsrender.tonemap.stage import Stage, Tones

GAIN = 268 / 256  # flam3's, at brightness 1
_STRIP_CELLS = 2**19
_MOST_STRIPS = 4  # at once, for memory's sake

_Factor = Annotated[float, Field(ge=0, le=1e6)]


class Flame(Stage):
    """All of flam3's tone mapping, under its names. Brightness goes by the plane's own units."""

    brightness: float = Field(4.0, ge=0, le=1e9)
    gamma: float = Field(4.0, ge=0.01, le=1e9)
    gamma_threshold: float = Field(0.01, ge=0, le=1e6)
    contrast: float = Field(1.0, ge=1e-6, le=1e6)
    vibrancy: float = Field(1.0, ge=-1000, le=1000)
    highlight_power: float = Field(-1.0, ge=-1000, le=1000)
    estimator_radius: float = Field(9.0, ge=0, le=100)
    estimator_minimum: float = Field(0.0, ge=0)
    estimator_curve: float = Field(0.4, gt=0, le=10)

    # What JWildfire adds. None leaves each out.
    antialias_amount: float | None = Field(None, ge=0, le=1)
    antialias_radius: float | None = Field(None, gt=0, le=10)
    glow: float | None = Field(None, ge=-1e9, le=1e9)
    radial_filter: bool | None = None
    level_filter: float | None = Field(None, ge=0, le=20)
    balance: tuple[_Factor, _Factor, _Factor] | None = None
    cover: float | None = Field(None, ge=0, le=1000)
    rounding: Literal["down", "nearest"] | None = None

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
        level_filter = None if self.level_filter is None else Filter("gaussian", self.level_filter)
        overhang = max(each.overhang(side) for each in (filter_, level_filter or filter_))
        border = overhang + (estimator.border if estimator else 0)
        antialiasing = None
        if self.antialias_amount:
            antialiasing = Antialiasing(self.antialias_amount, self.antialias_radius or 0.5)
            border += antialiasing.border
        all_hits = (tones.hits or tones.samples) * tones.mean_opacity or 1
        hits_a_level = all_hits / (float(tones.level.sum(dtype=np.float64)) or 1)
        result = np.empty((4, height // side, width // side), np.float32)
        quality = max(tones.samples, 1) / result[0].size
        step = side * (1 + max(_STRIP_CELLS // width, 8 * border) // side)

        def reduced(planes: Plane, by: Filter) -> Plane:
            spare = overhang - by.overhang(side)
            planes = planes[..., spare : -spare or None, spare : -spare or None]
            return (by.reduced_radially if self.radial_filter else by.reduced)(planes, side)

        def fill(top: int) -> None:
            """Take one strip through flam3's steps: logarithm, estimator, filter and gamma."""
            rows = range(top, min(top + step, height))
            level = with_border(tones.level, rows, border)
            color = linear_to_srgb(with_border(tones.color, rows, border))
            hits = level * hits_a_level
            if antialiasing:
                hits, color = antialiasing.scattered(hits, color, seed=top)
                level = hits / hits_a_level
            planes = np.empty((4, *level.shape), np.float32)
            planes[3] = self._logarithm(level, tones.density)
            if self.glow:
                planes[3] += self.glow / quality * np.minimum(hits, 1) / (hits + 1)
            planes[:3] = planes[3] * color
            if estimator:
                planes = estimator.spread(planes, hits)
            rgb = np.maximum(reduced(planes[:3], filter_), 0)
            level = np.maximum(reduced(planes[3], level_filter or filter_), 0)
            result[:, top // side : rows.stop // side] = self._lifted(rgb, level)

        side_by_side(fill, range(0, height, step), min(tones.threads, _MOST_STRIPS))
        tones = replace(tones, level=result[3], color=result[:3], supersample=1, filter=None)
        return replace(tones, rounds_down=self.rounding != "nearest")

    def _logarithm(self, level: Plane, density: float) -> Plane:
        """flam3's log-density of each cell, where level 1 stands for `density`."""
        # In a deep zoom, the density is past float32.
        logs = np.log1p(level.astype(float) * (density / self.contrast)).astype(np.float32)
        return logs * (self.brightness * self.contrast * GAIN)

    def _lifted(self, rgb: Plane, level: Plane) -> Plane:
        """From sums of sRGB values and their level, to linear RGB and its opacity."""
        if self.balance:
            rgb = rgb * np.array(self.balance, np.float32)[:, None, None]
        else:
            rgb = np.minimum(rgb, level)  # a filter's negative lobes may leave it higher
        power, threshold = 1 / self.gamma, self.gamma_threshold
        opacity = level**power
        if threshold:  # below it the curve fades into a straight line, to keep noise down
            part = np.minimum(level / threshold, 1)
            opacity = (1 - part) * part * threshold**power + part * opacity
        opacity = np.minimum(opacity, 1e9)
        lifted = self._highlights(
            np.minimum(rgb / np.maximum(level, 1e-30), 1e9) * (self.vibrancy * opacity)
        )
        if self.vibrancy != 1:
            lifted += (1 - self.vibrancy) * np.minimum(rgb**power, 1e9)
        lifted = np.clip(lifted, 0, 1)
        if self.cover is not None:
            opacity *= self.cover
        opacity = np.clip(opacity, lifted.max(axis=0), 1)
        return np.array([*srgb_to_linear(lifted / np.maximum(opacity, 1e-30)), opacity])

    def _highlights(self, rgb: Plane) -> Plane:
        """Colours past 1 keep their hue and pale, or with a negative power clip by that share."""
        excess = np.maximum(rgb.max(axis=0), 1)
        if self.highlight_power < 0:
            clipped = min(-self.highlight_power, 1)
            return rgb * (clipped + (1 - clipped) / excess)
        return 1 - (1 - rgb / excess) * excess**-self.highlight_power
