"""A graph of conformal or projective maps, to one that has witnesses."""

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

_POINTS = 2**14
_MOST_EDGES, _MOST_EDGES_OF_WORDS = 20_000, 256
_MOST_SETS = 1200
_LONGEST_WARM_UP = 512
_STRONG = 0.6  # maps that shrink more than this are even enough at fixed weights
_STARVING = 0.85
_TRIAL_RADIUS, _COARSEST = 1 / 64, 8  # the second is in multiples of the first
_TRIAL_PLACES = 2**15
_HIGHEST_DIMENSION = 2.2  # above it, pieces overlap too much to be worth cutting by size


class _Plan(NamedTuple):
    graph: Graph  # with its maps in one family, if they compose
    words: ShortWords
    middle: Floats
    composes: bool
    witnesses: Callable[..., Witnesses]  # takes the fields that are not known yet


def build_limit_set(scene: Scene, compiled: Compiled, ignores_weights: bool = False) -> Graphs:
    """The coloured graphs, with `limit_set` and `group` where those would draw the sets better.

    With `ignores_weights`, `limit_set` has each part of the set once, and not each word that leads
    there.
    """
    graphs, definition = colored(scene, compiled), compiled.definition
    graph, maps = graphs.plain, graphs.plain.equations.maps
    is_flame = maps.needs_restarts or graphs.restarts
    if maps.is_affine or is_flame or len(maps) > _MOST_EDGES or scene.render.method != "auto":
        return graphs
    if maps.dimension == 3:  # witnesses are of the plane
        return graphs
    with np.errstate(all="ignore"):
        if not (probed := _probed(graph)):
            return graphs
        plan = _planned(graph, probed, definition.has_default_weights or ignores_weights)
        # A relation would have to be found again for each map before and after it.
        if plan and plan.words.redundant and forbids_only_undoing(definition):
            plain = without_transitions(scene, compiled)
            plan = _planned(plain, _probed(plain) or probed, has_default_weights=True)
        if plan:
            limit_set = _composing(plan) if plan.composes else _in_squares(plan)
            graphs = graphs._replace(limit_set=limit_set, is_indiscrete=plan.words.is_indiscrete)
        if graphs.is_indiscrete:
            return graphs
        if not graph.boxes:
            written = (compiled.as_written or compiled).definition
            graphs = graphs._replace(group=group_of(written, probed.middle))
    return graphs._replace(starves=is_set_wanted(scene, definition) and probed.stretch > _STARVING)


def is_set_wanted(scene: Scene, definition: Definition) -> bool:
    """Or else only its measure, of which the faintest parts may go unseen."""
    return definition.has_default_weights or any(name == "flat" for name, _ in scene.tonemap)


def _probed(graph: Graph) -> Probed | None:
    """Unless the shown sets are one point."""
    points = points_all_about(graph, _POINTS)
    shown = [0] if graph.variability else [each.vertex for each in graph.shown]
    middle = middle_of(np.hstack(list(points[shown])))
    return (
        Probed(graph.equations, points, middle)
        if middle[2] > 1e-12 * np.abs(middle[:2]).max()
        else None
    )


def _planned(graph: Graph, probed: Probed, has_default_weights: bool) -> _Plan | None:
    assert graph.coloring
    is_weak, closed = probed.stretch > _STRONG, probed.in_one_family()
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
    witnesses = partial(Witnesses, family, probed.middle, has_default_weights and is_weak)
    return _Plan(graph, words, probed.middle, bool(closed), witnesses)


def _remade(graph: Graph, automaton: Automaton, cusps: list[Word]) -> tuple[Graph, Laddered]:
    """With the automaton's vertices and its cusps' ladders."""
    assert graph.coloring
    plain = automaton.equations.weighted(automaton.equations.share)
    cycles = list(filter(None, map(automaton.cycle, cusps)))
    laddered = with_ladders(plain, graph.coloring.color_transforms[automaton.origin], cycles)
    equations, color_transforms = laddered.equations, laddered.color_transforms
    shown = [each._replace(vertex=automaton.vertex[each.vertex, ()]) for each in graph.shown]
    warm_up, coloring = (
        min(graph.warm_up, _LONGEST_WARM_UP) + 64,
        replace(graph.coloring, color_transforms=color_transforms),
    )
    return Graph(
        equations,
        shown,
        warm_up,
        graph.projection,
        coloring,
        typical_stretch=np.ones(len(color_transforms)),
    ), laddered


def _in_squares(plan: _Plan) -> LimitSetGraph | None:
    graph, words, middle, _, known = plan
    automaton = Automaton(graph.equations, [each.vertex for each in graph.shown], words)
    graph, _ = _remade(graph, automaton, [])
    points = points_all_about(graph, _POINTS)
    squares, dimension = laid_out(graph, middle, cycle_ends(automaton, words.slow, points))
    exponent, same = np.full(len(points), dimension), MOBIUS.identities(len(points))
    return _with_witnesses(graph, known(points, exponent, same, squares))


def _composing(plan: _Plan) -> LimitSetGraph | None:
    graph, words, _, _, known = plan
    automaton = Automaton(graph.equations, [each.vertex for each in graph.shown], words)
    if (
        len(automaton.origin) > _MOST_EDGES
        or len(automaton.vertex) > _MOST_SETS
        or any((each.vertex, ()) not in automaton.vertex for each in graph.shown)
    ):
        return None
    graph, laddered = _remade(graph, automaton, words.cusps)
    points, equations = (
        points_all_about(graph, _POINTS),
        graph.equations,
    )
    if not np.isfinite(points).all():
        return None
    points, fixed = with_ends(points, cycle_ends(automaton, words.cusps + words.slow, points))
    family = equations.maps.closed_family
    charts = charts_of(family, points)
    undone = family.inverted(charts)
    moved = family.composed(equations.maps.matrix, undone[equations.source])
    maps = Maps.of(family, family.composed(charts[equations.target], moved))
    witnesses = known(chosen(images(family, charts, points), fixed), np.ones(len(points)), undone)
    limit_set = _with_witnesses(replace(graph, equations=replace(equations, maps=maps)), witnesses)
    if not (dimension := _dimension(limit_set)):
        return None
    exponent = np.where(laddered.is_thin, min(dimension, 1), dimension)
    return replace(
        limit_set, witnesses=witnesses._replace(exponent=exponent, ladder_ends=laddered.ends)
    )


def _with_witnesses(graph: Graph, witnesses: Witnesses) -> LimitSetGraph:
    """The stretch errs on the high side, since an address is followed until it has shrunk."""
    probes = np.tile(witnesses.points[..., :64], 4)
    stretch = np.nan_to_num(typical_stretch(graph.equations, probes), nan=1).clip(0.3, 1)
    return LimitSetGraph(
        **replace(graph, typical_stretch=stretch).common_fields(), witnesses=witnesses
    )


def _dimension(graph: Graph) -> float | None:
    """The s at which coarse and fine pieces have one sum of size^s, if the sets can be cut."""
    shown, cutter = np.unique([each.vertex for each in graph.shown]), SizeCutter(PackedGraph(graph))
    rounds = list(cutter.rounds_in_disc(shown, _TRIAL_RADIUS, _TRIAL_PLACES + 2048 * len(shown)))
    if not rounds or radius_of(rounds[-1]) > _COARSEST:
        return None
    coarse, fine = rounds[max(0, len(rounds) - 3)]["area"], rounds[-1]["area"]
    found = critical_exponent(lambda s: np.sum(fine**s) < np.sum(coarse**s), _HIGHEST_DIMENSION)
    return None if found == _HIGHEST_DIMENSION and len(rounds) > 1 else min(max(found, 0.1), 2.0)
