"""Leaving out a digraph's empty sets, and the screens of a superIFS that die out."""

from dataclasses import replace

from ifsrender.errors import Problem, SceneError
from ifsrender.graph import ShownSet
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import warn
from ifsrender.scene.systems.ifs import Digraph
from ifsrender.systems.definition import Definition, in_a_grid
from ifsrender.systems.extinction import HORIZON, death, is_surely_empty, why_empty

_MOST_NAMED = 10


def empty_sets(system: Digraph) -> list[str]:
    """The sets that have no pieces, or only copies of empty sets."""
    copies = {
        name: {piece.of for piece in pieces if piece.weight != 0}
        for name, pieces in system.sets.items()
    }
    empty: set[str] = set()
    while more := {name for name in copies.keys() - empty if copies[name] <= empty}:
        empty |= more
    return [name for name in system.sets if name in empty]


def shown_sets(system: Digraph, empty: list[str]) -> tuple[list[str], Problem | None]:
    """The shown sets that are not empty, and a warning if others would be missed."""
    wanted = system.show or list(system.sets)
    lacking = [name for name in wanted if name in empty]
    if len(empty) == len(system.sets):
        message = "are all empty, as each copies only empty sets; give one a piece of itself"
        raise SceneError(Problem(("system", "sets"), message))
    if len(lacking) == len(wanted):
        other = next(name for name in system.sets if name not in empty)
        message = f"has only empty sets ({_listed(lacking)}); show one such as {other!r}"
        raise SceneError(Problem(("system", "show"), message))
    warning = None
    if lacking and (system.show or system.layout == "grid"):
        path = "system", "show" if system.show else "layout"
        warning = Problem(path, f"leaves out the sets that are empty: {_listed(lacking)}")
    return [name for name in wanted if name not in empty], warning


def living_screens(scene: Scene, definition: Definition) -> Definition:
    """The definition without the shown screens that die out. Raises `SceneError` if all do."""
    variability = definition.variability
    if variability and variability.is_dead:
        raise SceneError(death(definition))
    if not (variability and variability.pruning and len(variability.pruning.lasts)):
        return definition
    if is_surely_empty(variability):
        message = (
            f"every realization dies out in the end, as {why_empty(variability)}; this shows "
            f"what lasts {HORIZON:,} levels, and V: inf gives a true limit set"
        )
        warn(scene, Problem(("system", "V"), message))
    lasts = variability.pruning.lasts[0]
    if not (dead := [each.vertex + 1 for each in definition.shown if not lasts[each.vertex]]):
        return definition
    message = f"leaves out the screens that die out: {_listed(dead)}"
    warn(scene, Problem(("system", "screen"), message))
    living: list[ShownSet] = [each for each in definition.shown if lasts[each.vertex]]
    return replace(definition, shown=in_a_grid([each.vertex for each in living], "screen"))


def _listed(names: list[str] | list[int]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(map(repr, names[:_MOST_NAMED])) + more
