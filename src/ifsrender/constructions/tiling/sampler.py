"""The pieces sampler, for curved tiles that have been cut for the view already."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Ints, Records
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.splitter import matrices
from ifsrender.film.deposits import Deposit
from ifsrender.film.splats import Splats
from ifsrender.limit_sets.sampler import groups_anywhere, through_facets
from ifsrender.projections.camera import Camera
from ifsrender.samplers.pieces.cut import Cut
from ifsrender.samplers.pieces.sampler import PieceSampler
from ifsrender.samplers.sampler import Pass, SamplerOptions


class TileSampler(PieceSampler):
    """Fills the given pieces. They need no bounds, so they may reach infinity or a globe's rim."""

    def __init__(self, packed: PackedGraph, camera: Camera, seed: int, pieces: Records) -> None:
        """The pieces' transforms lead to the plane."""
        super().__init__(packed, camera, SamplerOptions(seed))
        family = packed.graph.equations.maps.closed_family
        self.facet = packed.graph.projection.facets(camera, family)[0]  # it serves past its edge
        self.pieces = pieces.copy()
        transforms = matrices(self.pieces, "transform")
        transforms[:] = family.composed(self.facet.transform, transforms)

    def _cut(self, pass_: Pass) -> Cut:
        return Cut(self.pieces, False)

    def _groups(
        self, pieces: Records, counts: Ints, is_unpooled: NDArray[np.bool_]
    ) -> Iterator[tuple[Ints, Ints, Ints]]:
        return groups_anywhere(self.camera, counts, is_unpooled)

    def _deposit(self, cover: Cut, splats: Splats) -> Deposit:
        unbinned = through_facets(self.packed, [self.facet], splats, cover.words)
        return self.channels.scattered(unbinned, self.camera.shape[1])

    def _memory(self, splats: Splats) -> int:
        return 4 * (len(splats.points) + 2) * int(splats.runs["count"].sum())
