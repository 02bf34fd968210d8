"""Which sampler draws a graph."""

import numpy as np

from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.projections.camera import Camera
from ifsrender.samplers.chaos.walker import Walker
from ifsrender.samplers.pieces.cut import FEWEST_PLACES, cut
from ifsrender.samplers.pieces.sampler import PieceSampler
from ifsrender.samplers.pieces.traced import TracedSampler
from ifsrender.samplers.sampler import Sampler

_WALKABLE_VIEW = 0.02  # of the mass


def sampler_for(packed: PackedGraph, camera: Camera, seed: int, chaos: bool) -> Sampler:
    """The choice must not depend on the samples, which a checkpoint can raise."""
    walker = Walker(packed, camera, seed)
    if chaos:
        return walker
    if packed.traced and (traced := TracedSampler(packed.traced, camera, seed)).can_cut:
        return traced
    walker.may_lack_parts = packed.graph.starves
    if not packed.graph.boxes:
        return walker
    if packed.graph.is_restarted and walker.trial() > _WALKABLE_VIEW:
        return walker
    pieces = PieceSampler(packed, camera, seed)
    # A thinned cut is blotchy, so it is for views that the chaos game would hardly find.
    is_walked = pieces.needs_thinning() and walker.trial() > _WALKABLE_VIEW
    return walker if is_walked else pieces


def misses_view(packed: PackedGraph, camera: Camera) -> bool:
    """Whether the sets' bounds prove that none of them is in view."""
    if not packed.graph.projection.is_flat:
        view = np.abs(np.linalg.inv(camera.linear)) @ camera.half
        return bool(np.hypot(*np.maximum(np.abs(camera.center) - view, 0)) > 1)
    if not packed.graph.boxes:
        return False
    shown = packed.shown_pieces(camera.center, camera.turn)
    cover = cut(packed, camera, shown, FEWEST_PLACES, np.random.default_rng(0))
    return not (len(cover.pieces) or cover.is_random)
