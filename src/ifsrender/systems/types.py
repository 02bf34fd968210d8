"""Each `type` of system that has maps, as a `Definition`; and telling when maps undo each other."""

from collections.abc import Callable, Sequence
from itertools import compress, cycle, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.documents.limits import RESTARTED_WARM_UP
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Branching, Equations, Variability
from ifsrender.maps.maps import Maps, joined
from ifsrender.scene.maps import Map
from ifsrender.scene.systems.base import System
from ifsrender.scene.systems.eigenset import Eigenset
from ifsrender.scene.systems.ifs import Digraph, Group, Ifs
from ifsrender.scene.systems.superifs import Interpolation, Screens, SuperIfs
from ifsrender.systems.condensation import Holder, with_condensation, with_shapes
from ifsrender.systems.definition import (
    Definition,
    WrittenMap,
    equations_of,
    finals_of,
    in_a_grid,
    inverses,
    overlaid,
    plain_ifs,
    written_geometry,
    written_maps,
)
from ifsrender.systems.empty_sets import empty_sets, shown_sets
from ifsrender.systems.extinction import with_fates
from ifsrender.systems.forbidden_words import states_of

# points at which maps are compared
_PROBES = np.array([[0.31, 0.83], [-1.27, 0.41], [0.59, -2.11], [3.7, 1.3]])


# Maps that undo each other.


def are_equal(some: Maps, others: Maps) -> NDArray[np.bool_]:
    """Whether each of `some` maps agrees with each of the `others`: shape (some, others)."""
    probes = np.pad(_PROBES, [(0, 0), (0, some.dimension - 2)], constant_values=0.7)

    def images(maps: Maps) -> Floats:
        numbers = np.repeat(np.arange(len(maps)), len(probes))
        return maps.apply(numbers, np.tile(probes, (len(maps), 1))).reshape(len(maps), -1)

    first, second = images(some), images(others)
    spread = np.ptp(first.reshape(len(first), len(probes), -1), axis=1).max(axis=1)
    return np.abs(first[:, None] - second).max(axis=2) <= 1e-9 * spread[:, None]


def forbids_only_undoing(definition: Definition) -> bool:
    """Whether its transitions only keep each map from its inverse, which keeps the set."""
    maps = definition.equations.maps
    if not definition.transitions or len(definition.transitions) > 1 or definition.has_long_memory:
        return False
    try:
        undone = joined([maps[number : number + 1].inverse() for number in range(len(maps))])
    except ValueError:
        return False
    return bool(np.all((definition.transitions[0] > 0) | are_equal(undone, maps)))


# The types of system.


def _of_ifs(system: Ifs) -> Definition:
    """A plain IFS: one set, or with its repeller two."""
    written = list(written_maps(("maps",), system.maps))
    count = len(written)
    finals = finals_of(system.final)
    forward = written_geometry(written, finals.values(), bool(system.restarts))
    directions = [False, True] if system.inverse == "both" else [system.inverse]
    maps = joined(
        [inverses(written, forward, "remove inverse") if back else forward for back in directions]
    )
    vertices = np.repeat(np.arange(len(directions)), count)
    equations = equations_of(maps, [count] * len(directions), vertices.tolist())
    transitions = forbidding = None
    if system.transitions or system.forbid or system.probabilities == "balanced-transitions":
        matrix = np.array(system.transitions or np.ones((count, count)))
        # Undoing a word takes its maps in the opposite order.
        transitions = [matrix.T if back else matrix for back in directions]
        if system.forbid:
            pairs = zip(transitions, directions, strict=True)
            forbidding = [states_of(system, own, bool(back)) for own, back in pairs]
            transitions = [each.of_pairs for each in forbidding]
    shown = overlaid(range(len(directions)))
    written = [each._replace(is_inverted=bool(back)) for back in directions for each in written]
    definition = Definition(
        equations,
        written,
        shown,
        transitions=transitions,
        forbidding=forbidding,
        finals=finals,
        rule=system.probabilities,
        restarts=system.restarts,
        restarted_warm_up=system.warm_up or RESTARTED_WARM_UP,
    )
    return with_condensation(definition, system.condensation) if system.condensation else definition


def _of_digraph(system: Digraph) -> Definition:
    """A directed-graph IFS, whose set equations are written out."""
    empty = empty_sets(system)
    shown, warning = shown_sets(system, empty)
    vertex = {name: n for n, name in enumerate(name for name in system.sets if name not in empty)}

    # Leave out the empty sets, and the copies of them.
    written: list[WrittenMap] = []
    targets, sources = [], []
    pieces = [(name, *each) for name, own in system.sets.items() for each in enumerate(own)]
    is_there = [name in vertex and piece.of in vertex for name, _, piece in pieces]
    for name, index, piece in compress(pieces, is_there):
        written.append(WrittenMap(("system", "sets", name, index), piece, len(written)))
        targets.append(vertex[name])
        sources.append(vertex[piece.of])
    chosen = [vertex[name] for name in shown]
    return Definition(
        equations_of(written_geometry(written), np.bincount(targets).tolist(), sources),
        written,
        in_a_grid(chosen, "layout") if system.layout == "grid" else overlaid(chosen),
        rule=system.probabilities,
        set_names=list(vertex),
        warning=warning,
        is_there=is_there,
    )


def _of_group(system: Group) -> Definition:
    """A group: an IFS of its generators and their inverses, in which no map follows its inverse."""
    written = list(written_maps(("generators",), system.generators))
    maps = written_geometry(written)
    undone = inverses(written, maps, "use type: ifs")

    # Add the inverses that are not among the generators.
    lacking = np.flatnonzero(~are_equal(undone, maps).any(axis=1))
    written += [
        written[number]._replace(slot=slot, is_inverted=True)
        for slot, number in enumerate(lacking, len(written))
    ]
    maps, undone = joined([maps, undone[lacking]]), joined([undone, maps[lacking]])
    may_follow = ~are_equal(undone, maps)
    weighs = np.array([each.map.weight != 0 for each in written])
    if not (may_follow & weighs)[weighs].any():
        message = "make a group of at most two maps, which has no limit set; add a generator"
        raise SceneError(Problem(("system", "generators"), message))
    return Definition(
        equations_of(maps, [len(maps)], [0] * len(maps)),
        written,
        overlaid([0]),
        transitions=[may_follow.astype(float)],
        finals=finals_of(system.final),
        rule=system.probabilities,
    )


def _of_superifs(system: SuperIfs) -> Definition:
    members = [
        Holder(list(written_maps(("members", n, "maps"), each.maps)), system.shapes_of(n))
        for n, each in enumerate(system.members)
    ]
    weights = [each.weight for each in system.members]
    return with_fates(_of_members(system, members, weights, system.probabilities))


def _of_members(
    system: Screens, members: list[Holder], weights: list[float | None], rule: str
) -> Definition:
    """A superIFS: a set for each member that is not empty, and one for the mean realization."""
    members, branching = _branching(members, weights)
    own = [each for member in members for each in member.maps]
    written, maps, target, source = with_shapes(members, written_geometry(own), rule)

    # Vertex 0, the mean realization, has all the members' edges. The other sets come after it.
    sources = np.array(source)
    sources[len(own) :] += 1
    order = np.argsort(target, kind="stable")
    sets = Equations(
        np.array(target)[order], sources[order], np.ones(len(maps)), order, maps[order]
    )
    edges = np.flatnonzero(np.less(target, len(members)))
    occurrence = branching.chances[np.array(target)[edges]]
    occurrence[: len(own)] *= branching.keep
    mean = Equations(np.zeros_like(edges), sources[edges], occurrence, edges, maps[edges])

    screens = 0 if system.V == "inf" else system.V
    chosen = range(screens) if system.screen == "all" else [system.screen - 1]
    is_plain = not (branching.empty or branching.holds.any() or _has_keep(own))
    variability = Variability(
        screens,
        system.realization,
        system.step,
        branching.chances / (branching.chances.sum() if branching.empty else 1),
        None if is_plain else branching,
    )
    return Definition(
        mean.extended(sets),
        written,
        in_a_grid(chosen, "screen"),
        variability,
        rule=rule,
        condensed=len(written) - len(own),
    )


def _keep(written: WrittenMap) -> float:
    """A map's chance of making a piece."""
    keep = getattr(written.map, "keep", None)
    return 0.0 if written.map.weight == 0 else 1.0 if keep is None else keep


def _has_keep(written: list[WrittenMap]) -> bool:
    return any(getattr(each.map, "keep", None) not in (None, 1) for each in written)


def _branching(
    members: list[Holder], weights: list[float | None]
) -> tuple[list[Holder], Branching]:
    """The members that have any maps or shapes, and the law of their pieces."""
    chances = np.array([1.0 if weight is None else weight for weight in weights])
    chances /= chances.sum()
    is_empty = np.array([not (each.shapes or any(map(_keep, each.maps))) for each in members])
    kept = [number for number, each in enumerate(members) if each.maps or each.shapes]
    members = [members[number] for number in kept]
    return members, Branching(
        chances=np.where(is_empty, 0.0, chances)[kept],
        empty=float(chances[is_empty].sum()),
        holds=np.array([bool(each.shapes) for each in members]),
        member=np.repeat(np.arange(len(members)), [len(each.maps) for each in members]),
        keep=np.array([_keep(each) for member in members for each in member.maps]),
    )


def _of_interpolation(system: Interpolation) -> Definition:
    """Fractal interpolation (Barnsley and Vince, "Developments in fractal geometry", §11)."""
    lists = [
        list(written_maps(path, _through(system.points, scales)))
        for path, scales in system.scale_lists.items()
    ]
    if not system.members:
        return plain_ifs(lists[0], system.probabilities)
    weights = [each.weight for each in system.members]
    return _of_members(system, [Holder(each, {}) for each in lists], weights, system.probabilities)


def _through(points: Sequence[tuple[float, float]], scales: Sequence[float]) -> list[Map]:
    """Shears that take the first and last point to the ends of each interval."""
    (x0, y0), (x1, y1) = points[0], points[-1]
    maps = []
    for ((left, start), (right, end)), scale in zip(pairwise(points), cycle(scales)):
        a = (right - left) / (x1 - x0)
        c = (end - start - scale * (y1 - y0)) / (x1 - x0)
        coefficients = a, 0.0, c, scale, left - a * x0, start - c * x0 - scale * y0
        maps.append(Map.model_construct(coefficients=coefficients))
    return maps


def _of_eigenset(system: Eigenset) -> Definition:
    """The linear maps of an eigenset, as a plain IFS."""
    maps = [Map.model_construct(**dict(map_)) for map_ in system.maps]
    return plain_ifs(list(written_maps(("maps",), maps)), "uniform")


_DEFINITIONS: dict[str, Callable[[Any], Definition]] = {
    "ifs": _of_ifs,
    "digraph": _of_digraph,
    "group": _of_group,
    "superifs": _of_superifs,
    "interpolation": _of_interpolation,
    "eigenset": _of_eigenset,
}


def definition_of(system: System) -> Definition:
    """The set equations of a scene's system, which must be of a type that has maps."""
    return _DEFINITIONS[system.type](system)
