"""`ifsrender.points` follows the measure."""

import numpy as np
import pytest

import ifsrender
from tests.oracles import BinomialProduct, distance, histogram
from tests.support import GASKET, load, refusal, render, with_maps


def points(system, count=200_000, **keys):
    return ifsrender.points(load(system), count, **keys)


def test_points_have_the_exact_measure_and_so_do_the_first_few():
    measure = BinomialProduct()
    found, exact = points(measure.system(), 1e6), measure.pixel_masses((0.5, 0.5), 1, 8)
    assert found.shape == (1_000_000, 2)
    assert distance(histogram(found.T, (0, 0, 1, 1), 8), exact) < 0.01
    assert np.mean(found[:400] < 0.5, axis=0) == pytest.approx([0.3, 0.6], abs=0.08)


def test_points_lie_on_the_set_to_the_last_digits():
    x = points({"maps": [{"scale": "1/3"}, {"scale": "1/3", "center": 1}]}, 1000)[:, 0]
    for _ in range(22):
        assert np.abs(x - 0.5).min() > 1 / 6 - 1e-3
        x = np.where(x < 0.5, 3 * x, 3 * x - 2)


def test_the_seed_decides():
    first = points(GASKET, 50)
    assert np.array_equal(first, points(GASKET, 50, seed=0))
    assert not np.array_equal(first, points(GASKET, 50, seed=1))
    assert (points(GASKET, 0).shape, points("fern-3d", 7).shape) == ((0, 2), (7, 3))


@pytest.mark.parametrize(
    "system",
    [
        *("koch-snowflake", "mcclure-curves", "sierpinski-v2", "biaffine", "flame-rosette"),
        with_maps(GASKET, opacity=[1, 3, 0]) | {"final": {"scale": 2}},
        GASKET | {"transitions": [[0, 1, 1], [3, 0, 1], [1, 1, 1]], "restarts": False},
    ],
    ids=lambda system: str(system)[:16],
)
def test_points_fall_as_the_picture_has_them(system):
    bounds = [-1.01, -1.01, 2.01, 2.01]
    drawn = render(system, 12, 2e6, view={"bounds": bounds}).density
    assert distance(histogram(points(system).T, bounds, 12), drawn) < 0.04


def test_without_an_attractor_there_are_no_points():
    assert "no attractor" in refusal(points, {"type": "roots"})
    assert "diverges" in refusal(points, {"maps": [{"scale": 2, "translate": 1}]})
