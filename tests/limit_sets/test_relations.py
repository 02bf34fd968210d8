"""Relations, cusps and discreteness, from the words with the least matrices."""

import numpy as np
import pytest

from ifsrender.limit_sets.relations import short_words
from ifsrender.maps.families.mobius import MOBIUS, from_2x2
from ifsrender.maps.maps import Maps
from ifsrender.systems.definition import equations_of
from tests.limit_sets.oracles import grandmas_generators

MODULAR = [[1, 1, 0, 1], [1, -1, 0, 1], [0, -1, 1, 0]]  # T, its inverse, and S


def words_of(matrices):
    maps = Maps.of(MOBIUS, from_2x2(np.reshape(matrices, (-1, 2, 2))))
    equations = equations_of(maps, [len(maps)], [0] * len(maps))
    return short_words(equations, np.array([0, 0, 1.0]), drops_repeats=True)


def with_inverses(generators):
    return np.concatenate([generators, np.linalg.inv(generators)])


def test_a_free_group_has_no_relations_but_undoing_and_the_gasket_has_six_cusps():
    words = words_of(with_inverses(grandmas_generators(2, 2)))
    assert words.redundant == {(0, 2), (2, 0), (1, 3), (3, 1)}
    assert sorted(map(sorted, words.cusps)) == [[0], [0, 1, 2, 3], [0, 1, 2, 3], [1], [2], [3]]
    assert not words.is_indiscrete


def test_the_modular_groups_relation_is_found():
    words = words_of(MODULAR)
    assert (2, 0, 2) in words.redundant  # S T S = T⁻¹ S T⁻¹
    assert not words.is_indiscrete


@pytest.mark.parametrize("traces", [(1.8, 2), (1.8 + 0.02j, 2), (1.2 + 0.3j, 1.5)])
def test_a_group_is_proven_not_to_be_discrete(traces):
    assert words_of(with_inverses(grandmas_generators(*traces))).is_indiscrete
