"""A system as set equations, still with its weights as written, and what is shown of its sets."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.documents.limits import RESTARTED_WARM_UP
from ifsrender.errors import KeyPath, Problem, SceneError
from ifsrender.graph import Boxes, Equations, Graph, ShownSet, Variability
from ifsrender.maps.families.affine import identities
from ifsrender.maps.families.carried import carried
from ifsrender.maps.maps import Maps, joined
from ifsrender.scene.maps import Final, Form, IfsMap, Map
from ifsrender.systems.transitions import States, chained, walk_misses_addresses

_MAX_PANELS = 4096


class WrittenMap(NamedTuple):
    """A map as the scene has it."""

    path: KeyPath  # where it is in the scene, for messages
    map: Map
    slot: int  # the map of a second IFS that goes with it
    is_inverted: bool = False  # the edge has the inverse of `map`


@dataclass(frozen=True)
class Definition:
    """A system as the scene gives it: set equations that are not yet weighed, and what to show.

    `types.definition_of` makes one, and `compiler` turns it into a `Graph`. An edge's `written` is
    its index in `written`. Transitions, opacities and final maps are not in the equations yet:
    `weighted` adds the first, and `visible_part` the others.
    """

    equations: Equations  # `share` is how often an edge occurs: 1, or its member's chance
    written: list[WrittenMap]  # in the order of the file; with `inverse: both`, twice over
    shown: list[ShownSet]
    variability: Variability | None = None
    transitions: list[Floats] | None = None  # a vertex's [i, j] is for map j just after map i
    forbidding: list[States] | None = None  # each vertex's, which hold its transitions too
    finals: dict[KeyPath, Final] = field(default_factory=dict)  # by their paths, in order
    rule: str = "auto"  # for weights that are not given
    set_names: list[str] | None = None  # of the vertices, if the scene names them
    restarts: bool | None = None  # None leaves it to the maps
    restarted_warm_up: int = RESTARTED_WARM_UP
    condensed: int = 0  # so many of `written`, at its end, make a condensation set
    # Where symmetries were expanded: the scene's own maps that make each map, the outermost first.
    words: list[tuple[int, ...]] | None = None
    warning: Problem | None = None  # of shown sets that are left out
    is_there: list[bool] | None = None  # for each of a digraph's maps: it copies no empty set

    def numbered(self, numbers: Sequence[int]) -> list[int]:
        """The index in `written` of each of these maps, which count from 1 in the file's order.

        Raises `ValueError` with the reason if there is no such map.
        """
        indices = self.indices
        for number in numbers:
            if not 1 <= number <= len(indices):
                raise ValueError(f"has {number}; number the maps from 1 to {len(indices)}")
            if indices[number - 1] < 0:
                raise ValueError(f"has {number}, which copies an empty set; take another map")
        return [indices[number - 1] for number in numbers]

    @cached_property
    def indices(self) -> list[int]:
        """Each of the file's maps' index in `written`, or −1. Expanded symmetries count anew."""
        if self.words or not self.is_there:
            return list(range(len(self.written)))
        return np.where(self.is_there, np.cumsum(self.is_there) - 1, -1).tolist()

    @property
    def own_edges(self) -> slice | Ints:
        """In `weighted`, the edge of each written map whose share is its part of its list."""
        if not self.variability:
            return slice(len(self.written))
        first = int(self.equations.first_edge[1])  # after the mean realization's
        return first + np.argsort(self.equations.written[first:])

    @property
    def states(self) -> list[States]:
        """What the walk on each vertex remembers, if there are transitions."""
        return self.forbidding or [States.of_maps(each) for each in self.transitions or ()]

    @property
    def has_long_memory(self) -> bool:
        """Whether a walk needs more than its last map, so that `transitions` do not say all."""
        return any(len(each.last) > self.equations.degree[0] for each in self.forbidding or ())

    @property
    def has_default_weights(self) -> bool:
        """Whether the scene says only what the sets are, and nothing of their measure."""
        forms = [*(each.map for each in self.written), *self.finals.values()]
        return (
            self.rule == "auto"
            and bool(np.isnan(self.given_weights()).all())
            and all(np.isin(each, (0, 1)).all() for each in self.transitions or ())
            and all(getattr(each, "opacity", None) is None for each in forms)
        )

    @cached_property
    def is_beyond_a_walk(self) -> bool:
        """Whether all allowed addresses are wanted, and a walk by `transitions` would miss some."""
        is_flame = self.equations.maps.needs_restarts if self.restarts is None else self.restarts
        return (
            self.has_default_weights
            and not is_flame
            and any(map(walk_misses_addresses, self.states))
        )

    @cached_property
    def final_maps(self) -> Maps:
        """The final maps, in the order that they are applied."""
        maps = self.equations.maps
        if not self.finals:
            return maps[:0]
        if is_flame_in_space(maps):
            return joined([_in_space(each, is_final=True) for each in self.finals.values()])
        return geometry_of({**self.finals}, maps.dimension)

    def check_plain(self, section: str) -> None:
        """Refuse all but a plain list of maps, for the construction in this `section`."""
        if self.equations.vertex_count > 1 or self.transitions or self.finals or self.condensed:
            advice = (
                "use type: ifs, without transitions, forbid, final, condensation or inverse: both"
            )
            raise SceneError(Problem((section,), f"needs a plain list of maps; {advice}"))

    def given_weights(self) -> Floats:
        """Each map's weight as written, or NaN."""
        return np.array([each.map.weight for each in self.written], dtype=float)

    def weighted(self, weights: Floats) -> Equations:
        """The equations with every piece's share of its set, from a weight for each map."""
        equations = self.equations.weighted(weights[self.equations.written])
        if self.variability:  # the mean realization weighs each map by its member's chance
            first = equations.first_edge[1]
            of_mean = self.equations.share[:first] * equations.share[self.own_edges][:first]
            return equations.weighted(np.concatenate([of_mean, equations.share[first:]]))
        return chained(equations, self.states) if self.transitions else equations


def geometry_of(forms: dict[KeyPath, Form], dimension: int | None = None) -> Maps:
    """The `Maps` of these forms, by their paths in the scene. They must have one dimension."""
    dimension = dimension or max(form.dimension or 2 for form in forms.values())
    advice = "give it a 3×3 matrix or three coordinates" if dimension == 3 else "write it in 2-D"
    if problems := [
        Problem(path, f"is a {form.dimension}-D map where {dimension}-D ones are needed; {advice}")
        for path, form in forms.items()
        if form.dimension not in (None, dimension)
    ]:
        raise SceneError(*problems)
    return joined([form.geometry(dimension) for form in forms.values()])


def plain_ifs(written: list[WrittenMap], rule: str) -> Definition:
    """The definition of one set that is made of these copies of itself."""
    equations = equations_of(written_geometry(written), [len(written)], [0] * len(written))
    return Definition(equations, written, overlaid([0]), rule=rule)


def inverses(written: list[WrittenMap], maps: Maps, otherwise: str) -> Maps:
    """The inverse of each of the written `maps`. `otherwise` ends the advice if one has none."""
    undone = []
    problems = []
    for number, each in enumerate(written):
        try:
            undone.append(maps[number : number + 1].inverse())
        except ValueError as error:
            problems.append(Problem(each.path, f"{error}; change it, or {otherwise}"))
    if problems:
        raise SceneError(*problems)
    return joined(undone)


def overlaid(chosen: Sequence[int]) -> list[ShownSet]:
    """These vertices shown in one panel, with equal masses and a label each."""
    return [ShownSet(vertex, 0, 1 / len(chosen), label) for label, vertex in enumerate(chosen)]


def in_a_grid(chosen: Sequence[int], key: str) -> list[ShownSet]:
    """These vertices shown in a panel each. The system's `key` is blamed if they are too many."""
    if len(chosen) > _MAX_PANELS:
        message = f"makes {len(chosen):,} panels; show at most {_MAX_PANELS:,}"
        raise SceneError(Problem(("system", key), message))
    return [each._replace(panel=each.label) for each in overlaid(chosen)]


def written_maps(path: KeyPath, maps: Sequence[Map]) -> Iterator[WrittenMap]:
    """The maps of the list at `path` in the scene's system, each with its index as its slot."""
    return (WrittenMap(("system", *path, index), map_, index) for index, map_ in enumerate(maps))


def written_geometry(
    written: list[WrittenMap], finals: Iterable[Form] = (), restarts: bool = False
) -> Maps:
    """The `Maps` of a system that has these final maps.

    A flame is in space if any of its maps is, and those of the plane are then carried along. It is
    a flame if it has variations, or if it `restarts` and has maps of both kinds.
    """
    forms = [*(each.map for each in written), *finals]
    dimensions = {form.dimension for form in forms}
    is_flame = any(form.has_variations for form in forms) or (restarts and 2 in dimensions)
    if is_flame and 3 in dimensions:
        return joined([_in_space(each.map) for each in written])
    return geometry_of({each.path: each.map for each in written})


def _in_space(form: Form, is_final: bool = False) -> Maps:
    """A map of a flame in space. By default it brings hidden points back, unless it is final."""
    reveals = form.reveals if isinstance(form, IfsMap | Final) else None
    if is_final and not reveals:  # a depth of NaN stays so in any case
        return form.geometry(3)
    return carried(form.geometry(3), reveals is not False)


def is_flame_in_space(maps: Maps) -> bool:
    return maps.dimension == 3 and maps.needs_restarts


def finals_of(final: Final | list[Final] | None) -> dict[KeyPath, Final]:
    """A system's `final` maps, by their paths in the scene."""
    if isinstance(final, list):
        return {("system", "final", number): each for number, each in enumerate(final)}
    return {("system", "final"): final} if final else {}


def equations_of(maps: Maps, counts: list[int], sources: list[int]) -> Equations:
    """Equations in which vertex u has the next `counts[u]` maps. Every share is left at 1."""
    return Equations(
        target=np.repeat(np.arange(len(counts)), counts),
        source=np.array(sources),
        share=np.ones(len(maps)),
        written=np.arange(len(maps)),
        maps=maps,
    )


# What is drawn of a system's sets: opacities and a final map are just more set equations.


def visible_part(definition: Definition, equations: Equations) -> tuple[Equations, list[ShownSet]]:
    """The weighed equations with the sets that opacities and a final map add, and those to show."""
    shown = definition.shown
    opacity = opacities(definition)
    if definition.transitions or opacity is not None:
        # Find each map's part of what is drawn of its set.
        own = definition.own_edges
        target = equations.target[own]
        drawn = equations.share[own] * (1 if opacity is None else opacity)
        if not np.bincount(target, drawn).all():
            message = "every map that the walk keeps to has opacity 0; raise one"
            raise SceneError(Problem(("system", "maps"), message))
        drawn /= np.bincount(target, drawn)[target]
        if definition.transitions:  # drawing each map's set directly spares a step
            shown = [
                each._replace(vertex=int(equations.source[edge]), mass=each.mass * drawn[edge])
                for each in shown
                for edge in np.flatnonzero((target == each.vertex) & (drawn > 0))
            ]
        else:
            shown = [each._replace(vertex=each.vertex + equations.vertex_count) for each in shown]
            seen = Equations(target, equations.source, drawn, equations.written, equations.maps)
            equations = equations.extended(seen)
    for final in range(len(definition.finals)):
        # Show each set's image under the final map in its place.
        first, sources = equations.vertex_count, [each.vertex for each in shown]
        equations = equations.extended(final_images(definition, final, sources))
        shown = [each._replace(vertex=first + number) for number, each in enumerate(shown)]
    return equations, shown


def with_unions(graph: Graph) -> Graph:
    """The graph with one shown set for each label, if it is affine and has boxes.

    Under transitions a set is drawn as several, and here their union becomes a vertex.
    """
    labels, target = np.unique([each.label for each in graph.shown], return_inverse=True)
    if len(labels) == len(graph.shown) or not (graph.boxes and graph.equations.maps.is_affine):
        return graph
    equations = graph.equations
    source = np.array([each.vertex for each in graph.shown])
    same = identities(len(source), equations.maps.dimension)
    unions = Equations(target, source, 1 / np.bincount(target)[target], np.zeros_like(source), same)
    firsts = np.searchsorted(target, labels)
    center, half = graph.boxes
    low = np.minimum.reduceat((center - half)[source], firsts)
    high = np.maximum.reduceat((center + half)[source], firsts)
    return replace(
        graph,
        equations=equations.extended(unions),
        shown=overlaid(range(equations.vertex_count, equations.vertex_count + len(labels))),
        boxes=Boxes(np.vstack([center, (low + high) / 2]), np.vstack([half, (high - low) / 2])),
    )


def opacities(definition: Definition) -> Floats | None:
    """Each written map's opacity, 1 by default; or None if no map has one."""
    maps = [each.map for each in definition.written]
    given = np.array([map_.opacity if isinstance(map_, IfsMap) else None for map_ in maps], float)
    return None if np.isnan(given).all() else np.nan_to_num(given, nan=1.0)


def final_images(definition: Definition, final: int, sources: list[int]) -> Equations:
    """Equations with a set for each source: its image under the final map of this number.

    If that has an opacity below 1, the rest of the mass goes without it. In `written`, the final
    maps are numbered after all others, and going without one after those.
    """
    opacity = list(definition.finals.values())[final].opacity
    shares = np.array([1.0, 0.0] if opacity is None else [opacity, 1 - opacity])
    ways = np.flatnonzero(shares)
    target = np.repeat(np.arange(len(sources)), len(ways))
    way = np.tile(ways, len(sources))
    chosen = np.array([final, len(definition.finals)])[way]
    same = identities(1, definition.equations.maps.dimension)
    maps = joined([definition.final_maps, same])[chosen]
    written = len(definition.written) + chosen
    return Equations(target, np.array(sources)[target], shares[way], written, maps)
