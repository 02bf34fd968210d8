"""Motion blur for any scene: sub-frames, each with a sampler of its own, add into one film."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.film.channels import CELL_BYTES
from ifsrender.film.color_channels import BLENDED, BLENDED_SRGB, Ranked
from ifsrender.film.deposits import Patch
from ifsrender.film.film import Film
from ifsrender.film.sums import Sums
from ifsrender.projections.camera import Window
from ifsrender.randomness import stream
from ifsrender.samplers.accumulator import Accumulator
from ifsrender.samplers.sampler import Pass, Sampler, Unit
from ifsrender.samplers.workers import local_workers
from ifsrender.srgb import linear_to_srgb

_PASS_SAMPLES = 2**31
_UNIT_SAMPLES = 2**26
_SUB_FRAMES_A_UNIT = 8  # each unit has a whole film to clear and to merge


class SubFrame(NamedTuple):
    """One moment of a frame, planned."""

    sampler: Sampler
    samples: int
    shown: Callable[[Film], Film] | None  # what its style makes of its film, unless that is all

    @property
    def is_a_sum(self) -> bool:
        """Whether all that is shown of it is the sum of its deposits."""
        sampler = self.sampler
        is_reworked = self.shown or sampler.least_density or isinstance(sampler.channels, Ranked)
        return not (is_reworked or sampler.is_coverage or sampler.is_exact)

    def film(self) -> Film:
        """Its shown film, drawn on this thread."""
        accumulator = Accumulator.blank(self.sampler, self.samples)
        with local_workers(1) as workers:
            for _ in accumulator.run(self.sampler, workers):
                pass
        film = accumulator.film(self.sampler)
        return self.shown(film) if self.shown and film.mass_in_view else film


def shared_out(samples: int, weights: Floats) -> Ints:
    """Whole counts, in proportion to the weights, that add up to `samples`."""
    ends = np.rint(np.cumsum(weights) / weights.sum() * samples).astype(np.int64)
    ends[-1] = samples
    return np.diff(ends, prepend=0)


class BlurSampler(Sampler):
    """Each pass is shared among all the sub-frames, and a unit draws a few of them whole.

    A sub-frame that `is_a_sum` adds its deposits. Any other adds its shown film, by its weight, so
    the frame's film needs no more of its style.

    `own` is the frame without blur. `sub_frame_at` plans one from its part of the way through the
    shutter's span, its samples and a seed. `is_coverage` says that the shown films hold cover.
    """

    def __init__(
        self,
        own: SubFrame,
        weights: Floats,
        sub_frame_at: Callable[[float, int, int], SubFrame],
        seed: int,
        is_coverage: bool,
    ) -> None:
        self.own, self.weights, self.sub_frame_at, self.seed = own, weights, sub_frame_at, seed
        self.camera, self.is_coverage = own.sampler.camera, is_coverage
        self.channels = own.sampler.channels if own.is_a_sum else BLENDED
        self.wastes_points = own.sampler.wastes_points
        self.may_lack_parts, self.why_lacking = own.sampler.may_lack_parts, own.sampler.why_lacking

    def passes(self, request: int, samples: int) -> Iterator[Pass]:
        for number, done in enumerate(range(0, samples, _PASS_SAMPLES)):
            yield Pass(request, samples, 0, number, min(_PASS_SAMPLES, samples - done))

    def hits(self, samples: int, mass_in_view: float) -> float:
        return self.own.sampler.hits(samples, mass_in_view)

    def covered_mass(self, samples: int) -> float:
        return samples

    def units(self, pass_: Pass) -> Iterator[Unit]:
        counts = shared_out(pass_.samples, self.weights)
        drawn = np.flatnonzero(counts)
        wanted = max(len(drawn) / _SUB_FRAMES_A_UNIT, pass_.samples / _UNIT_SAMPLES)
        unit_count = min(math.ceil(wanted), len(drawn))
        for first in range(unit_count):
            own = drawn[first::unit_count]
            work = partial(self._patch, pass_, own.tolist(), counts[own].tolist())
            memory = CELL_BYTES * math.prod(self.camera.shape)
            yield Unit(work, int(counts[own].sum()), memory, (own, len(counts)))

    def _patch(self, pass_: Pass, numbers: list[int], counts: list[int]) -> Patch:
        """The sum of the sub-frames with these numbers, each with its count of samples."""
        sums = Sums(self.channels, self.camera.shape)
        for number, count in zip(numbers, counts, strict=True):
            seed = int(stream(self.seed, pass_.request, pass_.number, number))
            sub_frame = self.sub_frame_at((number + 0.5) / len(self.weights), count, seed)
            sampler = sub_frame.sampler
            is_alike = sampler.channels is self.channels and sub_frame.samples == count
            if sub_frame.is_a_sum and is_alike and not self.is_coverage:
                for inner in sampler.passes(0, count):
                    for unit in sampler.units(inner):
                        sums.add(unit.work())
            else:
                self._add_film(sub_frame.film(), count, sums)
        return Patch(sums.cells, Window(0, 0, *self.camera.shape[::-1]))

    def _add_film(self, film: Film, weight: int, sums: Sums) -> None:
        lit = np.flatnonzero(film.density > 0)
        scale = 1 / film.white_density() if self.is_coverage else film.mass_in_view
        mass = film.density.ravel()[lit].astype(float) * (weight * scale)
        color = film.color.reshape(3, -1)[:, lit]
        if self.channels is BLENDED_SRGB:
            color = linear_to_srgb(color)
        sums.numbers.reshape(-1, 4)[lit] += np.column_stack([*(color * mass), mass])
