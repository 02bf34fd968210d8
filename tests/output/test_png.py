from types import SimpleNamespace

import numpy as np
import png
import pytest

from ifsrender.output.png import png_of


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("shape", [(1, 1, 3), (7, 1, 4), (701, 503, 3), (2, 300_000, 4)])
def test_pixels_of_any_shape_and_layout_are_read_back(shape, depth):
    pixels = np.random.default_rng(0).integers(2**depth, size=shape[::-1], dtype=f"uint{depth}").T
    still = SimpleNamespace(printed=pixels, text={}, page=SimpleNamespace(is_figure=False))
    _, _, rows, facts = png.Reader(bytes=png_of(still)).read()
    assert (facts["bitdepth"], facts["alpha"]) == (depth, shape[2] == 4)
    np.testing.assert_array_equal(np.array(list(rows)).reshape(shape), pixels)
