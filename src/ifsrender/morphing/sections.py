"""Blending what keys have beside their systems and views: tone maps, backgrounds and so on."""

from collections.abc import Sequence

import numpy as np

from ifsrender.morphing.colors import hex_colors
from ifsrender.morphing.systems import Data, written
from ifsrender.morphing.values import Between, UnlikeError, are_same, blended, ends
from ifsrender.scene.colors import rgba
from ifsrender.scene.model import Scene


class Sections:
    """The sections `color`, `tonemap`, `image` and `render` of a run of keys."""

    def __init__(self, keys: Sequence[Scene]) -> None:
        self._color = ends(keys)[0].color.model_dump(
            mode="json", include={"by", "blend", "picture"}, exclude_none=True
        )
        self._tonemaps = [each.model_dump(mode="json", include={"tonemap"}) for each in keys]
        stages = [", ".join(stage.name for stage in each.tonemap) for each in keys]
        if not are_same(stages):
            listed = " and ".join(f"[{each}]" for each in dict.fromkeys(stages))
            advice = "give both the same, as with --set 'tonemap=[log, {gamma: 2.2}]'"
            raise UnlikeError(f"their tone maps have the stages {listed}; {advice}")
        self._backgrounds = np.array([rgba(each.image.background) for each in keys])
        self._filters = [each.image.filter for each in keys]
        self._numbers = {
            (section, key): values
            for section, key in (("image", "white"), ("render", "quality"), ("render", "samples"))
            if None not in (values := [written(getattr(each, section)).get(key) for each in keys])
        }

    def at(self, at: Between, own: Data, color: Data) -> Data:
        """The sections' data, with the keys of `color` that the system's blend has settled.

        `own` is the earlier key's data, which settles all that has no way to blend.
        """
        color = {key: value for key, value in (self._color | color).items() if value is not None}
        data = {"color": color} | {name: dict(own.get(name, {})) for name in ("image", "render")}
        if not are_same(self._tonemaps):
            data |= blended(self._tonemaps, at, ())
        if np.ptp(self._backgrounds, axis=0).any():
            (data["image"]["background"],) = hex_colors(at.mean(self._backgrounds)[None])
        filters = [each for each in self._filters if each]
        if len(filters) == len(self._filters) and not are_same(filters):
            radius = blended([float(each.radius) for each in filters], at, ())
            data["image"]["filter"] = {ends(filters)[0].shape: radius}
        for (section, key), values in self._numbers.items():
            data[section][key] = blended(values, at, (section, key))
        return data
