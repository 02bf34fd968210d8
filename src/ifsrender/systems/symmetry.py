"""Rotations and reflections among the maps, expanded into the maps that they generate.

A = f(A) ∪ g(A), with g of finite order, has the same set as the IFS of f, g∘f, g∘g∘f, …. That one
contracts, so it has bounds, a dimension and deep zooms. In a digraph, the maps that keep volumes
may also lead from set to set.
"""

from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Digits, Floats, Ints
from ifsrender.graph import Equations
from ifsrender.maps import affine
from ifsrender.maps.families.affine import identities, of_affine
from ifsrender.maps.maps import Maps, joined
from ifsrender.systems.compiler import Compiled, compile_definition
from ifsrender.systems.components import strong_parts
from ifsrender.systems.definition import Definition, opacities

_ROUNDING = 4e-6  # of a rotation whose entries are typed to six places
_LONGEST_ROUNDED = 24  # letters: in a longer word, that rounding is not allowed for
_LARGEST_GROUP = 720
_MOST_MAPS = 4096
_GENERIC_POINT = np.array([0.3719, 0.5893, 0.2347])  # one that no symmetry is likely to fix


class _Group(NamedTuple):
    """The symmetries of one set: each takes some set into it. The first is the identity."""

    words: list[tuple[int, ...]]  # the shortest edges that make each, the outermost first
    sources: Ints
    maps: Maps
    visits: Floats  # how often an address passes through each, before a map that is no symmetry


class _Piece(NamedTuple):
    """A piece of the expanded system: one of the `target`'s symmetries, after an edge."""

    target: int
    symmetry: int
    edge: int


def expanded(compiled: Compiled, is_set_wanted: bool = False) -> Compiled:
    """The system with its symmetries expanded; or as it is, if they make no finite group.

    Written weights keep their measure, unless only the set is wanted.
    """
    written = compiled.as_written or compiled
    definition = written.definition
    if compiled.as_written and (definition.has_default_weights or not is_set_wanted):
        return compiled
    opacity = opacities(definition)
    if definition.variability or definition.transitions:
        return compiled
    if opacity is not None and not (opacity.all() if is_set_wanted else np.all(opacity == 1)):
        return compiled
    is_even = is_set_wanted or definition.has_default_weights
    if not (found := _expanded_definition(definition, written.weighed, is_even)):
        return compiled
    return compile_definition(found, written.graph.projection)._replace(as_written=written)


def _expanded_definition(
    definition: Definition, equations: Equations, is_even: bool
) -> Definition | None:
    """The definition in which each symmetry is composed with the other maps, or None.

    With `is_even`, each distinct piece comes once, and has the default weight.
    """
    is_symmetry = _symmetries(equations)
    if not is_symmetry.any() or equations.maps.needs_restarts:
        return None

    # Each set's pieces are its symmetries, each after every other edge that can come next.
    is_piece = ~is_symmetry & (equations.share > 0)
    groups: list[_Group] = []
    pieces: list[_Piece] = []
    for vertex in range(equations.vertex_count):
        if not (group := _group_of(vertex, equations, is_symmetry)):
            return None
        edges, symmetries = np.nonzero(
            is_piece[:, None] & (equations.target[:, None] == group.sources)
        )
        if not len(edges) or len(pieces) + len(edges) > _MOST_MAPS:
            return None
        groups.append(group)
        pieces += [
            _Piece(vertex, *pair) for pair in zip(symmetries.tolist(), edges.tolist(), strict=True)
        ]
    if is_even:
        pieces = _distinct(pieces, groups, equations)

    # A curved map does not compose with a symmetry, so its image becomes a set of its own.
    curved = sorted(
        {each.edge for each in pieces if not equations.maps.family[each.edge].is_affine}
    )
    image_of = {edge: vertex for vertex, edge in enumerate(curved, equations.vertex_count)}
    rows = []  # of each new edge: its target, source, map, weight, word, and last written map
    for target, symmetry, edge in pieces:
        group = groups[target]
        map_ = group.maps[[symmetry]]
        word = group.words[symmetry]
        weight = float(group.visits[symmetry] * equations.share[edge])
        if edge in image_of:
            rows.append((target, image_of[edge], map_, weight, word, edge))
        else:
            map_ = _composed(map_, equations.maps[[edge]])
            rows.append((target, equations.source[edge], map_, weight, (*word, edge), edge))
    for edge, vertex in image_of.items():
        rows.append((vertex, equations.source[edge], equations.maps[[edge]], 1.0, (edge,), edge))

    # Each new map is written as its last letter was, but for its weight.
    targets, sources, maps, weights, words, lasts = zip(*rows, strict=True)
    written = []
    for last, weight in zip(lasts, weights, strict=True):
        each = definition.written[last]
        reweighted = each.map.model_copy(update={"weight": None if is_even else weight})
        written.append(each._replace(map=reweighted))
    count = len(rows)
    new = Equations(
        np.array(targets), np.array(sources), np.ones(count), np.arange(count), joined(maps)
    )
    return replace(
        definition, equations=new, written=written, words=list(words), rule="auto", restarts=False
    )


def _symmetries(equations: Equations) -> NDArray[np.bool_]:
    """The edges that lie on a cycle of affine maps which all keep volumes."""
    maps = equations.maps
    volumes = np.abs(np.linalg.det(maps.affine[..., :-1]))
    keeps_volume = np.array([each.is_affine for each in maps.family]) & (equations.share > 0)
    keeps_volume &= np.abs(volumes - 1) < _ROUNDING
    if not keeps_volume.any():
        return keeps_volume
    target, source = equations.target, equations.source
    part = strong_parts(target[keeps_volume], source[keeps_volume], equations.vertex_count)
    return keeps_volume & (part[target] == part[source])


def _group_of(vertex: int, equations: Equations, is_symmetry: NDArray[np.bool_]) -> _Group | None:
    """The set's symmetries, by a search of words, the shortest first. None if it does not end."""
    maps, dimension = equations.maps, equations.maps.dimension
    unit = np.append(np.ones(dimension), _size_of(maps))  # of each column

    # Lengthen each word by every symmetry, and keep the maps that are new.
    words: list[tuple[int, ...]] = [()]
    sources = [vertex]
    elements = [identities(1, dimension)]
    steps = []  # each is the element after, the element before, and the edge's share
    matrices = elements[0].affine
    for number, word in enumerate(words):
        for edge in np.flatnonzero(is_symmetry & (equations.target == sources[number])).tolist():
            longer = _composed(elements[number], maps[[edge]])
            apart = np.abs((matrices - longer.affine) / unit).max(axis=(1, 2))
            is_same = apart < _tolerance(word)
            same = np.flatnonzero(is_same & (sources == equations.source[edge]))
            if not len(same):
                if len(words) == _LARGEST_GROUP or np.abs(longer.affine / unit).max() > 1e6:
                    return None
                words.append((*word, edge))
                sources.append(int(equations.source[edge]))
                elements.append(longer)
                matrices = np.vstack([matrices, longer.affine])
            steps.append((same[0] if len(same) else len(words) - 1, number, equations.share[edge]))

    # An address starts at the identity, and visits the others by those steps.
    balance = np.eye(len(words))
    for after, before, share in steps:
        balance[after, before] -= share
    visits = np.linalg.lstsq(balance, np.eye(len(words))[0])[0]
    return _Group(words, np.array(sources), _joined_in_order(elements), np.maximum(visits, 1e-300))


def _tolerance(word: tuple[int, ...]) -> float:
    """How far apart two maps may be and still count as one, after this word.

    Rounding adds up along a word. But any rotation at all nearly closes after a long one.
    """
    return _ROUNDING * (len(word) + 1) / 2 if len(word) < _LONGEST_ROUNDED else 1e-9


def _joined_in_order(maps: list[Maps]) -> Maps:
    """The maps joined, so that their digits are worked out from the first to the last.

    Each one's digits come from an earlier one's. Asking for the last first would nest deeply.
    """
    digits = cache(lambda: [each.precise for each in maps])

    def digits_of(number: int) -> Digits | None:
        return None if (found := digits()[number]) is None else found[0]

    return joined([each.made_by(partial(digits_of, number)) for number, each in enumerate(maps)])


def _size_of(maps: Maps) -> float:
    """About how far from the origin the sets are."""
    is_affine = [each.is_affine for each in maps.family]
    return float(np.abs(maps.affine[is_affine, :, -1]).max()) or 1.0


def _distinct(pieces: list[_Piece], groups: list[_Group], equations: Equations) -> list[_Piece]:
    """The pieces without repeats: those whose maps differ only by a symmetry of their source."""
    dimension = equations.maps.dimension
    size = _size_of(equations.maps)
    point = size * _GENERIC_POINT[:dimension]
    orbits = [
        affine.apply(group.maps.affine[group.sources == vertex], point)
        for vertex, group in enumerate(groups)
    ]
    kept: list[_Piece] = []
    seen: dict[tuple[int, int], Floats] = {}  # the images of the orbit, by target and source
    for piece in pieces:
        group = groups[piece.target]
        source = int(equations.source[piece.edge])
        orbit = orbits[source]
        word = group.words[piece.symmetry]
        inner = equations.maps.apply(np.full(len(orbit), piece.edge), orbit)
        images = affine.apply(group.maps.affine[piece.symmetry], inner)
        others = seen.get((piece.target, source), images[:0])
        gaps = np.abs(others - images[0]).max(axis=1, initial=0)
        if not np.any(gaps < _tolerance(word) * np.ptp(images, axis=0).max() + 1e-12 * size):
            kept.append(piece)
            seen[piece.target, source] = np.vstack([others, images])
    return kept


def _composed(outer: Maps, inner: Maps) -> Maps:
    """One affine map after another. Their digits are composed too, if they are ever asked for."""
    whole = of_affine(affine.compose(outer.affine, inner.affine))
    return whole.made_by(partial(_composed_precisely, outer, inner))


def _composed_precisely(outer: Maps, inner: Maps) -> Digits | None:
    if outer.precise is None or inner.precise is None:
        return None
    return affine.compose(cast(Any, outer.precise), cast(Any, inner.precise))[0]
