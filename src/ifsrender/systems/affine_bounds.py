"""Boxes that are proven to hold the sets of affine maps: culling and framing rely on them."""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.graph import Boxes, Equations
from ifsrender.maps import affine

_MAX_WORDS = 200_000  # in the proof, and at one length in tightening
_MAX_TIGHTENING = 500_000  # words in one search
_MAX_LENGTH = 2000  # of a word
_LOOSEST = 2.0  # a box whose half-side is still over this many times its set's span is of no use
_SLACK = 1e-3  # of a set's size: how loose a side may stay


def proven_boxes(equations: Equations) -> tuple[Boxes | None, bool]:
    """Tight boxes, if there are any, and whether all long compositions are proven to contract.

    A rotation that was rounded to six places does contract, but too slowly to give a useful box.
    """
    # Prove some box about each set: in the Euclidean norm, or else in one fitted to it.
    with np.errstate(all="ignore"):  # expanding maps overflow, and then fail the proof
        anchors = _points_on_sets(equations)
        circles = np.tile(np.eye(anchors.shape[1]), (equations.vertex_count, 1, 1))
        half = _invariant_reach(equations, anchors, circles)
        if half is None:
            half = _invariant_reach(equations, anchors, _fitted_ellipses(equations))
    if half is None:
        return None, False

    # Tighten them for as long as that helps.
    boxes = Boxes(anchors, half)
    for _ in range(8):
        before = boxes.half
        boxes, is_tight, spans = _tightened(equations, boxes, anchors)
        if is_tight or np.all(boxes.half >= 0.99 * before):
            break
    if not is_tight and np.any(boxes.half.max(axis=1) > _LOOSEST * spans.max(axis=1)):
        return None, True
    rounding = 1e-9 * boxes.half + 1e-15 * np.abs(boxes.center)
    return Boxes(boxes.center, boxes.half + rounding), True


def _points_on_sets(equations: Equations) -> Floats:
    """A point of each set: the one whose address always takes the first edge."""
    edges = equations.first_edge[:-1]
    words, ends = equations.maps.affine[edges], equations.source[edges]
    for _ in range(48):
        words, ends = affine.compose(words, words[ends]), ends[ends]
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
    ends = np.arange(equations.vertex_count)
    radius = 0.0
    budget = _MAX_WORDS + len(equations.share)
    for _ in range(_MAX_LENGTH):
        if (budget := budget - equations.degree[ends].sum()) < 0:
            break
        owner, edges = equations.edges_of(ends)
        words = affine.compose(words[owner], equations.maps.affine[edges])
        ends = equations.source[edges]
        ratio = affine.norm(words[..., :-1] @ ellipses[ends])
        done = ratio < 1 - 1e-9
        moved = np.linalg.norm(affine.apply(words[done], anchors[ends[done]]), axis=1)
        radius = np.max(moved / (1 - ratio[done]), initial=radius)
        words, ends = words[~done], ends[~done]
        if not len(ends):
            return radius * np.linalg.norm(ellipses, axis=2) if radius < 1e100 else None
    return None


def _tightened(equations: Equations, boxes: Boxes, anchors: Floats) -> tuple[Boxes, bool, Floats]:
    """Branch and bound on how far each set reaches to each side.

    Also returns whether it finished, and the spans of the points that it found.
    A word is followed while its box sticks out beyond the farthest point known on the set.
    """
    count, dimension = anchors.shape
    normals = np.vstack([np.eye(dimension), -np.eye(dimension)])

    # A word is kept as the side that it is for, the set that it ends in, and how far it takes a
    # point p of that set towards that side: direction · p + offset.
    side = np.arange(len(normals) * count)
    ends = side // len(normals)
    direction = np.tile(normals, (count, 1))
    offset = np.zeros(len(side))
    reached = (anchors @ normals.T).ravel()  # for each side, by a point of the set
    limit = np.full(len(side), -np.inf)  # and by the box of a word that is done with
    budget = _MAX_TIGHTENING
    for _ in range(_MAX_LENGTH):
        # Lengthen each word, and see how far its anchor and its box reach.
        owner, edges = equations.edges_of(ends)
        pulled = (direction[owner, None] @ equations.maps.affine[edges])[:, 0]
        side, ends = side[owner], equations.source[edges]
        direction, offset = pulled[:, :-1], offset[owner] + pulled[:, -1]
        np.maximum.at(reached, side, offset + np.vecdot(direction, anchors[ends]))
        most = offset + np.vecdot(direction, boxes.center[ends])
        most += np.vecdot(np.abs(direction), boxes.half[ends])

        # Go on with the words whose boxes stick out.
        spans = reached.reshape(count, 2, dimension).sum(axis=1)
        slack = _SLACK * np.maximum(spans, _SLACK * spans.max(axis=1, keepdims=True))
        is_open = most > reached[side] + slack[side // len(normals), side % dimension]
        np.maximum.at(limit, side[~is_open], most[~is_open])
        side, ends, direction, offset, most = (
            column[is_open] for column in (side, ends, direction, offset, most)
        )
        words = equations.degree[ends].sum()
        if not 0 < words <= _MAX_WORDS or (budget := budget - words) < 0:
            break

    # The new boxes hold those of all words, whether done with or not.
    np.maximum.at(limit, side, most)
    high = np.minimum(limit.reshape(count, 2, -1)[:, 0], boxes.center + boxes.half)
    low = np.maximum(-limit.reshape(count, 2, -1)[:, 1], boxes.center - boxes.half)
    # The points that were reached are exact, so they put a symmetric set right in the middle.
    center = (high + low if len(side) else reached.reshape(count, -1) @ normals) / 2
    return (
        Boxes(center, np.maximum(np.abs(high - center), np.abs(center - low))),
        not len(side),
        spans,
    )
