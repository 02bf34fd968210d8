"""The scene's weights and `probabilities` rule, as every piece's share of its set."""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import Problem, SceneError, dotted
from ifsrender.graph import Equations
from ifsrender.projections.projection import Projection
from ifsrender.systems.balanced_weights import balanced
from ifsrender.systems.components import needed_part, weighted_components
from ifsrender.systems.definition import Definition
from ifsrender.systems.transitions import of_all_addresses
from ifsrender.systems.weights import even_weights, evenly_weighted, weights_of_walk


def weigh(definition: Definition, rule: str, projection: Projection) -> Equations:
    """The definition's equations with their shares: by the weights given, and else by `rule`."""
    if definition.is_beyond_a_walk:
        return _as_a_digraph(definition, rule, projection)
    given = definition.given_weights()
    missing = np.isnan(given)
    weights = np.where(missing, 1.0, given)
    if rule == "walk" and not (definition.variability or definition.transitions):
        weights = _walked(definition.equations, weights)
    if rule in ("uniform", "walk") or not missing.any():
        return definition.weighted(weights)
    if rule == "auto" and definition.equations.maps.is_affine:
        even = even_weights(definition.equations)[definition.own_edges]
        return definition.weighted(np.where(missing, even, given))

    # Theory has no formula for the rest, so they are tuned by measurement.
    if rule == "balanced-transitions" and definition.transitions:
        start = definition.weighted(weights)
        shares = balanced(start.weighted, start.share, slice(None), start.share > 0, projection)
        return start.weighted(shares)
    return definition.weighted(
        balanced(definition.weighted, weights, definition.own_edges, missing, projection)
    )


def _as_a_digraph(definition: Definition, rule: str, projection: Projection) -> Equations:
    """Shares that reach every address that the transitions allow, where a walk would miss some."""
    assert definition.transitions
    equal = of_all_addresses(definition.equations, definition.states)
    is_allowed = equal.share > 0
    if rule == "uniform":
        return equal
    if not equal.maps.is_affine:
        return equal.weighted(
            balanced(equal.weighted, equal.share, slice(None), is_allowed, projection)
        )
    weights = np.zeros(len(is_allowed))
    allowed, _ = needed_part(equal, list(range(equal.vertex_count)))
    weights[is_allowed] = evenly_weighted(allowed).share
    return equal.weighted(weights)


def maps_left_out(definition: Definition, weighed: Equations) -> Problem | None:
    """A warning of the maps that have a weight, but get no mass from the transitions, if any."""
    has_mass = weighed.share[definition.own_edges] > 0
    slots = {
        each.slot
        for each, is_drawn in zip(definition.written, has_mass, strict=True)
        if not is_drawn and each.map.weight != 0
    }
    for states in definition.forbidding or ():  # a map that is forbidden outright is no surprise
        slots &= set(states.last[states.is_first].tolist())
    if not (definition.transitions and slots):
        return None
    names = ", ".join(dotted(definition.written[slot].path[1:]) for slot in sorted(slots))
    reason = "no endless word ends in" if definition.is_beyond_a_walk else "a long walk never takes"
    key, parts = ("forbid", "words") if definition.forbidding else ("transitions", "entries")
    message = f"leaves out {names}, which {reason}; change the {parts} if that is not meant"
    return Problem(("system", key), message)


def _walked(equations: Equations, chances: Floats) -> Floats:
    """The weights for `probabilities: walk`, where those written are a forward walk's chances."""
    if np.array_equal(equations.source, equations.target):  # each set is a plain IFS
        return chances
    if len(weighted_components(equations.weighted(chances))) > 1:
        message = "a walk cannot get from every set to every other; use auto, or plain weights"
        raise SceneError(Problem(("system", "probabilities"), message))
    return weights_of_walk(equations, chances)
