"""The point of an affine set that is nearest to a view's middle, with all its digits."""

import numpy as np

from ifsrender.arrays import Digits
from ifsrender.orbits.deep_pieces import DeepSplitter
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.projections.camera import Camera

_MOST_CHILDREN, _WIDEST_BEAM = 2**13, 128
_MOST_ROUNDS = 100_000
_SETTLED = 1e-9  # of the distance: no float tells smaller pieces apart


def nearest_in_cells(packed: PackedGraph, camera: Camera) -> Digits:
    """To within a cell, in the view's coordinates. Only the likeliest pieces are followed."""
    splitter = DeepSplitter(packed, camera)
    deep = splitter.shown(None)
    beam = int(np.clip(_MOST_CHILDREN // packed.graph.equations.degree.max(), 4, _WIDEST_BEAM))
    for _ in range(_MOST_ROUNDS):
        aside = np.abs([deep.pieces["x"], deep.pieces["y"]])
        reach = np.array([deep.pieces["reach_x"], deep.pieces["reach_y"]])
        least, most = np.hypot(*np.maximum(aside - reach, 0)), np.hypot(*aside + reach)
        likeliest = np.lexsort((np.hypot(*aside), least))[:beam]
        if deep.reach.max() < _SETTLED * least.min():
            likeliest = splitter.nearest_first(deep)[:1]
        deep = deep.take(likeliest[least[likeliest] <= most.min() * (1 + 1e-12)])
        if deep.reach.max() < 1:
            break
        deep = splitter.split(deep)
    return splitter.middles(deep)[0]
