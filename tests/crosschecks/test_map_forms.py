"""Maps in every form, changed at random and written again, load as the map that was asked for."""

from functools import reduce

import numpy as np

from ifsrender.documents.revisions import applied
from ifsrender.maps.affine import square
from ifsrender.scene.map_forms import revisions_for_affine
from tests.crosschecks.seeds import members
from tests.scene.test_map_forms import FORMS, PARAMS, coefficients, loaded


def some_change(random, size, middle):
    """A move, and perhaps a turn, a scaling, a stretch, a flip or a shear about the middle."""
    angle = random.uniform(-np.pi, np.pi)
    linears = [
        np.eye(2),
        [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]],
        np.eye(2) * random.uniform(0.1, 3),
        np.diag(random.uniform(0.1, 2, 2)),
        np.diag(random.permutation([1, -1])),
        [[1, random.normal()], [0, 1]],
    ]
    linear = np.array(linears[random.integers(len(linears))])
    shift = size * random.normal(size=2) * random.integers(2, size=2)
    return square(np.column_stack([linear, middle - linear @ middle + shift]))


@members(3)
def test_a_changed_map_loads_within_the_tolerance(random):
    for written in FORMS:
        size = 10 ** random.uniform(-6, 4) if random.random() < 0.5 else 1
        middle = size * random.normal(size=2) * random.choice([0, 1, 1e4])
        frame = middle + size / 2 * np.array([[-1, -0.5], [1, -0.5], [1, 0.5], [-1, 0.5]])
        corners = np.column_stack([frame, np.ones(4)]).T
        for _ in range(4):
            wanted = loaded(written) @ some_change(random, size, middle)
            tolerance = 10 ** random.uniform(-6, -2)
            asked = PARAMS, coefficients(wanted), tolerance, frame
            written = reduce(applied, revisions_for_affine(written, *asked), written)
            misses = np.hypot(*((loaded(written) - wanted) @ corners))
            rounding = 1e-13 * (np.abs(wanted) @ np.abs(corners)).max()
            assert misses.max() <= tolerance * size + rounding, written
            assert revisions_for_affine(written, *asked) == []
