"""The seeds of the random families. `make crosscheck SEED=7` tries other members of each."""

import os
import zlib

import numpy as np
import pytest

SEED = int(os.environ.get("SEED") or 0)
TIMES = int(os.environ.get("TIMES") or 1)  # as many members


def generator(family, member):
    """Of one member of the named family, whatever else is run."""
    return np.random.default_rng([SEED, zlib.crc32(family.encode()), member])


def members(count):
    """Runs a check so many times, each with another generator as its fixture `random`."""
    return pytest.mark.parametrize("random", range(TIMES * count), indirect=True)


def each_of(*families):
    """Runs a check with each of these functions as its `family`."""
    return pytest.mark.parametrize("family", families, ids=lambda each: each.__name__)
