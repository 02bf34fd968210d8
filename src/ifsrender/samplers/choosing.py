"""Which sampler draws a graph."""

from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.projections.camera import Camera
from ifsrender.samplers.chaos.walker import Walker
from ifsrender.samplers.pieces.sampler import PieceSampler
from ifsrender.samplers.sampler import Sampler

_WALKABLE_VIEW = 0.02  # of the mass


def sampler_for(packed: PackedGraph, camera: Camera, seed: int, chaos: bool) -> Sampler:
    """The choice must not depend on the samples, which a checkpoint can raise."""
    walker = Walker(packed, camera, seed)
    if chaos or not packed.graph.boxes:
        return walker
    pieces = PieceSampler(packed, camera, seed)
    # A thinned cut is blotchy, so it is for views that the chaos game would hardly find.
    is_walked = pieces.needs_thinning() and walker.trial() > _WALKABLE_VIEW
    return walker if is_walked else pieces
