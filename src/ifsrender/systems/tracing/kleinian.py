"""A system that is a discrete group of Möbius maps: its least elements, cusps and periods."""

from itertools import combinations

import numpy as np

from ifsrender.arrays import Complexes, Floats
from ifsrender.graph import Group
from ifsrender.maps.families.mobius import MOBIUS, squares
from ifsrender.maps.maps import Maps, joined
from ifsrender.orbits.elements import inverses, least_elements, normalised, squared_norms
from ifsrender.systems.definition import Definition, geometry_of
from ifsrender.systems.groups import are_equal, forbids_only_undoing
from ifsrender.systems.showing import opacities

_PARABOLIC = 1e-9  # of trace² − 4, for rounding
_FIRST = 16
_MOST_CUSPS = 8
_SAME_POINT = 1e-7


def group_of(definition: Definition, middle: Floats) -> Group | None:
    """If the shown set is a group's limit set. `middle` is about where that is, and how large."""
    if (letters := _letters(definition)) is None:
        return None
    frame = normalised(np.array([[middle[2], complex(*middle[:2])], [0, 1]]))
    generators = inverses(frame) @ _without_mirrors(letters) @ frame
    elements = np.concatenate([generators, least_elements(generators)])
    # The least elements may all be of one cusp, so products with the generators are tried too.
    tried = np.concatenate([elements, *(generators[:_FIRST, None] @ elements[:_FIRST])])
    traces = np.trace(tried, axis1=1, axis2=2)
    contracts = np.abs(np.arccosh(traces / 2).real) > 1e-2
    if not contracts.any():
        return None
    values, vectors = np.linalg.eig(tried[contracts])
    points = vectors[np.arange(len(values)), :, np.abs(values).argmax(axis=1)]
    cusps = _cusps(tried[np.abs(traces**2 - 4) < _PARABOLIC])
    periods = [complex(middle[2] * each[0] ** 2) for each in _at_infinity(cusps, elements)]
    has_lattice = any(_is_same_point(*pair) for pair in combinations(cusps[:_MOST_CUSPS], 2))
    is_even = definition.has_default_weights
    return Group(frame, elements, points, cusps[:_MOST_CUSPS], periods, has_lattice, is_even)


def _letters(definition: Definition) -> Floats | None:
    """The Möbius matrices of the maps, as they act on what is drawn, if each has its inverse."""
    maps, final, opacity = definition.equations.maps, definition.final, opacities(definition)
    if (
        definition.equations.vertex_count > 1
        or (definition.transitions and not forbids_only_undoing(definition))
        or (definition.given_weights() == 0).any()
        or (opacity is not None and not opacity.all())
        or (final and final.opacity not in (None, 1))
    ):
        return None
    last = geometry_of({("system", "final"): final}, 2) if final else maps[:0]
    both = None if maps.is_affine else joined([maps, last]).in_one_family()
    if not both or both.closed_family is not MOBIUS:
        return None
    letters = both.matrix[: len(maps)]
    undone = Maps.of(MOBIUS, MOBIUS.inverted(letters))
    if not are_equal(undone, both[: len(maps)]).any(axis=1).all():
        return None
    if final:
        letters = MOBIUS.composed(
            MOBIUS.composed(both.matrix[-1], letters), MOBIUS.inverted(both.matrix[-1])
        )
    return letters


def _without_mirrors(letters: Floats) -> Complexes:
    """Generators of the elements that keep orientation, which have the same limit set."""
    is_mirror = letters[:, 2, 0] < 0
    found = [plain := letters[~is_mirror]]
    if len(mirrors := letters[is_mirror]):
        mirror, undone = mirrors[0], MOBIUS.inverted(mirrors[0])
        found += [MOBIUS.composed(MOBIUS.composed(mirror, plain), undone)]
        found += [MOBIUS.composed(mirrors, undone), MOBIUS.composed(mirror, mirrors)]
    return normalised(squares(np.concatenate(found)))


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
    """The cusp there, if any. Its translations may be long, and so only known from its images."""
    images = np.concatenate([cusps, *(cusps[:_MOST_CUSPS] @ elements.mT)])
    far = images[np.abs(images[:, 1]) < _SAME_POINT * np.abs(images[:, 0])]
    translations = np.tile(np.eye(2, dtype=complex), (len(far), 1, 1))
    translations[:, 0, 1] = far[:, 0] ** 2
    return _cusps(translations)


def _is_same_point(first: Complexes, second: Complexes) -> bool:
    """Each is a top and a bottom."""
    across = abs(first[0] * second[1] - first[1] * second[0])
    return bool(across < _SAME_POINT * np.abs(first).max() * np.abs(second).max())
