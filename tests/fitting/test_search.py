"""The search, on small pictures of known systems, judged by an independent chaos game."""

import numpy as np
import pytest

from ifsrender.fitting.ground import ground_of
from ifsrender.fitting.likeness import likeness, likeness_of
from ifsrender.fitting.search import Options, search
from ifsrender.fitting.stalks import stalks_for
from tests.fitting.judging import score
from tests.fitting.systems import classic, random_system

SIDE = 160


@pytest.mark.parametrize(("name", "count"), [("gasket", 3), ("koch", 2)])
def test_it_takes_the_fewest_maps_and_similarities(name, count):
    known = classic(name, SIDE)
    fit = search(known.mask, Options())
    assert len(fit.maps) == count and fit.is_similarity.all()
    assert score(known.mask, fit.maps) > 0.99


def test_the_maps_do_not_depend_on_the_threads():
    mask = random_system(3, side=SIDE).mask
    one, three = (search(mask, Options(effort=0.1, threads=n)).maps for n in (1, 3))
    assert np.array_equal(one, three)


def test_a_count_and_similarities_that_are_asked_for_are_kept():
    fit = search(random_system(1, side=SIDE).mask, Options(maps=3, similarities=True, effort=0.05))
    stretches = np.linalg.svd(fit.maps[:, :, :2], compute_uv=False)
    assert len(fit.maps) == 3 and stretches[:, 0] == pytest.approx(stretches[:, 1])


def test_the_best_so_far_is_told_up_to_the_end():
    told = []
    fit = search(
        classic("gasket", SIDE).mask, Options(effort=0.05), lambda *each: told.append(each)
    )
    shares = [share for _, share in told]
    assert shares == sorted(shares) and shares[0] == 0 and told[-1][0] is fit and shares[-1] == 1


def test_the_shares_of_a_line_beside_a_longer_one():
    target, attractor = np.zeros((2, 5, 30), bool)
    target[2, :20] = attractor[3, :9] = True
    assert likeness_of(target, attractor, 3) == pytest.approx((0.5, 0.25, 0.6))


def test_two_of_the_gaskets_maps_draw_only_its_side():
    known = classic("gasket", SIDE)
    assert likeness(known.mask, known.maps).score > 0.999
    part = likeness(known.mask, known.maps[:2])
    assert part.covered < 0.2 and part.outside < 0.01


def test_a_stalk_is_offered_for_a_bare_stem():
    fern = classic("fern", 2 * SIDE)
    leaves = fern.maps[np.abs(np.linalg.det(fern.maps[:, :, :2])) > 0.01]
    stalks = stalks_for(fern.mask, ground_of(fern.mask), leaves)
    covered = [likeness(fern.mask, np.concatenate([leaves, [each]])).covered for each in stalks]
    assert 1 - max(covered) < (1 - likeness(fern.mask, leaves).covered) / 2
    assert not stalks_for(fern.mask, ground_of(fern.mask), fern.maps)
