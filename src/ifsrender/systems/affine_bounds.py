"""Boxes that are proven to hold the sets of affine maps: culling and framing rely on them."""

from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.graph import Boxes, Equations
from ifsrender.haste import effort
from ifsrender.maps import affine
from ifsrender.stopping import check_stop
from ifsrender.systems.convex_hulls import tightened

_MAX_WORDS = 200_000  # in the proof
_MAX_LENGTH = 2000  # of a word
_CYCLES_TRIED = 16  # of each length, for an eigenvalue that ends the proof
_CONTRACTS = 1 - 1e-9  # a norm below this does


class _NeverContracts(Exception):
    """A cycle has an eigenvalue of 1 or more, so no norm will do."""


class Bounds(NamedTuple):
    """What is proven of the sets of affine maps."""

    boxes: Boxes | None
    contracts: bool  # all long compositions do
    are_roomy: bool = False  # the boxes are much larger than the points found on the sets


def proven_boxes(equations: Equations) -> Bounds:
    """Boxes about the sets, as tight as is affordable.

    A rotation that was rounded to six places does contract, but too slowly to give a useful box.
    """
    # Prove some box about each set: in the Euclidean norm, or else in one fitted to it.
    try:
        with np.errstate(all="ignore"):  # expanding maps overflow, and then fail the proof
            anchors = _points_on_sets(equations)
            circles = np.tile(np.eye(anchors.shape[1]), (equations.vertex_count, 1, 1))
            half = _invariant_reach(equations, anchors, circles)
            if half is None:
                half = _invariant_reach(equations, anchors, _fitted_ellipses(equations))
    except _NeverContracts:
        return Bounds(None, False)
    if half is None:
        return Bounds(None, False)

    boxes, are_roomy = tightened(equations, Boxes(anchors, half))
    if boxes is None:
        return Bounds(None, True)
    rounding = 1e-9 * boxes.half + 1e-15 * np.abs(boxes.center)
    return Bounds(Boxes(boxes.center, boxes.half + rounding), True, are_roomy)


def _points_on_sets(equations: Equations) -> Floats:
    """A point of each set: the one whose address always takes the first edge."""
    edges = equations.first_edge[:-1]
    words, ends = equations.maps.affine[edges], equations.source[edges]
    for _ in range(48):
        words, ends = affine.compose(words, words[ends]), ends[ends]
        if not words[..., :-1].any():  # they have shrunk to nothing
            break
    return words[..., -1]


def _fitted_ellipses(equations: Equations) -> Floats:
    """For each set, the image of the unit disc in whose norm shears and enlargements are mild."""
    linear = equations.maps.affine[..., :-1]
    spread = np.zeros((equations.vertex_count, *linear.shape[1:]))
    for _ in range(32):
        pushed = linear @ spread[equations.source] @ linear.mT
        spread = np.eye(linear.shape[1]) + np.add.reduceat(
            pushed / equations.degree[equations.target, None, None], equations.first_edge[:-1]
        )
    try:
        return np.asarray(np.linalg.cholesky(spread), float)
    except np.linalg.LinAlgError:
        return np.full_like(spread, np.nan)


def _invariant_reach(equations: Equations, anchors: Floats, ellipses: Floats) -> Floats | None:
    """The half-sides of boxes about the anchors that hold the sets, or None if the proof fails.

    Each address is followed until it contracts in the ellipses' norms. Ellipses about the anchors
    of a radius that all those words keep then hold the sets.
    """
    if not (np.isfinite(ellipses).all() and np.isfinite(anchors).all()):
        return None
    to_disc = np.linalg.inv(ellipses)
    words = affine.from_parts(to_disc, -(to_disc @ anchors[..., None])[..., 0])
    starts = ends = np.arange(equations.vertex_count)
    radius = 0.0
    budget = effort(_MAX_WORDS, in_haste=2000) + len(equations.share)
    for _ in range(effort(_MAX_LENGTH, in_haste=24)):
        check_stop()
        if (budget := budget - equations.degree[ends].sum()) < 0:
            break
        owner, edges = equations.edges_of(ends)
        words = affine.compose(words[owner], equations.maps.affine[edges])
        starts, ends = starts[owner], equations.source[edges]
        between_discs = words[..., :-1] @ ellipses[ends]
        ratio = affine.norm(between_discs)
        done = ratio < _CONTRACTS
        moved = np.linalg.norm(affine.apply(words[done], anchors[ends[done]]), axis=1)
        radius = np.max(moved / (1 - ratio[done]), initial=radius)
        if (is_cycle := ~done & (starts == ends)).any():
            _check_cycles(between_discs[is_cycle], ratio[is_cycle])
        words, starts, ends = words[~done], starts[~done], ends[~done]
        if not len(ends):
            return radius * np.linalg.norm(ellipses, axis=2) if radius < 1e100 else None
    return None


def _check_cycles(cycles: Floats, norms: Floats) -> None:
    """Raise `_NeverContracts` if one of the largest of these matrices never shrinks some vector."""
    largest = cycles[np.argsort(norms)[-_CYCLES_TRIED:]]
    if np.isfinite(largest).all() and np.abs(np.linalg.eigvals(largest)).max(initial=0) >= 1:
        raise _NeverContracts
