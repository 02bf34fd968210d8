"""Proven bounds for Möbius maps (discs) and projective ones (boxes).

A region about each set is guessed from its points. If every address soon leads to a copy of a
region that lies within the region it started from, then the regions hold the sets.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.engine.splitter import PIECE, Splitter, matrices
from ifsrender.engine.tree import tree_of
from ifsrender.graph import Boxes, Equations
from ifsrender.systems.components import components

_MAX_WORDS = 2**14
_MAX_COMPONENTS = 256
# At a cusp the maps only just keep a disc, so the proof has to allow for rounding.
_ROUNDING = 1e-9
_ROOM = (1.0, 1.1, 1.5, 3.0)  # the sizes that are tried, in multiples of the points' own
_MOST_ROOM = 1e3  # in a vast disc, as about a cusp at infinity, that rounding would excuse anything
_WHOLE_PLANE = np.array([[1, 0, 1e200], [0, 1, 1e200]])  # a viewport that culls nothing

_Region = tuple[Floats, Floats]  # centre and half-sides


def proven_regions(equations: Equations, points: Floats) -> tuple[Equations, Boxes] | None:
    """The equations with their maps in one family, and their boxes; or None if there is no proof.

    `points` (vertices, 2, count) are the sets'. A disc is given as the box about it.
    """
    maps = equations.maps.in_one_family()
    parts = components(equations)
    if not maps or len(parts) > _MAX_COMPONENTS or not np.abs(points).max() < 1e20:
        return None
    equations = replace(equations, maps=maps)

    # Guess a few regions for each set.
    boxes = Boxes(points[..., 0].copy(), np.zeros((equations.vertex_count, 2)))
    if maps.closed_family.is_round:
        cusps = _cusps(equations, boxes)
        guesses = [list(_discs(*each)) for each in zip(points, cusps, strict=True)]
    else:
        guesses = [list(_rectangles(each)) for each in points]

    # Try them in turn for each component, after the components that it has copies of.
    largest = _MOST_ROOM * max(np.abs(points).max(), 1e-30)
    for vertices in parts:
        for attempt in zip(*(guesses[vertex] for vertex in vertices), strict=True):
            boxes.center[vertices], boxes.half[vertices] = zip(*attempt, strict=True)
            if boxes.half[vertices].max() < largest and _are_kept(equations, boxes, vertices):
                break
        else:
            return None
    return equations, boxes


def _whole_sets(equations: Equations, boxes: Boxes, vertices: Ints) -> tuple[Records, Splitter]:
    """Each of these sets as one piece, and how to split them."""
    family = equations.maps.closed_family
    pieces = np.zeros(len(vertices), PIECE)
    matrices(pieces, "transform")[:] = family.identities(1)
    pieces["vertex"] = pieces["node"] = vertices
    return pieces, Splitter(tree_of(equations, boxes=boxes), family)


def _children(split: Splitter, pieces: Records, room: Records) -> Records | None:
    """Each piece split at least once, and until it is bounded."""
    pieces["mass"] = 1
    return split(pieces, _WHOLE_PLANE, np.inf, 1 - 1e-12, room)


def _are_kept(equations: Equations, boxes: Boxes, vertices: Ints) -> bool:
    """Whether every address of these sets soon takes a region into the one that it started from."""
    wholes, split = _whole_sets(equations, boxes, vertices)
    room = np.empty(_MAX_WORDS + len(equations.share), PIECE)
    budget = len(room)
    for number, vertex in enumerate(vertices):
        pieces = wholes[number : number + 1]
        half = boxes.half[vertex]
        while len(pieces):
            finer = _children(split, pieces, room)
            if finer is None or (budget := budget - len(finer)) < 0:
                return False

            # A piece that is wholly outside ends the attempt. One that sticks out is split again.
            offset = np.abs(np.column_stack([finer["x"], finer["y"]]) - boxes.center[vertex])
            if equations.maps.closed_family.is_round:
                offset[:] = np.hypot(*offset.T)[:, None]
            reach = np.column_stack([finer["reach_x"], finer["reach_y"]])
            if np.any(offset - reach > half):
                return False
            pieces = finer[np.any(offset + reach > half * (1 + _ROUNDING), axis=1)]
    return True


def _cusps(equations: Equations, points: Boxes) -> list[Floats]:
    """Each set's parabolic fixed points of short words. Orbits come near them only very rarely."""
    wholes, split = _whole_sets(equations, points, np.arange(equations.vertex_count))
    room = np.empty(_MAX_WORDS, PIECE)
    found = []
    for vertex in range(equations.vertex_count):
        once = _children(split, wholes[vertex : vertex + 1], room)
        twice = None if once is None else _children(split, once, room)
        words = np.concatenate([room[:0], *(each for each in (once, twice) if each is not None)])
        loops = matrices(words, "transform")[words["vertex"] == vertex]
        found.append(equations.maps.closed_family.cusps(loops))
    # The images of cusps are cusps too.
    edges = np.repeat(np.arange(len(equations.share)), [len(found[v]) for v in equations.source])
    images = equations.maps.apply(edges, np.vstack([found[v] for v in equations.source]))
    return [np.vstack([own, images[equations.target[edges] == u]]).T for u, own in enumerate(found)]


def _rectangles(points: Floats) -> Iterator[_Region]:
    """Guesses at a rectangle that the maps keep, about the points (2, count), the least first."""
    low, high = points.min(axis=1), points.max(axis=1)
    center, half = (low + high) / 2, (high - low) / 2
    for room in _ROOM:
        yield center, half + (room - 0.98) * _size(half.max(), center)


def _discs(points: Floats, cusps: Floats) -> Iterator[_Region]:
    """Guesses at a disc that the maps keep, about the points and cusps, both (2, count)."""
    spots, tips = [1, 1j] @ np.hstack([cusps, points]), [1, 1j] @ cusps
    least = _enclosing(spots)
    center, radius = least
    # If the cusps make an obtuse triangle, the disc that is kept is not the least one.
    distinct = tips[np.unique(np.round((tips - center) / (radius or 1), 6), return_index=True)[1]]
    outermost = distinct[np.argsort(-np.abs(distinct - distinct.sum() / (len(distinct) or 1)))[:3]]
    through_cusps = _through(outermost) if len(outermost) == 3 else None
    circles = [least, through_cusps or least, *((center, radius * room) for room in _ROOM[1:])]
    for center, radius in circles:
        middle = np.array([center.real, center.imag])
        yield middle, np.full(2, _size(radius, middle))


def _size(size: float, center: Floats) -> float:
    """The size, but no less than rounding at this centre calls for."""
    return max(size, 1e-6 * np.abs(center).max(), 1e-30)


def _enclosing(spots: np.ndarray) -> tuple[complex, float]:
    """The least circle about the spots: take in the farthest, and keep the few that matter."""
    support, center, radius = [spots[0]], complex(spots[0]), 0.0
    for _ in range(64):
        farthest = spots[np.argmax(np.abs(spots - center))]
        if abs(farthest - center) <= radius * (1 + 1e-12):
            break
        choices = [[farthest, *rest] for size in (1, 2) for rest in combinations(support, size)]
        circles = [(choice, circle) for choice in choices if (circle := _through(np.array(choice)))]
        reach = [
            np.abs(np.array([*support, farthest]) - middle).max() for _, (middle, _) in circles
        ]
        support, (center, radius) = circles[np.argmin(reach)]
    return center, radius


def _through(spots: np.ndarray) -> tuple[complex, float] | None:
    """The least circle through two or three spots, unless three are on a line."""
    u, v = spots[1] - spots[0], spots[-1] - spots[0]
    if len(spots) == 2:
        return spots[0] + u / 2, abs(u) / 2
    if not (area := (u.conjugate() * v).imag):
        return None
    offset = 1j * (abs(v) ** 2 * u - abs(u) ** 2 * v) / (2 * area)
    return spots[0] + offset, abs(offset)
