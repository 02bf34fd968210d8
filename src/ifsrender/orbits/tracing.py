"""Cutting sets that have witnesses, and maps that compose, into pieces of one size."""

from collections.abc import Iterator

import numpy as np

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.orbits.fading import NO_FADE, Fade
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.pieces import PIECE, Splitter, edgeless_lens, matrices
from ifsrender.orbits.witnessing import ROOM, as_boxes, witness


class Tracer:
    def __init__(self, packed: PackedGraph, far: float = np.inf, fade: Fade = NO_FADE) -> None:
        witnesses, shades = packed.graph.witnesses, packed.coloring.shades.closed_family
        assert witnesses
        tree = packed.tree._replace(boxes=as_boxes(witnesses, far))
        self.family, self.split = (
            witnesses.family,
            Splitter(tree, witnesses.family, shades, witness),
        )
        self._fade = fade._replace(reach=ROOM * fade.reach, by_size=True)
        self._spare = 4 * int(packed.graph.equations.degree.max())

    def rounds(
        self, pieces: Records, lens: Floats, radius: float, places: int
    ) -> Iterator[Records]:
        """Ever smaller pieces, until they are within `radius` cells or would overflow `places`."""
        room, reach = np.empty(places + self._spare + 2 * len(pieces), PIECE), np.inf
        while (finer := self.split(pieces, lens, reach, np.inf, room, fade=self._fade)) is not None:
            yield finer
            is_growing_out = len(finer) ** 2 > places * len(pieces) and 4 * len(finer) > places
            if radius_of(finer) <= radius or is_growing_out:
                return
            pieces, reach = finer, ROOM * max(radius_of(finer) / 2, radius)

    def rounds_in_disc(self, vertices: Ints, radius: float, places: int) -> Iterator[Records]:
        """Of whole sets, in their own coordinates. A cell is as large as `radius`."""
        pieces = np.zeros(len(vertices), PIECE)
        matrices(pieces, "place")[:] = self.family.identities(1)
        matrices(pieces, "shade")[:] = np.eye(3, 4)
        pieces["vertex"], pieces["node"], pieces["mass"] = vertices, vertices, 1
        lens = edgeless_lens(np.eye(2) / radius)
        return self.rounds(pieces, lens, 1, places)


def radius_of(pieces: Records) -> float:
    """Of the largest, in cells."""
    return float(pieces["reach_x"].max(initial=0)) / ROOM
