"""Blending plain IFSs, of affine or Möbius maps.

The system with fewer maps has some split into copies that share their weight, which changes
nothing in its picture.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.maps.families.mobius import MOBIUS
from ifsrender.maps.maps import Maps
from ifsrender.morphing.colors import MapColors, Palettes
from ifsrender.morphing.linear_parts import linear_parts
from ifsrender.morphing.matching import pairs
from ifsrender.morphing.plain_maps import AffineMaps, MobiusMaps
from ifsrender.morphing.systems import Data, SystemBlend, as_affine, written
from ifsrender.morphing.values import Between, are_same, blended, ends
from ifsrender.scene.model import Scene
from ifsrender.scene.morph import Morph
from ifsrender.scene.provenance import locating
from ifsrender.scene.systems.ifs import Ifs
from ifsrender.subjects.attractor import as_drawn
from ifsrender.systems.colors import GENTLEST_AUTO_GAIN, has_own_colors, spread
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
    """A key's maps that have a share, with all that was automatic worked out."""

    maps: Maps
    shares: Floats
    colors: list[float | str]
    mixes: Floats
    opacities: Floats
    spins: NDArray[np.bool_]
    transitions: Floats

    @classmethod
    def of(cls, scene: Scene) -> "_Key":
        """Symmetries are expanded, as they are for its picture, unless colours follow them."""
        with locating(scene):
            compiled = as_drawn(scene, compile_system(scene))
        if compiled.as_written and has_own_colors(compiled.as_written.definition):
            compiled = compiled.as_written
        definition = compiled.definition
        count = len(definition.written)
        shares = compiled.weighed.share[:count]
        is_auto = scene.color.mix == "auto"
        mixes = 1 - np.minimum(shares, GENTLEST_AUTO_GAIN) if is_auto else [scene.color.mix] * count
        kept = np.flatnonzero(shares)

        def given(name: str, defaults: Any) -> list[Any]:
            own = [getattr(each.map, name, None) for each in definition.written]
            return [defaults[n] if own[n] is None else own[n] for n in kept]

        transitions = definition.transitions[0] if definition.transitions else np.ones((1, 1))
        return cls(
            definition.equations.maps[kept],
            shares[kept],
            given("color", spread(count)[:, 0].tolist()),
            np.array(given("mix", mixes)),
            np.array(given("opacity", np.ones(count))),
            np.array(given("spin", [True] * count)),
            transitions[np.ix_(kept, kept)] if definition.transitions else transitions,
        )

    def transitions_among(self, chosen: Ints) -> Floats:
        return np.broadcast_to(self.transitions, (len(self.maps),) * 2)[np.ix_(chosen, chosen)]


class PlainSystems(SystemBlend):
    """`chosen` (keys, maps) says which map of each key goes into each of the blend's.

    It is given while params move the keys' own maps, so that those keep their partners.
    """

    def __init__(
        self, scenes: Sequence[Scene], morph: Morph, palettes: Palettes, chosen: Ints | None
    ) -> None:
        keys = [_Key.of(each) for each in scenes]
        is_affine = all(key.maps.is_affine for key in keys)
        geometry, of_keys = [key.maps for key in keys], [key.shares for key in keys]
        self._maps = AffineMaps(geometry, of_keys) if is_affine else MobiusMaps(geometry, scenes)
        counts = [len(each) for each in geometry]
        if chosen is None or not _fits(chosen, counts):
            chosen = self._matched(keys, morph)
        self.chosen = chosen
        rows = list(zip(keys, chosen, strict=True))
        spins = np.array([key.spins[row] for key, row in rows])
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
        self._opacities = [key.opacities[row] for key, row in rows]
        own = [[key.colors[n] for n in row] for key, row in rows]
        self._colors = MapColors([each.color for each in scenes], own, palettes)
        self._transitions = None
        if any((key.transitions != 1).any() for key in ends(keys)):
            self._transitions = [key.transitions_among(row) for key, row in rows]
        self._final = _final_of(scenes, morph.maps or "polar")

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
        if final := self._final(at):
            system["final"] = final
        return system, palette

    def place(self, at: Between) -> tuple[Floats, float]:
        center, size = self._maps.place(at)
        return np.append(center, [0.0] * (3 - len(center))), size


def _final_of(scenes: Sequence[Scene], kind: str) -> Callable[[Between], Any]:
    """The key `final` at a moment. Affine ones blend however they are written, or if missing."""
    own = [written(each.system).get("final") for each in scenes]
    maps = [_bare_affine(getattr(each.system, "final", None)) for each in scenes]
    if are_same(own) or any(each is None for each in maps):
        return lambda at: blended(own, at, ("system", "final"))
    stacked = np.array(maps)
    linear = linear_parts(kind, stacked[..., :2], np.zeros((len(scenes), 1), bool))
    return lambda at: as_affine(linear(at), at.mean(stacked[..., 2]))[0]


def _bare_affine(final: Any) -> Floats | None:
    """Its matrix (1, 2, 3), if `final` is no more than one affine map of the plane."""
    if final is None:
        return np.eye(2, 3)[None]
    if isinstance(final, list) or written(final).keys() & {"color", "mix", "opacity"}:
        return None
    maps: Maps = final.geometry()
    return maps.affine if maps.is_affine and maps.dimension == 2 else None


def _parts(chosen: Ints, claims: Floats) -> Floats:
    """Each copy's part of its map, in proportion to the claims."""
    return np.asarray(claims / np.bincount(chosen, claims)[chosen])


def _fits(chosen: Ints, counts: list[int]) -> bool:
    """Whether it still uses all of the two keys' maps, and names no map that is gone."""
    used = (chosen.max(axis=1) + 1).tolist()
    return ends(used) == ends(counts) and bool(np.less_equal(used, counts).all())
