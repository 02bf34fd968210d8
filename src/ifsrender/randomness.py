"""Random numbers as hashes of a key and a counter, so that no state is shared.

Which fractal a `realization` names depends on every bit of these, so they never change.
"""

import numpy as np
from numpy import int64, uint64

from ifsrender.jit.declarations import helper


def stream(*names: int) -> np.uint64:
    """The key of the random stream that these numbers name."""
    return np.random.SeedSequence(names[0], spawn_key=names[1:]).generate_state(1, np.uint64)[0]


@helper
def hashed(key: uint64, counter: int | np.integer) -> uint64:
    """The counter-th number of the stream `key` (SplitMix64, by Steele, Lea and Flood)."""
    bits = key + uint64(counter) * uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> uint64(27))) * uint64(0x94D049BB133111EB)
    return bits ^ (bits >> uint64(31))


@helper
def fraction(bits: uint64) -> float:
    """A number that is uniform in [0, 1), from the top 53 of these random bits."""
    return float(int64(bits >> uint64(11))) * 2.0**-53
