"""What `info` says of sets that may be empty."""

from typing import Any

from ifsrender.scene.systems.base import System
from ifsrender.scene.systems.ifs import Digraph
from ifsrender.systems.definition import Definition
from ifsrender.systems.empty_sets import empty_sets
from ifsrender.systems.extinction import (
    can_be_empty,
    endless_chance,
    is_surely_empty,
    living_realization,
    may_end,
    mean_pieces,
    survival_chance,
    why_empty,
)


def survival_of(definition: Definition) -> dict[str, Any] | None:
    """The report's `survival`, for a superIFS whose branching may end."""
    variability = definition.variability
    if not (variability and variability.branching) or not may_end(variability):
        return None
    branching, endless = variability.branching, endless_chance(variability)
    chance: float | None = None  # for a finite V with condensation, no formula is known
    if is_surely_empty(variability):
        chance, told = 0.0, f"every realization dies out, as {why_empty(variability)}"
    elif not (variability.screens and can_be_empty(branching)):
        chance = survival_chance(branching)
        told = f"the set is not empty with chance {_told(chance)}"
    else:
        told = "the set may be empty"
    if branching.chances @ branching.holds:
        told = "the set is never empty" if not can_be_empty(branching) else told
        told += f", and it branches for ever with chance {_told(endless)}"
    other = living_realization(definition) if variability.is_dead else None
    if other is not None and chance != 0:
        told += f"; this realization dies out, and realization {other} lives"
    return {
        "chance": chance,
        "endless_chance": endless,
        "mean_pieces": mean_pieces(branching),
        "realization_lives": not variability.is_dead,
        "reason": told,
    }


def _told(chance: float) -> str:
    """A chance to six digits, but not as 1 where it falls short of that."""
    return f"1 - {1 - chance:.2g}" if 1e-14 < 1 - chance < 1e-6 else f"{chance:.6g}"


def with_empty_sets(system: System, facts: dict[str, Any]) -> dict[str, Any]:
    """The report with a digraph's `empty_sets`, and with a 0 for each piece that copies one."""
    if not isinstance(system, Digraph):
        return facts | {"empty_sets": None}
    empty = empty_sets(system)
    is_there = [
        name not in empty and piece.of not in empty
        for name, pieces in system.sets.items()
        for piece in pieces
    ]
    for key in ("weights", "walk_probabilities"):
        if facts[key]:
            values = iter(facts[key])
            facts[key] = [next(values) if each else 0.0 for each in is_there]
    return facts | {"empty_sets": empty}
