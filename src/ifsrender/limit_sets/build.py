"""Building a `LimitSetGraph` from a graph of conformal or projective maps.

The maps are probed, and their short words searched for relations and cusps. The graph is then
remade without redundant words and with a ladder for each cusp, and each set gets its witnesses.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.survey import points_all_about, typical_stretch
from ifsrender.graph import Graph, Graphs, LimitSetGraph, Witnesses
from ifsrender.limit_sets.conformality import Probed
from ifsrender.limit_sets.cusps import Laddered, cycle_ends, with_ladders
from ifsrender.limit_sets.grid_squares import laid_out
from ifsrender.limit_sets.group import group_of
from ifsrender.limit_sets.relations import Automaton, ShortWords, Word, short_cycles, short_words
from ifsrender.limit_sets.witnesses import (
    SizeCutter,
    charts_of,
    chosen,
    images,
    middle_of,
    radius_of,
    with_ends,
)
from ifsrender.maps.families.mobius import MOBIUS
from ifsrender.maps.maps import Maps
from ifsrender.scene.model import Scene
from ifsrender.systems.compiler import Compiled, colored, without_transitions
from ifsrender.systems.definition import Definition
from ifsrender.systems.types import forbids_only_undoing
from ifsrender.systems.weights import critical_exponent

_POINTS = 2**14  # of all the sets together, for probes and witnesses
_MOST_EDGES = 20_000
_MOST_EDGES_OF_WORDS = 256  # where maps do not compose
_MOST_SETS = 1200
_LONGEST_WARM_UP = 512
_STRONG = 0.6  # maps that stretch less than this are even enough at fixed weights
_STARVING = 0.85  # above this stretch, fixed weights may starve parts of the set

# The trial cut that estimates the dimension.
_TRIAL_RADIUS = 1 / 64  # of its pieces, where a set fills the unit disc
_COARSEST = 8  # times that radius: a cut that ends with larger pieces has failed
_TRIAL_PLACES = 2**15
_HIGHEST_DIMENSION = 2.2  # above it, pieces overlap too much to be worth cutting by size


class _Recipe(NamedTuple):
    """What probing has settled about a graph that is worth cutting by size."""

    graph: Graph  # with its maps in one family, if they compose
    words: ShortWords
    middle: Floats  # x, y and a length: about where most of the shown sets is
    composes: bool  # the maps are of one closed family
    witnesses: Callable[..., Witnesses]  # takes the fields that are not known yet


def build_limit_set(scene: Scene, compiled: Compiled, ignores_weights: bool = False) -> Graphs:
    """The coloured graphs, with `limit_set` and `group` where those would draw the sets better.

    With `ignores_weights`, `limit_set` has each part of the set once, and not each word that leads
    there.
    """
    graphs = colored(scene, compiled)
    definition = compiled.definition
    graph = graphs.plain
    maps = graph.equations.maps
    is_flame = maps.needs_restarts or graphs.restarts
    if maps.is_affine or is_flame or len(maps) > _MOST_EDGES or scene.render.method != "auto":
        return graphs
    if maps.dimension == 3:  # witnesses are of the plane
        return graphs
    with np.errstate(all="ignore"):
        if not (probed := _probed(graph)):
            return graphs

        # Make the graph that is cut by size.
        recipe = _recipe_for(graph, probed, definition.has_default_weights or ignores_weights)
        # A relation would have to be found again for each map before and after it.
        if recipe and recipe.words.redundant and forbids_only_undoing(definition):
            plain = without_transitions(scene, compiled)
            recipe = _recipe_for(plain, _probed(plain) or probed, has_default_weights=True)
        if recipe:
            limit_set = _composing(recipe) if recipe.composes else _in_squares(recipe)
            graphs = graphs._replace(limit_set=limit_set, is_indiscrete=recipe.words.is_indiscrete)

        # Find the group, which completes the picture where there are no boxes.
        if graphs.is_indiscrete:
            return graphs
        if not graph.boxes:
            written = (compiled.as_written or compiled).definition
            graphs = graphs._replace(group=group_of(written, probed.middle))
    starves = is_set_wanted(scene, definition) and probed.stretch > _STARVING
    return graphs._replace(starves=starves)


def is_set_wanted(scene: Scene, definition: Definition) -> bool:
    """Whether the whole set is to show, and not just its measure, whose faintest parts may not."""
    return definition.has_default_weights or any(name == "flat" for name, _ in scene.tonemap)


def _probed(graph: Graph) -> Probed | None:
    """The maps probed at points of the sets, or None if the shown sets are one point."""
    points = points_all_about(graph, _POINTS)
    shown = [0] if graph.variability else [each.vertex for each in graph.shown]
    middle = middle_of(np.hstack(list(points[shown])))
    has_size = middle[2] > 1e-12 * np.abs(middle[:2]).max()
    return Probed(graph.equations, points, middle) if has_size else None


def _recipe_for(graph: Graph, probed: Probed, has_default_weights: bool) -> _Recipe | None:
    """How to give the graph witnesses, or None if they are not needed or would not work."""
    assert graph.coloring
    is_weak = probed.stretch > _STRONG
    closed = probed.in_one_family()
    family = closed.closed_family if closed else MOBIUS
    if (
        graph.variability
        or not graph.coloring.color_transforms.is_affine
        or (graph.boxes and not is_weak)
    ):
        return None
    if not graph.projection.can_cut(family):
        return None
    if closed:
        graph = replace(graph, equations=replace(graph.equations, maps=closed))
    elif (
        len(graph.equations.maps) > _MOST_EDGES_OF_WORDS
        or not probed.is_conformal
        or probed.overlaps_heavily
    ):
        return None
    words = short_cycles(graph.equations)
    if closed and family is MOBIUS and is_weak:
        words = short_words(graph.equations, probed.middle, drops_repeats=has_default_weights)
    is_even = has_default_weights and is_weak
    witnesses = partial(Witnesses, family, probed.middle, is_even)
    return _Recipe(graph, words, probed.middle, bool(closed), witnesses)


def _remade(graph: Graph, automaton: Automaton, cusps: list[Word]) -> tuple[Graph, Laddered]:
    """The graph with the automaton's vertices and a ladder for each cusp, and those ladders."""
    assert graph.coloring
    plain = automaton.equations.weighted(automaton.equations.share)
    cycles = list(filter(None, map(automaton.cycle, cusps)))
    laddered = with_ladders(plain, graph.coloring.color_transforms[automaton.origin], cycles)
    shown = [each._replace(vertex=automaton.vertex[each.vertex, ()]) for each in graph.shown]
    remade = Graph(
        laddered.equations,
        shown,
        min(graph.warm_up, _LONGEST_WARM_UP) + 64,
        graph.projection,
        replace(graph.coloring, color_transforms=laddered.color_transforms),
        typical_stretch=np.ones(len(laddered.color_transforms)),
    )
    return remade, laddered


def _in_squares(recipe: _Recipe) -> LimitSetGraph | None:
    """The graph with its sets laid out in grid squares, for maps that do not compose."""
    graph, words = recipe.graph, recipe.words
    automaton = Automaton(graph.equations, [each.vertex for each in graph.shown], words)
    graph, _ = _remade(graph, automaton, [])
    points = points_all_about(graph, _POINTS)
    ends = cycle_ends(automaton, words.slow, points)
    squares, dimension = laid_out(graph, recipe.middle, ends)
    exponent = np.full(len(points), dimension)
    to_plane = MOBIUS.identities(len(points))
    return _with_witnesses(graph, recipe.witnesses(points, exponent, to_plane, squares))


def _composing(recipe: _Recipe) -> LimitSetGraph | None:
    """The graph with witnesses, for maps that compose. None if it is too large or cannot be cut."""
    # Drop the redundant words, and add the ladders.
    graph, words = recipe.graph, recipe.words
    automaton = Automaton(graph.equations, [each.vertex for each in graph.shown], words)
    if (
        len(automaton.origin) > _MOST_EDGES
        or len(automaton.vertex) > _MOST_SETS
        or any((each.vertex, ()) not in automaton.vertex for each in graph.shown)
    ):
        return None
    graph, laddered = _remade(graph, automaton, words.cusps)

    # Take points of each set, with the ends of its slow cycles first.
    points = points_all_about(graph, _POINTS)
    if not np.isfinite(points).all():
        return None
    points, fixed = with_ends(points, cycle_ends(automaton, words.cusps + words.slow, points))

    # Give each set coordinates in which it fills the unit disc, and choose its witnesses there.
    equations = graph.equations
    family = equations.maps.closed_family
    charts = charts_of(family, points)
    to_plane = family.inverted(charts)
    moved = family.composed(equations.maps.matrix, to_plane[equations.source])
    maps = Maps.of(family, family.composed(charts[equations.target], moved))
    witness_points = chosen(images(family, charts, points), fixed)
    witnesses = recipe.witnesses(witness_points, np.ones(len(points)), to_plane)
    limit_set = _with_witnesses(replace(graph, equations=replace(equations, maps=maps)), witnesses)

    # A trial cut gives the exponent by which pieces share the light.
    if not (dimension := _dimension(limit_set)):
        return None
    exponent = np.where(laddered.is_thin, min(dimension, 1), dimension)
    return replace(
        limit_set, witnesses=witnesses._replace(exponent=exponent, ladder_ends=laddered.ends)
    )


def _with_witnesses(graph: Graph, witnesses: Witnesses) -> LimitSetGraph:
    """The graph with these witnesses, and with its maps' typical stretch at them.

    The stretch errs on the high side, since an address is followed until it has shrunk.
    """
    probes = np.tile(witnesses.points[..., :64], 4)
    stretch = np.nan_to_num(typical_stretch(graph.equations, probes), nan=1).clip(0.3, 1)
    return LimitSetGraph(
        **replace(graph, typical_stretch=stretch).common_fields(), witnesses=witnesses
    )


def _dimension(graph: Graph) -> float | None:
    """The s at which coarse and fine pieces have one sum of size^s, if the sets can be cut."""
    shown = np.unique([each.vertex for each in graph.shown])
    cutter = SizeCutter(PackedGraph(graph))
    rounds = list(cutter.rounds_in_disc(shown, _TRIAL_RADIUS, _TRIAL_PLACES + 2048 * len(shown)))
    if not rounds or radius_of(rounds[-1]) > _COARSEST:
        return None
    coarse, fine = rounds[max(0, len(rounds) - 3)]["area"], rounds[-1]["area"]
    found = critical_exponent(lambda s: np.sum(fine**s) < np.sum(coarse**s), _HIGHEST_DIMENSION)
    return None if found == _HIGHEST_DIMENSION and len(rounds) > 1 else min(max(found, 0.1), 2.0)
