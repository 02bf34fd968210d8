"""`fit` finds a known set in each kind of picture."""

from functools import cache

import pytest

from ifsrender.fitting.reading import read_target
from tests.crosschecks.seeds import SEED, each_of, members
from tests.fitting.disguises import CLOUDS, WHOLE, agreement, saved
from tests.fitting.systems import classic, random_system


@cache
def mask_of(name):
    return (random_system(name, SEED, 300) if isinstance(name, int) else classic(name, 300)).mask


@members(1)
@pytest.mark.parametrize("name", ["fern", "carpet", 3, 8])
@each_of(*WHOLE)
def test_the_set_is_found_to_within_a_pixel(family, name, random, tmp_path):
    disguise = family(mask_of(name), random)
    target = read_target(saved(disguise, tmp_path / "picture"))
    assert target.size == disguise.picture.size
    assert target.pitch == 1
    assert agreement(target, mask_of(name), disguise) > 0.97


@members(1)
@pytest.mark.parametrize("name", ["fern", "gasket"])
@each_of(*CLOUDS)
def test_a_cloud_is_reduced_until_the_true_set_would_score_well(family, name, random, tmp_path):
    disguise = family(mask_of(name), random)
    target = read_target(saved(disguise, tmp_path / "picture"))
    assert "a cloud of points" in target.taken
    assert target.pitch <= 6 * disguise.zoom
    assert agreement(target, mask_of(name), disguise) > 0.96
