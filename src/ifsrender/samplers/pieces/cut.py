"""Cutting the shown sets into the small pieces that cover a view."""

from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.maps import affine
from ifsrender.orbits.carrying import NO_WORDS
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.pieces import PIECE
from ifsrender.projections.camera import Camera
from ifsrender.samplers.pieces.allotting import cells_covered, importance
from ifsrender.samplers.pieces.overlap import thinned

FEWEST_PLACES = 2**15

_SMALL_REACH = 8.0  # cells; in smaller pieces, additions queue up for the same cell
_UNEVEN = 30  # but if mass is this uneven, only smaller pieces get points to their faint parts
_FAR = 64  # a piece this many times the view's size is only a step on the way down
_MAX_ROUNDS = 600


class Cut(NamedTuple):
    pieces: Records
    is_random: bool  # pieces were thinned by chance, so another cut would differ
    words: Ints = NO_WORDS  # the trie of the pieces' words


def cut(
    packed: PackedGraph, camera: Camera, shown: Records, places: int, random: np.random.Generator
) -> Cut:
    """Halve the pieces, round by round, until they are small or would overflow `places`.

    Where pieces overlap, ever more of them meet a zoomed view. Russian roulette then thins them
    and gives the survivors their mass, which leaves the estimate unbiased.
    """
    lens = affine.from_parts(camera.linear, camera.half)
    spare = 4 * int(packed.graph.equations.degree.max()) + 2 * len(shown)
    room = np.empty(places + spare, PIECE)

    def refined(pieces: Records, limit: int, reach: float, mass: float) -> Records | None:
        return packed.split(pieces, lens, reach, mass, room[: limit + spare])

    def lighter(pieces: Records, limit: int, parts: int) -> Records:
        """Splitting by mass ends even where maps hardly shrink."""
        while parts > 1:
            if (finer := refined(pieces, limit, np.inf, pieces["mass"].sum() / parts)) is not None:
                return finer
            parts //= 4
        return pieces

    pieces = refined(shown, places, np.inf, np.inf)
    assert pieces is not None
    is_random = False
    for _ in range(_MAX_ROUNDS):
        reach = max(pieces["reach_x"].max(initial=0), pieces["reach_y"].max(initial=0))
        if reach <= 1 or (reach <= _SMALL_REACH and _is_even(pieces)):
            break
        limit = min(places, FEWEST_PLACES) if reach > _FAR * camera.half.max() else places
        finer = refined(pieces, limit, reach / 2, np.inf)
        if finer is None:
            weights = importance(pieces)
            if np.sum(weights * _part_in_view(camera, pieces)) > 0.5:
                break
            pieces, is_random = thinned(pieces, weights * (limit // 8), random), True
            finer = refined(pieces, limit, reach / 2, np.inf)
        pieces = lighter(pieces, limit, limit // 4) if finer is None else finer
    return Cut(lighter(pieces, places, places // 16), is_random)


def needs_thinning(packed: PackedGraph, camera: Camera, shown: Records) -> bool:
    """Whether even a cut of the fewest places is left to chance."""
    room = np.empty(FEWEST_PLACES + 4 * int(packed.graph.equations.degree.max()), PIECE)
    lens = affine.from_parts(camera.linear, camera.half)
    seen = packed.split(shown, lens, np.inf, np.inf, room)
    if seen is not None and np.all(_part_in_view(camera, seen) > 0.75):
        return False
    return cut(packed, camera, shown, FEWEST_PLACES, np.random.default_rng(0)).is_random


def _is_even(pieces: Records) -> bool:
    density = pieces["mass"] / cells_covered(pieces)
    return bool(density.mean() < _UNEVEN * np.quantile(density, 0.1))


def _part_in_view(camera: Camera, pieces: Records) -> Floats:
    part = np.ones(len(pieces))
    for axis, half in zip("xy", camera.half, strict=True):
        middle, reach = pieces[axis], pieces[f"reach_{axis}"] + 1
        inside = np.minimum(middle + reach, half) - np.maximum(middle - reach, -half)
        part *= np.maximum(inside, 0) / (2 * reach)
    return part
