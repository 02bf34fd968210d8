"""Dimensions: by the formula that fits the system, or by counting boxes."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.graph import Equations, Graph, Variability
from ifsrender.maps import affine
from ifsrender.orbits.survey import points_of_sets
from ifsrender.systems.spectral_radius import joint_spectral_radius
from ifsrender.systems.structure import components, needed_part
from ifsrender.systems.weights import Component, critical_exponent

_HIGHEST = 64.0
_ROUNDED_SIMILARITY = 1e-6  # coefficients are often typed to six places
_POPULATION, _STEPS, _UNCOUNTED_STEPS = 2**13, 120, 30
_RUNS = 6
_FLAT = 1e-7
SEPARATE = "the open set condition; with overlap it is an upper bound"

Growth = Callable[[float, np.random.Generator], float]  # the log of Σ size^s, for each level


class Dimension(NamedTuple):
    value: float
    kind: str
    error: float  # a standard error, or 0 for a solved equation
    assumes: str


def by_formula(graph: Graph) -> Dimension | None:
    """The dimension of the shown sets, if theory has a formula for it."""
    equations = graph.equations
    if not equations.maps.is_affine:
        return None
    if not (graph.boxes or joint_spectral_radius(equations).upper < 1 - 1e-9):
        return None  # every formula is for maps that contract
    values = affine.singular_values(equations.maps.affine)
    are_similar = affine.is_similarity(equations.maps.affine, _ROUNDED_SIMILARITY).all()
    parts = [Component(equations, each, values) for each in components(equations)]
    parts = [part for part in parts if len(part.inner)]
    if graph.variability:
        if not are_similar:
            return None
        value, error = _variable(equations, graph.variability, values[:, 0])
        found = Dimension(value, "V-variable", error, f"a typical realization, and {SEPARATE}")
    elif are_similar:
        value = max(critical_exponent(part.shrinks, _HIGHEST) for part in parts)
        is_plain = np.array_equal(equations.source, equations.target)
        found = Dimension(value, "similarity" if is_plain else "Mauldin-Williams", 0.0, SEPARATE)
    else:
        value, error = max(map(_affinity, parts))
        found = Dimension(value, "affinity", error, "typical offsets; always an upper bound")
    return found if found.value < _HIGHEST else None


def affinity_within_flats(equations: Equations, warm_up: int) -> tuple[float, float]:
    """The affinity dimension and its error. A component that lies in lines has at most theirs."""
    values, found = affine.singular_values(equations.maps.affine), []
    for part in (Component(equations, each, values) for each in components(equations)):
        if len(part.inner):
            inner = replace(
                equations, share=np.isin(np.arange(len(values)), part.inner).astype(float)
            )
            own = needed_part(inner, part.vertices.tolist())[0]
            points = points_of_sets(own.weighted(own.share), 4 * warm_up, 64)
            spreads = np.linalg.svd(points - points[..., :1], compute_uv=False)
            rank = np.sum(
                spreads > _FLAT * np.abs(equations.maps.affine[..., -1]).max(), axis=1
            ).max()
            found.append(min(_affinity(part), (float(rank), 0.0)) if rank else (0.0, 0.0))
    return max(found)


def by_counting_boxes(lit: NDArray[np.bool_]) -> Dimension:
    """From a square picture of the set, whose side is a multiple of 16."""
    counts = [np.count_nonzero(lit)]
    for _ in range(4):
        lit = lit[::2, ::2] | lit[1::2, ::2] | lit[::2, 1::2] | lit[1::2, 1::2]
        counts.append(np.count_nonzero(lit))
    slopes = -np.diff(np.log2(counts))
    assumes = "that the scales from 1/128 to 1/2048 of the picture are typical, and well sampled"
    return Dimension(float(slopes.mean()), "box-counting", float(np.ptp(slopes)), assumes)


def _noisy_root(growth: Growth, most: float) -> tuple[float, float]:
    """The s at which growth stops, and its standard error over independent runs."""
    from scipy.optimize import brentq  # slow to import

    @cache
    def run(s: float, seed: int = 0) -> float:
        return growth(s, np.random.default_rng(seed))

    if run(most) > 0:
        return _HIGHEST, 0.0
    if run(1e-9) <= 1e-9:
        return 0.0, 0.0
    s = brentq(run, 1e-9, most, xtol=1e-4)
    slope = (run(s) - run(0.98 * s)) / (0.02 * s)
    roots = [s - run(s, seed) / slope for seed in range(1, _RUNS + 1)]
    return float(np.mean(roots)), float(np.std(roots, ddof=1) / np.sqrt(_RUNS))


def _variable(
    equations: Equations, variability: Variability, ratios: Floats
) -> tuple[float, float]:
    """Barnsley, Hutchinson and Stenflo, section 5.3."""
    count, chances = variability.screens, variability.chances
    table = np.zeros((len(chances), equations.degree[1:].max()))  # each member's ratios
    for member, row in enumerate(table, 1):
        own = ratios[equations.target == member]
        row[: len(own)] = own

    def sums(s: float) -> Floats:
        return np.sum(table**s, axis=1) + 1e-300

    random_value = critical_exponent(lambda s: float(chances @ sums(s)) < 1, _HIGHEST)
    if not count:
        return random_value, 0.0
    if count == 1:
        return critical_exponent(lambda s: float(chances @ np.log(sums(s))) < 0, _HIGHEST), 0.0

    screens = min(count, _POPULATION // 2)
    chains = _POPULATION // screens

    def growth(s: float, random: np.random.Generator) -> float:
        """Multiply row vectors by random flow matrices."""
        flows: Floats = np.ones((chains, screens))
        logs, powers = [], table**s
        firsts = screens * np.arange(chains)[:, None, None]
        for _ in range(_STEPS):
            sent = flows[..., None] * powers[random.choice(len(table), flows.shape, p=chances)]
            to = firsts + random.integers(screens, size=sent.shape)
            flows[:] = (
                np.bincount(to.ravel(), sent.ravel(), flows.size).reshape(chains, -1) + 1e-300
            )
            totals = flows.sum(axis=1, keepdims=True)
            flows /= totals
            logs.append(np.log(totals).mean())
        return float(np.mean(logs[_UNCOUNTED_STEPS:]))

    value, error = _noisy_root(growth, min(random_value + 0.5, _HIGHEST))
    # With more screens than were tried, the truth lies between this and the value for V = ∞.
    return value, error + (count > screens) * abs(random_value - value)


def _affinity(part: Component) -> tuple[float, float]:
    """Falconer's affinity dimension: exact for triangular maps (Falconer and Miao), or sampled."""
    equations = part.equations
    linear = equations.maps.affine[..., :-1]
    dimension = linear.shape[1]
    if (basis := affine.triangular_basis(linear[part.inner])) is not None:
        diagonals = np.abs(np.diagonal(basis.T @ linear @ basis, axis1=1, axis2=2))
        orders = map(list, permutations(range(dimension)))
        tries = (Component(equations, part.vertices, diagonals[:, order]) for order in orders)
        return max(critical_exponent(each.shrinks, _HIGHEST) for each in tries), 0.0

    # The singular value function is made of how words stretch lengths, areas and volumes.
    stretchers = [np.ones((len(linear), 1, 1)), linear, np.linalg.det(linear)[:, None, None]]
    if dimension == 3:
        stretchers.insert(2, np.cross(np.roll(linear, -1, axis=1), np.roll(linear, -2, axis=1)))
    is_inner = np.isin(np.arange(len(linear)), part.inner)
    size = max(64, _POPULATION // int(equations.degree.max()))

    def growth(s: float, random: np.random.Generator) -> float:
        """Extend every word of a population in every way, and keep as many, chosen by size."""
        whole = min(int(s), dimension - 1)
        powers = (whole + 1 - s, s - whole) if s <= dimension else (0.0, s / dimension)
        pair = stretchers[whole : whole + 2]
        ends: Ints = random.choice(part.vertices, size)
        # The words are along the last axis, where NumPy is fastest.
        vectors, logs = [random.normal(size=(size, each.shape[1])).T.copy() for each in pair], []
        pair = [each.transpose(1, 2, 0).copy() for each in pair]
        for _ in range(_STEPS):
            owner, edges = equations.edges_of(ends)
            vectors = [
                np.einsum("in,ijn->jn", v.take(owner, axis=1), m.take(edges, axis=2))
                for v, m in zip(vectors, pair, strict=True)
            ]
            lengths = [np.sqrt(np.einsum("in,in->n", each, each)) + 1e-150 for each in vectors]
            totals = np.cumsum(is_inner[edges] * lengths[0] ** powers[0] * lengths[1] ** powers[1])
            logs.append(np.log(totals[-1] / size + 1e-300))
            kept = np.searchsorted(
                totals, (np.arange(size) + random.random(size)) * totals[-1] / size
            )
            vectors = [
                v.take(kept, axis=1) / n[kept] for v, n in zip(vectors, lengths, strict=True)
            ]
            ends = equations.source[edges[kept]]
        return float(np.mean(logs[_UNCOUNTED_STEPS:]))

    return _noisy_root(growth, 8.0 * dimension)
