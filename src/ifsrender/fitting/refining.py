"""Moving maps that are roughly right to the nearest fit, each in its own place in the list."""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.fitting.collage import copies_of, settled
from ifsrender.fitting.ground import Mask, ground_of
from ifsrender.fitting.polish import (
    are_similarities,
    improved,
    judged,
    nearest_similarities,
    shrunk,
)

_SWEEPS, _STEPS = 10, 25
_FAR, _NEAR = 100.0, 3.0  # pixels within which points are matched


def refined(mask: Mask, maps: Floats, gain: float) -> tuple[Floats, float]:
    """The maps and their score. Similarities stay so, unless affine maps score `gain` more."""
    ground = ground_of(mask)
    maps = shrunk(maps, 0.98, ground.centre)
    as_given = are_similarities(maps)
    best = improved(mask, ground, judged(mask, maps, as_given), _STEPS)

    # Polishing sees only a few pixels far. Matching the copies to the mask finds them further off.
    for is_similarity in (as_given, np.zeros_like(as_given)):
        if best.likeness.score > 1 - gain:
            break
        collage = copies_of(ground, maps, is_similarity)
        for reach in (_FAR, _NEAR):
            collage = settled(ground, collage, _SWEEPS, reach=reach)
        fit = improved(mask, ground, judged(mask, collage.maps, is_similarity), _STEPS)
        if fit.likeness.score > best.likeness.score + gain:
            best = fit

    # A map that was a similarity becomes one again if it can.
    least = best.likeness.score - gain
    for one in np.diag(as_given & ~best.is_similarity):
        if one.any():
            similar = nearest_similarities(best.maps, ground.centre)
            maps = np.where(one[:, None, None], similar, best.maps)
            fit = improved(mask, ground, judged(mask, maps, best.is_similarity | one), _STEPS)
            best = fit if fit.likeness.score >= least else best
    return best.maps, best.likeness.score
