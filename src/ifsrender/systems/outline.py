"""Each kind of system as set equations, still with its weights as they were written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import KeyPath, Problem, SceneError
from ifsrender.graph import Equations, Root, Variability
from ifsrender.maps.maps import Maps, joined
from ifsrender.scene.kinds import Iterated
from ifsrender.scene.maps import Form, Map, Tinted
from ifsrender.scene.special_systems import Eigenset, Interpolation
from ifsrender.scene.systems import Digraph, Ifs, Screens, SuperIfs
from ifsrender.systems.interpolation import through
from ifsrender.systems.transitions import chained

MAX_PANELS = 4096


class Entry(NamedTuple):
    """A map as the scene has it."""

    path: KeyPath
    map: Map
    slot: int  # the map of a second IFS that goes with it
    is_inverted: bool = False


@dataclass(frozen=True)
class Outline:
    equations: Equations  # `share` is how often an edge occurs: 1, or its member's chance
    entries: list[Entry]  # in the order of the file; with `inverse: both`, twice over
    roots: list[Root]
    variability: Variability | None = None
    transitions: list[Floats] | None = None  # for each vertex
    final: Tinted | None = None
    rule: str = "auto"  # for weights that are not given

    @property
    def own_edges(self) -> slice:
        """In `weighted`, the edge of each entry whose share is the entry's part of its list."""
        count = len(self.entries)
        return slice(count, 2 * count) if self.variability else slice(count)

    def given_weights(self) -> Floats:
        """Each entry's weight as written, or NaN."""
        return np.array([entry.map.weight for entry in self.entries], dtype=float)

    def weighted(self, weights: Floats) -> Equations:
        """The equations with every piece's share of its set, from a weight for each entry."""
        equations = self.equations.weighted(weights[self.equations.written])
        if self.variability:  # the mean realization weighs each map by its member's chance
            in_member = equations.share[self.own_edges]
            chances = self.equations.share[: len(in_member)]
            return equations.weighted(np.concatenate([chances * in_member, in_member]))
        return chained(equations, self.transitions) if self.transitions else equations


def outline(system: Iterated | Eigenset) -> Outline:
    match system:
        case Ifs():
            sketch = _ifs(system)
        case Digraph():
            sketch = _digraph(system)
        case SuperIfs():
            lists = [
                list(_entries(("members", n, "maps"), each.maps))
                for n, each in enumerate(system.members)
            ]
            sketch = _superifs(system, lists, [each.weight for each in system.members])
        case Interpolation():
            lists = [
                list(_entries(path, through(system.points, scales)))
                for path, scales in system.scale_lists.items()
            ]
            weights = [each.weight for each in system.members or []]
            sketch = _superifs(system, lists, weights) if weights else _plain(lists[0])
        case Eigenset():
            maps = [Map.model_construct(**dict(map_)) for map_ in system.maps]
            return replace(_plain(list(_entries(("maps",), maps))), rule="uniform")
    return replace(sketch, rule=system.probabilities)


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


def _plain(entries: list[Entry]) -> Outline:
    equations = _equations(_geometry(entries), [len(entries)], [0] * len(entries))
    return Outline(equations, entries, _overlay([0]))


def _ifs(system: Ifs) -> Outline:
    entries = list(_entries(("maps",), system.maps))
    count, forward = len(entries), _geometry(entries)
    directions = [False, True] if system.inverse == "both" else [system.inverse]
    maps = joined(
        [inverses(entries, forward, "remove inverse") if back else forward for back in directions]
    )
    vertices = np.repeat(np.arange(len(directions)), count)
    equations = _equations(maps, [count] * len(directions), vertices.tolist())
    transitions = None
    if system.transitions or system.probabilities == "balanced-transitions":
        matrix = np.array(system.transitions or np.ones((count, count)))
        # Undoing a word takes its maps in the opposite order.
        transitions = [matrix.T if back else matrix for back in directions]
    roots = _overlay(range(len(directions)))
    entries = [entry._replace(is_inverted=bool(back)) for back in directions for entry in entries]
    return Outline(equations, entries, roots, None, transitions, system.final)


def inverses(entries: list[Entry], maps: Maps, otherwise: str) -> Maps:
    undone, problems = [], []
    for number, entry in enumerate(entries):
        try:
            undone.append(maps[number : number + 1].inverse())
        except ValueError as error:
            problems.append(Problem(entry.path, f"{error}; change it, or {otherwise}"))
    if problems:
        raise SceneError(*problems)
    return joined(undone)


def _digraph(system: Digraph) -> Outline:
    vertex = {name: number for number, name in enumerate(system.sets)}
    entries = [entry for name in vertex for entry in _entries(("sets", name), system.sets[name])]
    entries = [entry._replace(slot=number) for number, entry in enumerate(entries)]
    lists = system.sets.values()
    sources = [vertex[piece.of] for pieces in lists for piece in pieces]
    shown = [vertex[name] for name in system.show or system.sets]
    return Outline(
        _equations(_geometry(entries), [len(pieces) for pieces in lists], sources),
        entries,
        _grid(shown, "layout") if system.layout == "grid" else _overlay(shown),
    )


def _superifs(system: Screens, lists: list[list[Entry]], weights: list[float | None]) -> Outline:
    entries, counts = [entry for each in lists for entry in each], [len(each) for each in lists]
    chances = np.array([1.0 if weight is None else weight for weight in weights])
    chances /= chances.sum()

    # Vertex 0, the mean realization, has every map; then comes a vertex for each member.
    members = _equations(_geometry(entries), counts, [0] * len(entries))
    mean = replace(members, target=members.source, share=chances[members.target])
    screens = 0 if system.V == "inf" else system.V
    shown = range(screens) if system.screen == "all" else [system.screen - 1]
    variability = Variability(screens, system.realization, system.step, chances)
    return Outline(mean.extended(members), entries, _grid(shown, "screen"), variability)


def _overlay(shown: Sequence[int]) -> list[Root]:
    return [Root(vertex, 0, 1 / len(shown), label) for label, vertex in enumerate(shown)]


def _grid(shown: Sequence[int], key: str) -> list[Root]:
    if len(shown) > MAX_PANELS:
        message = f"makes {len(shown):,} panels; show at most {MAX_PANELS:,}"
        raise SceneError(Problem(("system", key), message))
    return [root._replace(panel=root.label) for root in _overlay(shown)]


def _entries(path: KeyPath, maps: Sequence[Map]) -> Iterator[Entry]:
    return (Entry(("system", *path, index), map_, index) for index, map_ in enumerate(maps))


def _geometry(entries: list[Entry]) -> Maps:
    return geometry_of({entry.path: entry.map for entry in entries})


def _equations(maps: Maps, counts: list[int], sources: list[int]) -> Equations:
    return Equations(
        target=np.repeat(np.arange(len(counts)), counts),
        source=np.array(sources),
        share=np.ones(len(maps)),
        written=np.arange(len(maps)),
        maps=maps,
    )
