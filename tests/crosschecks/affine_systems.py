"""Affine set equations, in a form that owes nothing to the renderer: to rewrite, and to search."""

from typing import NamedTuple

import numpy as np

NAMES = "ABCDEFGHIJKL"


class Piece(NamedTuple):
    """The set `target` holds the image of the set `source`. The matrix acts on (x, y, 1)."""

    matrix: np.ndarray
    target: int = 0
    source: int = 0


def affine(linear, shift=0):
    matrix = np.eye(len(linear) + 1)
    matrix[:-1, :-1], matrix[:-1, -1] = linear, shift
    return matrix


def turn(angle):
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def moved(matrix, points):
    """Complex points, by an affine map of the plane."""
    along_x, along_y, shift = matrix[0] + 1j * matrix[1]
    return along_x * points.real + along_y * points.imag + shift


def as_matrix(matrix):
    return {"matrix": matrix[:-1, :-1].tolist(), "translate": matrix[:-1, -1].tolist()}


def set_count(pieces):
    return 1 + max(each.target for each in pieces)


def written(pieces, show=0, spell=as_matrix):
    """As a scene's system: an IFS, or a digraph that shows one of its sets."""
    if set_count(pieces) == 1:
        return {"maps": [spell(each.matrix) for each in pieces]}
    return as_digraph(pieces, show, spell)


def as_digraph(pieces, show=0, spell=as_matrix):
    sets = {name: [] for name in NAMES[: set_count(pieces)]}
    for matrix, target, source in pieces:
        sets[NAMES[target]].append(spell(matrix) | {"of": NAMES[source]})
    return {"type": "digraph", "sets": sets, "show": [NAMES[show]]}


def as_superifs(members, screens, spell=as_matrix, **keys):
    members = [written(each, spell=spell) for each in members]
    return {"type": "superifs", "V": screens, "members": members} | keys


def conjugated(pieces, change):
    """The equations of the sets' images under `change`."""
    undo = np.linalg.inv(change)
    return [each._replace(matrix=change @ each.matrix @ undo) for each in pieces]


def composed(outer, inner):
    """All words of length 2."""
    return [
        Piece(first.matrix @ second.matrix, first.target, second.source)
        for first in outer
        for second in inner
        if first.source == second.target
    ]


def point_of_each_set(pieces):
    """In homogeneous coordinates: the end of the address that always takes a set's last piece."""
    last = {each.target: each for each in pieces}
    points = np.tile(np.eye(len(pieces[0].matrix))[-1], (len(last), 1))
    for _ in range(300):
        points = np.array([last[n].matrix @ points[last[n].source] for n in range(len(last))])
    return points


def word_search(pieces, center, width, gap, show=0):
    """Complex points of a set in the plane, within `gap` of all of it that is in a square view.

    The maps must contract. A word ends when it makes a disc that holds all the sets that small.
    """
    matrices, targets, sources = map(np.array, zip(*pieces, strict=True))
    ends = point_of_each_set(pieces)
    steps = np.linalg.norm(np.matvec(matrices, ends[sources]) - ends[targets], axis=1)
    radius = np.max(steps / (1 - _norms(matrices)))
    words, sets, found = np.eye(3)[None], np.array([show]), []
    while len(words):
        spots, sizes = np.matvec(words, ends[sets]) @ [1, 1j, 0], radius * _norms(words)
        is_near = np.abs(spots - center) < sizes + 0.71 * width
        found.append(spots[is_near & (sizes < gap)])
        word, piece = np.nonzero((is_near & (sizes >= gap))[:, None] & (sets[:, None] == targets))
        words, sets = words[word] @ matrices[piece], sources[piece]
    return np.concatenate(found)


def outline(pieces, show=0):
    """Complex points all over a set in the plane: for each set, one in each cell of a grid."""
    sets = [each[None] for each in point_of_each_set(pieces) @ [1, 1j, 0]]
    for _ in range(24):
        images = [[] for _ in sets]
        for matrix, target, source in pieces:
            images[target].append(moved(matrix, sets[source]))
        sets = [_thinned(np.concatenate(each)) for each in images]
    return sets[show]


def _thinned(points):
    gap = np.abs(points - points[0]).max() / 100 or 1
    return points[np.unique(np.round(points / gap), return_index=True)[1]]


def _norms(matrices):
    (a, b), (c, d) = matrices[:, :2, :2].transpose(1, 2, 0)
    return (np.hypot(a + d, b - c) + np.hypot(a - d, b + c)) / 2
