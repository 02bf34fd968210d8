"""Recognising a discrete group of Möbius maps, and finding its least elements, cusps and periods.

An element's squared norm is 2 for a rotation of the sphere, and grows with how much it distorts the
sphere. So which elements are least depends on the coordinate, and each view has its own.
"""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Complexes, Floats
from ifsrender.graph import Group
from ifsrender.maps.families.mobius import MOBIUS, to_2x2
from ifsrender.maps.maps import Maps, joined
from ifsrender.systems.definition import Definition, opacities
from ifsrender.systems.types import are_equal, forbids_only_undoing

_KEPT = 128  # least elements
_MOST_ROUNDS = 16
_LARGEST_ERROR = 1e-7  # that rounding may have put into an element that is kept
_NEARLY_IDENTITY = 1e-3  # as a relation is, if the generators were rounded
_MIXTURE = 30 * np.exp(1j * np.sqrt([2, 3, 5, 7]))  # no whole numbers relate these
_FAREY_LEVELS, _FAREY_WIDTH = 100, 48  # of the tree of words, and the words kept at each
PARABOLIC = 1e-9  # the most of |trace² − 4| that is only rounding
_NEARLY_PARABOLIC = 0.5  # likewise, for an element that creeps
_MOST_SLOW, _SLOW_DOUBLINGS = 16, 10  # nearly parabolic elements, and squarings of each

_FIRST = 16  # so many generators are multiplied by so many elements, in search of cusps
_MOST_CUSPS = 8
_SAME_POINT = 1e-7  # about the distance on the sphere within which two points are one


# Elements of a group of Möbius maps, as 2×2 matrices of determinant 1.


def normalised(matrices: Complexes) -> Complexes:
    """The 2×2 matrices scaled to determinant 1."""
    return matrices / np.sqrt(np.linalg.det(matrices))[..., None, None]


def inverses(elements: Complexes) -> Complexes:
    """The inverses of 2×2 matrices (..., 2, 2) whose determinant is 1."""
    return elements[..., ::-1, ::-1].mT * [[1, -1], [-1, 1]]


def squared_norms(elements: Complexes) -> Floats:
    """Each matrix's squared Frobenius norm."""
    return np.sum(np.abs(elements) ** 2, axis=(-2, -1))


def least_elements(generators: Complexes, rounding: float = 1e-15) -> Complexes:
    """The group's elements of least norm (count, 2, 2), the least first, without the identity.

    Each round multiplies the least that are known, which steps past long words. `rounding` is the
    generators' relative error; an element is dropped once its own has grown too large.
    """
    elements = generators
    errors = rounding * np.sqrt(squared_norms(generators))
    total = np.inf
    for _ in range(_MOST_ROUNDS):
        # Keep the least, each as it was first elements.
        kept = np.sort(np.unique(_names(elements), return_index=True)[1])
        kept = kept[(errors[kept] < _LARGEST_ERROR) & ~_is_identity(elements[kept])]
        kept = kept[np.argsort(squared_norms(elements[kept]).round(6), kind="stable")[:_KEPT]]
        elements, errors = elements[kept], errors[kept]
        norms = squared_norms(elements)
        is_full = len(elements) == _KEPT
        if not len(elements) or (is_full and norms.sum() > 0.999 * total):
            return elements
        total = norms.sum() if is_full else np.inf

        # Multiply the pairs that may be less. A product's squared norm is the trace of A*A · BB*.
        left, right = elements.mT.conj() @ elements, elements @ elements.mT.conj()
        products = left.reshape(-1, 4).view(float) @ right.reshape(-1, 4).view(float).T
        first, second = np.nonzero(products < (norms.max() if is_full else np.inf))
        sizes = np.sqrt(norms)
        errors = np.append(errors, errors[first] * sizes[second] + errors[second] * sizes[first])
        elements = np.concatenate([elements, elements[first] @ elements[second]])
    return elements[: len(kept)]


def _names(elements: Complexes) -> Complexes:
    """A number for each element, the same for those that are equal but for rounding and sign."""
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
    """The least of the nearly parabolic elements, to the powers ±1, ±2, ±4, …, up to `most_norm`.

    Between its two fixed points such an element moves a point by less than a cell. Yet whole
    clumps of the set lie beyond that neck.
    """
    gaps = np.abs(_traces(elements) ** 2 - 4)
    is_slow = (gaps > PARABOLIC) & (gaps < _NEARLY_PARABOLIC)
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


# Recognising a group in a system.


def group_of(definition: Definition, middle: Floats) -> Group | None:
    """The group whose limit set is the shown set, or None if the system is no such group.

    `middle` is about where that set is, and how large.
    """
    if (letters := _letters(definition)) is None:
        return None

    # Find the least elements, in a coordinate in which the set is about the unit disc.
    frame = normalised(np.array([[middle[2], complex(*middle[:2])], [0, 1]]))
    generators = inverses(frame) @ _without_mirrors(letters) @ frame
    elements = np.concatenate([generators, least_elements(generators)])
    # The least elements may all be of one cusp, so products with the generators are tried too.
    tried = np.concatenate([elements, *(generators[:_FIRST, None] @ elements[:_FIRST])])

    # The attracting fixed points of elements that contract are points of the set.
    traces = _traces(tried)
    contracts = np.abs(np.arccosh(traces / 2).real) > 1e-2
    if not contracts.any():
        return None
    values, vectors = np.linalg.eig(tried[contracts])
    points = vectors[np.arange(len(values)), :, np.abs(values).argmax(axis=1)]

    # Parabolic elements give the cusps, and a cusp at infinity gives the periods.
    cusps = _cusps(tried[np.abs(traces**2 - 4) < PARABOLIC])
    periods = [complex(middle[2] * each[0] ** 2) for each in _at_infinity(cusps, elements)]
    has_lattice = any(_is_same_point(*pair) for pair in combinations(cusps[:_MOST_CUSPS], 2))
    is_even = definition.has_default_weights
    return Group(frame, elements, points, cusps[:_MOST_CUSPS], periods, has_lattice, is_even)


def _letters(definition: Definition) -> Floats | None:
    """The Möbius matrices of the maps, as they act on what is drawn, if each has its inverse."""
    maps, finals = definition.equations.maps, definition.finals.values()
    opacity = opacities(definition)
    if (
        definition.equations.vertex_count > 1
        or (definition.transitions and not forbids_only_undoing(definition))
        or (definition.given_weights() == 0).any()
        or (opacity is not None and not opacity.all())
        or any(each.opacity not in (None, 1) for each in finals)
    ):
        return None
    both = None if maps.is_affine else joined([maps, definition.final_maps]).in_one_family()
    if not both or both.closed_family is not MOBIUS:
        return None
    letters = both.matrix[: len(maps)]
    undone = Maps.of(MOBIUS, MOBIUS.inverted(letters))
    if not are_equal(undone, both[: len(maps)]).any(axis=1).all():
        return None
    for final in both.matrix[len(maps) :]:
        letters = MOBIUS.composed(MOBIUS.composed(final, letters), MOBIUS.inverted(final))
    return letters


def _without_mirrors(letters: Floats) -> Complexes:
    """Generators of the elements that keep orientation, which have the same limit set."""
    is_mirror = letters[:, 2, 0] < 0
    plain = letters[~is_mirror]
    mirrors = letters[is_mirror]
    found = [plain]
    if len(mirrors):
        mirror, undone = mirrors[0], MOBIUS.inverted(mirrors[0])
        found += [MOBIUS.composed(MOBIUS.composed(mirror, plain), undone)]
        found += [MOBIUS.composed(mirrors, undone), MOBIUS.composed(mirror, mirrors)]
    return normalised(to_2x2(np.concatenate(found)))


def _cusps(parabolics: Complexes) -> Complexes:
    """Of each cusp, its shortest translation, and the shortest in another direction if any.

    A parabolic element is ±(1 + v·v⊥), and this gives its vector v, which is also its fixed point.
    """
    kept: list[Complexes] = []
    for element in parabolics[np.argsort(squared_norms(parabolics), kind="stable")]:
        (a, b), (c, _) = 2 * element / np.trace(element) - np.eye(2)
        if abs(b) + abs(c) < 1e-6:
            continue
        root = np.sqrt(b if abs(b) >= abs(c) else -c)
        vector = np.array([root, -a / root] if abs(b) >= abs(c) else [-a / root, root])
        # The translations of one cusp are in the ratio of their vectors' squares.
        ratios = [
            (np.vdot(other, vector) / np.vdot(other, other)) ** 2
            for other in kept
            if _is_same_point(other, vector)
        ]
        if len(ratios) < 2 and all(abs(each.imag) > 1e-3 * abs(each) for each in ratios):
            kept.append(vector)
    return np.array(kept, complex).reshape(-1, 2)


def _at_infinity(cusps: Complexes, elements: Complexes) -> Complexes:
    """The vectors of the cusp at infinity, if there is one, as `_cusps` gives them.

    Its translations may be long, and so only known from the images of other cusps.
    """
    images = np.concatenate([cusps, *(cusps[:_MOST_CUSPS] @ elements.mT)])
    far = images[np.abs(images[:, 1]) < _SAME_POINT * np.abs(images[:, 0])]
    translations = np.tile(np.eye(2, dtype=complex), (len(far), 1, 1))
    translations[:, 0, 1] = far[:, 0] ** 2
    return _cusps(translations)


def _is_same_point(first: Complexes, second: Complexes) -> bool:
    """Whether two points of the sphere, each given as a top and a bottom, are one."""
    across = abs(first[0] * second[1] - first[1] * second[0])
    return bool(across < _SAME_POINT * np.abs(first).max() * np.abs(second).max())
