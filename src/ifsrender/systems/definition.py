"""Each kind of system as set equations, still with its weights as they were written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import KeyPath, Problem, SceneError
from ifsrender.graph import Equations, ShownSet, Variability
from ifsrender.maps.maps import Maps, joined
from ifsrender.scene.maps import Form, Map, Tinted
from ifsrender.scene.systems.choosing import Iterated
from ifsrender.scene.systems.digraph import Digraph
from ifsrender.scene.systems.eigenset import Eigenset
from ifsrender.scene.systems.ifs import Ifs
from ifsrender.scene.systems.interpolation import Interpolation
from ifsrender.scene.systems.superifs import Screens, SuperIfs
from ifsrender.systems.transitions import chained
from ifsrender.systems.types.interpolation import through

MAX_PANELS = 4096


class WrittenMap(NamedTuple):
    """A map as the scene has it."""

    path: KeyPath
    map: Map
    slot: int  # the map of a second IFS that goes with it
    is_inverted: bool = False


@dataclass(frozen=True)
class Definition:
    equations: Equations  # `share` is how often an edge occurs: 1, or its member's chance
    written: list[WrittenMap]  # in the order of the file; with `inverse: both`, twice over
    shown: list[ShownSet]
    variability: Variability | None = None
    transitions: list[Floats] | None = None  # for each vertex
    final: Tinted | None = None
    rule: str = "auto"  # for weights that are not given

    @property
    def own_edges(self) -> slice:
        """In `weighted`, the edge of each written map whose share is its part of its list."""
        count = len(self.written)
        return slice(count, 2 * count) if self.variability else slice(count)

    def given_weights(self) -> Floats:
        """Each map's weight as written, or NaN."""
        return np.array([each.map.weight for each in self.written], dtype=float)

    def weighted(self, weights: Floats) -> Equations:
        """The equations with every piece's share of its set, from a weight for each map."""
        equations = self.equations.weighted(weights[self.equations.written])
        if self.variability:  # the mean realization weighs each map by its member's chance
            in_member = equations.share[self.own_edges]
            chances = self.equations.share[: len(in_member)]
            return equations.weighted(np.concatenate([chances * in_member, in_member]))
        return chained(equations, self.transitions) if self.transitions else equations


def define(system: Iterated | Eigenset) -> Definition:
    match system:
        case Ifs():
            definition = _ifs(system)
        case Digraph():
            definition = _digraph(system)
        case SuperIfs():
            lists = [
                list(_written(("members", n, "maps"), each.maps))
                for n, each in enumerate(system.members)
            ]
            definition = _superifs(system, lists, [each.weight for each in system.members])
        case Interpolation():
            lists = [
                list(_written(path, through(system.points, scales)))
                for path, scales in system.scale_lists.items()
            ]
            weights = [each.weight for each in system.members or []]
            definition = _superifs(system, lists, weights) if weights else _plain(lists[0])
        case Eigenset():
            maps = [Map.model_construct(**dict(map_)) for map_ in system.maps]
            return replace(_plain(list(_written(("maps",), maps))), rule="uniform")
    return replace(definition, rule=system.probabilities)


def geometry_of(forms: dict[KeyPath, Form], dimension: int | None = None) -> Maps:
    """The maps, which must agree on their dimension."""
    dimension = dimension or max(form.dimension or 2 for form in forms.values())
    advice = "give it a 3×3 matrix or three coordinates" if dimension == 3 else "write it in 2-D"
    if problems := [
        Problem(path, f"is a {form.dimension}-D map where {dimension}-D ones are needed; {advice}")
        for path, form in forms.items()
        if form.dimension not in (None, dimension)
    ]:
        raise SceneError(*problems)
    return joined([form.geometry(dimension) for form in forms.values()])


def _plain(written: list[WrittenMap]) -> Definition:
    equations = _equations(_geometry(written), [len(written)], [0] * len(written))
    return Definition(equations, written, _overlay([0]))


def _ifs(system: Ifs) -> Definition:
    written = list(_written(("maps",), system.maps))
    count, forward = len(written), _geometry(written)
    directions = [False, True] if system.inverse == "both" else [system.inverse]
    maps = joined(
        [inverses(written, forward, "remove inverse") if back else forward for back in directions]
    )
    vertices = np.repeat(np.arange(len(directions)), count)
    equations = _equations(maps, [count] * len(directions), vertices.tolist())
    transitions = None
    if system.transitions or system.probabilities == "balanced-transitions":
        matrix = np.array(system.transitions or np.ones((count, count)))
        # Undoing a word takes its maps in the opposite order.
        transitions = [matrix.T if back else matrix for back in directions]
    shown = _overlay(range(len(directions)))
    written = [each._replace(is_inverted=bool(back)) for back in directions for each in written]
    return Definition(equations, written, shown, None, transitions, system.final)


def inverses(written: list[WrittenMap], maps: Maps, otherwise: str) -> Maps:
    undone, problems = [], []
    for number, each in enumerate(written):
        try:
            undone.append(maps[number : number + 1].inverse())
        except ValueError as error:
            problems.append(Problem(each.path, f"{error}; change it, or {otherwise}"))
    if problems:
        raise SceneError(*problems)
    return joined(undone)


def _digraph(system: Digraph) -> Definition:
    vertex = {name: number for number, name in enumerate(system.sets)}
    written = [each for name in vertex for each in _written(("sets", name), system.sets[name])]
    written = [each._replace(slot=number) for number, each in enumerate(written)]
    lists = system.sets.values()
    sources = [vertex[piece.of] for pieces in lists for piece in pieces]
    chosen = [vertex[name] for name in system.show or system.sets]
    return Definition(
        _equations(_geometry(written), [len(pieces) for pieces in lists], sources),
        written,
        _grid(chosen, "layout") if system.layout == "grid" else _overlay(chosen),
    )


def _superifs(
    system: Screens, lists: list[list[WrittenMap]], weights: list[float | None]
) -> Definition:
    written, counts = [each for own in lists for each in own], [len(each) for each in lists]
    chances = np.array([1.0 if weight is None else weight for weight in weights])
    chances /= chances.sum()

    # Vertex 0, the mean realization, has every map; then comes a vertex for each member.
    members = _equations(_geometry(written), counts, [0] * len(written))
    mean = replace(members, target=members.source, share=chances[members.target])
    screens = 0 if system.V == "inf" else system.V
    chosen = range(screens) if system.screen == "all" else [system.screen - 1]
    variability = Variability(screens, system.realization, system.step, chances)
    return Definition(mean.extended(members), written, _grid(chosen, "screen"), variability)


def _overlay(chosen: Sequence[int]) -> list[ShownSet]:
    return [ShownSet(vertex, 0, 1 / len(chosen), label) for label, vertex in enumerate(chosen)]


def _grid(chosen: Sequence[int], key: str) -> list[ShownSet]:
    if len(chosen) > MAX_PANELS:
        message = f"makes {len(chosen):,} panels; show at most {MAX_PANELS:,}"
        raise SceneError(Problem(("system", key), message))
    return [each._replace(panel=each.label) for each in _overlay(chosen)]


def _written(path: KeyPath, maps: Sequence[Map]) -> Iterator[WrittenMap]:
    return (WrittenMap(("system", *path, index), map_, index) for index, map_ in enumerate(maps))


def _geometry(written: list[WrittenMap]) -> Maps:
    return geometry_of({each.path: each.map for each in written})


def _equations(maps: Maps, counts: list[int], sources: list[int]) -> Equations:
    return Equations(
        target=np.repeat(np.arange(len(counts)), counts),
        source=np.array(sources),
        share=np.ones(len(maps)),
        written=np.arange(len(maps)),
        maps=maps,
    )
