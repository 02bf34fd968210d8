"""Random digit sets and random forbidden words, against counting and a plain game."""

import warnings
from itertools import product

import numpy as np
import pytest

from ifsrender.systems.forbidden_words import automaton_of
from tests.crosschecks.seeds import members
from tests.oracles import distance, forbidding_game, has_word, histogram
from tests.support import SQUARE, UNIT_VIEW, info, load, render, with_maps

CORNERS = np.array([0, 1, 1j, 1 + 1j])  # of `SQUARE`'s maps


def random_words(random, count, letters, shortest=2):
    lengths = random.integers(shortest, 5, count)
    return [random.integers(1, letters + 1, length).tolist() for length in lengths]


@members(6)
def test_a_digit_set_has_the_cells_of_its_digits(random):
    base, a, b = (int(each) for each in random.integers([3, 1, 1], [6, 4, 4]))
    entry = {"each": {"x": "0..n-1", "y": "0..n-1"}, "where": f"({a}*x + {b}*y^2) % 5 < 3"}
    entry |= {"scale": "1/n", "translate": "(x + y*i)/n"}
    density = render({"maps": [entry]}, base**2, params={"n": base}, view=UNIT_VIEW).density
    y, x = np.indices((base, base))
    digits = (a * x + b * y**2) % 5 < 3
    assert distance(density[::-1], np.kron(digits, digits)) < 0.02


@members(20)
def test_the_automaton_allows_just_the_words_without_a_forbidden_one(random):
    words = random_words(random, random.integers(1, 7), 3, shortest=1)
    table = automaton_of(load({"maps": SQUARE["maps"][:3], "forbid": words}).system)

    def allows(state, word):
        for letter in word:
            state = table[state, letter - 1] if state >= 0 else state
        return state >= 0

    trials = list(product([1, 2, 3], repeat=6))
    assert [allows(0, each) for each in trials] == [not has_word(each, words) for each in trials]
    short = [each for length in range(1, 4) for each in product([1, 2, 3], repeat=length)]
    futures = {tuple(allows(state, each) for each in short) for state in range(len(table))}
    assert len(futures) == len(table)


@members(6)
def test_the_measure_is_the_plain_games(random):
    words = random_words(random, 3, 4)  # too few to leave a walk with no way on
    weights = random.uniform(1, 3, 4).tolist()
    expected = histogram(forbidding_game(CORNERS, 0.5, weights, words)[0], [0, 0, 1, 1], 16)
    system = with_maps(SQUARE, weight=weights) | {"forbid": words}
    for method in ("auto", "chaos"):
        assert distance(render(system, 16, 1e6, method, view=UNIT_VIEW).density, expected) < 0.04


@members(6)
def test_the_dimension_is_that_of_the_matrix_of_all_triples(random):
    words = random_words(random, 6, 4)
    matrix = np.zeros((64, 64))
    for number, word in enumerate(product(range(1, 5), repeat=4)):
        matrix[number // 4, number % 64] = not has_word(word, words)
    with warnings.catch_warnings(action="ignore"):  # of a map that no address has
        found = info(SQUARE | {"forbid": words})["dimension"]["value"]
    assert found == pytest.approx(np.log2(np.abs(np.linalg.eigvals(matrix)).max()), abs=1e-6)
