"""A flame's tone map, filter and background, as flam3 reads them. Other programs start there."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ifsrender.importers.flame.elements import Element
from ifsrender.srgb import hex_color
from ifsrender.tonemap.filters import SHAPES
from ifsrender.tonemap.flame import Flame

CHANNELS = ("overall", "red", "green", "blue")
CURVE_PLACES = np.linspace(0, 1, 33)  # where a curve of another kind than ours is sampled

_MOST_POINTS = 256  # of a curve
_DEFAULTS = {
    key: each.default for key, each in Flame.model_fields.items() if each.default is not None
}

Points = list[list[float]]


@dataclass
class Look:
    """How a program turns a flame's hits into pixels."""

    image: dict[str, Any]
    """The scene's `image`, without its size."""
    flame: dict[str, Any]
    """The parameters of the `flame` stage."""
    before: list[dict[str, Any]] = field(default_factory=list)
    after: list[dict[str, Any]] = field(default_factory=list)
    """The stages on either side of that."""
    shift: float = 0.0
    """Pixels by which the program's view lies right of, and below, what the flame says."""
    stretch: float = 1.0
    """The factor by which it is wider."""
    samples: int = 1
    """Those that it draws for a pixel, at a `quality` of 1."""
    further: str = ""
    """A pattern for the attributes that it takes into account, beyond flam3's."""

    @property
    def tonemap(self) -> list[dict[str, Any]]:
        return [*self.before, {"flame": self.flame}, *self.after]

    def framed(self, view: dict[str, Any], width: float) -> dict[str, Any]:
        """The scene's `view`, moved to where the program has it. `width` is in pixels."""
        if (self.shift, self.stretch) == (0, 1):
            return view
        low, high = complex(*view["bounds"][:2]), complex(*view["bounds"][2:])
        step = self.shift * (high - low).real / width * (1 - 1j)
        step *= np.exp(-1j * math.radians(view.get("rotate", 0)))
        middle = (low + high) / 2 + complex(step.conjugate() if view.get("flip") else step)
        low, high = (middle + sign * (high - low) / 2 * self.stretch for sign in (-1, 1))
        return view | {"bounds": [low.real, low.imag, high.real, high.imag]}


def plain_look(flame: Element, _: list[Element], **defaults: float) -> Look:
    """By flam3's rules, with these `defaults` in place of its own."""
    tones = {key: flame.number(key, each) for key, each in (_DEFAULTS | defaults).items()}
    if tones["estimator_curve"] <= 0:  # a width that does not depend on the hits
        tones |= {"estimator_minimum": tones["estimator_radius"], "estimator_curve": 1}
    side = round(flame.number("supersample", flame.number("oversample", 1)))
    image = {"supersample": max(side, 1), **background_of(flame.numbers("background", [0] * 3, 3))}
    image["filter"] = {shape_of(flame, "gaussian"): flame.number("filter", 0.5)}
    return Look(image, tones)


def shape_of(flame: Element, default: str) -> str:
    """The name of the flame's filter."""
    shape = flame.attributes.get("filter_shape", flame.attributes.get("filter_kernel", default))
    if shape.lower() in SHAPES:
        return shape.lower()
    flame.warn(f"the filter {shape[:60]!r} is drawn as {default}")
    return default


def background_of(color: Sequence[float]) -> dict[str, str]:
    """The key of `image` for a colour that runs to 1, or to 255."""
    return {"background": hex_color(color, 1 if max(color) <= 1 else 255)} if any(color) else {}


def curve_through(xs: Iterable[float], ys: Iterable[float]) -> Points:
    """The points as a stage takes them: in order, and one at each x."""
    heights = {round(float(x), 6): round(float(y), 6) for x, y in zip(xs, ys, strict=False)}
    return [[x, heights[x]] for x in sorted(heights)][:_MOST_POINTS]


def curves_stage(curves: dict[str, Points]) -> list[dict[str, Any]]:
    """The `curves` stage with those of the curves that change anything, if any do."""
    changing = {
        channel: points
        for channel, points in curves.items()
        if len(points) > 1 and (any(x != y for x, y in points) or points[-1][0] - points[0][0] < 1)
    }
    return [{"curves": changing}] if changing else []
