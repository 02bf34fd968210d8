"""Which sampler draws a graph."""

import numpy as np

from ifsrender.maps.families.mobius import MOBIUS
from ifsrender.orbits.fading import NO_FADE
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.projections.camera import Camera
from ifsrender.samplers.chaos.walker import Walker
from ifsrender.samplers.pieces.completion import GroupSampler
from ifsrender.samplers.pieces.cut import rough_cut
from ifsrender.samplers.pieces.sampler import PieceSampler
from ifsrender.samplers.pieces.top import first_pieces
from ifsrender.samplers.pieces.traced import TracedSampler
from ifsrender.samplers.sampler import Manner, Sampler

_WALKABLE_VIEW = 0.02  # of the mass


def sampler_for(packed: PackedGraph, camera: Camera, manner: Manner) -> Sampler:
    """The choice must not depend on the samples, which a checkpoint can raise."""
    walker = Walker(packed, camera, manner.seed)
    if manner.method == "chaos":
        return walker
    traced = TracedSampler(packed.traced, camera, manner) if packed.traced else None
    traced = traced if traced and traced.can_cut else None
    graph = packed.graph
    if (
        graph.group
        and graph.projection.family in (None, MOBIUS)
        and not packed.coloring.lowest_wins
    ):
        return GroupSampler(walker, traced)
    if traced:
        return traced
    walker.may_lack_parts = packed.graph.starves
    if not packed.graph.boxes:
        return walker
    pieces = PieceSampler(packed, camera, manner)
    if camera.digits:
        return pieces
    # A thinned cut is blotchy, so it is for views that the chaos game would hardly find.
    may_walk = packed.graph.is_restarted or pieces.needs_thinning()
    return walker if may_walk and walker.trial() > _WALKABLE_VIEW else pieces


def misses_view(packed: PackedGraph, camera: Camera) -> bool:
    """Whether the sets' bounds prove that none of them is in view."""
    if not packed.graph.projection.is_flat:
        view = np.abs(np.linalg.inv(camera.linear)) @ camera.half
        return bool(np.hypot(*np.maximum(np.abs(camera.center) - view, 0)) > 1)
    if not packed.graph.boxes:
        return False
    start = first_pieces(packed, camera, None, NO_FADE, np.random.default_rng(0))
    cover = rough_cut(packed, camera, start.pieces)
    return not (len(cover.pieces) or cover.is_random or start.is_random)
