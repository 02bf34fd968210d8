"""Blending palettes, and the maps' own colours."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.morphing.values import Between, are_same, ends
from ifsrender.scene.colors import palette_table, rgba
from ifsrender.scene.model import Color
from ifsrender.srgb import linear_to_srgb, looked_up, srgb_to_linear

_STOPS = 256
_AS_NAMED = 0.3  # the share of the way, next to a key with named colours, that has named ones


def hex_colors(srgb: Floats) -> list[str]:
    """For rows of three components, or of four."""
    digits = np.rint(np.clip(srgb, 0, 1) * 255).astype(np.uint8).tobytes().hex(" ", srgb.shape[1])
    return ["#" + each for each in digits.split()]


class Palettes:
    """The keys' palettes, blended stop by stop. `kind` and `rgb_share` are a `Morph`'s."""

    def __init__(self, colors: Sequence[Color], kind: str, rgb_share: float) -> None:
        self._own = ends(colors)[0]
        self._is_steady = are_same([(each.palette, each.palette_mode) for each in colors])
        self._kind, self._rgb_share = kind, rgb_share
        if self._is_steady:
            return
        has_own_stops = all(
            each.palette_mode and isinstance(each.palette, list) for each in colors
        ) and are_same([len(each.palette) for each in colors])
        self._mode = self._own.palette_mode if has_own_stops else None
        self._rgb = np.array(
            [
                palette_table(each.palette, "nearest") if has_own_stops else _stops_of(each)
                for each in colors
            ]
        )
        self._hsv = _to_hsv(self._rgb)
        if kind == "hsv_circular":
            self._hsv[..., 0] = np.unwrap(self._hsv[..., 0], period=6, axis=0)
        elif kind == "hue":
            self._hsv[..., 0] = _seamless_hues(self._hsv)

    def at(self, at: Between) -> dict[str, Any]:
        """The keys `palette` and `palette_mode`."""
        if self._is_steady:
            return {"palette": self._own.palette, "palette_mode": self._own.palette_mode}
        stops = at.mean(self._rgb)
        if self._kind == "sweep":
            count = len(stops)
            is_earlier = np.arange(count)[:, None] < count * (1 - at.share)
            stops = np.where(is_earlier, *ends(list(self._rgb)))
        elif self._kind != "rgb":
            stops += (1 - self._rgb_share) * (_to_rgb(at.mean(self._hsv)) - stops)
        return {"palette": hex_colors(stops), "palette_mode": self._mode}


class MapColors:
    """The colours of the maps. `own` has each key's: places on its palette, or names.

    One name makes a key mix all its colours in RGB, which looks unlike mixing places, unless the
    palette is a straight line. So from places to names, the palette first straightens, and the
    colours then leave that line.
    """

    def __init__(
        self, colors: Sequence[Color], own: Sequence[Sequence[float | str]], palettes: Palettes
    ) -> None:
        self._own, self._colors, self._palettes = own, colors, palettes
        self._is_named = [any(isinstance(each, str) for each in row) for row in own]
        self._blends_srgb = ends(colors)[0].blend == "srgb"
        if any(ends(self._is_named)):
            self._rgb = [self._in_rgb(*each) for each in zip(ends(colors), ends(own), strict=True)]

    def at(self, at: Between) -> tuple[list[Any], dict[str, Any]]:
        """Each map's `color`, and the keys of the palette."""
        earlier, later = ends(self._is_named)
        if not (earlier or later):
            places = at.straight(self._own) if any(self._is_named) else at.mean(self._own)
            return np.clip(places, 0, 1).tolist(), self._palettes.at(at)
        if earlier and later:
            return self._written(at.straight(self._rgb)), {}

        placed = int(earlier)  # which of the two has places
        places, named = np.array(ends(self._own)[placed]), self._rgb[1 - placed]
        line = _line_through(places, named)
        from_named = at.share if earlier else 1 - at.share
        if from_named < _AS_NAMED:
            on_line = _along(line, places)
            return self._written(named + from_named / _AS_NAMED * (on_line - named)), {}
        stops = self._mixable(_stops_of(ends(self._colors)[placed]))
        straight = _along(line, np.linspace(0, 1, _STOPS))
        stops += (1 - from_named) / (1 - _AS_NAMED) * (straight - stops)
        return places.tolist(), {"palette": self._written(stops), "palette_mode": None}

    def _in_rgb(self, color: Color, own: Sequence[float | str]) -> Floats:
        places = np.array([[0.0 if isinstance(each, str) else each] for each in own])
        srgb = looked_up(places, palette_table(color.palette, color.palette_mode))
        for number, each in enumerate(own):
            if isinstance(each, str):
                srgb[number] = rgba(each)[:3]
        return self._mixable(srgb)

    def _mixable(self, srgb: Floats) -> Floats:
        """In the space in which the scene mixes colours."""
        return srgb if self._blends_srgb else srgb_to_linear(srgb)

    def _written(self, mixable: Floats) -> list[str]:
        return hex_colors(mixable if self._blends_srgb else linear_to_srgb(mixable))


def _line_through(places: Floats, colors: Floats) -> Floats:
    """The ends (2, 3) of the straight palette that is nearest to having these colours there."""
    mean = colors.mean(axis=0)
    shares = np.column_stack([1 - places, places])
    return np.asarray(np.clip(mean + np.linalg.lstsq(shares, colors - mean)[0], 0, 1))


def _along(line: Floats, places: Floats) -> Floats:
    return np.asarray(line[0] + places[:, None] * (line[1] - line[0]))


def _stops_of(color: Color) -> Floats:
    table = palette_table(color.palette, color.palette_mode)
    return looked_up(np.linspace(0, 1, _STOPS)[:, None], table)


def _to_hsv(rgb: Floats) -> Floats:
    """Hues run from 0 to 6, and a grey's is 0."""
    value, spread = rgb.max(axis=-1), np.ptp(rgb, axis=-1)
    strongest = rgb.argmax(axis=-1)
    leanings = np.roll(rgb, -1, axis=-1) - np.roll(rgb, -2, axis=-1)
    leaning = np.take_along_axis(leanings, strongest[..., None], axis=-1)[..., 0]
    hue = (2 * strongest + leaning / np.maximum(spread, 1e-300)) % 6
    return np.stack([hue, spread / np.maximum(value, 1e-300), value], axis=-1)


def _seamless_hues(hsv: Floats) -> Floats:
    """Hues (keys, stops) that turn little from key to key, and alike at neighbouring stops.

    A grey has none of its own, and takes the hue of the key in which its stop is most vivid.
    """
    chroma = hsv[..., 1] * hsv[..., 2]
    vivid = np.take_along_axis(hsv[..., 0], chroma.argmax(axis=0)[None], axis=0)
    hues = np.where(chroma > 0, hsv[..., 0], vivid)
    turns = np.unwrap(np.diff(hues, axis=0), period=6, axis=1)
    turns -= 6 * np.rint(turns.mean(axis=1, keepdims=True) / 6)
    return np.cumsum(np.vstack([hues[:1], turns]), axis=0)


def _to_rgb(hsv: Floats) -> Floats:
    hue, saturation, value = hsv.T[..., None]
    from_own_hue = np.abs((hue - [0, 2, 4] + 3) % 6 - 3)
    return np.asarray(value * (1 - saturation * np.clip(from_own_hue - 1, 0, 1)))
