"""Fractorium's tone mapping, in the terms of the `flame` and `curves` stages."""

from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.tones import (
    CHANNELS,
    Look,
    Points,
    curve_through,
    curves_stage,
    plain_look,
)
from ifsrender.tonemap.flame import GAIN


def look_of(flame: Element, children: list[Element]) -> Look:
    """A cell's level is brightness · log(1 + d), with neither flam3's gain nor its contrast."""
    look = plain_look(flame, children, highlight_power=1)
    contrast = 1.0
    if (k2 := flame.number("logscale_k2", 0)) > 0:  # then d is k2 times the cell's hits
        width, height = flame.numbers("size", [100, 100], 2)
        cells_an_area = (flame.number("scale", 50) * look.image["supersample"]) ** 2
        samples = max(flame.number("quality", 1) * width * height, 1)
        contrast = min(max(cells_an_area / samples / k2, 1e-6), 1e6)
    brightness = float(f"{look.flame['brightness'] / GAIN / contrast:.6g}")
    look.flame |= {"brightness": brightness, "contrast": contrast}
    look.flame["gamma"] = max(look.flame["gamma"], 0.01)
    if flame.number("filter", 0.5) == 0:
        look.image["filter"] = "point"
    look.after += curves_stage({each: _curve(flame, each) for each in CHANNELS})
    look.further = r"logscale_k2|curves|(overall|red|green|blue)_curve"
    return look


def _curve(flame: Element, channel: str) -> Points:
    """Older files have only `curves`: for each channel, four points with idle weights."""
    if numbers := flame.numbers(f"{channel}_curve", []):
        xs, ys = numbers[::2], numbers[1::2]
    else:
        numbers = flame.numbers("curves", [])[12 * CHANNELS.index(channel) :][:12]
        xs, ys = numbers[::3], numbers[1::3]
    return curve_through(*([min(max(each, 0), 1) for each in axis] for axis in (xs, ys)))
