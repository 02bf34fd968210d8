"""The dimension of a conformal system: the s at which Σ |f′|^s · g∘f has leading eigenvalue 1.

Cusps would make that converge very slowly, but their ladders have taken them out of the cycles.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ifsrender.analysis.collocation import estimates_by_collocation
from ifsrender.analysis.conformal_maps import ConformalMaps
from ifsrender.analysis.conformal_measure import Estimate, estimates_by_measure
from ifsrender.analysis.dimension import SEPARATE, Dimension
from ifsrender.engine.survey import points_all_about
from ifsrender.graph import Graphs, Witnesses
from ifsrender.limit_sets.conformality import Probed
from ifsrender.limit_sets.cusps import RUNGS, slowest_letter
from ifsrender.limit_sets.witnesses import images, middle_of
from ifsrender.maps.families.mobius import MOBIUS
from ifsrender.maps.maps import Maps
from ifsrender.projections.flat import PLANE
from ifsrender.systems.lines import direction_of_line
from ifsrender.systems.weights import critical_exponent

_POINTS = 2**15  # of each set
_MOST_EDGES = 4000
# Errors that are small enough: by collocation, by the measure, and by the measure with cusps.
_EXACT = 1e-10
_OF_FORMULAS = 1e-4
_OF_CUSPS = 1e-3
_GOOD = 0.01  # a wider error is explained to the user
_USELESS = 0.4  # counting boxes does as well as this error
_WHY_WIDE = (
    ". The error is wide, as finer grids still move the value: somewhere on the set, "
    "the maps barely contract or have a branch point"
)
_LATE = 0.2  # of the work: past this, there is room for one more grid at most
_STEADY = 1.15  # the least ratio of one move to the next
_NEUTRAL = 0.99  # a fixed point with more stretch than this is taken for a cusp
_THIN = 0.75  # below this dimension, the tail of a cusp with no ladder matters
_FEWEST_STEPS = 100  # that the measure takes into a cusp


def by_transfer_operator(graphs: Graphs, threads: int) -> Dimension | None:
    """A conformal system's dimension, by the first means that does well enough, or the best.

    None if the system is not conformal, or no means gives a useful value.
    """
    if graphs.restarts:
        return None
    witnesses = graphs.limit_set.witnesses if graphs.limit_set else None
    best = Estimate(np.nan, _USELESS)
    with np.errstate(all="ignore"):
        if not (maps := _conformal_maps(graphs)):
            return None
        for found, enough in _attempts(maps, witnesses, threads):
            if found.error < best.error and found.value <= 2 + found.error:
                best = found
            if best.error < enough:
                break
    if np.isnan(best.value):
        return None
    if graphs.group and graphs.group.has_lattice:
        best = _with_far_rows(best)
    elif best.value < _THIN and not len(maps.last_rungs) and _has_neutral_point(maps):
        best = _with_cusp_tail(best)
    assumes = SEPARATE + _WHY_WIDE if best.error > _GOOD else SEPARATE
    return Dimension(min(best.value, 2.0), "transfer operator", best.error, assumes)


def _attempts(
    maps: ConformalMaps, witnesses: Witnesses | None, threads: int
) -> Iterator[tuple[Estimate, float]]:
    """An estimate by each means in turn, with the error below which no other is tried."""
    has_cusps = bool(len(maps.last_rungs))
    if maps.are_mobius and not has_cusps:
        yield _limits(map(Estimate, estimates_by_collocation(maps)), _EXACT)[-1], _OF_FORMULAS
    enough = _OF_CUSPS if has_cusps else _OF_FORMULAS
    in_charts = _limits(estimates_by_measure(maps, enough, threads), enough)
    yield in_charts[-1], 1.5 * _GOOD
    if witnesses and maps.are_mobius:
        estimates = estimates_by_measure(_in_plane(maps, witnesses), enough, threads)
        yield _limits(estimates, enough, rivals=in_charts)[-1], _GOOD


def _in_plane(maps: ConformalMaps, witnesses: Witnesses) -> ConformalMaps:
    """The same system without the sets' charts, which may squeeze a set's ends against a pole."""
    equations = maps.equations
    to_plane = witnesses.to_plane
    moved = MOBIUS.composed(equations.maps.matrix, MOBIUS.inverted(to_plane)[equations.source])
    plain = Maps.of(MOBIUS, MOBIUS.composed(to_plane[equations.target], moved))
    points = images(MOBIUS, to_plane, maps.points)
    return ConformalMaps(replace(equations, maps=plain), points, 1, witnesses.ladder_ends)


def _with_far_rows(found: Estimate) -> Estimate:
    """The estimate, corrected for the far copies of a lattice.

    A lattice is summed only out to N periods, which lacks a share N^(2 − 2s). The sum is about
    C/(2s − 2), which bounds how much making up for that share adds to s.
    """
    excess = 2 * found.value - 2 or 1e-9
    lacking = excess / math.expm1(excess * (RUNGS - 2) * math.log(4)) / 2
    return Estimate(found.value + lacking / 2, found.error + lacking / 2)


def _has_neutral_point(maps: ConformalMaps) -> bool:
    with np.errstate(all="ignore"):
        return slowest_letter(maps.equations, maps.points) > _NEUTRAL


def _with_cusp_tail(found: Estimate) -> Estimate:
    """The estimate, widened for a cusp that has no ladder.

    Its sum of n^(−2s) is cut short, which matters most near s = 1/2. The truth is at most the s at
    which the whole sum, ζ(2s), is as large as the short one is here.
    """
    from scipy.special import zeta  # slow to import

    short = np.sum(np.arange(1, _FEWEST_STEPS + 1) ** (-2.0 * found.value))
    bound = critical_exponent(lambda s: s > 0.5 and zeta(2 * s) < short, 2.0)
    low, high = found.value - found.error, max(found.value + found.error, bound)
    return Estimate((low + high) / 2, (high - low) / 2)


def _limits(
    estimates: Iterator[Estimate], enough: float, rivals: Sequence[Estimate] = ()
) -> list[Estimate]:
    """The limit as it seems after no grid, and after each, until its error is small enough.

    `rivals` are another means's limits. Near the end of the work, a further grid is the costliest
    of all, and is not tried if this means did worse than that one on the last.
    """
    seen = [Estimate(np.nan)] * 3
    limits = [Estimate(np.nan, np.inf)]
    for grid, estimate in enumerate(estimates, 1):
        seen.append(estimate)
        limit = _limit(seen[-4:], enough / 1000)
        if limit.error <= enough:
            return [*limits, limit._replace(error=enough)]
        limits.append(limit)
        if estimate.work > _LATE and grid < len(rivals) and limit.error > rivals[grid].error:
            break
    return limits


def _limit(estimates: list[Estimate], rounding: float) -> Estimate:
    """The limit of a sequence, from its last four terms."""
    values, noise, _ = np.transpose(estimates)
    moves = np.diff(values)
    sizes = np.abs(moves) + rounding
    ratios = sizes[:-1] / sizes[1:]
    if (moves[:-1] * moves[1:] > 0).all() and ratios.min() > _STEADY and noise[-1] < sizes[-1]:
        # The moves fall steadily, so add those still to come. Do the same a term earlier.
        rests = moves[1:] / (ratios - 1)
        earlier, value = values[2:] + rests
        move = max(sizes[2], sizes[1] / ratios[0] / 2)  # the last may be small by chance
        slowing = max(0.0, (value - earlier) * np.sign(moves[-1]))
        error = move + move / (ratios.min() - 1) + slowing + 2 * noise[-1]
        return Estimate(float(value), float(error))
    # Two grids may agree by chance, so this goes by the larger of the last two moves.
    error = 4 * sizes[1:].max() + sizes[0] / 4 + 2 * noise[-2:].max()
    return Estimate(float(values[-1]), float(error))


def _conformal_maps(graphs: Graphs) -> ConformalMaps | None:
    """The system as conformal maps of the plane, or None if it is not one that this can take."""
    graph = graphs.limit_set or graphs.plain
    equations = graph.equations
    if equations.maps.dimension != 2:
        return None
    if graph.variability or equations.maps.is_affine or len(equations.maps) > _MOST_EDGES:
        return None
    points = points_all_about(replace(graph, projection=PLANE), _POINTS)
    middle = middle_of(np.hstack(list(points)))
    if not (np.isfinite(points).all() and 0 < middle[2] < 1e12):
        return None
    probed = Probed(equations, points, middle)
    ladder_ends = graphs.limit_set.witnesses.ladder_ends if graphs.limit_set else ()
    if (closed := probed.in_one_family()) and closed.closed_family is MOBIUS:
        return ConformalMaps(replace(equations, maps=closed), points, 1, ladder_ends)
    line = direction_of_line(graphs.plain)
    if line is None and not probed.is_conformal:
        return None
    return ConformalMaps(equations, points, np.exp(1j * np.radians(line or 0)), ladder_ends)
