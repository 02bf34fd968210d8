"""Cutting the shown sets into small pieces that cover a view, and thinning their overlaps."""

from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.splitter import NO_FADE, PIECE, Fade, matrices
from ifsrender.engine.words import NO_WORDS
from ifsrender.maps import affine
from ifsrender.projections.camera import Camera
from ifsrender.samplers.pieces.allocation import cells_covered, importance, whole_numbers
from ifsrender.stopping import check_stop

_MIXTURE = np.random.default_rng(0).integers(2**63, size=9)  # hashes nine whole numbers into one
CELL_PARTS = 4  # along a side: maps that agree to within one of those are merged

FEWEST_PLACES, MOST_PLACES = 2**15, 2**18  # for the pieces of a cut

_SMALL_REACH = 8.0  # cells; in smaller pieces, additions queue up for the same cell
_UNEVEN = 30  # but if mass is this uneven, only smaller pieces get points to their faint parts
_FAR = 64  # a piece this many times the view's size is only a step on the way down
_FAR_PLACES = 2**16  # for those steps, once pieces crowd
_MAX_ROUNDS = 600
_GENTLE = 1.4  # the reach falls by this factor in a round, once pieces crowd


# Making fewer of the pieces that overlap, without bias.


def thinned(pieces: Records, claims: Floats, random: np.random.Generator) -> tuple[Ints, Records]:
    """Keep each piece with the chance of its claim, and make it heavier to make up for the rest.

    Returns the survivors' indices, and the survivors. They are drawn along the order of position,
    so that each place keeps close to the mass it had.
    """
    order = np.lexsort((pieces["y"], pieces["x"]))
    chances = np.minimum(claims, 1)
    kept = np.sort(order[whole_numbers(chances[order], random) > 0])
    survivors = pieces.take(kept)
    survivors["mass"] /= chances[kept]
    return kept, survivors


def claims_for(pieces: Records, count: int) -> Floats:
    """Claims for `thinned`, mostly by mass, with which about `count` of the pieces survive."""
    claims = 0.9 * pieces["mass"] / pieces["mass"].sum() + 0.1 / len(pieces)
    for _ in range(8):
        claims *= count / np.minimum(claims, 1).sum()
    return claims


def merged(
    pieces: Records, names: Ints, half: Floats, random: np.random.Generator
) -> tuple[Ints, Records]:
    """Keep one piece for each name, drawn by mass, with the mass and mean colour transform of all.

    Returns the survivors' indices, and the survivors. One that is within a row or column of cells
    takes no mass from one that is not. `half` is half the view's size in cells.
    """
    for axis, middle in zip("xy", half, strict=True):
        position, reach = pieces[axis] + middle, pieces[f"reach_{axis}"]
        is_within_one = np.floor(position - reach) == np.floor(position + reach)
        names = 2 * names + is_within_one  # as one more bit

    # Group the pieces by name.
    order = np.argsort(names, kind="stable")
    starts = np.flatnonzero(np.append(True, np.diff(names[order]) != 0))
    mass = pieces["mass"][order]
    group = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(order)))

    # Keep the first to finish of exponential clocks, each as fast as its piece is heavy.
    clocks = random.exponential(size=len(order)) / mass
    winners = np.flatnonzero(clocks == np.minimum.reduceat(clocks, starts)[group])
    kept = order[winners[np.append(True, np.diff(group[winners]) > 0)]]

    # Give each its group's mass and colour, and put them back in order of address.
    survivors = pieces.take(kept)
    survivors["mass"] = np.add.reduceat(mass, starts)
    shares = mass / survivors["mass"][group]
    survivors["color_transform"] = np.add.reduceat(
        pieces["color_transform"][order] * shares[:, None], starts
    )
    back = np.argsort(kept)
    return kept[back], survivors.take(back)


def _names_of(pieces: Records, viewport: Floats, boxes: Floats) -> Ints:
    """A number for each piece, equal for copies of a set whose maps agree to a part of a cell."""
    linear = matrices(pieces, "transform")[:, :2, :3] * boxes[pieces["vertex"], None, 3:]
    middles = np.column_stack([pieces["x"], pieces["y"]]) + viewport[:, 2]
    steps = np.hstack(
        [
            np.rint(viewport[:, :2] @ linear * CELL_PARTS).reshape(-1, 6),
            np.floor(middles * CELL_PARTS),
        ]
    )
    return np.column_stack([steps.clip(-4e18, 4e18).astype(np.int64), pieces["node"]]) @ _MIXTURE


# Cutting.


class Cut(NamedTuple):
    """Small pieces that together cover the view."""

    pieces: Records  # of PIECE
    is_random: bool  # pieces were thinned by chance, so another cut would differ
    words: Ints = NO_WORDS  # the trie of the pieces' words


class Cutter:
    """Halves the pieces, round by round, until they are small or would overflow their places.

    `places` is about the most pieces that a cut may have. Where pieces overlap, ever more of them
    meet a zoomed view. Then some give their mass to others, which leaves the estimate unbiased.
    This one plays Russian roulette, as 0.1.0 did.
    """

    def __init__(
        self, packed: PackedGraph, camera: Camera, places: int, fade: Fade = NO_FADE
    ) -> None:
        self.packed, self.camera, self.places, self.fade = packed, camera, places, fade
        self.viewport = affine.from_parts(camera.linear, camera.half)
        self._spare = 4 * int(packed.graph.equations.degree.max())
        self._room = np.empty(0, PIECE)

    def __call__(self, shown: Records, random: np.random.Generator | None) -> Cut:
        """Cut these pieces. Without `random`, stop where they would have to be thinned."""
        self._spare += 2 * len(shown)
        pieces = self._split(shown, self.places, np.inf)
        is_random = False
        assert pieces is not None
        for _ in range(_MAX_ROUNDS):
            reach = max(pieces["reach_x"].max(initial=0), pieces["reach_y"].max(initial=0))
            if reach <= 1 or (reach <= _SMALL_REACH and _is_even(pieces)):
                break
            finer = self._split(pieces, self._limit(reach, is_random), reach / 2)
            if finer is None:
                # Out of places. These pieces will do if most of their samples fall in view.
                if np.sum(importance(pieces) * _part_in_view(self.camera, pieces)) > 0.5:
                    break
                if random is None:
                    return Cut(pieces, True)
                finer = self._crowded(pieces, reach, random)
                is_random = True
            pieces = finer
        return Cut(self._lighter(pieces, self.places, self.places // 16), is_random)

    def _limit(self, reach: float, is_crowded: bool) -> int:
        """The most pieces that a round may make, when the largest has this reach."""
        is_far = reach > _FAR * self.camera.half.max()
        return min(self.places, FEWEST_PLACES) if is_far else self.places

    def _crowded(self, pieces: Records, reach: float, random: np.random.Generator) -> Records:
        """Take a round that would overflow, by first making the pieces fewer."""
        limit = self._limit(reach, True)
        _, pieces = thinned(pieces, importance(pieces) * (limit // 8), random)
        finer = self._split(pieces, limit, reach / 2)
        return self._lighter(pieces, limit, limit // 4) if finer is None else finer

    def _split(
        self, pieces: Records, limit: int, reach: float, mass: float = np.inf
    ) -> Records | None:
        """Split to this reach and mass, or return None if that makes over about `limit` pieces."""
        check_stop()
        if len(self._room) < limit + self._spare:
            self._room = np.empty(limit + self._spare, PIECE)
        room = self._room[: limit + self._spare]
        return self.packed.split(pieces, self.viewport, reach, mass, room, fade=self.fade)

    def _lighter(self, pieces: Records, limit: int, parts: int) -> Records:
        """Split until no piece has over 1/`parts` of the mass, or as near as `limit` allows.

        Splitting by mass ends even where maps hardly shrink.
        """
        while parts > 1:
            finer = self._split(pieces, limit, np.inf, pieces["mass"].sum() / parts)
            if finer is not None:
                return finer
            parts //= 4
        return pieces


class MergingCutter(Cutter):
    """Merges the pieces whose maps agree, and thins only as many as it must."""

    def _limit(self, reach: float, is_crowded: bool) -> int:
        is_far = reach > _FAR * self.camera.half.max()
        return _FAR_PLACES if is_far and is_crowded else super()._limit(reach, is_crowded)

    def _crowded(self, pieces: Records, reach: float, random: np.random.Generator) -> Records:
        self.places = MOST_PLACES
        can_merge = (
            self.packed.graph.equations.maps.is_affine and not self.packed.coloring.lowest_wins
        )
        if can_merge:
            names = _names_of(pieces, self.viewport, self.packed.tree.boxes)
            _, pieces = merged(pieces, names, self.camera.half, random)
        limit = self._limit(reach, is_crowded=True)
        while (finer := self._split(pieces, limit, reach / _GENTLE)) is None:
            if len(pieces) < limit // 32:
                return self._lighter(pieces, limit, limit // 4)
            _, pieces = thinned(pieces, claims_for(pieces, int(0.6 * len(pieces))), random)
        return finer


def needs_thinning(packed: PackedGraph, camera: Camera, shown: Records) -> bool:
    """Whether even a cut of the fewest places is left to chance."""
    return not is_all_in_view(packed, camera, shown) and rough_cut(packed, camera, shown).is_random


def is_all_in_view(packed: PackedGraph, camera: Camera, shown: Records) -> bool:
    """Whether most of the bound of each of these pieces is in view, if any of it is."""
    room = np.empty(FEWEST_PLACES + 4 * int(packed.graph.equations.degree.max()), PIECE)
    viewport = affine.from_parts(camera.linear, camera.half)
    seen = packed.split(shown, viewport, np.inf, np.inf, room)
    return seen is not None and bool(np.all(_part_in_view(camera, seen) > 0.75))


def rough_cut(packed: PackedGraph, camera: Camera, shown: Records) -> Cut:
    """A cut of the fewest places, which stops at larger pieces where it would be left to chance."""
    return Cutter(packed, camera, FEWEST_PLACES)(shown, None)


def _is_even(pieces: Records) -> bool:
    """Whether the faint pieces' density is within a factor of _UNEVEN of the mean."""
    density = pieces["mass"] / cells_covered(pieces)
    return bool(density.mean() < _UNEVEN * np.quantile(density, 0.1))


def _part_in_view(camera: Camera, pieces: Records) -> Floats:
    """The part of each piece's bound that is in view, from 0 to 1."""
    part = np.ones(len(pieces))
    for axis, half in zip("xy", camera.half, strict=True):
        middle, reach = pieces[axis], pieces[f"reach_{axis}"] + 1
        inside = np.minimum(middle + reach, half) - np.maximum(middle - reach, -half)
        part *= np.maximum(inside, 0) / (2 * reach)
    return part
