"""Blending flames as flam3 does: map by map, in their order, with padding where one has fewer."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.maps.families.affine import AffineForm
from ifsrender.maps.families.varied import in_space
from ifsrender.maps.variations.catalog import find
from ifsrender.morphing.colors import MapColors, Palettes
from ifsrender.morphing.linear_parts import linear_parts
from ifsrender.morphing.systems import Data, SystemBlend, as_affine
from ifsrender.morphing.values import Between, UnlikeError, ends
from ifsrender.scene.maps import Final, IfsMap
from ifsrender.scene.model import Scene
from ifsrender.scene.morph import Morph, in_both_orders
from ifsrender.scene.systems.ifs import Ifs
from ifsrender.systems.colors import GENTLEST_AUTO_GAIN, spread

_Variations = dict[str, dict[str, float]]  # each name's weight and parameters

_OPACITY_POWER = math.log2(10)  # flam3 draws this power of the opacity that it blends
# Variations with a hole or a pole, which look best when they grow from a half turn, negated.
_HOLED = {"spherical", "ngon", "julian", "juliascope", "polar", "wedge_sph", "wedge_julia"}
# The parameters at which a variation is the identity, or near it.
_AT_REST: _Variations = {
    "rectangles": {"x": 0, "y": 0},
    "rings2": {"val": 0},
    "fan2": {"x": 0, "y": 0},
    "blob": {"low": 1, "high": 1, "waves": 1},
    "perspective": {"angle": 0},
    "curl": {"c1": 0, "c2": 0},
    "super_shape": {"n1": 2, "n2": 2, "n3": 2, "rnd": 0, "holes": 0},
}
_SWAPPING = ("fan", "rings")  # without an offset, these exchange x and y
_PLAIN = ("linear", "linear3D")


def is_flame(scene: Scene) -> bool:
    system = scene.system
    if not isinstance(system, Ifs):
        return False
    return bool(system.restarts) or any(each.has_variations for each in system.maps)


@dataclass
class _Part:
    """One map of one key. The defaults are those of padding."""

    color: float | str
    mix: float
    weight: float = 0.0
    opacity: float = 1.0
    spins: bool = False
    before: Floats = field(default_factory=lambda: np.eye(3, 4))
    variations: _Variations = field(default_factory=dict)  # none is the identity
    after: Floats = field(default_factory=lambda: np.eye(3, 4))
    direct_color: float = 1.0
    reveals: bool | None = None
    is_padding: bool = True


class Flames(SystemBlend):
    def __init__(self, scenes: Sequence[Scene], morph: Morph, palettes: Palettes) -> None:
        systems = [each.system for each in scenes if isinstance(each.system, Ifs)]
        if any(each.forbid or each.inverse or each.condensation for each in systems):
            raise UnlikeError("a flame has forbid, inverse or condensation; remove that")
        kind = morph.maps or "log"
        maps = [_maps_of(*each) for each in zip(systems, scenes, strict=True)]
        finals = [_finals_of(each) for each in systems]
        count, final_count = max(map(len, maps)), max(map(len, finals))
        for own in maps:
            own += [_Part(n % 2, 0.5, spins=kind != "linear") for n in range(len(own), count)]
        for own in finals:
            own += [_Part(count % 2, 0.0) for _ in range(len(own), final_count)]
        parts = [own + last for own, last in zip(maps, finals, strict=True)]
        forms = [each for system in systems for each in (*system.maps, *_listed(system.final))]
        is_in_space = any(each.dimension == 3 for each in forms)
        self._variations = [
            _Sum(list(of_keys), morph, _PLAIN[is_in_space]) for of_keys in zip(*parts, strict=True)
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
        self._count, self._warm_up = count, ends(systems)[0].warm_up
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


# A key's maps, with what is left to defaults filled in.


def _maps_of(system: Ifs, scene: Scene) -> list[_Part]:
    weights = np.array([1.0 if each.weight is None else each.weight for each in system.maps])
    usual = 1 - np.minimum(weights / weights.sum(), GENTLEST_AUTO_GAIN)
    mixes = usual if scene.color.mix == "auto" else np.full(len(weights), scene.color.mix)
    places = spread(len(weights))[:, 0]
    return [
        replace(_part(each, places[n], mixes[n]), weight=weights[n], spins=each.spin is not False)
        for n, each in enumerate(system.maps)
    ]


def _finals_of(system: Ifs) -> list[_Part]:
    return [_part(each, 0.0, 0.0 if each.color is None else 0.5) for each in _listed(system.final)]


def _listed(final: Final | list[Final] | None) -> list[Final]:
    return final if isinstance(final, list) else [final] if final else []


def _part(map_: IfsMap | Final, color: float, mix: float) -> _Part:
    """`color` and `mix` are for a map that has none."""
    form: Any = map_
    part = _Part(color, mix, reveals=map_.reveals, is_padding=False)
    for name in ("color", "mix", "opacity", "direct_color"):
        if getattr(form, name) is not None:
            setattr(part, name, getattr(form, name))
    if form.mobius:
        part.before[1, 1] = -1 if form.conjugate else 1
        numbers = dict(zip("abcd", form.mobius, strict=True))
        reals = {f"re_{letter}": each.real for letter, each in numbers.items()}
        imaginaries = {f"im_{letter}": each.imag for letter, each in numbers.items()}
        part.variations = {"mobius": {"weight": 1.0, **reals, **imaginaries}}
    elif form.variations or form.post:
        part.before = in_space(form)
        part.after = in_space(form.post) if isinstance(form.post, AffineForm) else part.after
        part.variations = {
            name: {"weight": 1.0} | (each if isinstance(each, dict) else {"weight": each})
            for name, each in (form.variations or {}).items()
        }
    elif (maps := map_.geometry()).is_affine:
        part.before[: maps.dimension, [*range(maps.dimension), 3]] = maps.affine[0]
    else:
        raise UnlikeError("a flame blends only affine maps, Möbius maps and variations")
    return part


class _Sum:
    """One map's variations in all the keys. `parts` are its maps, with their padding fitted.

    `plain` is the name of the variation that changes nothing.
    """

    def __init__(self, parts: list[_Part], morph: Morph, plain: str) -> None:
        is_fitted = morph.pad == "fitted"
        self.parts = list(parts)
        for key, part in enumerate(parts):
            if part.is_padding and is_fitted:
                beside = parts[max(key - 1, 0) : key + 2]
                self.parts[key] = _fitted(part, beside, morph.maps in (None, "log"), plain)
        is_bare = not any(each.variations for each in self.parts)
        identity = {} if is_bare else {plain: {"weight": 1.0}}
        sums = [each.variations or identity for each in self.parts]

        self._keys: list[tuple[str, str]] = []
        columns = []
        for name in reduce(in_both_orders, map(list, sums)):
            settings = _settings(name, sums, borrows=is_fitted)
            self._keys += [(name, key) for key in settings[0]]
            columns += [[each[key] for each in settings] for key in settings[0]]
        self._numbers = np.reshape(columns, (-1, len(parts))).T
        self._is_steady = (self._numbers == self._numbers[0]).all(axis=0)

    def at(self, at: Between) -> Data:
        """Numbers that do not change stay exact, as a whole power must."""
        variations: _Variations = {}
        numbers = np.where(self._is_steady, self._numbers[0], at.mean(self._numbers))
        for (name, key), number in zip(self._keys, numbers.tolist(), strict=True):
            variations.setdefault(name, {})[key] = number
        return {"variations": variations} if variations else {}


def _fitted(padding: _Part, beside: list[_Part], may_turn: bool, plain: str) -> _Part:
    """The identity, written so that the maps of the keys `beside` it grow out of it gracefully."""
    used = {name for each in beside for name, own in each.variations.items() if own["weight"] > 0}
    if may_turn and used & _HOLED:
        half_turn = np.eye(3, 4) * (-1 if plain == "linear3D" else [-1, -1, 1, 1])
        return replace(padding, before=half_turn, variations={plain: {"weight": -1.0}})
    resting = [name for name in _AT_REST if name in used]
    names = resting or [name for name in _SWAPPING if name in used]
    variations = {}
    for name in names:
        theirs = next(each.variations[name] for each in beside if name in each.variations)
        variations[name] = theirs | _AT_REST.get(name, {}) | {"weight": 1 / len(names)}
    before = np.eye(3, 4)[[1, 0, 2]] if names and not resting else padding.before
    return replace(padding, before=before, variations=variations)


def _settings(name: str, sums: list[_Variations], borrows: bool) -> list[dict[str, float]]:
    """A variation's weight and all its parameters, in each key.

    A key that does not use it `borrows` the parameters of the key before, and the first key those
    of the second. One that would replace the point, before or after the sum, there keeps it.
    """
    found = find(name)
    assert found
    defaults = {"weight": 0.0, **dict(found.variation.defaults)}
    defaults |= {"keep": 0.0} if found.phase else {}
    own = [defaults | each.get(name, {}) for each in sums]
    settings = []
    for key, each in enumerate(own):
        lender = own[key - 1 if key else 1]
        if not each["weight"]:
            each = (lender if borrows and lender["weight"] else each) | {"weight": 0.0}
            each |= {"keep": 1.0} if found.phase else {}
        settings.append(each)
    return settings
