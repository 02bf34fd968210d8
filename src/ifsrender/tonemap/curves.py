"""Stages that map each level to another. All keep an empty cell empty."""

from collections.abc import Callable
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from ifsrender.arrays import Plane
from ifsrender.film.film import Reading, meter
from ifsrender.tonemap.stage import Stage, Tones

_BLOCK = 2**17  # cells, whose indices stay in cache


class Linear(Stage):
    """Stretch the levels from `black` to `white` over the range from 0 to 1."""

    white: float = Field(1.0, ge=1e-20, le=1e20)
    black: float = Field(0.0, ge=0)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.black >= self.white:
            raise ValueError("black is not below white; lower black, or raise white")
        return self

    def apply(self, tones: Tones) -> Tones:
        return tones.with_level(np.maximum(tones.level - self.black, 0) / (self.white - self.black))


class Log(Stage):
    """log(1 + range · level) / log(1 + range): a larger range shows fainter parts.

    By default the range is wide enough to show the fainter third of the picture.
    """

    range: float | None = Field(None, ge=1e-6, le=1e20)

    def apply(self, tones: Tones) -> Tones:
        span = self.range or metered_range(tones.level)
        white = _log1p(np.array([span], np.float32))
        return tones.with_level(_where_lit(lambda lit: _log1p(lit * span) / white, tones.level))


def _log1p(x: Plane) -> Plane:
    """log(1 + x), with what rounding took from the sum put back. `np.log1p` is far slower."""
    x = np.minimum(x, np.finfo(x.dtype).max)
    rounded = 1 + x
    return np.log(rounded) + (x - (rounded - 1)) / rounded


def _where_lit(curve: Callable[[Plane], Plane], level: Plane) -> Plane:
    """A costly curve, applied only to the lit cells, which are often few. The rest are 0."""
    result = np.zeros(level.shape, level.dtype)
    cells, out = level.ravel(), result.ravel()
    for first in range(0, len(cells), _BLOCK):
        block = slice(first, first + _BLOCK)
        lit = np.flatnonzero(cells[block] > 0)
        out[block][lit] = curve(cells[block].take(lit))
    return result


def metered_range(level: Plane) -> float:
    return range_for(meter(level))


def range_for(reading: Reading) -> float:
    """The `range` that `Log` takes by default, from the ratio of white to the faint parts."""
    return float(np.clip((reading.white / reading.faint) ** 1.3, 10, 1e12))


class Gamma(Stage):
    """level^(1/gamma): above 1 it lifts the faint parts."""

    gamma: float = Field(2.2, ge=0.01, le=100)

    def apply(self, tones: Tones) -> Tones:
        # NumPy takes logarithms and exponentials several at a time, but powers one by one.
        return tones.with_level(
            _where_lit(lambda lit: np.exp(np.log(lit) / self.gamma), tones.level)
        )


class Exposure(Stage):
    """Double the level for each stop."""

    stops: float = Field(0.0, ge=-64, le=64)

    def apply(self, tones: Tones) -> Tones:
        return tones.with_level(tones.level * 2.0**self.stops)


class Equalize(Stage):
    """Replace each level by its rank among the lit cells, so that all tones are equally common."""

    strength: float = Field(1.0, ge=0, le=1)

    def apply(self, tones: Tones) -> Tones:
        lit = tones.level > 0
        _, which, counts = np.unique(tones.level[lit], return_inverse=True, return_counts=True)
        rank = np.zeros_like(tones.level)
        rank[lit] = (np.cumsum(counts) / counts.sum())[which]
        return tones.with_level(self.strength * rank + (1 - self.strength) * tones.level)


class Filmic(Stage):
    """An S-curve that rolls highlights off instead of clipping them. Level `middle` gives 1/2."""

    contrast: float = Field(1.4, ge=0.1, le=10)
    middle: float = Field(0.18, ge=1e-20, le=1e20)

    def apply(self, tones: Tones) -> Tones:
        return tones.with_level(1 / (1 + (self.middle / tones.level) ** self.contrast))


class Flat(Stage):
    """The set as a silhouette: every level above `threshold` becomes 1, and the rest 0."""

    threshold: float = Field(0.0, ge=0, le=1e20)

    def apply(self, tones: Tones) -> Tones:
        return tones.with_level((tones.level > self.threshold).astype(np.float32))
