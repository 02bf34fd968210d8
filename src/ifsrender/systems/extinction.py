"""Random fractals that may die out: the chance that one does, and which of its pieces live.

For V = ∞ the pieces are a Galton-Watson tree. Those whose line never ends are such a tree too, with
other chances, and so are the doomed ones (Harris's decomposition). So a piece's fate is drawn
first, and its member and pieces then to suit it. That is exact, and nothing has to look ahead.

For a finite V a level has just V sets, so their fates are tabled from far below.
"""

from dataclasses import replace

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.engine.pruning import find_lasting, living_shares
from ifsrender.engine.splitter import PIECE
from ifsrender.engine.tree import choose_members, descend_each, tree_of
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Branching, Equations, Pruning, Variability
from ifsrender.randomness import fraction, stream
from ifsrender.systems.definition import Definition

HORIZON = 2048  # levels: with a finite V, a piece that lasts so far down is taken to live
_MOST_SCREENS = 4096  # whose fates are tabled
_TRIES = 64  # realizations, to find one that lives
_TRIED_SCREENS = 2**14  # in all the tries for the default realization
_SPARE = 2**64  # realizations from here on, which no scene can name, may stand in for the default
_TALL, _FOLLOWED = 24, 64  # a tree of so many levels is no stump; pieces looked at in each
_CRITICAL = 1 + 1e-12  # pieces in the mean, to within rounding


# Chances.


def mean_pieces(branching: Branching) -> float:
    """How many copies a piece has in the mean."""
    return float(branching.chances[branching.member] @ branching.keep)


def _some_lives(branching: Branching, survival: float) -> Floats:
    """Each member's chance of a copy that is kept and lives, if each lives with this chance."""
    with np.errstate(divide="ignore"):
        logs = np.log1p(-branching.keep * survival)
    return -np.expm1(np.bincount(branching.member, logs, len(branching.chances)))


def living_chances(branching: Branching, survival: float) -> Floats:
    """Each member's chance of being taken and making a set that is not empty."""
    return branching.chances * np.maximum(_some_lives(branching, survival), branching.holds)


def can_be_empty(branching: Branching) -> bool:
    """Whether a piece may have nothing in it at the very next level."""
    is_sure = branching.holds.copy()
    is_sure[branching.member[branching.keep == 1]] = True
    return bool(branching.empty or branching.chances[~is_sure].any())


def _bare(branching: Branching) -> Branching:
    """The same law without its condensation sets."""
    return branching._replace(holds=np.zeros_like(branching.holds))


def may_end(variability: Variability) -> bool:
    """Whether a piece may have no copies in it, so that the branching may come to an end."""
    return bool(variability.branching and can_be_empty(_bare(variability.branching)))


def survival_chance(branching: Branching) -> float:
    """For V = ∞, the chance that the set is not empty: the greatest that reproduces itself."""
    if not can_be_empty(branching):
        return 1.0
    if mean_pieces(branching) <= _CRITICAL and not branching.chances @ branching.holds:
        return 0.0
    low, high = 0.0, 1.0
    for _ in range(64):
        middle = (low + high) / 2
        is_below = living_chances(branching, middle).sum() > middle
        low, high = (middle, high) if is_below else (low, middle)
    return high


def endless_chance(variability: Variability) -> float:
    """The chance that the branching goes on for ever, whatever condensation it leaves behind."""
    if not variability.branching:
        return 1.0
    if variability.screens:  # sooner or later, all the screens of a level end at once
        return float(not may_end(variability))
    return survival_chance(_bare(variability.branching))


def is_surely_empty(variability: Variability | None) -> bool:
    """Whether the limit set is empty with probability 1."""
    if not (variability and variability.branching):
        return False
    branching = variability.branching
    return not (endless_chance(variability) or branching.chances @ branching.holds)


# Fates.


def with_fates(definition: Definition) -> Definition:
    """A superIFS's definition with its `Pruning`, and with the screens that die out, if any."""
    variability = definition.variability
    assert variability
    if not (branching := variability.branching):
        return definition
    if variability.screens > _MOST_SCREENS and can_be_empty(branching):
        message = f"is over {_MOST_SCREENS:,}, the most for sets that may be empty; use inf"
        raise SceneError(Problem(("system", "V"), message))
    may_end_early = may_end(variability) and (variability.screens or branching.holds.any())
    if may_end_early and not variability.realization:
        variability = replace(variability, realization=_default_realization(definition))
    return replace(definition, variability=_fated(definition, variability))


def _fated(definition: Definition, variability: Variability) -> Variability:
    """This realization of the definition, with its fates."""
    branching = variability.branching
    assert branching
    if not (branching.empty or np.any(branching.keep < 1)):
        return variability
    if not variability.screens:
        return _conditioned(variability, branching)
    if can_be_empty(branching):
        return _tabled(definition, variability)
    return replace(variability, pruning=_pruning(branching.keep, variability.step))


def _default_realization(definition: Definition) -> int:
    """What realization 0 stands for: one that lives and is no stump, if such is found.

    It is judged by the first screen of step 0, so that all steps and screens agree on it.
    """
    variability = definition.variability
    assert variability
    tries = int(np.clip(_TRIED_SCREENS // (variability.screens or 1), 4, _TRIES))
    heights = {}
    for realization in [0, *range(_SPARE, _SPARE + tries)]:
        fated = _fated(definition, replace(variability, realization=realization, step=0))
        heights[realization] = _height(definition.equations, fated)
        if heights[realization] == _TALL:
            break
    return max(heights, key=heights.__getitem__)


def _height(equations: Equations, variability: Variability) -> int:
    """For how many levels, up to _TALL, the first screen has living copies; −1 if it is empty."""
    pruning = variability.pruning
    if pruning and len(pruning.lasts) and not pruning.lasts[0, 0]:
        return -1
    tree, root = tree_of(equations, variability=variability), np.zeros(1, PIECE)
    choose_members(tree, root)
    nodes, vertices = root["node"], root["vertex"]
    for level in range(_TALL):
        parents, edges = equations.edges_of(vertices)
        shares = living_shares(tree, pruning, nodes[parents], vertices[parents], edges)
        taken = np.flatnonzero((shares > 0) & (equations.source[edges] == 0))[:_FOLLOWED]
        if not len(taken):
            return level
        nodes, vertices = nodes[parents[taken]], vertices[parents[taken]]
        descend_each(tree, edges[taken], nodes, vertices)
    return _TALL


def _pruning(life: Floats, step: int) -> Pruning:
    """Each map lives with its chance, whatever the others do."""
    odds = np.column_stack([life, np.ones((len(life), 2))])
    return Pruning(odds, np.zeros((0, 0), bool), step)


def _conditioned(variability: Variability, branching: Branching) -> Variability:
    """For V = ∞: with the members' chances and the maps' odds at a node that is known to live."""
    survival = survival_chance(branching)
    pruning = _pruning(branching.keep * survival, variability.step)
    variability = replace(variability, survival=survival)
    if not survival:
        return replace(variability, pruning=pruning, is_dead=True)

    # Without condensation some map must live. Draw which is the first, and leave the rest free.
    for member in np.flatnonzero(~branching.holds & (branching.chances > 0)):
        own = np.flatnonzero(branching.member == member)
        with np.errstate(divide="ignore"):
            so_far = -np.expm1(np.cumsum(np.log1p(-pruning.odds[own, 0])))
        pruning.odds[own, 2] = so_far / so_far[-1]
        pruning.odds[own, 1] = np.append(0, pruning.odds[own[:-1], 2])
    chances = living_chances(branching, survival)
    is_dead = not _survives(variability.realization, survival)
    return replace(variability, chances=chances / chances.sum(), pruning=pruning, is_dead=is_dead)


def _survives(realization: int, survival: float) -> bool:
    """For V = ∞. Realization 0 is the default, so it is spared."""
    return not 0 < realization < _SPARE or fraction(stream(realization, 1)) < survival


def _tabled(definition: Definition, variability: Variability) -> Variability:
    """For a finite V: with the fate of every screen, down to the horizon."""
    branching = variability.branching
    assert branching
    lasts = np.zeros((HORIZON + 1, variability.screens), bool)
    tree = tree_of(definition.equations, variability=variability)
    find_lasting(tree, branching.keep, branching.empty, variability.step, lasts)
    return replace(
        variability,
        pruning=_pruning(branching.keep, variability.step)._replace(lasts=lasts),
        is_dead=not lasts[0, [each.vertex for each in definition.shown]].any(),
    )


def living_realization(definition: Definition) -> int | None:
    """A realization that does not die out, near the definition's own, if one is found."""
    variability = definition.variability
    assert variability
    assert variability.branching
    after = variability.realization + 1 if variability.realization < 2**62 else 1
    if variability.screens:
        others = (replace(variability, realization=after + more) for more in range(_TRIES))
        return next(
            (each.realization for each in others if not _tabled(definition, each).is_dead), None
        )
    if not (survival := survival_chance(variability.branching)):
        return None
    return next((each for each in range(after, after + _TRIES) if _survives(each, survival)), 0)


# What the user is told.


def why_empty(variability: Variability) -> str:
    """Why every realization dies out, for one that `is_surely_empty`."""
    assert variability.branching
    mean = mean_pieces(variability.branching)
    if mean > _CRITICAL:
        return f"with V = {variability.screens}, all the screens of some level are empty at once"
    kind = "critical" if mean > 2 - _CRITICAL else "subcritical"
    return f"a piece has {mean:.6g} copies in the mean, which is not over 1 (it is {kind})"


def death(definition: Definition) -> Problem:
    """What to say of a realization that dies out."""
    variability = definition.variability
    assert variability
    assert variability.branching
    if (other := living_realization(definition)) is not None:
        message = f"this realization dies out, so its set is empty; realization {other} lives"
        return Problem(("system", "realization"), message)
    if not is_surely_empty(variability):
        message = f"this realization dies out, as do {_TRIES} others; use V: inf, or keep more"
        return Problem(("system", "realization"), message)
    is_by_screens = mean_pieces(variability.branching) > _CRITICAL
    advice = "use V: inf" if is_by_screens else "keep more pieces"
    message = f"every realization dies out, as {why_empty(variability)}"
    return Problem(("system", "V" if is_by_screens else "members"), f"{message}; {advice}")
