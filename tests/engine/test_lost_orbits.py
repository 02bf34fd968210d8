"""A point that has no value is dropped, and what is left is scaled back: however it is written."""

import numpy as np
import pytest

from tests.oracles import distance, histogram
from tests.support import GASKET, UNIT_VIEW, render

MAPS = [
    {"scale": 0.5, "weight": 1},
    {"scale": 0.5, "center": [1, 0], "weight": 1},
    {"formula": ["sqrt(x - 1/2)", "y/2 + 1/2"], "weight": 2},
]
FUNCTIONS = [
    lambda x, y: (x / 2, y / 2),
    lambda x, y: (x / 2 + 0.5, y / 2),
    lambda x, y: (np.sqrt(x - 0.5), y / 2 + 0.5),
]
ONES = np.ones((3, 3))
UNEVEN = np.array([[1, 3, 1], [1, 1, 2], [2, 1, 0]])
SIDE = 16


def survivors(transitions=ONES, count=400_000, steps=30):
    """A plain chaos game whose lost orbits are left out, and whose others are then redrawn."""
    random = np.random.default_rng(0)
    chances = transitions * [1, 1, 2]
    sums = np.cumsum(chances / chances.sum(axis=1, keepdims=True), axis=1)
    points, last = random.random((2, count)), np.zeros(count, int)
    for _ in range(steps):
        last = (random.random(count)[:, None] > sums[last]).sum(axis=1)
        for number, function in enumerate(FUNCTIONS):
            with np.errstate(invalid="ignore"):
                points[:, last == number] = function(*points[:, last == number])
        kept = random.choice(np.flatnonzero(~np.isnan(points[0])), count)
        points, last = points[:, kept], last[kept]
    return points


def check(system, points, samples=2e6):
    result = render(system, SIDE, samples, view=UNIT_VIEW)
    assert distance(result.density, histogram(points, UNIT_VIEW["bounds"], SIDE)) < 0.03
    return result


@pytest.fixture(scope="module")
def plain():
    return survivors()


@pytest.mark.parametrize(
    "system",
    [
        {"maps": MAPS},
        {"maps": MAPS, "transitions": ONES},
        {"maps": [each | {"opacity": 1} for each in MAPS]},
        {"type": "digraph", "sets": {"A": [each | {"of": "A"} for each in MAPS]}},
    ],
    ids=["plain", "transitions", "opacities", "digraph"],
)
def test_one_system_in_several_spellings(plain, system):
    assert check(system, plain).mass_in_view == pytest.approx(1)


def test_uneven_transitions():
    check({"maps": MAPS, "transitions": UNEVEN}, survivors(UNEVEN))


@pytest.mark.parametrize("keys", [{}, {"transitions": ONES}], ids=["plain", "transitions"])
def test_a_final_map_that_loses_points(plain, keys):
    x, y = plain[:, plain[0] >= 0.25]
    check(
        {"maps": MAPS, "final": {"formula": ["sqrt(x - 1/4)", "y"]}} | keys, [np.sqrt(x - 0.25), y]
    )


def test_a_map_that_never_has_a_value_draws_nothing():
    maps = [*GASKET["maps"], {"formula": ["sqrt(-1 - x^2)", "y"]}]
    system = {"maps": maps, "probabilities": "uniform", "transitions": np.ones((4, 4))}
    found, gasket = (render(each, SIDE, 1e6, view=UNIT_VIEW).density for each in (system, GASKET))
    assert distance(found, gasket) < 0.02
