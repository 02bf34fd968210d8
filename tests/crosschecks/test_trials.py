"""Our pictures of flames against the coarse ones that Fractorium and JWildfire drew."""

import pytest

from tests.flames import our_blocks, unlikeness
from tests.trials import MODULES, kept_for, trials_in

TRIALS = {f"{name}-{each.name}": (name, each) for name in MODULES for each in trials_in(name)}


@pytest.mark.parametrize(("module", "trial"), TRIALS.values(), ids=TRIALS)
def test_a_flame_looks_as_its_program_draws_it(module, trial, write):
    assert trial.digest in kept_for(module), f"run python -m benchmark.blocks {module}"
    first, second = kept_for(module)[trial.digest]
    assert (first.max(axis=2) > 8).sum() > 6, "the program drew next to nothing"
    assert unlikeness(our_blocks(write(trial.text, "a.flame")), first, second) <= 1


def test_no_two_trials_have_one_name():
    names = [each.name for module in MODULES for each in trials_in(module)]
    assert len(set(names)) == len(names)
