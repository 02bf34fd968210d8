"""Reflections in circles and lines."""

import numpy as np
import pytest

from tests.support import load, refusal


def image(mirror, z):
    (map_,) = load({"maps": [{"inversion": mirror}]}).system.maps
    ((x, y),) = map_.geometry().apply([0], np.array([[z.real, z.imag]]))
    return complex(x, y)


def test_a_circle_swaps_distances_whose_product_is_its_radius_squared():
    ray = np.exp(0.7j)
    mirror = {"center": [1, -2], "radius": 3}
    assert image(mirror, 1 - 2j + 2 * ray) == pytest.approx(1 - 2j + 4.5 * ray)
    assert image({"radius": 1}, 2j) == pytest.approx(0.5j)


def test_a_line_is_a_mirror():
    assert image({"line": [[0, 1], [2, 3]]}, 3 + 0j) == pytest.approx(-1 + 4j)


@pytest.mark.parametrize(
    ("mirror", "error"),
    [
        ({"center": [0, 1]}, "is no mirror yet"),
        ({"radius": 0}, "inversion.radius: is 0"),
        ({"radius": 1, "line": [0, 1]}, "is given in two ways"),
        ({"line": [[1, 1], "1+i"]}, "has one point twice"),
    ],
)
def test_a_faulty_mirror(mirror, error):
    assert error in refusal(load, {"maps": [{"inversion": mirror}]})
