"""Motion blur for a flame, whose maps move under its orbits as they are walked.

Only a few moments are compiled: the *knots*. A sub-frame is a batch of steps, with numbers that are
blended from the knots on either side. So it costs no compiling and no warm-up, and orbits keep
their length.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from copy import copy
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.buffers import Empty
from ifsrender.film.deposits import Hits
from ifsrender.randomness import stream
from ifsrender.samplers.blur import shared_out
from ifsrender.samplers.chaos_game import ChaosGameSampler
from ifsrender.samplers.long_walk import BATCH, LongWalk
from ifsrender.samplers.pilot import is_single_enough
from ifsrender.samplers.sampler import Pass

_TOLERANCE = 0.5  # pixels, of a blend at its middle; the knot that is then put there quarters it
_GRAIN = 4096  # points: the most that a walk lists at once. Multiples of it all weigh 1
_FEWEST_GRAINS = 8  # in the mean sub-frame, for its samples to be rounded to those
_PILOTED_SAMPLES = 2**23  # with fewer, a share of a pilot takes longer than float32 saves
_ALIKE = 4  # the most by which a number may have grown or shrunk, for a pilot to hold


class Knot(NamedTuple):
    """A moment that is compiled."""

    part: float  # of the way through the shutter's span
    walk: LongWalk
    is_smooth: bool = False  # up to the next knot; or else the nearer of the two stands in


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
        old, new = (np.concatenate(_numbers(each, False), axis=None) for each in (self.walk, other))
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
        if is_smooth or end - start <= 2 * finest:
            return [Knot(each, walk_at(each), is_smooth) for each in (start, middle)]
        return between(start, middle) + between(middle, end)

    # The first cut is off the middle, where no whole count of turns can hide.
    return [*between(0.0, 0.382), *between(0.382, 1.0), Knot(1.0, walk_at(1.0))]


def _numbers(walk: LongWalk, is_single: bool) -> list[Floats]:
    """All that places and colours a walk's points, and is blended."""
    tree = walk.tree(is_single)
    maps = [tree.maps.numbers, tree.color_transforms.numbers]
    return [*maps, walk.shown["transform"], walk.axes, walk.raster]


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
    numbers = np.array(
        [np.concatenate(_numbers(each, False), axis=None) for each in (first, middle, last)]
    )
    # Counts and addresses are among the whole numbers, and those must never be blended.
    is_whole = (numbers == np.rint(numbers)).all(axis=0)
    if np.ptp(numbers[:, is_whole], axis=0).any():
        return False
    camera = middle.camera
    pixels = max(camera.magnification, *camera.half) / camera.supersample
    error = np.abs((numbers[0] + numbers[2]) / 2 - numbers[1]) / np.maximum(np.abs(numbers[1]), 1)
    return bool(error.max() * pixels <= _TOLERANCE)


class MovingFlameSampler(ChaosGameSampler):
    """The chaos game of a flame, each of whose passes runs through the shutter's span once.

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
        self._parts = [each.part for each in knots]

    def _is_long(self, pass_: Pass) -> bool:
        return True

    def _narrows(self, pass_: Pass) -> bool:
        return pass_.request_samples >= _PILOTED_SAMPLES and self._is_single

    @cached_property
    def _is_single(self) -> bool:
        can_narrow = all(each.walk.can_narrow for each in self.knots)
        if can_narrow and (nearby := self.nearby()) and nearby.serves(self._long_walk):
            return nearby.is_single
        return can_narrow and is_single_enough(self._long_walk)

    def _hits(self, pass_: Pass, number: int, count: int, empty: Empty) -> Iterator[Hits]:
        is_single = self._narrows(pass_)
        first = number * self.chunk
        ends = np.clip(self._ends(pass_.samples), first, first + count)
        orbits, last = None, None
        for index, (start, end) in enumerate(pairwise([first, *ends.tolist()])):
            if start == end:
                continue
            place, walk = self._walk_at((index + 0.5) / len(self.weights), is_single)

            # The orbits go on if the maps have only moved. After a jump there are new ones.
            if orbits and last is not None and self._is_smooth(last, place):
                orbits.tree, orbits.chain = walk.tree(is_single), walk.packed.chain
            else:
                key = stream(self.seed, pass_.request, pass_.number, number, index)
                orbits = walk.orbits(key, count, is_single)
            last = place
            for done in range(start, end, BATCH):
                yield walk.listed(orbits, min(BATCH, end - done), empty)

    def _ends(self, samples: int) -> Ints:
        """How many of a pass's samples are drawn by the end of each sub-frame."""
        grain = _GRAIN if samples >= _FEWEST_GRAINS * _GRAIN * len(self.weights) else 1
        return np.cumsum(shared_out(-(-samples // grain), self.weights)) * grain

    def _is_smooth(self, first: int, last: int) -> bool:
        """Whether the maps only move, from one of these knots to the other."""
        return all(each.is_smooth for each in self.knots[first:last])

    def _walk_at(self, part: float, is_single: bool) -> tuple[int, LongWalk]:
        """The number of the nearest knot, and the walk at this part of the span."""
        index = bisect_right(self._parts, part) - 1
        before, after = self.knots[index : index + 2]
        share = (part - before.part) / (after.part - before.part)
        nearest = index + (share > 0.5)
        if not before.is_smooth:
            return nearest, self.knots[nearest].walk
        pairs = zip(_numbers(before.walk, is_single), _numbers(after.walk, is_single), strict=True)
        maps, colors, transform, axes, raster = (old + share * (new - old) for old, new in pairs)
        walk = copy(self.knots[nearest].walk)
        tree = walk.tree(is_single)
        walk.moved_tree = tree._replace(
            maps=tree.maps._replace(numbers=maps),
            color_transforms=tree.color_transforms._replace(numbers=colors),
        )
        walk.shown, walk.axes, walk.raster = walk.shown.copy(), axes, raster
        walk.shown["transform"] = transform
        return nearest, walk
