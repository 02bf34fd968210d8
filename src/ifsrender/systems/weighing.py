"""The scene's weights and `probabilities` rule, as every piece's share of its set."""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Equations
from ifsrender.projections.projection import Projection
from ifsrender.systems.balancing import balanced
from ifsrender.systems.definition import Definition
from ifsrender.systems.structure import weighted_components
from ifsrender.systems.weights import even_weights, weights_of_walk


def weigh(definition: Definition, rule: str, projection: Projection) -> Equations:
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
    if rule == "balanced-transitions" and definition.transitions:
        start = definition.weighted(weights)
        shares = balanced(start.weighted, start.share, slice(None), start.share > 0, projection)
        return start.weighted(shares)
    return definition.weighted(
        balanced(definition.weighted, weights, definition.own_edges, missing, projection)
    )


def _walked(equations: Equations, chances: Floats) -> Floats:
    if np.array_equal(equations.source, equations.target):  # each set is a plain IFS
        return chances
    if len(weighted_components(equations.weighted(chances))) > 1:
        message = "a walk cannot get from every set to every other; use auto, or plain weights"
        raise SceneError(Problem(("system", "probabilities"), message))
    return weights_of_walk(equations, chances)
