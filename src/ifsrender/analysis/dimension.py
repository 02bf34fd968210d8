"""Dimensions: by the formula that fits the system, or by counting boxes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.analysis.affinity import affinity
from ifsrender.analysis.growth import HIGHEST, POPULATION, STEPS, noisy_root
from ifsrender.analysis.special_sets import ratios_of
from ifsrender.arrays import Floats
from ifsrender.graph import Equations, Graph, Variability
from ifsrender.maps import affine
from ifsrender.systems.components import components
from ifsrender.systems.extinction import endless_chance, may_end
from ifsrender.systems.spectral_radius import joint_spectral_radius
from ifsrender.systems.weights import Component, critical_exponent

ROUNDED_SIMILARITY = 1e-6  # coefficients are often typed to six places
_UNSEEN_DRIFT = 0.05  # added to a box count's error, for the scales that no picture shows
SEPARATE = "the open set condition; with overlap it is an upper bound"


class Dimension(NamedTuple):
    """A dimension as `info` reports it: with its `kind` of method, and what that `assumes`."""

    value: float
    kind: str
    error: float  # the truth is within this, at least 19 times in 20; 0 for a solved equation
    assumes: str
    at_most: int = 3  # the dimension of the line, plane or space that the set lies in


def by_formula(graph: Graph) -> Dimension | None:
    """The dimension of the shown sets, if theory has a formula for it."""
    equations = graph.equations
    if not equations.maps.is_affine:
        return None
    if not (graph.boxes or joint_spectral_radius(equations).upper < 1 - 1e-9):
        return None  # every formula is for maps that contract
    if graph.variability:
        return _of_superifs(equations, graph.variability)
    values = affine.singular_values(equations.maps.affine)
    are_similar = affine.is_similarity(equations.maps.affine, ROUNDED_SIMILARITY).all()
    parts = [Component(equations, each, values) for each in components(equations)]
    parts = [part for part in parts if len(part.inner)]
    if are_similar:
        value = max(critical_exponent(part.shrinks, HIGHEST) for part in parts)
        is_plain = np.array_equal(equations.source, equations.target)
        found = Dimension(value, "similarity" if is_plain else "Mauldin-Williams", 0.0, SEPARATE)
    else:
        value, error = max(map(affinity, parts))
        bound = "to within its error, an upper bound" if error else "always an upper bound"
        found = Dimension(value, "affinity", error, f"typical offsets; {bound}")
    return found if found.value < HIGHEST else None


def by_counting_boxes(lit: NDArray[np.bool_]) -> Dimension:
    """The box-counting dimension of a square picture of the set, whose side is a multiple of 16.

    Counts near a power only slowly. A logarithmic factor in them adds b to the slope, which then
    drifts by only b²·ln 2 in an octave. So the error has the root of the drift in it.
    """
    counts = [np.count_nonzero(lit)]
    for _ in range(4):
        lit = lit[::2, ::2] | lit[1::2, ::2] | lit[::2, 1::2] | lit[1::2, 1::2]
        counts.append(np.count_nonzero(lit))
    slopes = -np.diff(np.log2(np.maximum(counts, 1)))
    drift = abs(np.polyfit(np.arange(len(slopes)), slopes, 1)[0])
    error = max(np.ptp(slopes), np.sqrt(drift / np.log(2)))
    if counts[0] > 4:  # more than a point would light
        error += _UNSEEN_DRIFT
    assumes = (
        "that the scales from 1/128 to 1/2048 of the picture are typical, and well sampled; "
        "the error is wide, as no equation fits these maps"
    )
    return Dimension(float(slopes.mean()), "box-counting", float(error), assumes)


def _of_superifs(equations: Equations, variability: Variability) -> Dimension | None:
    """The greater of the dimensions of the endless branches and of any condensation sets."""
    members = len(variability.chances)
    edges = np.flatnonzero((equations.source == 0) & (equations.target > 0))
    value = error = 0.0
    if endless := endless_chance(variability):
        maps = equations.maps.affine[edges]
        are_similar = affine.is_similarity(maps, ROUNDED_SIMILARITY).all()
        ratios = affine.singular_values(maps)[:, 0] if are_similar else ratios_of(maps)
        if ratios is None:
            return None

        # Make tables with a row for each member, and a column for each of its maps.
        chances, keep = variability.chances, np.ones(len(edges))
        if branching := variability.branching:
            chances = branching.chances[branching.chances > 0]
            keep = branching.keep[equations.written[edges]]
        tables = np.zeros((2, members, equations.degree[1 : members + 1].max()))
        target = equations.target[edges]
        tables[:, target - 1, edges - equations.first_edge[target]] = ratios, keep
        value, error = _variable(variability.screens, chances, *tables)

    # A point, a segment and a triangle are made of 1, 2 and 4 halves.
    of_shapes = np.log2(equations.degree[members + 1 :].max(initial=1))
    if of_shapes >= value + error:
        error = 0.0
    given = "a typical realization"
    if may_end(variability):
        given = "survival, a typical realization"
        if equations.vertex_count > members + 1:
            given = "a realization that branches for ever" if endless else "a set that is not empty"
    found = Dimension(max(value, float(of_shapes)), "V-variable", error, f"{given}, and {SEPARATE}")
    return found if found.value < HIGHEST else None


def _variable(count: int, chances: Floats, table: Floats, keep: Floats) -> tuple[float, float]:
    """The dimension of a set of similarities with V = `count`, or ∞ for 0; and its error.

    `table` has each member's ratios, and `keep` their chances. See Barnsley, Hutchinson and
    Stenflo, section 5.3.
    """
    may_drop = bool(np.any(keep[table > 0] < 1))

    def sums(s: float) -> Floats:
        return np.sum(keep * table**s, axis=1) + 1e-300

    # V = ∞ and V = 1 have equations. Any other V is sampled.
    random_value = critical_exponent(lambda s: float(chances @ sums(s)) < 1, HIGHEST)
    if not count:
        return random_value, 0.0
    if count == 1 and not may_drop:
        return critical_exponent(lambda s: float(chances @ np.log(sums(s))) < 0, HIGHEST), 0.0

    screens = min(count, POPULATION // 2)

    def growth(s: float, population: int, random: np.random.Generator) -> Floats:
        """Multiply row vectors by random flow matrices."""
        chains = max(1, population // screens)
        flows: Floats = np.ones((chains, screens))
        logs = []
        powers = table**s
        firsts = screens * np.arange(chains)[:, None, None]
        for _ in range(STEPS):
            taken = random.choice(len(table), flows.shape, p=chances)
            sent = flows[..., None] * powers[taken]
            if may_drop:
                sent *= random.random(sent.shape) < keep[taken]
            to = firsts + random.integers(screens, size=sent.shape)
            flows[:] = (
                np.bincount(to.ravel(), sent.ravel(), flows.size).reshape(chains, -1) + 1e-300
            )
            totals = flows.sum(axis=1, keepdims=True)
            flows /= totals
            logs.append(np.log(totals).mean())
        return np.array(logs)

    value, error = noisy_root(growth, 0.0, min(random_value + 0.5, HIGHEST))
    if count > screens:  # the truth lies between this and the value for V = ∞
        error += abs(random_value - value)
    return value, error
