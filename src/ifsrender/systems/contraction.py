"""How soon orbits forget where they started, if they do."""

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.graph import Equations
from ifsrender.maps import affine

FORGOTTEN = 1e-12

_WORDS = 4096


def settling_steps(equations: Equations, most: int) -> tuple[int, NDArray[np.bool_]]:
    """Steps until random compositions shrink to `FORGOTTEN`, and the sets where `most` don't.

    Words double in length by joining one another, so a slow system costs no more than a fast one.
    """
    lanes = int(np.clip(4 * _WORDS // equations.vertex_count, 64, _WORDS))
    random = np.random.default_rng(0)
    edges = equations.edges_at((np.arange(lanes) + 0.5) / lanes)
    words, ends = equations.maps.affine[edges][..., :-1], equations.source[edges]
    log_norm = np.zeros(edges.shape)
    steps = 1
    while True:
        norm = np.maximum(_norm_bound(words), 1e-300)
        words, log_norm = words / norm[..., None, None], log_norm + np.log(norm)
        unsettled = log_norm.max(axis=1) > np.log(FORGOTTEN)
        if steps >= most or not unsettled.any():
            return steps, unsettled
        partner = ends, random.permutation(lanes)
        words, log_norm, ends = words @ words[partner], log_norm + log_norm[partner], ends[partner]
        steps *= 2


def _norm_bound(words: Floats) -> Floats:
    return affine.norm(words) if words.shape[-1] == 2 else np.linalg.norm(words, axis=(-2, -1))
