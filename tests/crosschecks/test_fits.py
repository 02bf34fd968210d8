"""Systems are found again from their pictures, without being told the count of maps."""

from ifsrender.fitting.search import Options, search
from tests.crosschecks.seeds import SEED, TIMES
from tests.fitting.judging import score
from tests.fitting.systems import classic, random_system


def test_most_random_systems_are_found():
    """The search is not sure to find every one, so one in six may be missed."""
    family = [random_system(member, 1000 + SEED, side=240) for member in range(6 * TIMES)]
    scores = [score(each.mask, search(each.mask, Options()).maps) for each in family]
    assert sum(each < 0.98 for each in scores) <= TIMES


def test_a_small_fern_has_four_maps_and_its_stem():
    fern = classic("fern", 256)
    fit = search(fern.mask, Options(threads=2))
    assert len(fit.maps) == 4 and score(fern.mask, fit.maps) > 0.99
    (a, b), (c, d) = fit.maps[:, :, :2].transpose(1, 2, 0)
    assert abs(a * d - b * c).min() < 0.005
