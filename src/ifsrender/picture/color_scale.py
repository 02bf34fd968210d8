"""The scale of a colour bar: where each density lies on it, and which get ticks.

The bar runs evenly through the tone map's last level, so it shows the whole palette, and the ticks
fall where the tone map sends their densities.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ifsrender.arrays import Floats, Pixels
from ifsrender.output.axes import power_of_ten
from ifsrender.scene.model import Scene
from ifsrender.shapes import ColorScale, Page
from ifsrender.tonemap.response import response
from ifsrender.tonemap.stage import Stage, Tones

_LEVELS = np.logspace(-30, 30, 6001)  # at which the tone map is tried
_NEARLY = 0.995  # of the last level: some curves never quite reach it
_TICK_ROOM = 1.6  # in multiples of the font's size
_LONGEST_TICK = 5  # characters
_PLAIN = range(-1, 4)  # powers of ten at which a bar may end with none in its label


def color_scale(
    scene: Scene,
    page: Page,
    tones: Tones,
    stages: Sequence[Stage],
    times_mean: float,
    paint: Callable[[Tones], Pixels],
) -> ColorScale:
    """`tones` are the picture's, before the stages, and level 1 is `times_mean` times their mean.

    `paint` takes tones that are past the stages to pixels, as it does for the picture.
    """
    assert scene.figure and page.colorbar
    height = page.colorbar.height
    # Only an attractor has a mass of 1, and in a deep zoom its density may be past a float.
    is_absolute = scene.subject == "attractor" and 1e-250 < tones.density < 1e250
    is_absolute &= scene.figure.colorbar != "relative"
    white, unit = (tones.density, "mass / area") if is_absolute else (times_mean, "× mean")

    # Find where the colours end.
    through = partial(response, tones, stages)
    tried = through(_LEVELS)
    top = min(float(tried.level.max()), 1.0) or 1.0
    densest = white * _LEVELS[np.argmax(tried.level[0] >= _NEARLY * top)]

    def places_of(densities: Floats) -> Floats:
        return through(np.minimum(densities / white, _LEVELS[-1])).level[0] / np.float64(top)

    power = math.floor(math.log10(densest))
    power = 0 if power in _PLAIN else power
    room = _TICK_ROOM * page.em / height
    ticks = _ticks(densest / 10.0**power, lambda each: places_of(each * 10.0**power), room)

    levels = ((np.arange(height)[::-1, None] + 0.5) * top / height).astype(np.float32)
    column = replace(tried, level=levels, color=np.ones((3, height, 1), np.float32))
    name = f"density / {power_of_ten(power)}" if power else "density"
    return ColorScale(paint(column), ticks, f"{name} ({unit})")


def _ticks(
    densest: float, places_of: Callable[[Floats], Floats], room: float
) -> list[tuple[float, str]]:
    """Round densities up to about `densest`, whose places are `room` apart, with their texts."""
    power = math.floor(math.log10(densest * 1.05))

    def placed(values: Sequence[float]) -> list[tuple[float, float]]:
        pairs = zip(places_of(np.array(values)).tolist(), values, strict=True)
        return [(min(at, 1), value) for at, value in pairs if at < 1.0001 and value < densest * 1.1]

    # Even steps suit a tone map that is nearly straight. Three ticks tell too little of a bent one.
    for step in np.outer([0.1, 1], [1, 2, 5]).ravel() * 10.0**power:
        even = placed((step * np.arange(12)).tolist())
        gaps = np.diff([at for at, _ in even])
        unevenness = 2.5 if len(gaps) > 2 else 1.25
        if 2 <= len(gaps) <= 6 and room <= gaps.min() and gaps.max() < unevenness * gaps.min():
            return [(at, _written(value)) for at, value in even]

    # Otherwise take powers of ten from the top, and then other round numbers where there is room.
    values = [0.0, *(10.0**each for each in range(power, power - 24, -1))]
    others = (digit * 10.0**each for digit in (5, 2, 3, 1.5, 7) for each in range(power, -4, -1))
    values += [value for value in others if len(_written(value)) <= _LONGEST_TICK]
    chosen: list[tuple[float, float]] = []
    for at, value in placed(values):
        if all(abs(at - other) >= room for other, _ in chosen):
            chosen.append((at, value))
    return [(at, _written(value)) for at, value in sorted(chosen)]


def _written(value: float) -> str:
    return power_of_ten(round(math.log10(value))) if 0 < value < 9e-4 else f"{value:.6g}"
