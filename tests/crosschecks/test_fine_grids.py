"""Comparisons that need a slow oracle, or many slow points."""

from tests.engine.test_lost_orbits import MAPS, check, survivors
from tests.limit_sets.oracles import julia, preimages
from tests.limit_sets.test_whole_sets import SIDE, check_whole, drawn


def test_a_parabolic_julia_set_is_whole():
    check_whole(drawn(julia(0.25), 0, 3.4), preimages(0.25, 3.4 / SIDE), 0, 3.4)


def test_a_superifs_that_loses_points():
    """The points of a unit share their tails, so it takes many."""
    check({"type": "superifs", "members": [{"maps": MAPS}] * 2}, survivors(), 1e7)
