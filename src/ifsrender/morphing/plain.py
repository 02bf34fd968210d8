"""Blending plain IFSs, of affine or Möbius maps.

The system with fewer maps has some split into copies that share their weight, which changes
nothing in its picture.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.maps.families.mobius import MOBIUS
from ifsrender.maps.maps import Maps
from ifsrender.morphing.colors import MapColors, Palettes
from ifsrender.morphing.matching import pairs
from ifsrender.morphing.plain_maps import AffineMaps, MobiusMaps
from ifsrender.morphing.systems import Data, SystemBlend, written
from ifsrender.morphing.values import Between, blended, ends
from ifsrender.scene.model import Scene
from ifsrender.scene.morph import Morph
from ifsrender.scene.provenance import locating
from ifsrender.scene.systems.ifs import Ifs
from ifsrender.systems.colors import GENTLEST_AUTO_GAIN, spread
from ifsrender.systems.compiler import compile_system


def is_plain(scene: Scene) -> bool:
    """Whether a map of it can be split in two without changing the picture."""
    system = scene.system
    return (
        isinstance(system, Ifs)
        and scene.subject == "attractor"
        and not (system.condensation or system.forbid or system.inverse)
        and system.probabilities != "balanced-transitions"
        and scene.color.by not in ("ifs", "picture")
        and all(
            (maps := each.geometry()).is_affine or maps.families == {MOBIUS} for each in system.maps
        )
    )


class _Key(NamedTuple):
    """A key's system, with all that was automatic worked out."""

    system: Ifs
    maps: Maps
    shares: Floats
    colors: list[float | str]
    mixes: Floats

    @classmethod
    def of(cls, scene: Scene) -> "_Key":
        system = scene.system
        assert isinstance(system, Ifs)
        with locating(scene):
            compiled = compile_system(scene)
        compiled, count = compiled.as_written or compiled, len(system.maps)
        shares = compiled.weighed.share[:count]
        is_auto = scene.color.mix == "auto"
        usual = 1 - np.minimum(shares, GENTLEST_AUTO_GAIN) if is_auto else [scene.color.mix] * count
        places = spread(count)[:, 0].tolist()
        colors = [places[n] if m.color is None else m.color for n, m in enumerate(system.maps)]
        mixes = [usual[n] if m.mix is None else m.mix for n, m in enumerate(system.maps)]
        maps = compiled.definition.equations.maps[:count]
        return cls(system, maps, shares, colors, np.array(mixes))


class PlainSystems(SystemBlend):
    """`chosen` (keys, maps) says which map of each key goes into each of the blend's.

    It is found unless it is given, as it must be while params move the keys' own maps.
    """

    def __init__(
        self, scenes: Sequence[Scene], morph: Morph, palettes: Palettes, chosen: Ints | None
    ) -> None:
        keys = [_Key.of(each) for each in scenes]
        is_affine = all(key.maps.is_affine for key in keys)
        geometry, of_keys = [key.maps for key in keys], [key.shares for key in keys]
        self._maps = AffineMaps(geometry, of_keys) if is_affine else MobiusMaps(geometry, scenes)
        self.chosen = self._matched(keys, morph) if chosen is None else chosen
        rows = list(zip(keys, self.chosen, strict=True))
        maps = [[key.system.maps[n] for n in row] for key, row in rows]
        spins = np.array([[each.spin is not False for each in row] for row in maps])
        self._maps.prepare(self.chosen, spins, morph.maps or "polar")

        # Copies share their map's weight as their partners do.
        shares = [key.shares[row] for key, row in rows]
        self._weights = [
            own * _parts(row, other + 1e-12)
            for own, other, row in zip(
                ends(shares), ends(shares)[::-1], ends(list(self.chosen)), strict=True
            )
        ]
        self._mixes = [key.mixes[row] for key, row in rows]
        self._opacities = [[1 if m.opacity is None else m.opacity for m in row] for row in maps]
        own = [[key.colors[n] for n in row] for key, row in rows]
        self._colors = MapColors([each.color for each in scenes], own, palettes)
        self._transitions = None
        if any(key.system.transitions for key in ends(keys)):
            self._transitions = [_transitions(key.system)[np.ix_(row, row)] for key, row in rows]
        self._finals = [{"final": written(key.system).get("final")} for key in keys]

    def _matched(self, keys: list[_Key], morph: Morph) -> Ints:
        def between(one: int, other: int) -> Ints:
            costs = self._maps.costs(one, other) if morph.match == "nearest" else None
            return pairs(costs, (len(keys[one].maps), len(keys[other].maps)))

        if len(keys) == 2:
            return between(0, 1)
        before, middle, after = between(0, 1), between(1, 2), between(2, 3)
        sources = before[0][np.unique(before[1], return_index=True)[1]]
        sequels = after[1][np.unique(after[0], return_index=True)[1]]
        return np.array([sources[middle[0]], *middle, sequels[middle[1]]])

    def at(self, at: Between) -> tuple[Data, Data]:
        colors, palette = self._colors.at(at)
        numbers = [
            at.straight(each).tolist() for each in (self._weights, self._mixes, self._opacities)
        ]
        maps = [
            form
            | {"weight": weight, "color": color, "mix": mix}
            | ({} if abs(opacity - 1) < 1e-12 else {"opacity": opacity})
            for form, color, weight, mix, opacity in zip(
                self._maps.at(at), colors, *numbers, strict=True
            )
        ]
        system: Data = {"maps": maps}
        if self._transitions:
            system["transitions"] = at.straight(self._transitions).tolist()
        if final := blended(self._finals, at, ("system",))["final"]:
            system["final"] = final
        return system, palette

    def place(self, at: Between) -> tuple[Floats, float]:
        center, size = self._maps.place(at)
        return np.append(center, [0.0] * (3 - len(center))), size


def _parts(chosen: Ints, claims: Floats) -> Floats:
    """Each copy's part of its map, in proportion to the claims."""
    return np.asarray(claims / np.bincount(chosen, claims)[chosen])


def _transitions(system: Ifs) -> Floats:
    return np.array(system.transitions or np.ones((len(system.maps),) * 2))
