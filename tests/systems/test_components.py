import numpy as np
import pytest
from scipy.sparse import coo_array, csgraph

from ifsrender.systems.components import strong_parts


@pytest.mark.parametrize("count", [1, 2, 7, 64, 256, 257])
def test_strong_parts_agree_with_scipy(count):
    ring = np.arange(count), np.roll(np.arange(count), 1)
    for target, source in (ring, np.random.default_rng(count).integers(count, size=(2, 2 * count))):
        adjacency = coo_array((np.ones(len(target)), (target, source)), shape=(count, count))
        expected = csgraph.connected_components(adjacency, connection="strong")[1]
        found = strong_parts(target, source, count)
        assert np.array_equal(found == found[:, None], expected == expected[:, None])
