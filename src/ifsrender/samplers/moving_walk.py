"""Motion blur for a flame or a plain IFS, whose maps move under its orbits as they are walked.

Only a few moments are compiled: the *knots*. A sub-frame is a few steps, with numbers that are
blended from the knots on either side. So it costs no compiling and no warm-up, and orbits keep
their length.
"""

from collections.abc import Callable, Iterator
from copy import copy
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.buffers import Empty
from ifsrender.engine.orbits import NO_DRIFT, Drift
from ifsrender.film.deposits import Hits
from ifsrender.randomness import stream
from ifsrender.samplers.blur import shared_out
from ifsrender.samplers.chaos_game import ChaosGameSampler
from ifsrender.samplers.long_walk import BATCH, LongWalk
from ifsrender.samplers.pilot import is_single_enough
from ifsrender.samplers.sampler import Pass

_TOLERANCE = 0.5  # pixels, of a blend at its middle; the knot that is then put there quarters it
_MOST_FADE = 0.05  # of a map's share or a palette's colour, over two gaps between knots
_GRAIN = 4096  # points: the most that a walk lists at once. Multiples of it all weigh 1
_FEWEST_GRAINS = 8  # in the mean sub-frame, for its samples to be rounded to those
_CATCHING_UP = 4  # orbits catch up with maps that have moved a little in 1/4 of a warm-up
_PILOTED_SAMPLES = 2**23  # with fewer, a share of a pilot takes longer than float32 saves
_ALIKE = 4  # the most by which a number may have grown or shrunk, for a pilot to hold


class Knot(NamedTuple):
    """A moment that is compiled."""

    part: float  # of the way through the shutter's span
    walk: LongWalk
    is_smooth: bool = False  # up to the next knot; or else the nearer of the two stands in


class _Batch(NamedTuple):
    """Points that are walked in one call."""

    gap: int  # the number of the knot before them
    nearest: int  # and of the nearest
    shares: Floats  # of the way across the gap, for each grain
    points: int


class Piloted(NamedTuple):
    """A frame's walk, and whether its pilot allows float32."""

    walk: LongWalk
    is_single: bool

    @classmethod
    def of(cls, walk: LongWalk) -> "Piloted":
        return cls(walk, is_single_enough(walk))

    def serves(self, other: LongWalk) -> bool:
        """Whether another frame is so like it as to need no pilot of its own."""
        if _routines(self.walk) != _routines(other):
            return False
        old, new = (_flat(each) for each in (self.walk, other))
        # Rounding goes by the sizes of numbers. Addresses are large, and must be the same.
        sizes = np.maximum(np.abs([old, new]), 1)
        is_address = sizes[0] > 2**32
        is_alike = (sizes.max(axis=0) <= _ALIKE * sizes.min(axis=0)).all()
        return bool(is_alike and (old == new)[is_address].all())


def knots_of(walk_at: Callable[[float], LongWalk], finest: float) -> list[Knot]:
    """Enough knots for blends to follow the motion, but none closer than about `finest`."""

    def between(start: float, end: float) -> list[Knot]:
        """Halve a span until it is straight. About a jump it never is."""
        middle = (start + end) / 2
        is_smooth = _is_straight(walk_at(start), walk_at(middle), walk_at(end))
        is_fine = is_smooth and _fade(walk_at(start), walk_at(end)) <= _MOST_FADE
        if is_fine or end - start <= 2 * finest:
            return [Knot(each, walk_at(each), is_smooth) for each in (start, middle)]
        return between(start, middle) + between(middle, end)

    # The first cut is off the middle, where no whole count of turns can hide.
    return [*between(0.0, 0.382), *between(0.382, 1.0), Knot(1.0, walk_at(1.0))]


def _numbers(walk: LongWalk, is_single: bool) -> list[Floats]:
    """All that places and colours a walk's points, and is blended."""
    tree = walk.tree(is_single)
    maps = [tree.maps.numbers, tree.color_transforms.numbers]
    return [*maps, walk.shown["transform"], walk.axes, walk.raster]


def _flat(walk: LongWalk, is_single: bool = False) -> Floats:
    """Those numbers end to end, as a `Drift` has them."""
    return np.concatenate(_numbers(walk, is_single), axis=None)


def _movable(walk: LongWalk, is_single: bool, drift: Drift) -> LongWalk:
    """A copy with numbers of its own, for the drift to write over. Its maps are as that begins."""
    tree, moved = walk.tree(is_single), copy(walk)
    maps, colors, _, moved.axes, moved.raster = map(np.array, _numbers(walk, is_single))
    maps[:] = (drift.start + drift.shares[0] * drift.change)[: len(maps)]
    moved.shown = walk.shown.copy()
    moved.moved_tree = tree._replace(
        maps=tree.maps._replace(numbers=maps),
        color_transforms=tree.color_transforms._replace(numbers=colors),
    )
    return moved


def _layout(walk: LongWalk) -> tuple[Any, ...]:
    """What must agree for one walk to go on with another's orbits."""
    tree, chain = walk.packed.tree, walk.packed.chain
    shapes = tree.rows, tree.color_row, chain.above.shape, chain.opacity.shape, chain.final
    return *shapes, tree.first_edge.tolist(), walk.shown["vertex"].tolist()


def _routines(walk: LongWalk) -> tuple[Any, ...]:
    """What must agree too, for their numbers to mean the same."""
    tables = walk.packed.tree.maps, walk.packed.tree.color_transforms
    places = [(each.apply.tolist(), each.start.tolist()) for each in tables]
    sizes = [each.shape for each in _numbers(walk, False)]
    return _layout(walk), places, sizes, type(walk.packed.graph.projection)


def _is_straight(first: LongWalk, middle: LongWalk, last: LongWalk) -> bool:
    """Whether the mean of the first's numbers and the last's will do for the middle's."""
    if not _routines(first) == _routines(middle) == _routines(last):
        return False
    numbers = np.array([_flat(each) for each in (first, middle, last)])
    # Counts and addresses are among the whole numbers, and those must never be blended.
    is_whole = (numbers == np.rint(numbers)).all(axis=0)
    if np.ptp(numbers[:, is_whole], axis=0).any():
        return False
    camera = middle.camera
    pixels = max(camera.magnification, *camera.half) / camera.supersample
    error = np.abs((numbers[0] + numbers[2]) / 2 - numbers[1]) / np.maximum(np.abs(numbers[1]), 1)
    return bool(error.max() * pixels <= _TOLERANCE)


def _fade(first: LongWalk, last: LongWalk) -> float:
    """The largest change in what is not blended, but taken from the nearest knot."""
    shares = [each.packed.graph.equations.share for each in (first, last)]
    palettes = [each.colors.palette for each in (first, last)]
    return max(
        float(np.abs(new - old).max(initial=0)) if old.shape == new.shape else 1.0
        for old, new in (shares, palettes)
    )


class MovingWalkSampler(ChaosGameSampler):
    """A chaos game, each of whose passes runs through the shutter's span once.

    `own` is the sampler of the frame without blur, and `weights` are the sub-frames'. Weights of
    maps, transitions and the palette are the nearest knot's, as they move no point.
    `nearby` gives the pilot that frames about this one share.
    """

    def __init__(
        self,
        own: ChaosGameSampler,
        knots: list[Knot],
        weights: Floats,
        nearby: Callable[[], Piloted | None],
    ) -> None:
        super().__init__(own.graphs, own.camera, own.seed)
        self.knots, self.weights, self.nearby = knots, weights, nearby
        self._parts = np.array([each.part for each in knots])

    def _is_long(self, pass_: Pass) -> bool:
        return True

    def _narrows(self, pass_: Pass) -> bool:
        is_piloted = self.packed.restarts and pass_.request_samples >= _PILOTED_SAMPLES
        return is_piloted and self._is_single

    @cached_property
    def _is_single(self) -> bool:
        can_narrow = all(each.walk.can_narrow for each in self.knots)
        if can_narrow and (nearby := self.nearby()) and nearby.serves(self._long_walk):
            return nearby.is_single
        return can_narrow and is_single_enough(self._long_walk)

    def _hits(self, pass_: Pass, number: int, count: int, empty: Empty) -> Iterator[Hits]:
        is_single = self._narrows(pass_)
        orbits, last = None, 0
        for gap, nearest, shares, points in self._batches(pass_, number * self.chunk, count):
            walk, drift = self.knots[nearest].walk, NO_DRIFT
            if self.knots[gap].is_smooth:
                old, new = (_flat(each.walk, is_single) for each in self.knots[gap : gap + 2])
                drift = Drift(old, new - old, shares)
                walk = _movable(walk, is_single, drift)

            # The orbits go on if the maps have only moved. After a jump there are new ones.
            if orbits and self._is_smooth(last, nearest):
                orbits.tree, orbits.chain = walk.tree(is_single), walk.packed.chain
                if (
                    not walk.packed.restarts
                ):  # a flame's orbits are short, and have no steps to spare
                    orbits.advance(orbits.tree.warm_up // _CATCHING_UP)
            else:
                key = stream(self.seed, pass_.request, pass_.number, number, nearest)
                orbits = walk.orbits(key, count, is_single)
            last = nearest
            yield walk.listed(orbits, points, empty, drift)

    def _batches(self, pass_: Pass, first: int, count: int) -> Iterator[_Batch]:
        """So many of a pass's points, from the `first` on, in batches that have the same knots."""
        sub_frames = len(self.weights)
        grain = _GRAIN if pass_.samples >= _FEWEST_GRAINS * _GRAIN * sub_frames else 1
        ends = np.cumsum(shared_out(-(-pass_.samples // grain), self.weights)) * grain
        counts = np.diff(np.clip(ends, first, first + count), prepend=first).astype(np.int64)

        # Place each sub-frame among the knots.
        parts = (np.arange(sub_frames) + 0.5) / sub_frames
        gaps = np.searchsorted(self._parts, parts, "right") - 1
        shares = (parts - self._parts[gaps]) / np.diff(self._parts)[gaps]
        nearest = gaps + (shares > 0.5)

        # Sub-frames of whole grains share a batch. A smaller one has its own.
        names = (gaps + nearest if grain > 1 else np.arange(sub_frames)).tolist()
        for _, group in groupby(np.flatnonzero(counts).tolist(), names.__getitem__):
            own = list(group)
            points = int(counts[own].sum())
            of_grains = np.repeat(shares[own], -(-counts[own] // _GRAIN))
            for done in range(0, points, BATCH):
                some = of_grains[done // _GRAIN : (done + BATCH) // _GRAIN]
                yield _Batch(gaps[own[0]], int(nearest[own[0]]), some, min(BATCH, points - done))

    def _is_smooth(self, first: int, last: int) -> bool:
        """Whether the maps only move, from one of these knots to the other."""
        return all(each.is_smooth for each in self.knots[first:last])
