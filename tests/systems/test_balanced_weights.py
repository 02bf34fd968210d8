"""Weights that are tuned by measurement."""

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.oracles import random_mobius_system
from tests.support import graph_of, render, with_maps

CORNERS = [[0, 0], [1, 0], [0, 1], [1, 1]]


def similarities(ratios):
    maps = [{"scale": r, "center": corner} for r, corner in zip(ratios, CORNERS, strict=False)]
    s = brentq(lambda s: np.sum(np.power(ratios, s)) - 1, 0, 5)
    return {"maps": maps}, np.power(ratios, s)


@pytest.mark.parametrize("ratios", [[0.7, 0.2], [0.6, 0.35, 0.15], [0.8, 0.1, 0.15, 0.05]], ids=str)
def test_separate_similarities_come_near_their_natural_weights(ratios):
    system, natural = similarities(ratios)
    shares = graph_of(system | {"probabilities": "balanced"}).equations.share
    assert shares == pytest.approx(natural, abs=0.03)


def test_balanced_transitions_find_that_no_map_cares_which_came_before():
    system, natural = similarities([0.6, 0.35, 0.15])
    graph = graph_of(system | {"probabilities": "balanced-transitions"})
    assert [each.mass for each in graph.shown] == pytest.approx(natural, abs=0.03)
    assert graph.equations.share == pytest.approx(np.tile(natural, 3), abs=0.03)


def test_balancing_keeps_a_forbidden_transition_forbidden():
    system = similarities([0.6, 0.35, 0.15])[0] | {"transitions": [[1, 1, 1], [1, 0, 1], [1, 1, 1]]}
    assert len(graph_of(system | {"probabilities": "balanced-transitions"}).equations.share) == 8


def test_auto_balances_curved_maps_whatever_the_seed():
    _, natural = similarities([0.6, 0.2])
    system = {"maps": [{"formula": "0.6*z + z^2/1e12"}, {"formula": "0.2*z + 0.8"}]}
    first, second = (graph_of(system, seed=seed).equations.share for seed in (1, 2))
    assert first == pytest.approx(natural, abs=0.02)
    assert np.array_equal(first, second)


def test_translations_are_not_rewarded_for_running_off():
    """A Kleinian group of the Maskit slice, whose walk never undoes its last step."""
    maps = [[2j, 1, 1, 0], [1, 2, 0, 1], [0, 1, 1, -2j], [1, -2, 0, 1]]
    transitions = (1 - np.roll(np.eye(4), 2, axis=1)).tolist()
    graph = graph_of({"maps": [{"mobius": each} for each in maps], "transitions": transitions})
    assert min(each.mass for each in graph.shown) > 0.1


def test_given_weights_stay():
    system = with_maps(similarities([0.7, 0.2])[0], weight=[1, 3]) | {"probabilities": "balanced"}
    assert graph_of(system).equations.share.tolist() == [0.25, 0.75]


def test_balanced_weights_light_more_pixels_than_equal_ones():
    def lit(seed, rule):
        system = random_mobius_system(seed) | {"probabilities": rule}
        view = {"projection": "sphere", "orbit": [0, 0]}
        return np.count_nonzero(render(system, 512, 3e5, "chaos", view=view).density)

    gains = [lit(seed, "balanced") / lit(seed, "uniform") for seed in range(5)]
    assert np.median(gains) > 1.05
