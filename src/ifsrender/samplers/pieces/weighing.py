"""The mass on one side of a line, from the pieces that lie wholly there."""

import numpy as np

from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.pieces import PIECE, edgeless_lens
from ifsrender.projections.camera import Camera

_PLACES = 2**15
_NEGLIGIBLE = 1e-14
_MOST_ROUNDS = 200


def mass_to_the_left(packed: PackedGraph, camera: Camera, panel: int) -> float:
    """Of the view. Only the pieces that its edge passes through are split further."""
    pieces, total = packed.shown_pieces(camera.center, camera.turn, panel), 0.0
    lens, reach = edgeless_lens(camera.linear), np.inf
    room = np.empty(_PLACES + 4 * int(packed.graph.equations.degree.max()) + 2 * len(pieces), PIECE)
    for _ in range(_MOST_ROUNDS):
        if (finer := packed.split(pieces, lens, reach, np.inf, room)) is None:
            break
        beyond = finer["x"] + camera.half[0]
        total += finer["mass"][beyond < -finer["reach_x"]].sum()
        pieces = finer[np.abs(beyond) <= finer["reach_x"]]
        if pieces["mass"].sum() < _NEGLIGIBLE:
            break
        reach = np.maximum(pieces["reach_x"], pieces["reach_y"]).max() / 2
    parts = 0.5 - (pieces["x"] + camera.half[0]) / (2 * pieces["reach_x"] + 1e-300)
    return total + float(pieces["mass"] @ parts.clip(0, 1))
