"""A flame's maps taken apart for blending, their padding, and their sums of variations."""

from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.maps.families.affine import AffineForm
from ifsrender.maps.families.varied import in_space
from ifsrender.maps.variations.catalog import find
from ifsrender.morphing.systems import Data
from ifsrender.morphing.values import Between, UnlikeError
from ifsrender.scene.maps import Final, IfsMap
from ifsrender.scene.model import Scene
from ifsrender.scene.morph import Morph, in_both_orders
from ifsrender.scene.systems.ifs import Ifs
from ifsrender.systems.colors import GENTLEST_AUTO_GAIN, spread

_Variations = dict[str, dict[str, float]]  # each name's weight and parameters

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


@dataclass
class Part:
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


# A key's maps, with what is left to defaults filled in.


def maps_of(system: Ifs, scene: Scene) -> list[Part]:
    weights = np.array([1.0 if each.weight is None else each.weight for each in system.maps])
    usual = 1 - np.minimum(weights / weights.sum(), GENTLEST_AUTO_GAIN)
    mixes = usual if scene.color.mix == "auto" else np.full(len(weights), scene.color.mix)
    places = spread(len(weights))[:, 0]
    return [
        replace(_part(each, places[n], mixes[n]), weight=weights[n], spins=each.spin is not False)
        for n, each in enumerate(system.maps)
    ]


def finals_of(system: Ifs) -> list[Part]:
    return [_part(each, 0.0, 0.0 if each.color is None else 0.5) for each in listed(system.final)]


def listed(final: Final | list[Final] | None) -> list[Final]:
    return final if isinstance(final, list) else [final] if final else []


def _part(map_: IfsMap | Final, color: float, mix: float) -> Part:
    """`color` and `mix` are for a map that has none."""
    form: Any = map_
    part = Part(color, mix, reveals=map_.reveals, is_padding=False)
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


class Sum:
    """One map's variations in all the keys. `parts` are its maps, with their padding fitted.

    `plain` is the name of the variation that changes nothing.
    """

    def __init__(self, parts: list[Part], morph: Morph, plain: str) -> None:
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


def _fitted(padding: Part, beside: list[Part], may_turn: bool, plain: str) -> Part:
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
