"""What pieces tell without a picture: a set's nearest point, and the mass beside a line."""

import numpy as np

from ifsrender.arrays import Digits
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.splitter import PIECE, edgeless_viewport
from ifsrender.projections.camera import Camera
from ifsrender.samplers.pieces.deep_zoom import DeepSplitter

# For the nearest point.
_MOST_CHILDREN = 2**13  # in a round
_WIDEST_BEAM = 128  # the most pieces that are followed
_MOST_ROUNDS = 100_000
_SETTLED = 1e-9  # of the distance: no float tells smaller pieces apart

# For the mass beside a line.
_PLACES = 2**15  # for pieces
_NEGLIGIBLE = 1e-14  # of the mass
_MOST_WEIGHING_ROUNDS = 200


def nearest_in_cells(packed: PackedGraph, camera: Camera) -> Digits:
    """The point of an affine set that is nearest to the view's middle, with all its digits.

    It is in the view plane, and good to a cell. Only the likeliest pieces are followed.
    """
    splitter = DeepSplitter(packed, camera)
    deep = splitter.shown(None)
    beam = int(np.clip(_MOST_CHILDREN // packed.graph.equations.degree.max(), 4, _WIDEST_BEAM))
    for _ in range(_MOST_ROUNDS):
        # Bound each piece's distance from the middle.
        aside = np.abs([deep.pieces["x"], deep.pieces["y"]])
        reach = np.array([deep.pieces["reach_x"], deep.pieces["reach_y"]])
        least = np.hypot(*np.maximum(aside - reach, 0))
        most = np.hypot(*(aside + reach))

        # Keep the likeliest of those that may hold the nearest point.
        likeliest = np.lexsort((np.hypot(*aside), least))[:beam]
        if deep.reach.max() < _SETTLED * least.min():
            likeliest = splitter.nearest_first(deep)[:1]
        deep = deep.take(likeliest[least[likeliest] <= most.min() * (1 + 1e-12)])
        if deep.reach.max() < 1:
            break
        deep = splitter.split(deep)
    return splitter.middles(deep)[0]


def mass_to_the_left(packed: PackedGraph, camera: Camera, panel: int) -> float:
    """The mass of a panel's sets that lies to the left of the view.

    Pieces that lie wholly there are added up, and only those that the edge passes through are
    split.
    """
    pieces = packed.shown_pieces(camera.center, camera.rotation, panel)
    viewport = edgeless_viewport(camera.linear)
    total = 0.0
    reach = np.inf
    room = np.empty(_PLACES + 4 * int(packed.graph.equations.degree.max()) + 2 * len(pieces), PIECE)
    for _ in range(_MOST_WEIGHING_ROUNDS):
        finer = packed.split(pieces, viewport, reach, np.inf, room)
        if finer is None:
            break
        beyond = finer["x"] + camera.half[0]
        total += finer["mass"][beyond < -finer["reach_x"]].sum()
        pieces = finer[np.abs(beyond) <= finer["reach_x"]]
        if pieces["mass"].sum() < _NEGLIGIBLE:
            break
        reach = np.maximum(pieces["reach_x"], pieces["reach_y"]).max() / 2
    # The pieces that are still on the edge count by the part of their width that is left of it.
    parts = 0.5 - (pieces["x"] + camera.half[0]) / (2 * pieces["reach_x"] + 1e-300)
    return total + float(pieces["mass"] @ parts.clip(0, 1))
