"""`type: group`."""

import numpy as np
import pytest

from ifsrender.systems.types import definition_of
from tests.oracles import distance
from tests.support import load, refusal, render, with_maps

A, B = {"mobius": [1, 0, "-2i", 1]}, {"mobius": ["1 - i", 1, 1, "1 + i"]}


def group(*generators):
    return {"type": "group", "generators": list(generators)}


def test_a_group_is_its_generators_and_inverses_with_no_word_undone():
    inverted = [{"mobius": [1, 0, "2i", 1]}, {"mobius": ["1 + i", -1, -1, "1 - i"]}]
    spelled = {"maps": [A, B, *inverted], "transitions": (1 - np.eye(4)[[2, 3, 0, 1]]).tolist()}
    pictures = [
        render(system, 16, 5e5, "chaos", view={"bounds": [-1.1, -1.1, 1.1, 1.1]}).density
        for system in (
            group(A | {"weight": 1}, B | {"weight": 2}),
            with_maps(spelled, weight=[1, 2, 1, 2]),
        )
    ]
    assert distance(*pictures) < 0.02


def test_an_inverse_that_is_there_already_is_not_added():
    mirror = {"inversion": {"center": [5, 1], "radius": 0.01}}
    definition = definition_of(load(group(mirror, A, {"mobius": [1, 0, "2i", 1]}, B)).system)
    assert [each.is_inverted for each in definition.written] == [False] * 4 + [True]
    assert np.array_equal(definition.transitions[0], 1 - np.eye(5)[[0, 2, 1, 4, 3]])


@pytest.mark.parametrize(
    ("system", "error"),
    [
        (group({"formula": "z^2"}), "generators[0]: only affine, Möbius and projective"),
        (group({"inversion": {"radius": 1}}), "has no limit set"),
        ({"generators": [A]}, "add type: group"),
        (group(*[A] * 101), "give at most 100"),
    ],
)
def test_a_faulty_group(system, error):
    assert error in refusal(render, system)
