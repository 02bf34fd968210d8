"""Composing and inverting curved maps as arrays."""

import numpy as np
import pytest

from ifsrender.maps.families.mobius import MOBIUS, from_2x2
from ifsrender.maps.families.projective import PROJECTIVE
from ifsrender.maps.maps import Maps

RANDOM = np.random.default_rng(3)
POINTS = RANDOM.normal(size=(4, 2))
MATRICES = {
    MOBIUS: from_2x2(RANDOM.normal(size=(4, 2, 2, 2)) @ [1, 1j], [1, 1, -1, -1]),
    PROJECTIVE: Maps.of(PROJECTIVE, RANDOM.normal(size=(4, 3, 3))).matrix,
}


def images(family, matrices, points):
    return Maps.of(family, matrices).apply(np.arange(len(points)) % len(matrices), points)


@pytest.mark.parametrize("family", MATRICES)
def test_composing_is_applying_in_turn_and_inverting_undoes(family):
    outer, inner = MATRICES[family], MATRICES[family][[1, 2, 3, 0]]
    moved = images(family, inner, POINTS)
    assert images(family, family.composed(outer, inner), POINTS) == pytest.approx(
        images(family, outer, moved)
    )
    assert images(family, family.inverted(inner), moved) == pytest.approx(POINTS)


@pytest.mark.parametrize("family", MATRICES)
def test_a_ray_is_brought_in_from_infinity(family):
    ray = np.array([np.geomspace(1e-3, 1e9, 50), np.zeros(50)])
    assert np.abs(images(family, family.away_from_infinity(ray)[None], ray.T)).max() < 3


@pytest.mark.parametrize("family", MATRICES)
def test_an_affine_map_that_was_converted_to_a_family_is_undone(family):
    similarities = np.array([[[0.3, -0.4, 1], [0.4, 0.3, 2]], [[0.3, 0.4, 1], [0.4, -0.3, 2]]])
    for matrix in family.of_affine(similarities):
        undone = Maps.of(family, matrix[None]).inverse()
        moved = images(family, matrix[None], POINTS)
        assert undone.apply(np.zeros(len(moved), int), moved) == pytest.approx(POINTS)
