"""Frames between key flames against the coarse ones that flam3-animate drew."""

from itertools import permutations

import pytest

from tests.flames import blocks, unlikeness
from tests.key_flames import CLIPS, our_frame
from tests.trials import kept_for


def kept(name):
    assert CLIPS[name].digest in kept_for("key_flames"), "run python -m benchmark.blocks key_flames"
    return kept_for("key_flames")[CLIPS[name].digest]


@pytest.mark.parametrize("name", CLIPS)
def test_a_frame_looks_as_flam3_animate_draws_it(name, tmp_path):
    assert unlikeness(blocks(our_frame(CLIPS[name], tmp_path / "a.flam3")), *kept(name)) <= 1


def test_the_measure_tells_each_rule_from_its_rivals():
    for name, rival in permutations(CLIPS, 2):
        if name.partition(":")[0] == rival.partition(":")[0]:
            assert unlikeness(kept(rival)[0], *kept(name)) > 1.5, (name, rival)
