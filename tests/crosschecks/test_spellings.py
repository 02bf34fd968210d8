"""Other ways to write a system give the same picture, and `info` says the same of them."""

import numpy as np
import pytest

from tests.crosschecks import families
from tests.crosschecks.affine_systems import (
    Piece,
    affine,
    as_digraph,
    as_superifs,
    composed,
    conjugated,
    moved,
    set_count,
    written,
)
from tests.crosschecks.pictures import View, check_alike, view_of
from tests.crosschecks.reports import (
    check_close,
    check_consistent,
    check_same_bounds,
    check_same_claims,
    check_same_overlap,
)
from tests.crosschecks.seeds import each_of, members
from tests.limit_sets.oracles import group_of
from tests.support import info

PLAIN = (families.self_similar, families.on_a_grid, families.carpet)
DIGRAPHS = (families.similar_digraph, families.one_way_digraph, families.digraph_on_a_grid)


def check_same(view, first, second, check_claims=check_same_claims):
    check_alike(view.lit(first), view.lit(second))
    reports = info(first), info(second)
    check_claims(*reports)
    check_same_bounds(*reports)
    return reports


def in_x_and_y(matrix):
    return {"formula": [f"({a})*x + y*({b}) + ({c})" for a, b, c in matrix[:2]]}


def in_z(matrix):
    along_x, along_y, shift = matrix[0] + 1j * matrix[1]
    kept, reflected = (along_x - 1j * along_y) / 2, (along_x + 1j * along_y) / 2
    return {"formula": f"({kept})*z + conj(z*({reflected.conjugate()})) + ({shift})"}


def by_triangles(matrix):
    corners = np.array([0.3, 2 + 1j, -1j])
    return {"from": corners.tolist(), "to": moved(matrix, corners).tolist()}


def as_projective(matrix):
    return {"projective": (-2 * matrix).tolist()}


def as_biaffine(matrix):
    return {"biaffine": moved(matrix, np.array([0, 1, 1 + 1j, 1j])).tolist()}


def as_mobius(matrix):
    """Of a similarity."""
    gain, _, shift = (matrix[0] + 1j * matrix[1]).tolist()
    return {"mobius": [2j * gain, 2j * shift, 0, 2j], "conjugate": bool(np.linalg.det(matrix) < 0)}


@each_of(families.carpet, families.lattice_tile, families.digraph_on_a_grid)
@pytest.mark.parametrize("spell", [in_x_and_y, in_z, by_triangles, as_projective, as_biaffine])
@members(1)
def test_an_affine_map_in_any_form(family, spell, random):
    pieces = conjugated(family(random), families.affine_change(random))
    check_same(view_of(pieces), written(pieces), written(pieces, spell=spell))


@each_of(families.self_similar, families.on_a_grid)
@members(2)
def test_a_similarity_as_a_mobius_map(family, random):
    pieces = family(random)
    check_same(view_of(pieces), written(pieces), written(pieces, spell=as_mobius))


@each_of(families.self_similar, families.on_a_grid)
@members(8)
def test_transitions_and_their_digraph(family, random):
    maps = family(random)
    maps = maps if len(maps) > 2 else composed(maps, maps)
    allowed = families.transition_matrix(random, len(maps))

    # Set n + 1 has the points that map n made last. It is empty unless endlessly many came before.
    alive = np.flatnonzero(np.linalg.matrix_power(allowed, len(maps)).any(axis=0))
    pieces = [Piece(np.eye(3), 0, n + 1) for n in range(len(alive))] + [
        Piece(maps[alive[last]].matrix, last + 1, before + 1)
        for before, last in np.argwhere(allowed[alive][:, alive])
    ]
    check_same(view_of(maps), written(maps) | {"transitions": allowed.tolist()}, written(pieces))


@each_of(families.on_a_grid, families.lattice_tile)
@members(2)
def test_transitions_that_allow_everything_and_a_digraph_of_one_set(family, random):
    pieces = family(random)
    free = written(pieces) | {"transitions": np.ones((len(pieces),) * 2).tolist()}
    check_same(view_of(pieces), written(pieces), as_digraph(pieces))
    check_same(view_of(pieces), written(pieces), free, check_same_overlap)


@members(6)
def test_symmetries_and_the_maps_that_they_generate(random):
    generators, group = ([Piece(m) for m in each] for each in families.symmetry_group(random))
    shape = families.isometry(random) if random.random() < 0.7 else families.squeeze(random)
    seed = Piece(affine(shape * random.uniform(0.3, 0.8) / np.sqrt(len(group)), [1, 0]))
    change = (
        families.affine_change(random) if random.random() < 0.3 else families.similar_change(random)
    )
    short, long = (
        conjugated(each, change) for each in ([seed, *generators], composed(group, [seed]))
    )
    check_same(view_of(long), written(short), written(long))


@each_of(*PLAIN, *DIGRAPHS)
@members(3)
def test_maps_and_sets_in_another_order(family, random):
    pieces = family(random)
    number = random.permutation(set_count(pieces))
    shuffled = [
        Piece(matrix, number[target], number[source])
        for matrix, target, source in (pieces[n] for n in random.permutation(len(pieces)))
    ]
    first, second = check_same(view_of(pieces), written(pieces), written(shuffled, number[0]))
    assert first["overlap"] == second["overlap"]


@each_of(*PLAIN, families.lattice_tile)
@members(3)
def test_a_set_under_two_names(family, random):
    """Each piece is a copy of either."""
    pieces = family(random)
    twice = [Piece(each.matrix, name, random.integers(2)) for name in (0, 1) for each in pieces]
    check_same(view_of(pieces), written(pieces), written(twice), check_same_overlap)


@each_of(families.self_similar, families.on_a_grid, families.lattice_tile)
@members(3)
def test_the_union_of_a_set_with_itself(family, random):
    pieces = family(random)
    union = [Piece(np.eye(3), 0, 1), Piece(np.eye(3), 0, 2)]
    union += [Piece(each.matrix, name, name) for name in (1, 2) for each in pieces]
    _, report = check_same(view_of(pieces), written(pieces), written(union), check_consistent)
    assert report["overlap"]["class"] in ("overlapping", "unknown")


@each_of(
    *PLAIN,
    *DIGRAPHS,
    families.self_affine,
    families.with_a_stem,
    families.affine_digraph,
    families.lattice_tile,
)
@members(2)
def test_words_of_length_two(family, random):
    pieces = family(random)
    longer = written(composed(pieces, pieces))
    check_same(view_of(pieces), written(pieces), longer, check_same_overlap)


@members(2)
def test_words_of_length_two_in_space(random):
    pieces = families.self_affine_in_space(random)
    check_close(*(info(written(each))["dimension"] for each in (pieces, composed(pieces, pieces))))


@members(3)
def test_two_levels_of_a_homogeneous_superifs_at_once(random):
    systems = [families.self_similar(random) for _ in range(2)]
    pairs = [composed(outer, inner) for outer in systems for inner in systems]
    check_close(*(info(as_superifs(each, 1))["dimension"] for each in (systems, pairs)))


@pytest.mark.parametrize("screens", [1, 3, "inf"])
@members(1)
def test_a_superifs_whose_members_are_one_system(screens, random):
    pieces = families.self_similar(random)
    same = as_superifs([pieces, pieces[::-1]], screens, spell=in_z)
    check_same(view_of(pieces), written(pieces), same, check_same_overlap)


@each_of(families.schottky_group, families.quasifuchsian_group, families.group_near_the_edge)
@members(1)
def test_other_generators_of_a_group(family, random):
    a, b, *others = generators = family(random)
    view, changed = View(0, 3), [*others, np.linalg.inv(b), a @ b]
    check_alike(view.lit(group_of(generators)), view.lit(group_of(changed)))
