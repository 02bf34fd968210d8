"""Words that never occur among the maps."""

import math
from itertools import product

import numpy as np
import pytest

import ifsrender
from ifsrender.planning.plan import plan
from ifsrender.scene.writer import data_of
from ifsrender.systems.forbidden_words import automaton_of
from tests.oracles import distance, forbidding_game, has_word, histogram
from tests.support import SQUARE, UNIT_VIEW, info, load, refusal, render, with_maps

CORNERS = np.array([0, 1, 1j, 1 + 1j])  # of `SQUARE`'s maps
LOPSIDED = [[1, 2], [3, 3, 4], [2, 4, 1, 1]]
HALVES = {"maps": ["x/2", "x/2 + 1/2"]}


def test_never_twice_is_the_same_as_its_matrix_and_its_digraph():
    sets = {
        str(last): [map_ | {"of": str(before)} for before in range(4) if before != last]
        for last, map_ in enumerate(SQUARE["maps"])
    }
    words, matrix, digraph = (
        render(system, 16, view=UNIT_VIEW).density
        for system in (
            SQUARE | {"forbid": [["k", "k"]]},
            SQUARE | {"transitions": (1 - np.eye(4)).tolist()},
            {"type": "digraph", "sets": sets},
        )
    )
    assert np.array_equal(words, matrix)
    assert distance(words, digraph) < 0.02


@pytest.mark.parametrize("method", ["auto", "chaos"])
@pytest.mark.parametrize("words", [LOPSIDED[:1], LOPSIDED], ids=["a pair", "mixed lengths"])
def test_the_measure_is_that_of_a_game_that_draws_again(words, method):
    weights, opacity = [4, 1, 2, 3], np.array([1, 0.5, 1, 2])
    system = with_maps(SQUARE, weight=weights, opacity=opacity.tolist()) | {"forbid": words}
    system["final"] = {"scale": [-1, 1], "translate": [1, 0]}
    drawn = render(system, 16, 1e6, method, view=UNIT_VIEW).density
    for rule, is_right in [(words, True), ([word[::-1] for word in words], False)]:
        points, last = forbidding_game(CORNERS, 0.5, weights, rule)
        parts = [
            histogram(points[:, last == n], [0, 0, 1, 1], 16) * np.mean(last == n) for n in range(4)
        ]
        assert (distance(drawn[:, ::-1], np.tensordot(opacity, parts, 1)) < 0.04) == is_right


@pytest.mark.parametrize(
    ("words", "growth"),
    [([[2, 2]], (1 + 5**0.5) / 2), ([[2, 2, 2]], 1.839286755214), ([["k"] * 3], (1 + 5**0.5) / 2)],
    ids=["Fibonacci", "tribonacci", "no run of three"],
)
def test_the_dimension_is_that_of_the_count_of_words(words, growth):
    facts = info(HALVES | {"forbid": words})
    assert facts["dimension"]["value"] == pytest.approx(math.log2(growth))
    assert facts["components"] == [["maps[0]", "maps[1]"]]


def test_default_weights_draw_the_addresses_that_a_walk_would_miss():
    """Once it has taken 2 twice, a walk takes nothing else."""
    facts = info(HALVES | {"forbid": [[2, 2, 1]]})
    assert facts["dimension"]["value"] == pytest.approx(math.log2((1 + 5**0.5) / 2))


@pytest.mark.filterwarnings("error")
def test_a_word_of_one_letter_drops_its_map():
    assert info(SQUARE | {"forbid": [[4]]})["weights"] == pytest.approx([1 / 3] * 3 + [0])


def test_the_automaton_is_the_least():
    def states(words):
        return len(automaton_of(load(SQUARE | {"forbid": words}).system))

    assert automaton_of(load(SQUARE).system).tolist() == [[0] * 4]
    assert states([["k", "k"]]) == 5
    assert states([[1, 3, 4], [2, 3, 4]]) == 3
    assert states([[1, 2], [3, 1, 2, 4]]) == 2


def test_letters_are_numbers_names_or_counted_round_the_list():
    system = with_maps(SQUARE, name=["A", "B", "B", "k"])
    words = [["A", "B"], ["k", "n"], ["k+1", "k-2"]]
    scene = load(system | {"forbid": words}, params={"n": 2})
    expected = [[1, 2], [1, 3], [4, 2], [2, 3], [3, 4], [4, 1]]
    assert scene.system.forbid == expected
    assert ifsrender.load(data_of(scene)) == scene


def test_it_goes_with_transitions_and_is_undone_backwards():
    matrix = np.ones((4, 4))
    matrix[0, 1] = 0
    beside = SQUARE | {"forbid": LOPSIDED[1:], "transitions": matrix.tolist()}
    doubling = [each | {"scale": 2} for each in SQUARE["maps"]]
    undone = {"maps": doubling, "inverse": True, "forbid": [word[::-1] for word in LOPSIDED]}
    first, *others = (
        render(system, 16, view=UNIT_VIEW).density
        for system in (SQUARE | {"forbid": LOPSIDED}, beside, undone)
    )
    assert max(distance(first, each) for each in others) < 0.01


@pytest.mark.parametrize("depth", [1, 2, 4])
def test_a_drawing_has_each_allowed_word_once(depth):
    draw = {"depth": depth, "initiator": {"polygon": [[0.2, 0.2], [0.8, 0.2], [0.5, 0.8]]}}
    scene = load(SQUARE | {"forbid": LOPSIDED}, draw=draw, view=UNIT_VIEW)
    layers = plan(scene).subject.layers
    middles = np.vstack([each.points.mean(axis=1) for each in layers]) @ [1, 1j]
    expected = [
        sum(CORNERS[map_ - 1] / 2 ** (depth - n) for n, map_ in enumerate(word))
        + (0.5 + 0.4j) / 2**depth
        for word in product(range(1, 5), repeat=depth)
        if not has_word(word, LOPSIDED)
    ]
    assert np.sort(middles.round(6)) == pytest.approx(np.sort(np.round(expected, 6)))


def test_an_address_is_a_word_backwards():
    def aimed(address):
        return render(SQUARE | {"forbid": LOPSIDED}, 16, view={"address": address, "width": 1e-40})

    assert aimed("1 2 3 3 4 (1 4)").density[7:9, 7:9].any()
    assert "has 2 1, which applies [1, 2]" in refusal(aimed, "2 (1)")
    assert "has 4 3 3, which applies [3, 3, 4]" in refusal(aimed, "1 4 (3)")
    assert "applies [2, 4, 1, 1]" in refusal(aimed, "(1 4 2 3 1)")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"forbid": [["k"]]}, "system.forbid: leaves nothing"),
        ({"forbid": [["k"] * 3], "transitions": np.eye(4).tolist()}, "with the transitions"),
        ({"forbid": [[1, 5]]}, "system.forbid[0][1]: there is no map 5"),
        ({"forbid": [[1, "A"]]}, "system.forbid[0][1]: 'A' is no map"),
        ({"forbid": [["k", "k+n/2"]]}, "'n' is not a number, a constant or a param"),
        (with_maps(SQUARE, name=list("0123")) | {"forbid": [[0, 1]]}, "0 can only be a name"),
        ({"forbid": [["k/2"]]}, "is not a whole number"),
        ({"forbid": ["k", "k"]}, "put each word in brackets"),
        ({"forbid": [[1], []]}, "system.forbid[1]: is a list of 0"),
        ({"forbid": [["k"] * 150]}, "needs over 400 states"),
        ({"forbid": [[1, 1]], "condensation": {"points": [0]}}, "cannot go with forbid"),
        ({"forbid": [[1, 1]], "maps": ["x/2"] * 201}, "with forbid, use at most 200"),
    ],
)
def test_refusals(keys, message):
    assert message in refusal(render, SQUARE | keys)
