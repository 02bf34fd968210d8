"""Counted hits give the film the very sums that adding each of them would."""

import numpy as np

from ifsrender.film.color_channels import BLENDED
from ifsrender.film.counts import in_steps, words_of
from ifsrender.film.deposits import Hits
from ifsrender.film.splats import consecutive_runs, palette_rows
from ifsrender.film.sums import Sums


def test_the_sums_are_exact_whenever_they_are_read():
    random = np.random.default_rng(0)
    table = in_steps(palette_rows(np.vstack([np.ones(3), random.random((9, 3))])))
    sums, exact = Sums(BLENDED, (5, 8)), np.zeros((40, 4))
    for count in (0, 1, 20_000, 126, 3000):
        cell = np.minimum(random.geometric(0.3, count), 39).astype(np.uint32)
        entry = random.integers(10, size=count, dtype=np.uint32) * (cell != 1)  # one is all white
        runs = consecutive_runs(np.array([count]), 1.0)
        sums.add([Hits(cell, entry, np.zeros(0, np.float32), table, runs, words_of(table))])
        np.add.at(exact, cell, table[entry])
        if count != 126:
            assert np.array_equal(sums.numbers.reshape(40, 4), exact)
