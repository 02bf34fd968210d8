"""Blending flames as flam3 does: map by map, in their order, with padding where one has fewer."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ifsrender.documents.limits import RESTARTED_WARM_UP
from ifsrender.morphing.colors import MapColors, Palettes
from ifsrender.morphing.flame_maps import Part, Sum, finals_of, listed, maps_of
from ifsrender.morphing.linear_parts import linear_parts
from ifsrender.morphing.systems import Data, SystemBlend, as_affine
from ifsrender.morphing.values import Between, UnlikeError, ends
from ifsrender.scene.model import Scene
from ifsrender.scene.morph import Morph
from ifsrender.scene.systems.ifs import Ifs

_OPACITY_POWER = math.log2(10)  # flam3 draws this power of the opacity that it blends
_PLAIN = ("linear", "linear3D")


def is_flame(scene: Scene) -> bool:
    system = scene.system
    if not isinstance(system, Ifs):
        return False
    return bool(system.restarts) or any(each.has_variations for each in system.maps)


def _warm_up(systems: Sequence[Ifs]) -> int | None:
    """The longest that they ask for, or None if that is left to the default."""
    if not any(each.warm_up for each in systems):
        return None
    return max(each.warm_up or RESTARTED_WARM_UP for each in systems)


class Flames(SystemBlend):
    """The final maps come after the others in all its tables."""

    def __init__(self, scenes: Sequence[Scene], morph: Morph, palettes: Palettes) -> None:
        systems = [each.system for each in scenes if isinstance(each.system, Ifs)]
        if any(each.forbid or each.inverse or each.condensation for each in systems):
            raise UnlikeError("a flame has forbid, inverse or condensation; remove that")
        kind = morph.maps or "log"

        # Pad all the keys to one count of maps, and of final maps.
        maps = [maps_of(*each) for each in zip(systems, scenes, strict=True)]
        finals = [finals_of(each) for each in systems]
        count, final_count = max(map(len, maps)), max(map(len, finals))
        for own in maps:
            own += [Part(n % 2, 0.5, spins=kind != "linear") for n in range(len(own), count)]
        for own in finals:
            own += [Part(count % 2, 0.0) for _ in range(len(own), final_count)]
        parts = [own + last for own, last in zip(maps, finals, strict=True)]
        forms = [each for system in systems for each in (*system.maps, *listed(system.final))]
        is_in_space = any(each.dimension == 3 for each in forms)
        self._variations = [
            Sum(list(of_keys), morph, _PLAIN[is_in_space]) for of_keys in zip(*parts, strict=True)
        ]
        parts = [list(each) for each in zip(*(own.parts for own in self._variations), strict=True)]

        def table(name: str) -> Any:
            return [[getattr(each, name) for each in own] for own in parts]

        # The affine maps before the variations, and then those after, which never spin.
        size = 2 + is_in_space
        both = np.concatenate([table("before"), table("after")], axis=1)
        spins = np.array(table("spins"))
        self._linear = linear_parts(
            kind, both[..., :size, :size], np.hstack([spins, spins & False])
        )
        self._offsets = both[..., :size, 3]
        self._has_post = (np.array(table("after")) != np.eye(3, 4)).any(axis=(0, 2, 3))

        # Their other numbers.
        self._powers = np.array([_OPACITY_POWER] * count + [1] * final_count)
        opacities = np.array(table("opacity")) ** (1 / self._powers)
        self._numbers = np.stack(
            [table("weight"), table("mix"), opacities, table("direct_color")], 1
        )
        self._least_mix = np.minimum(np.min(table("mix"), axis=0), 0)
        self._colors = MapColors([each.color for each in scenes], table("color"), palettes)
        self._transitions = None
        if any(each.transitions for each in systems):
            self._transitions = np.ones((len(systems), count, count))
            for padded, system in zip(self._transitions, systems, strict=True):
                padded[: len(system.maps), : len(system.maps)] = system.transitions or 1
        self._count, self._warm_up = count, _warm_up(ends(systems))
        self._reveals = [
            later.reveals if earlier.is_padding else earlier.reveals
            for earlier, later in zip(*ends(parts), strict=True)
        ]

    def at(self, at: Between) -> tuple[Data, Data]:
        colors, palette = self._colors.at(at)
        forms = as_affine(self._linear(at), at.mean(self._offsets))
        weights, mixes, opacities, direct_colors = at.mean(self._numbers)
        mixes = np.clip(mixes, self._least_mix, 1)
        opacities = np.maximum(opacities, 0) ** self._powers
        maps = []
        for number, variations in enumerate(self._variations):
            map_ = forms[number] | variations.at(at)
            map_ |= {"color": colors[number], "mix": float(mixes[number])}
            opacity = float(opacities[number])
            if number < self._count:
                map_["weight"] = max(float(weights[number]), 0.0)
            else:
                opacity = min(opacity, 1.0)
            if abs(opacity - 1) > 1e-9:
                map_["opacity"] = opacity
            if self._has_post[number]:
                map_["post"] = forms[len(colors) + number]
            if direct_colors[number] < 1 - 1e-9:
                map_["direct_color"] = max(float(direct_colors[number]), 0.0)
            if self._reveals[number] is not None:
                map_["reveals"] = self._reveals[number]
            maps.append(map_)

        system: Data = {"maps": maps[: self._count], "restarts": True}
        if finals := maps[self._count :]:
            system["final"] = finals if len(finals) > 1 else finals[0]
        if self._transitions is not None:
            system["transitions"] = np.maximum(at.mean(self._transitions), 0).tolist()
        if self._warm_up:
            system["warm_up"] = self._warm_up
        return system, palette
