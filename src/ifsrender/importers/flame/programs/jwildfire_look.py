"""JWildfire's tone mapping, in the terms of the `flame` stage."""

import math
from itertools import permutations
from typing import Any

import numpy as np

from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.motion_curves import heights
from ifsrender.importers.flame.tones import (
    CURVE_PLACES,
    Look,
    background_of,
    curve_through,
    shape_of,
)
from ifsrender.tonemap.filters import SHAPES
from ifsrender.tonemap.flame import GAIN

_PALETTE_WHITE = 200  # the palette's colours are this, over `white_level`, times as bright
# These filter the colours alone. The level gets a Gaussian of this radius.
_SHARPENING = ("blackman", "catrom", "hamming", "hanning", "lanczos", "mitchell")
_LEVEL_RADIUS = 0.75
_CORNERS = ("ul", "ur", "ll", "lr")
_RGB = ("red", "green", "blue")
_MIXER_WHITE = 100 * 255 * _PALETTE_WHITE / 256  # in the units of the channel mixer's curves
_FURTHER = (
    r"white_level|low_density_brightness|balancing_\w+|saturation|fg_opacity|bg_transparency"
    r"|background_(type|[ul][lr]|cc)|filter_(type|sharpness|low_density)|antialias_\w+|mixer_\w+"
)


def look_of(flame: Element, children: list[Element]) -> Look:
    side = max(round(flame.number("oversample", 1)), 1)
    shape = shape_of(flame, "mitchell_smooth")
    span, radius = _whole_filter(shape, flame.number("filter", 0.75), side)
    image = {"supersample": side, "filter": {shape: radius}, **_background(flame)}

    # Its film has a margin for the filter. It draws samples for that too, which all brighten.
    margin = max(span - side, 0) // 2
    width, height = (max(each, 1) for each in flame.numbers("size", [100, 100], 2))
    surplus = (1 + 2 * margin / (side * width)) * (1 + 2 * margin / (side * height))
    tones = _levels(flame, side, surplus) | _antialiasing(flame, children) | _colors(flame)
    tones["radial_filter"] = True
    if span > 1 and shape.startswith(_SHARPENING):
        tones["level_filter"] = _whole_filter("gaussian", _LEVEL_RADIUS, side)[1]
    look = Look(image, tones, before=_mixer(flame), samples=side, further=_FURTHER)
    if change := _between(-1, flame.number("saturation", 1) - 1, 1):
        look.after.append({"saturation": round(change, 6)})

    # The view gets a whole pixel for each cell of the margin, and a filter is off its centre.
    cell = (width + 2 * margin) / (side * width + 2 * margin)  # in pixels
    look.stretch = side * cell
    look.shift = cell * (1 - side / 2 if span > 1 else -1 / 2)
    return look


def _between(low: float, value: float, high: float) -> float:
    return min(max(value, low), high)


def _whole_filter(shape: str, radius: float, side: int) -> tuple[int, float]:
    """The count of cells across a filter, and its radius once it is cut to whole cells."""
    cells_a_radius = 2 * SHAPES[shape][0] * side or 1
    cells = int(cells_a_radius * max(radius, 0))
    return cells + 1 + cells % 2, round(cells / cells_a_radius, 6)


def _levels(flame: Element, side: int, surplus: float) -> dict[str, Any]:
    """A cell's level is 2 · brightness · c · log10(1 + d / c), where c is contrast · `side`.

    `surplus` is the factor by which its density d is too high.
    """
    contrast = _between(1e-5, flame.number("contrast", 1), 1e4)
    brightness = max(flame.number("brightness", 4), 0) * 2 / math.log(10) / GAIN
    return {
        "brightness": round(brightness * surplus, 6),
        "contrast": float(f"{contrast * side / surplus:.6g}"),
        "gamma": max(flame.number("gamma", 4) or 1e9, 0.01),
        "gamma_threshold": max(flame.number("gamma_threshold", 0.01), 0),
        "estimator_radius": 0,
        "glow": round(flame.number("low_density_brightness", 0.24) * side**2 / contrast, 6),
    }


def _antialiasing(flame: Element, children: list[Element]) -> dict[str, float]:
    """Older files give it for each xform, and the last that has any decides."""
    settings = {}
    for key, default, most in (("antialias_amount", 0.25, 1), ("antialias_radius", 0.5, 10)):
        own = [value for each in children if (value := each.number(key, 0)) > 0]
        settings[key] = min(own[-1] if own else flame.number(key, default), most)
    return settings if min(settings.values()) > 0 else {}


def _mixer(flame: Element) -> list[dict[str, Any]]:
    """The `mixer` stage, if the flame has one. Its curve `rg` is for red from green."""
    own = {each: each[0] * 2 for each in _RGB}
    crossed = {f"{to}_from_{of}": to[0] + of[0] for to, of in permutations(_RGB, 2)}
    modes = {"BRIGHTNESS": {"brightness": "rr"}, "RGB": own, "FULL": own | crossed}
    curves = {}
    for key, letters in modes.get(flame.attributes.get("mixer_mode", ""), {}).items():
        if f"mixer_{letters}_curve_point_count" in flame.attributes:
            ys = heights(flame, f"mixer_{letters}_curve", CURVE_PLACES * _MIXER_WHITE)
            if ys.any() or key not in crossed:
                curves[key] = curve_through(CURVE_PLACES, np.clip(ys / _MIXER_WHITE, -1000, 1000))
    return [{"mixer": curves}] if curves else []


def _colors(flame: Element) -> dict[str, Any]:
    gain = _PALETTE_WHITE / max(flame.number("white_level", 220), 1)
    balance = (flame.number(f"balancing_{each}", 1) for each in _RGB)
    tones = {
        "vibrancy": _between(0, flame.number("vibrancy", 1), 1),
        "balance": [round(gain * max(each, 0), 6) for each in balance],
        "rounding": "nearest",
    }
    if (opacity := flame.number("fg_opacity", 1)) != 1:
        tones["cover"] = round(max(1 - math.atan(3 * (opacity - 1)) / 1.25, 0), 6)
    return tones


def _background(flame: Element) -> dict[str, str]:
    plain = "SINGLE_COLOR" if "background" in flame.attributes else "GRADIENT_2X2_C"
    kind = flame.attributes.get("background_type", plain)
    if not kind.startswith("GRADIENT"):
        return background_of(flame.numbers("background", [0, 0, 0], 3))
    places = [*_CORNERS, "cc"] if kind.endswith("_C") else _CORNERS
    colors = np.array([flame.numbers(f"background_{each}", [0, 0, 0], 3) for each in places])
    if np.ptp(colors, axis=0).max() > 2 / 255:
        flame.warn("the background's gradient is drawn as its mean colour")
    weights = [3, 3, 3, 3, 4][: len(colors)]
    return background_of(np.average(colors, axis=0, weights=weights).tolist())
