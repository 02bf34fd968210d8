"""The connectedness locus, polynomial roots and eigensets."""

from itertools import product

import numpy as np
import pytest
from scipy.ndimage import distance_transform_edt

from tests.oracles import distance, histogram
from tests.support import refusal, render, system_of


def test_connectedness_between_its_known_radii():
    lit = (
        render({"type": "connectedness"}, 301, view={"bounds": [-1.1, -1.1, 1.1, 1.1]}).density > 0
    )
    size = np.hypot(*np.ogrid[-150:151, -150:151]) * 2.2 / 301
    assert not lit[(size < 0.5) | (size >= 1)].any()
    assert lit[(size >= 0.5**0.5) & (size < 1)].all()
    # On the axes the answer is known exactly: an interval, and a rectangle.
    assert np.array_equal(lit[150], (size[150] >= 0.5) & (size[150] < 1))
    assert np.sum(lit[:, 150] != (size[150] >= 0.5**0.5) & (size[150] < 1)) <= 2


@pytest.mark.parametrize("side", [40, 41])
def test_a_symmetric_view_of_connectedness_is_as_any_other(side):
    def pixels(x):
        view = {"center": [x, 0.1], "width": 2.03}
        return render({"type": "connectedness"}, side, view=view).pixels.astype(int)

    assert np.abs(pixels(0) - pixels(1e-9)).max() <= 1


@pytest.mark.parametrize("degree", [2, 3, 4, 9, 12])
def test_roots_against_numpy(degree):
    roots = np.concatenate([np.roots([1, *signs]) for signs in product([1, -1], repeat=degree)])
    bounds = [-2.03, -2.01, 2.04, 2.06]
    result = render({"type": "roots", "degree": degree}, 50, view={"bounds": bounds})
    assert result.samples == len(roots)
    assert distance(result.density, histogram([roots.real, roots.imag], bounds, 50)) < 0.002


def test_roots_inside_the_disc_are_connected_parameters():
    def lit(system):
        return render(system, 200, view={"bounds": [0.05, 0.05, 0.7, 0.7]}).density > 0

    gaps = distance_transform_edt(~lit({"type": "connectedness"}))
    assert gaps[lit({"type": "roots", "degree": 14})].max() <= 2


TURNING = {"type": "eigenset", "maps": [{"matrix": [[1, -4], [1, 0.5]]}]}


@pytest.mark.parametrize(
    ("system", "radius"),
    [("eigenset-5-8", 5 + 105**0.5), ("eigenset-5-9", 1), (TURNING, 4.5**0.5)],
    ids=["5.8", "5.9", "an ellipse"],
)
def test_an_eigenset_is_its_own_image_but_for_scale(system, radius):
    system = system_of(system) if isinstance(system, str) else system
    lit = render(system, 401, view={"center": [0, 0], "width": 2.1}).density > 0
    rows, columns = np.nonzero(lit)
    images = np.hstack(
        [each["matrix"] @ np.array([columns - 200, 200 - rows]) for each in system["maps"]]
    )
    x, y = np.rint(images / radius).astype(int)
    image = np.zeros_like(lit)
    image[200 - y, 200 + x] = True
    assert np.hypot(x, y).max() > 150
    assert distance_transform_edt(~lit)[image].max() <= 2
    assert distance_transform_edt(~image)[lit].max() <= 2


@pytest.mark.parametrize(
    ("map_", "words"),
    [
        ({"affine": [1, 0, 0, 1, 1, 0]}, "is not a linear map"),
        ({"matrix": [[0, 1], [0, 0]]}, "radius 0"),
    ],
)
def test_maps_without_an_eigenset(map_, words):
    assert words in refusal(render, {"type": "eigenset", "maps": [map_]})
