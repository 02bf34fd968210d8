import numpy as np
import pytest

from ifsrender.projections.extent import bulk


@pytest.mark.parametrize("count", [2000, 4097, 30_001])
def test_the_box_of_far_flung_spots_is_at_their_quantiles(count):
    spots = np.random.default_rng(count).standard_cauchy((2, count)) ** 3
    expected = np.quantile(spots, [0.002, 0.998], axis=1)
    found = np.array(bulk(spots, reaches_infinity=False))
    ends = np.array([spots.min(axis=1), spots.max(axis=1)])
    is_near = np.abs(ends - expected) < 0.25 * np.ptp(expected, axis=0).max()
    assert not is_near.all()
    np.testing.assert_allclose(found, np.where(is_near, ends, expected), rtol=1e-9)
