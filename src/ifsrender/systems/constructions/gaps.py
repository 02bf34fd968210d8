"""Whether a copy of a tile leaves a part of the view empty."""

import math
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.film.film import Film, pixel_sums
from ifsrender.maps import affine
from ifsrender.maps.families.affine import of_affine
from ifsrender.orbits.pieces import PIECE, Splitter, matrices
from ifsrender.projections.camera import Camera

_GRID = 96  # cells along the longer side
_MOST_PIECES = 2**18
_SURE_HITS = 200


def leaves_gap(split: Splitter, map_: Floats, vertex: int, camera: Camera, margin: float) -> bool:
    """In the view, widened `margin` times. A gap of a few hundredths of its width is found."""
    half = np.ceil(camera.half / camera.half.max() * _GRID / 2)
    linear = camera.linear * (half / camera.half / margin)[:, None]
    whole, room = _as_pieces(map_[None], np.array([vertex]), camera), np.empty(_MOST_PIECES, PIECE)
    for reach in (0.5, 2, 8, 32):  # long, thin pieces are too many to be made small
        pieces = split(whole, affine.from_parts(linear, half), reach, np.inf, room)
        if pieces is not None:
            return not _cells_met(pieces, half).all()
    return False


def may_meet_view(split: Splitter, maps: Floats, vertices: Ints, camera: Camera) -> bool:
    """Whether any of these copies of the sets comes within a fraction of its width of the view."""
    pieces, room = _as_pieces(maps, vertices, camera), np.empty(_MOST_PIECES // 8, PIECE)
    lens = affine.from_parts(camera.linear, camera.half)
    for reach in camera.half.max() * np.array([1, 1 / 8]):
        if (finer := split(pieces, lens, reach, np.inf, room)) is None:
            break
        pieces = finer
    return len(pieces) > 0


def has_dark_cells(film: Film) -> bool:
    """Among cells so large that a covered one could not have been missed by chance."""
    side = math.ceil(math.sqrt(_SURE_HITS * film.density.size / film.samples))
    rows, columns = (count - count % side for count in film.density.shape)
    return not pixel_sums(film.density[:rows, :columns], side).all()


def _as_pieces(maps: Floats, vertices: Ints, camera: Camera) -> Records:
    pieces = np.zeros(len(vertices), PIECE)
    centered = affine.from_parts(maps[..., :2], maps[..., 2] - camera.center)
    matrices(pieces, "place")[:] = of_affine(centered).matrix
    pieces["vertex"] = pieces["node"] = vertices
    return pieces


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
