"""Elements of a group of Möbius maps, as 2×2 matrices of determinant 1.

An element's squared norm is 2 for a rotation of the sphere, and grows with how much it distorts the
sphere. So which elements are least depends on the coordinate, and each view has its own.
"""

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Complexes, Floats

_KEPT = 128
_MOST_ROUNDS = 16
_LARGEST_ERROR = 1e-7
_NEARLY_IDENTITY = 1e-3  # as a relation is, if the generators were rounded
_MIXTURE = 30 * np.exp(1j * np.sqrt([2, 3, 5, 7]))  # no whole numbers relate these
_FAREY_LEVELS, _FAREY_WIDTH = 100, 48
_NEARLY_PARABOLIC = (1e-9, 0.5)  # the range of |trace² − 4|
_MOST_SLOW, _SLOW_DOUBLINGS = 16, 10


def normalised(matrices: Complexes) -> Complexes:
    return matrices / np.sqrt(np.linalg.det(matrices))[..., None, None]


def inverses(elements: Complexes) -> Complexes:
    return elements[..., ::-1, ::-1].mT * [[1, -1], [-1, 1]]


def squared_norms(elements: Complexes) -> Floats:
    return np.sum(np.abs(elements) ** 2, axis=(-2, -1))


def least_elements(generators: Complexes, rounding: float = 1e-15) -> Complexes:
    """In order, without the identity. Products of the least that are known step past long words."""
    found, errors, total = generators, rounding * np.sqrt(squared_norms(generators)), np.inf
    for _ in range(_MOST_ROUNDS):
        # Keep the least, each as it was first found.
        kept = np.sort(np.unique(_names(found), return_index=True)[1])
        kept = kept[(errors[kept] < _LARGEST_ERROR) & ~_is_identity(found[kept])]
        kept = kept[np.argsort(squared_norms(found[kept]).round(6), kind="stable")[:_KEPT]]
        found, errors, norms = found[kept], errors[kept], squared_norms(found[kept])
        is_full = len(found) == _KEPT
        if not len(found) or (is_full and norms.sum() > 0.999 * total):
            return found
        total = norms.sum() if is_full else np.inf

        # Multiply the pairs that may be less. A product's squared norm is the trace of A*A · BB*.
        left, right = found.mT.conj() @ found, found @ found.mT.conj()
        products = left.reshape(-1, 4).view(float) @ right.reshape(-1, 4).view(float).T
        first, second = np.nonzero(products < (norms.max() if is_full else np.inf))
        sizes = np.sqrt(norms)
        errors = np.append(errors, errors[first] * sizes[second] + errors[second] * sizes[first])
        found = np.concatenate([found, found[first] @ found[second]])
    return found[: len(kept)]


def _names(elements: Complexes) -> Complexes:
    """The same for elements that are equal but for rounding and sign."""
    mixed = (elements.reshape(-1, 4) @ _MIXTURE) ** 2
    return np.floor(mixed.real + 0.31) + 1j * np.floor(mixed.imag + 0.31)


def _is_identity(elements: Complexes) -> NDArray[np.bool_]:
    signs = np.sign(elements[:, :1, :1].real)
    return np.abs(elements - signs * np.eye(2)).max(axis=(1, 2), initial=0) < _NEARLY_IDENTITY


def farey_words(generators: Complexes) -> Complexes:
    """Long words with small traces. Near the edge of discreteness, one of them is nearly parabolic.

    A pair (a, b) has the word ab, and leads to the pairs (a, ab) and (ab, b). Traces soon grow down
    that tree, so only the pairs with the least are followed.
    """
    first, second = (generators[each] for each in np.triu_indices(len(generators), 1))
    first, second = np.concatenate([first, first]), np.concatenate([second, inverses(second)])
    found = [generators]
    for _ in range(_FAREY_LEVELS):
        words = first @ second
        traces = np.abs(_traces(words))
        has_small_parent = np.minimum(np.abs(_traces(first)), np.abs(_traces(second))) < 3
        is_kept = has_small_parent & (traces < 100) & (squared_norms(words) < 1e8)
        kept = np.flatnonzero(is_kept)[np.argsort(traces[is_kept], kind="stable")[:_FAREY_WIDTH]]
        if not len(kept):
            break
        found.append(words[kept])
        first = np.concatenate([first[kept], words[kept]])
        second = np.concatenate([words[kept], second[kept]])
    return np.concatenate(found)


def slow_powers(elements: Complexes, most_norm: float) -> Complexes:
    """The least of those that are nearly parabolic, to the powers ±1, ±2, ±4, …

    Between its two fixed points such an element moves a point by less than a cell. Yet whole
    clumps of the set lie beyond that neck.
    """
    gaps = np.abs(_traces(elements) ** 2 - 4)
    is_slow = (gaps > _NEARLY_PARABOLIC[0]) & (gaps < _NEARLY_PARABOLIC[1])
    slow, gaps = elements[is_slow], gaps[is_slow]
    # Conjugates have one trace. Keep a few of each kind, so that no kind crowds out the others.
    order = np.argsort(squared_norms(slow), kind="stable")
    kinds = np.round(np.log(gaps[order]), 4)
    ranks = np.array([np.sum(kinds[:k] == kind) for k, kind in enumerate(kinds)], int)
    slow = slow[order[np.argsort(ranks, kind="stable")[:_MOST_SLOW]]]
    powers = [np.concatenate([slow, inverses(slow)])]
    for _ in range(_SLOW_DOUBLINGS):
        squared = powers[-1] @ powers[-1]
        powers.append(squared[squared_norms(squared) < most_norm**2])
    return np.concatenate(powers)


def _traces(elements: Complexes) -> Complexes:
    return elements[:, 0, 0] + elements[:, 1, 1]
