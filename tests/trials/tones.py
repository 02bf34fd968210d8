"""Each program's tone mapping."""

from tests.flames import FRACTORIUM, trials_of

TRIALS = [*trials_of("spherical", programs=[FRACTORIUM])]
