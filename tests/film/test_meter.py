"""The meter, against its definition."""

from itertools import pairwise

import numpy as np
import pytest

from ifsrender.film.film import meter


@pytest.mark.parametrize("shape", [(384, 384), (300, 411), (1, 70_000), (600, 530)])
def test_it_reads_the_means_of_a_coarse_grid(shape):
    density = np.maximum(np.random.default_rng(0).normal(size=shape), 0).astype("f4") ** 3
    side = np.sqrt(density.size) / 256
    rows, columns = (np.linspace(0, n, round(n / side) + 1).astype(int) for n in shape)
    strips = np.array([density[top:bottom].mean(axis=0) for top, bottom in pairwise(rows)])
    means = np.add.reduceat(strips, columns[:-1], axis=1) / np.diff(columns)
    weights = means.astype(float) ** 0.25
    below = [weights[means <= each].sum() / weights.sum() for each in meter(density)]
    assert below == pytest.approx([1 / 3, 0.92], abs=1e-3)
