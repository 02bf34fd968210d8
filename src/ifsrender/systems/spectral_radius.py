"""Bounds on the joint spectral radius, by Gripenberg's branch and bound over a graph's paths."""

from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.graph import Equations
from ifsrender.maps import affine
from ifsrender.systems.components import component_numbers

_TOLERANCE = 1e-6  # relative: bounds that are as near end the search
_MAX_WORDS = 1_000_000
_MAX_LENGTH = 512


class Radius(NamedTuple):
    """Bounds on the joint spectral radius: the most that long words stretch, for each letter."""

    lower: float
    upper: float
    fastest: Floats  # a multiple of the word that grows at the lower bound


def joint_spectral_radius(equations: Equations) -> Radius:
    """Bounds for affine maps: from below by cycles' eigenvalues, and from above by words' norms."""
    linear = equations.maps.affine[..., :-1]
    radius = _search(equations, linear)
    if (basis := affine.triangular_basis(linear)) is None:
        return radius
    # Triangular maps have the radius of their diagonals, whose norms close in on it much sooner.
    upper = _search(equations, basis.T @ linear @ basis * np.eye(len(basis))).upper
    return radius._replace(upper=max(radius.lower, min(radius.upper, upper)))


def _search(equations: Equations, linear: Floats) -> Radius:
    """The bounds for edges with these `linear` parts, by words that stay in one component."""
    component = component_numbers(equations)
    starts = ends = np.arange(equations.vertex_count)
    words = np.tile(np.eye(linear.shape[1]), (len(starts), 1, 1))
    log_norms = np.zeros(len(starts))
    least = np.full(len(starts), np.inf)  # of the rates of each word's beginnings
    lower, upper = 0.0, 0.0
    fastest = words[0]
    budget = _MAX_WORDS // linear.shape[1] ** 2 + len(linear)
    for length in range(1, _MAX_LENGTH):
        if not len(ends) or (budget := budget - equations.degree[ends].sum()) < 0:
            break

        # Lengthen each word, and keep its norm apart as a logarithm.
        owner, edges = equations.edges_of(ends)
        stays = component[equations.source[edges]] == component[starts[owner]]
        owner, edges = owner[stays], edges[stays]
        starts, ends = starts[owner], equations.source[edges]
        words = words[owner] @ linear[edges]
        norms = affine.norm(words)
        words /= np.maximum(norms, 1e-300)[:, None, None]
        with np.errstate(divide="ignore"):
            log_norms = log_norms[owner] + np.log(norms)
        rates = np.exp(log_norms / length)

        # The words that are cycles may raise the lower bound.
        radii = np.abs(np.linalg.eigvals(words[starts == ends])).max(axis=1)
        growth = rates[starts == ends] * radii ** (1 / length)
        if growth.max(initial=0) > lower * (1 + 1e-12):
            lower = growth.max()
            fastest = words[starts == ends][growth.argmax()]

        # A word is done with once some beginning of it grows no faster than is known to occur.
        least = np.minimum(least[owner], rates)
        is_open = least > lower * (1 + _TOLERANCE)
        upper = np.max(least[~is_open], initial=upper)
        starts, ends, words, log_norms, least = (
            column[is_open] for column in (starts, ends, words, log_norms, least)
        )
    return Radius(float(lower), float(np.max(least, initial=max(upper, lower))), fastest)
