"""The top of a cut, which in a deep zoom needs more digits than float64 has."""

import math

import numpy as np

from ifsrender.errors import RenderError
from ifsrender.orbits.deep_pieces import DeepPieces, DeepSplitter
from ifsrender.orbits.fading import Fade
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.pieces import LEAST_MASS
from ifsrender.projections.camera import Camera
from ifsrender.samplers.pieces.cut import Cut
from ifsrender.samplers.pieces.overlap import CELL_PARTS, claims_for, merged, thinned

_HANDED_OVER = 2.0**30  # cells: float64 places a piece of this reach well enough
_MOST_ROUNDS = 100_000
_FEWEST_PLACES, _MOST_PLACES = 2**10, 2**14
_AFTER_THINNING, _FEWEST_THINNED = 0.95, 256  # so that a heavy overlap takes a bounded time
_MERGED_ABOVE = 32
_LEAST_MASS_IN_VIEW = 1e-220


def first_pieces(
    packed: PackedGraph, camera: Camera, panel: int | None, fade: Fade, random: np.random.Generator
) -> Cut:
    """Pieces that cover the view, of one panel's sets or of all, and that float64 can split."""
    if not camera.digits:
        return Cut(packed.shown_pieces(camera.center, camera.turn, panel), False)
    splitter, is_random, log_mass = DeepSplitter(packed, camera, fade), False, 0.0
    places = int(np.clip(6 * CELL_PARTS * camera.half.max(), _FEWEST_PLACES, _MOST_PLACES))
    deep = splitter.in_view(splitter.shown(panel))
    for _ in range(_MOST_ROUNDS):
        if not len(deep.pieces):
            break
        # The mass is carried as a logarithm, since it may be less than any float.
        total = deep.pieces["mass"].sum()
        deep.pieces["mass"], log_mass = (
            np.maximum(deep.pieces["mass"] / total, LEAST_MASS),
            log_mass + math.log(total),
        )
        if deep.reach.max() <= _HANDED_OVER:
            break
        if len(deep.pieces) > _MERGED_ABOVE and not packed.coloring.lowest_wins:
            kept, pieces = merged(
                deep.pieces, splitter.names(deep, CELL_PARTS), camera.half, random
            )
            is_random |= len(kept) < len(deep.pieces)
            deep = DeepPieces(pieces, deep.maps[kept])
        if len(deep.pieces) > places:
            kept, pieces = thinned(deep.pieces, claims_for(deep.pieces, places), random)
            deep, is_random = DeepPieces(pieces, deep.maps[kept]), True
            places = max(int(_AFTER_THINNING * places), _FEWEST_THINNED)
        deep = splitter.in_view(splitter.split(deep))
    else:
        raise RenderError("the maps shrink too slowly for so deep a zoom; widen the view")
    pieces = splitter.in_floats(deep)
    pieces["mass"] = np.maximum(
        pieces["mass"] * max(math.exp(log_mass), _LEAST_MASS_IN_VIEW), LEAST_MASS
    )
    return Cut(pieces, is_random)
