"""A fit as the scene that a person would write, in the frame of its picture."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.documents.revisions.spelling import Spelling
from ifsrender.fitting.equivalents import Judge, hull_of, plainest
from ifsrender.fitting.leeway import Leeway
from ifsrender.fitting.likeness import likeness
from ifsrender.fitting.reading import Target
from ifsrender.fitting.rounding import Rounded, Rounding
from ifsrender.maps import affine
from ifsrender.scene.model import VERSION

_SLACK = 0.002  # a score that is lower by less than this is no worse: a few pixels have flipped
_MOST_CHECKED = 8  # maps: with more, it is too slow to score each name by itself


class _Chart(NamedTuple):
    """Coordinates with y up, whose origin is at `middle` in the mask, with a unit in pixels."""

    middle: Floats
    unit: float

    @property
    def to_mask(self) -> Floats:
        return affine.from_parts(np.diag([self.unit, -self.unit]), self.middle)

    @property
    def from_mask(self) -> Floats:
        return affine.inverse(self.to_mask)

    def maps_from_mask(self, maps: Floats) -> Floats:
        return _conjugated(maps, self.from_mask, self.to_mask)

    def maps_in_mask(self, maps: Floats) -> Floats:
        return _conjugated(maps, self.to_mask, self.from_mask)


def _conjugated(maps: Floats, forward: Floats, back: Floats) -> Floats:
    return forward @ affine.square(maps) @ affine.square(back)


def scene_of(maps: Floats, target: Target) -> dict[str, Any]:
    """The data of a scene whose render lies over the picture. `maps` act on the mask's pixels."""

    def judge(tried: Floats) -> float:
        return likeness(target.mask, tried).score

    hull = hull_of(maps)
    radius = max(1.0, float(np.ptp(hull, axis=0).max()) / 2)
    chart = _Chart((hull.min(axis=0) + hull.max(axis=0)) / 2, radius)
    rounded = _tidied(maps, chart, judge)
    own = _Chart(affine.apply(chart.to_mask, rounded.origin), radius * rounded.unit)
    return {
        "version": VERSION,
        "system": {"maps": _in_order(rounded)},
        "view": _view(own, target),
        "image": {"size": list(target.size)},
    }


def text_of(data: dict[str, Any], as_toml: bool) -> str:
    """A fit's scene, with a line for each map."""
    spelling = Spelling("toml", " ") if as_toml else Spelling("yaml")
    maps = [spelling.value(each) for each in data["system"]["maps"]]
    others = [spelling.pair(*each) for each in data["system"].items() if each[0] != "maps"]
    version, view, image = (spelling.pair(key, data[key]) for key in ("version", "view", "image"))
    if as_toml:
        listed = ["maps = [", *(f"  {each}," for each in maps), "]"]
        lines = [version, view, image, "", "[system]", *listed, *others]
    else:
        listed = ["maps:", *(f"  - {each}" for each in maps)]
        lines = [version, "system:", *(f"  {each}" for each in [*listed, *others]), view, image]
    return "\n".join(lines) + "\n"


def _tidied(maps: Floats, chart: _Chart, judge: Judge) -> Rounded:
    """The simplest rounding that fits no worse than the maps do, or else the last and finest."""
    least = judge(maps) - _SLACK

    def score(charted: Floats) -> float:
        return judge(chart.maps_in_mask(charted))

    def tries() -> Iterator[Rounded]:
        plain = plainest(maps, judge)
        for start in [maps] if np.array_equal(plain, maps) else [plain, maps]:
            leeway = Leeway.of(chart.maps_from_mask(start), chart.unit)
            # A rough fit is far from its true numbers, which then show themselves by their score.
            usual, bold = (Rounding(leeway, each, 1, lambda _: True).result() for each in (1, 2.5))
            yield bold if score(bold.maps) > score(usual.maps) + _SLACK else usual
            if len(maps) <= _MOST_CHECKED:
                yield Rounding(leeway, 1, 0.5, lambda each: score(each) >= least).result()
            yield Rounding(leeway, 0, 0.5, lambda _: True).result()
        yield Rounding(leeway, 0, 0.05, lambda _: True).result()

    for rounded in tries():
        if score(rounded.maps) >= least:
            break
    return rounded


def _in_order(rounded: Rounded) -> list[dict[str, Any]]:
    """The maps by their offsets: row by row from the bottom, and each row from the left."""
    images = affine.apply(rounded.maps, rounded.origin)
    x, y = np.round((images - rounded.origin) / rounded.unit, 6).T
    return [rounded.written[index] for index in np.lexsort((x, y))]


def _view(chart: _Chart, target: Target) -> dict[str, Any]:
    """The whole picture's frame, to a twentieth of a pixel of the mask."""
    middle = (np.divide(target.size, 2) - target.corner) / target.pitch
    digits = math.ceil(math.log10(10 * chart.unit))

    def short(value: float) -> float:
        near = round(float(value), digits)
        return int(near) if near.is_integer() else near

    center = [short(each) for each in affine.apply(chart.from_mask, middle)]
    return {"center": center, "width": short(target.size[0] / target.pitch / chart.unit)}
