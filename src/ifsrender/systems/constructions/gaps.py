"""Proving that a copy of a set leaves a part of the view empty."""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Records
from ifsrender.maps import affine
from ifsrender.maps.families.affine import of_affine
from ifsrender.orbits.pieces import PIECE, Splitter, matrices
from ifsrender.projections.camera import Camera

_GRID = 96  # cells along the longer side
_MOST_PIECES = 2**18


def leaves_gap(split: Splitter, map_: Floats, vertex: int, camera: Camera, margin: float) -> bool:
    """In the view, widened `margin` times. A gap of a few hundredths of its width is found."""
    half = np.ceil(camera.half / camera.half.max() * _GRID / 2)
    linear = camera.linear * (half / camera.half / margin)[:, None]
    whole, room = np.zeros(1, PIECE), np.empty(_MOST_PIECES, PIECE)
    centered = affine.from_parts(map_[:, :2], map_[:, 2] - camera.center)
    matrices(whole, "place")[:] = of_affine(centered[None]).matrix
    whole["vertex"] = whole["node"] = vertex
    for reach in (0.5, 2, 8, 32):  # long, thin pieces are too many to be made small
        pieces = split(whole, affine.from_parts(linear, half), reach, np.inf, room)
        if pieces is not None:
            return not _cells_met(pieces, half).all()
    return False


def _cells_met(pieces: Records, half: Floats) -> NDArray[np.bool_]:
    """By the pieces' boxes: each adds 1 from one corner on, and takes it away beyond the others."""
    middle = np.column_stack([pieces["x"], pieces["y"]]) + half
    reach = np.column_stack([pieces["reach_x"], pieces["reach_y"]])
    low, high = (
        np.clip(each, 0, 2 * half).astype(int) for each in (middle - reach, middle + reach + 1)
    )
    steps = np.zeros(2 * half.astype(int) + 1)
    for (across, one), (down, other) in product([(low, 1), (high, -1)], repeat=2):
        np.add.at(steps, (across[:, 0], down[:, 1]), one * other)
    return steps.cumsum(axis=0).cumsum(axis=1)[:-1, :-1] > 0
