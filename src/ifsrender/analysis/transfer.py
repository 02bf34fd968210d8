"""The dimension of a conformal system: the s at which Σ |f′|^s · g∘f has leading eigenvalue 1.

Cusps would make that converge very slowly, but their ladders have taken them out of the cycles.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ifsrender.analysis.collocation import estimates_by_collocation
from ifsrender.analysis.conformal_maps import ConformalMaps
from ifsrender.analysis.conformal_measure import estimates_by_measure
from ifsrender.analysis.dimension import SEPARATE, Dimension
from ifsrender.graph import Graph
from ifsrender.maps.families.mobius import MOBIUS
from ifsrender.orbits.survey import points_all_about
from ifsrender.projections.plane import PLANE
from ifsrender.systems.lines import direction_of_line
from ifsrender.systems.tracing.conformality import Probed
from ifsrender.systems.tracing.witnesses import middle_of

_POINTS = 2**15
_MOST_EDGES = 4000
_EXACT, _OF_FORMULAS, _OF_CUSPS = 1e-10, 1e-4, 1e-3  # errors that are small enough
_USELESS = 0.06
_LADDER = 40  # it has more sets than this


def by_transfer_operator(whole: Graph) -> Dimension | None:
    """On ever finer grids, until the value stays. The error is judged by its last moves."""
    graph = whole.traced or whole
    with np.errstate(all="ignore"):
        if not (maps := _conformal_maps(graph, whole)):
            return None
        has_cusps = graph.equations.vertex_count > whole.equations.vertex_count + _LADDER
        error, value = np.inf, np.nan
        if maps.equations.maps.families == {MOBIUS} and not has_cusps:
            error, value = _settled(estimates_by_collocation(maps), _EXACT)
        if not error < _OF_FORMULAS:
            error, value = _settled(
                estimates_by_measure(maps), _OF_CUSPS if has_cusps else _OF_FORMULAS
            )
    if not (error < _USELESS and value <= 2 + error):
        return None
    return Dimension(min(value, 2.0), "transfer operator", error, SEPARATE)


def _settled(estimates: Iterator[float], enough: float) -> tuple[float, float]:
    """The error, and the last estimate.

    Two grids may agree by chance. So the error is twice all that would follow the last move but
    one, if moves went on falling as slowly as any of the last three did.
    """
    values, error = [np.nan] * 3, np.inf
    for value in estimates:
        values.append(value)
        moves = np.abs(np.diff(values[-4:])) + enough / 1000
        fall = np.clip(np.min(moves[:-1] / moves[1:]) - 1, 0.5, 100)
        if (error := float(np.max([2 * moves[1:].max() / fall, enough]))) == enough:
            break
    return error, values[-1]


def _conformal_maps(graph: Graph, whole: Graph) -> ConformalMaps | None:
    equations = graph.equations
    if equations.maps.dimension != 2:
        return None
    if (
        graph.variability
        or graph.is_restarted
        or equations.maps.is_affine
        or len(equations.maps) > _MOST_EDGES
    ):
        return None
    points = points_all_about(replace(graph, projection=PLANE), _POINTS)
    if not 0 < np.ptp(points, axis=2).max() < 1e12:
        return None
    probed = Probed(equations, points, middle_of(np.hstack(list(points))))
    if (closed := probed.in_one_family()) and closed.closed_family is MOBIUS:
        return ConformalMaps(replace(equations, maps=closed), points, 1)
    line = direction_of_line(whole)
    if line is None and not probed.is_conformal:
        return None
    return ConformalMaps(equations, points, np.exp(1j * np.radians(line or 0)))
