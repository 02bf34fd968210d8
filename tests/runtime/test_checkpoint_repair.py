"""Finishing a pass without knowing which of its units were done."""

import numpy as np
import pytest

from ifsrender.film.sums import Sums
from ifsrender.planning.plan import plan
from ifsrender.runtime.checkpoints.repair import mended
from ifsrender.samplers.pieces import sampler as pieces
from ifsrender.samplers.workers import local_workers, passes_of
from tests.support import SQUARE, UNIT_VIEW, load


@pytest.mark.parametrize("whole", [1, 8])
def test_a_square_comes_out_even_and_as_clean_as_all_its_passes_make_it(whole, monkeypatch):
    monkeypatch.setattr(pieces, "_TILE", 64)
    sampler = plan(load(SQUARE, 200, view=UNIT_VIEW)).work.sampler()
    passes = list(passes_of(sampler, [2_000_000] * (whole + 1)))
    units = [unit for each in passes for unit in sampler.units(each)]
    sums, stop = Sums(sampler.channels, (200, 200)), len(units) - len(units) // len(passes) // 2

    def errors(sums):
        return sums.cells["mass"] / (2_000_000 * len(passes) / 200**2) - 1

    for unit in units[:stop]:
        sums.add(unit.work())
    assert errors(sums).min() < -0.8 / len(passes)
    with local_workers(1) as workers:
        error = errors(mended([(0, sums.numbers)], passes, sampler, workers))
    for unit in units[stop:]:
        sums.add(unit.work())
    assert np.abs(error).mean() < 1.3 * np.abs(errors(sums)).mean()
    assert max(np.abs(error.mean(axis)).max() for axis in range(2)) < 0.02  # no line is left
