"""Orbits of the chaos game that a sequence drives."""

from itertools import chain, islice, product

import numpy as np
import pytest
from scipy.spatial import KDTree

import ifsrender
from ifsrender.constructions.single_orbit.walks import champernowne
from ifsrender.planning.plan import plan
from tests.support import GASKET, UNIT_VIEW, load, refusal, render, with_maps

CORNERS = np.array([[0, 0], [1, 0], [0, 1]])
CIRCLE = {"maps": [{"rotate": "180/pi"}, {"scale": 1}]}


def dots(system, **game):
    return [each.points[:, 0] for each in plan(load(system, chaos_game=game)).work.vectors()]


@pytest.mark.parametrize("letters", [1, 2, 3, 12])
def test_champernownes_sequence_is_every_word_in_order(letters):
    words = (word for size in range(1, 40) for word in product(range(letters), repeat=size))
    expected = list(islice(chain.from_iterable(words), 700))
    for length in (0, 1, 11, 700):
        assert champernowne(letters, length).tolist() == expected[:length]


@pytest.mark.parametrize("sequence", [[2, 3, 3], 233, "2 3 3"])
def test_a_given_sequence_repeats_and_each_panel_has_the_first_points(sequence):
    few, more = dots(GASKET, sequence=sequence, start=[1, 1], points=[2, 5])
    assert more.tolist() == [[1, 1], [1, 0.5], [0.5, 0.75], [0.25, 0.875], [0.625, 0.4375]]
    assert np.array_equal(few, more[:2])


def test_a_disjunctive_orbit_yields_the_attractor_and_a_periodic_one_does_not():
    """Once every word of five maps has come, each piece of that depth has had a point."""
    addresses = np.array(list(product(range(3), repeat=5)))
    gasket = np.einsum("k,nkd->nd", 0.5 ** np.arange(1, 6), CORNERS[addresses])
    count, reach = 1 + sum(size * 3**size for size in range(1, 6)), 2**-5 * 1.001
    (orbit,) = dots(GASKET, points=count, start=[9, -7])
    assert KDTree(orbit[30:]).query(gasket)[0].max() < reach
    assert KDTree(gasket).query(orbit[30:])[0].max() < reach
    (cycle,) = dots(GASKET, points=count, start=[9, -7], sequence=123)
    assert KDTree(cycle[30:]).query(gasket)[0].max() > 0.3


def test_a_turn_and_the_identity_fill_the_circle():
    (orbit,) = dots(CIRCLE, points=2000, start=[1, 0])
    assert np.hypot(*orbit.T) == pytest.approx(1)
    assert np.diff(np.sort(np.arctan2(*orbit.T))).max() < 0.02


def test_a_random_sequence_goes_by_the_weights_from_a_point_of_the_set():
    (orbit,) = dots(with_maps(GASKET, weight=[1, 3, 0]), sequence="random", points=4000)
    assert not orbit[:, 1].round(9).any()
    assert np.mean(orbit[:, 0] > 0.5) == pytest.approx(0.75, abs=0.03)


def test_a_dot_has_its_place_its_width_and_its_maps_colour():
    system = with_maps(GASKET, color=["red", "lime", "blue"], mix=[1, 1, 1])
    game = {"sequence": 3, "start": [0.5, 0.5], "points": 2, "width": 6}
    pixels = render(system, chaos_game=game, view=UNIT_VIEW).pixels
    assert pixels[16, 16].tolist() == [0, 0, 255]
    assert np.sum((pixels[:24, :24, 2] / 255) ** 2.2) == pytest.approx(9 * np.pi, rel=0.1)


@pytest.mark.parametrize(
    ("system", "sections", "words"),
    [
        (GASKET, {"chaos_game": {"sequence": 124}}, "has 4, but there are 3 maps"),
        (GASKET, {"chaos_game": {"sequence": "0110"}}, "number the maps from 1"),
        (GASKET, {"chaos_game": {"sequence": "champernown"}}, "champernowne"),
        (GASKET, {"chaos_game": {"points": 1e7}}, "draw at most 4,194,304"),
        (GASKET, {"chaos_game": {"start": [0, 0, 1]}}, "the maps are 2-D"),
        (GASKET, {"chaos_game": {}, "style": "ink"}, "cannot go with chaos_game"),
        (GASKET | {"final": {"scale": 2}}, {"chaos_game": {}}, "needs a plain list"),
        (CIRCLE, {"chaos_game": {}}, "chaos_game.start: is missing"),
        ({"maps": [{"scale": 2}]}, {"chaos_game": {"start": 1}}, "runs off"),
    ],
)
def test_what_cannot_be_played(system, sections, words):
    assert words in refusal(lambda: ifsrender.render(load(system, **sections)))
