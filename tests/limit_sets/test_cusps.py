"""A graph that remembers, and has ladders, has the same measure."""

import numpy as np

from ifsrender.engine.survey import points_of_sets
from ifsrender.limit_sets.cusps import with_ladders
from ifsrender.limit_sets.relations import Automaton, ShortWords
from ifsrender.maps.families.affine import identities
from ifsrender.maps.families.mobius import MOBIUS, from_2x2
from ifsrender.maps.maps import Maps
from ifsrender.systems.definition import equations_of
from tests.oracles import chaos_game, distance, histogram


def test_the_measure_is_that_of_the_plain_chaos_game():
    rows = [[1, 0, 1, 1], [1, 1, 0, 2], [0.3j, 0.5, 0, 1]]  # the first has a cusp at 0
    maps = Maps.of(MOBIUS, from_2x2(np.reshape(rows, (3, 2, 2))))
    equations = equations_of(maps, [3], [0, 0, 0]).weighted(np.array([0.8, 0.1, 0.1]))
    automaton = Automaton(equations, [0], ShortWords(set(), [(0,)], []))
    color_transforms = identities(len(automaton.origin), 1)
    laddered = with_ladders(
        automaton.equations, color_transforms, [automaton.cycle((0,))]
    ).equations
    assert laddered.vertex_count > 40

    def mobius_map(a, b, c, d):
        return lambda x, y: (lambda z: (z.real, z.imag))(
            (a * (x + 1j * y) + b) / (c * (x + 1j * y) + d)
        )

    plain = chaos_game([mobius_map(*row) for row in rows], [8, 1, 1], steps=10)
    points = points_of_sets(laddered, 100, 2**15)[0]
    bounds = [0, -0.01, 1, 0.3]
    assert distance(histogram(points, bounds, 10), histogram(plain, bounds, 10)) < 0.03
