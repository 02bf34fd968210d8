"""Fractal transformations of an interval, against exact fractions."""

from fractions import Fraction

import numpy as np
import pytest

from ifsrender.constructions.transformation.itineraries import transformation_facts
from tests.constructions.test_transformation import (
    SLOPES,
    address,
    maps_of,
    point,
    scene_of,
    strokes_of,
)
from tests.crosschecks.seeds import members


def masked_system(random):
    a, b = (Fraction(int(each), 101) for each in random.integers(53, 86, 2))
    return a, b, 1 - b + (a + b - 1) * Fraction(int(random.integers(1, 97)), 97)


@members(8)
def test_the_graph_and_the_itineraries_are_those_of_exact_fractions(random):
    ours, theirs = masked_system(random), masked_system(random)
    scene = scene_of(maps_of(*ours[:2]), ours[2], maps_of(*theirs[:2]), 128, mask=str(theirs[2]))
    facts = transformation_facts(scene)
    words = [[address(*each, each[2], 64, side) for side in (1, 2)] for each in (ours, theirs)]
    assert [[facts[n]["alpha"], facts[n]["beta"]] for n in ("source", "target")] == words
    agreed = max(n for n in range(65) if all(a[:n] == b[:n] for a, b in zip(*words, strict=True)))
    assert (facts["agree_to_depth"], facts["homeomorphism"]) == (agreed, False)

    drawn = strokes_of(scene)[:, 0]
    for x in random.random(40).tolist():
        y = point(*theirs[:2], address(*ours, Fraction(x), 60))
        assert np.hypot(*(drawn - [x, y]).T).min() < 1.5 / 128


@members(8)
def test_a_change_of_coordinate_is_found_to_be_a_homeomorphism(random):
    a, b, mask = masked_system(random)
    bend = Fraction(int(random.integers(1, 10)), 100)
    change, back = np.array([[1, 0], [bend, 1]]), np.array([[1, 0], [-bend, 1]])
    maps = [change @ each @ back for each in ([[a, 0], [0, 1]], [[b, 1 - b], [0, 1]])]
    to = [{"mobius": list(map(str, each.ravel()))} for each in maps]
    facts = transformation_facts(scene_of(maps_of(a, b), mask, to, depth=150))
    assert (facts["agree_to_depth"], facts["homeomorphism"]) == (150, None)
    assert abs(Fraction(facts["matching_mask"]) - mask / (bend * mask + 1)) < 1e-20
    assert facts["limits"] == pytest.approx([float(mask / (bend * mask + 1))] * 2)


def test_itineraries_are_true_far_beyond_the_digits_of_a_float():
    mask, maps = Fraction(9, 20), maps_of(*SLOPES)
    facts = transformation_facts(scene_of(maps, mask, maps, depth=400))
    assert facts["source"]["alpha"] == address(*SLOPES, mask, mask, 400, side=1)
    assert facts["source"]["beta"] == address(*SLOPES, mask, mask, 400, side=2)
    assert (facts["agree_to_depth"], facts["homeomorphism"]) == (400, None)
    assert float(facts["matching_mask"]) == pytest.approx(0.45, abs=1e-15)


def test_no_more_letters_are_claimed_than_the_digits_tell():
    slopes, mask = (Fraction(11, 20), Fraction(11, 20)), Fraction(12, 25)
    maps = maps_of(*slopes)
    facts = transformation_facts(scene_of(maps, mask, maps, mask=str(mask), depth=1000))
    assert 600 < facts["agree_to_depth"] < 770  # 200 digits are 770 letters
    assert address(*slopes, mask, mask, 1000).startswith(facts["source"]["alpha"])
    assert "the digits tell no more" in facts["reason"]


@pytest.mark.parametrize(
    "to",
    [
        [{"mobius": [0.6, 0, 0, 1]}, {"projective": [[7, 0, 3], [0, 7, 0], [0, 0, 10]]}],
        ["log(0.6*(exp(x) - 1) + 1)", "log(0.7*(exp(x) - 1) + 1.3)"],
    ],
    ids=["fractions", "formulas"],
)
def test_the_transformation_to_a_conjugate_is_the_change_of_coordinate(to):
    change = np.log1p if isinstance(to[0], str) else np.array
    scene = scene_of(maps_of(*SLOPES), 0.45, to, depth=20)
    x, y = strokes_of(scene).reshape(-1, 2).T
    assert y == pytest.approx(change(x), abs=2e-3)
    facts = transformation_facts(scene)
    assert facts["agree_to_depth"] == 20
    assert facts["target"]["mask"] == pytest.approx(change(0.45))
