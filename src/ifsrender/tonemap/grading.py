"""Stages that change colours, and leave levels as they are."""

from abc import abstractmethod
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

from ifsrender.arrays import Plane
from ifsrender.srgb import linear_to_srgb, srgb_to_linear
from ifsrender.tonemap.stage import Stage, Tones

_STEPS = 4096  # of a curve's table
_LUMA = np.array([0.299, 0.587, 0.114], np.float32)

Points = tuple[tuple[float, float], ...]


def _in_order(points: Points) -> Points:
    if not all(abs(value) <= 1000 for point in points for value in point):
        raise ValueError("has a number beyond 1000; black is 0 and white is 1")
    if len(points) < 2 or not (np.diff([x for x, _ in points]) >= 1e-6).all():
        raise ValueError("needs two or more points [x, y] with x rising: [[0, 0], [1, 0.8]]")
    return points


Curve = Annotated[Points, Field(max_length=256), AfterValidator(_in_order)]


def along(curve: Points, values: Plane) -> Plane:
    """The curve's height at values from 0 to 1. It is level beyond its first and last points.

    Between two points it is a cubic, as in Fractorium: straight at the curve's ends, and at each
    other point bent 3/2 as much as the parabola through that point and its neighbours.
    """
    xs, ys = np.transpose(curve)
    widths = np.diff(xs)
    bends = np.pad(3 * np.diff(np.diff(ys) / widths) / (widths[:-1] + widths[1:]), 1)
    places = np.clip(np.linspace(0, 1, _STEPS + 1), xs[0], xs[-1])
    left = np.clip(np.searchsorted(xs, places) - 1, 0, len(widths) - 1)
    t = (places - xs[left]) / widths[left]
    sag = t * (1 - t) * ((2 - t) * bends[left] + (1 + t) * bends[left + 1]) * widths[left] ** 2 / 6
    table = (np.interp(places, xs, ys) - sag).astype(np.float32)
    return table.take((values * _STEPS + 0.5).astype(np.intp), mode="clip")


class Finish(Stage):
    """A stage that acts last, on the finished pixels with their background."""

    def apply(self, tones: Tones) -> Tones:
        return tones

    @abstractmethod
    def finished(self, rgb: Plane) -> Plane:
        """New sRGB values (3, rows, columns) for these, which run from 0 to 1."""


class Curves(Finish):
    """Tone curves for the finished pixels: one for all channels, and then one for each."""

    overall: Curve | None = None
    red: Curve | None = None
    green: Curve | None = None
    blue: Curve | None = None

    def finished(self, rgb: Plane) -> Plane:
        if self.overall:
            rgb = along(self.overall, rgb)
        own = zip((self.red, self.green, self.blue), rgb, strict=True)
        return np.array([along(curve, plane) if curve else plane for curve, plane in own])


class Saturation(Finish):
    """Add to the finished pixels' saturation, as in HSL. −1 leaves grey."""

    change: float = Field(0.0, ge=-1, le=1)

    def finished(self, rgb: Plane) -> Plane:
        highest, lowest = rgb.max(axis=0), rgb.min(axis=0)
        lightness, chroma = (highest + lowest) / 2, highest - lowest
        most = 1 - np.abs(2 * lightness - 1)  # the chroma at full saturation
        wanted = np.clip(chroma + self.change * most, 0, most)
        return lightness + (rgb - lightness) * (wanted / np.maximum(chroma, 1e-4))


class Mixer(Stage):
    """Curves for each cell's own colour, whatever its level: JWildfire's channel mixer."""

    brightness: Curve | None = None
    red: Curve | None = None
    green: Curve | None = None
    blue: Curve | None = None
    red_from_green: Curve | None = None
    red_from_blue: Curve | None = None
    green_from_red: Curve | None = None
    green_from_blue: Curve | None = None
    blue_from_red: Curve | None = None
    blue_from_green: Curve | None = None

    def apply(self, tones: Tones) -> Tones:
        rgb = linear_to_srgb(tones.color)
        if self.brightness:
            luma = np.tensordot(_LUMA, rgb, 1)
            rgb *= along(self.brightness, luma) / np.maximum(luma, 1e-6)
        given = dict(zip(("red", "green", "blue"), rgb, strict=True))
        mixed = []
        for name, plane in given.items():
            parts = [along(own, plane) if (own := getattr(self, name)) else plane]
            for other in given:
                if curve := getattr(self, f"{name}_from_{other}", None):
                    parts.append(along(curve, given[other]))
            mixed.append(np.sum(parts, axis=0))
        return replace(tones, color=srgb_to_linear(np.maximum(mixed, 0)))
