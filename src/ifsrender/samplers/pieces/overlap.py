"""Making fewer of the pieces that overlap, without bias."""

import numpy as np

from ifsrender.arrays import Floats, Records
from ifsrender.samplers.pieces.allotting import whole_numbers


def thinned(pieces: Records, claims: Floats, random: np.random.Generator) -> Records:
    """Draw along the order of position, so that each place keeps close to the mass it had."""
    order = np.lexsort((pieces["y"], pieces["x"]))
    chances = np.minimum(claims, 1)
    kept = np.sort(order[whole_numbers(chances[order], random) > 0])
    survivors = pieces.take(kept)
    survivors["mass"] /= chances[kept]
    return survivors
