"""`image.filter`."""

import numpy as np
import pytest

from ifsrender.tonemap.filters import SHAPES, Filter, with_border
from tests.support import SQUARE, load, refusal, render


@pytest.mark.parametrize("reduced", [Filter.reduced, Filter.reduced_radially])
@pytest.mark.parametrize("shape", [each for each in SHAPES if each != "point"])
@pytest.mark.parametrize(("side", "radius"), [(1, 0.5), (2, 1), (3, 0), (3, 2.2), (4, 0.26)])
def test_a_ramp_keeps_its_value_at_each_pixels_middle(reduced, shape, side, radius):
    filter_, rows = Filter(shape, radius), 20 * side
    ramp = np.add.outer(np.arange(rows) + 0.5, 2 * np.arange(rows) + 1) / side
    pixels = reduced(filter_, with_border(ramp, range(rows), filter_.overhang(side)), side)
    middles = np.arange(8, 12) + 0.5
    assert pixels.shape == (20, 20)
    assert pixels[8:12, 8:12] == pytest.approx(np.add.outer(middles, 2 * middles), rel=1e-5)


def test_point_keeps_each_pixels_first_cell():
    cells = np.arange(36.0).reshape(6, 6)
    assert Filter("point").reduced(cells, 3).tolist() == [[0, 3], [18, 21]]


def test_a_radial_triangle_is_a_cone():
    dot = np.pad([[1.0]], 4)
    cone = np.maximum(2 - np.hypot(*np.ogrid[-2:3, -2:3]), 0)
    assert Filter("triangle", 2).reduced_radially(dot, 1) == pytest.approx(cone / cone.sum())


def test_a_triangle_spreads_an_edge_by_its_area():
    keys = {
        "view": {"bounds": [-1, 0.4, 0.2, 0.6]},
        "tonemap": ["flat"],
        "color": {"palette": "white"},
    }
    image = {"size": [12, 2], "supersample": 8, "filter": "triangle"}
    row = render(SQUARE, image=image, **keys).pixels[0, 8:, 0]
    assert row == pytest.approx([0, 255 / 8, 255 * 7 / 8, 255], abs=9)


def test_an_unknown_filter_is_refused():
    assert "gaussian" in refusal(load, SQUARE, image={"filter": "gauss"})
