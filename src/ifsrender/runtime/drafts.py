"""Cheaper renders of a scene's picture, which can be shown before the picture itself."""

import math
from typing import NamedTuple

from ifsrender.planning.plan import Plan
from ifsrender.scene.model import Scene, with_keys

_FIRST_SIDE = 512
_FIRST_SAMPLES_A_PIXEL = 6
_FEWEST_SAMPLES = 500_000
_FEWEST_SAMPLES_A_PIXEL = 10  # of a later draft
_GROWTH = 8  # so all the drafts take a seventh of the picture's samples


class _Rung(NamedTuple):
    """One quality of sketch."""

    side: int
    samples_a_pixel: float
    seconds: float  # the longest that it may take, or else a lower rung is used


_RUNGS = [
    _Rung(640, 2, 0.010),
    _Rung(512, 1.5, 0.011),
    _Rung(448, 1, 0.013),
    _Rung(384, 1, 0.035),
    _Rung(288, 1, 0.06),
    _Rung(208, 1, 0.12),
    _Rung(144, 1, 0.3),
    _Rung(96, 1, math.inf),
]
_FIRST_RUNG = 3
_STEADY_SKETCHES = 6  # so many must be quick before a higher rung is tried
_MORE_BY_CHANCE = 2  # times the samples, where they are not spread evenly


class Draft(NamedTuple):
    size: tuple[int, ...]
    supersample: int
    samples: int

    def of(self, scene: Scene) -> Scene:
        """The picture alone, without a figure's page."""
        scene = with_keys(scene, "image", size=self.size, supersample=self.supersample)
        return with_keys(scene, "render", samples=self.samples).model_copy(update={"figure": None})


def size_within(size: tuple[int, ...], longest_side: int) -> tuple[int, ...]:
    shrink = max(1.0, max(size) / longest_side)
    return tuple(math.ceil(side / shrink) for side in size)


def drafts_of(job: Plan) -> list[Draft]:
    """The cheapest first. A film that is part done would not serve, as units fill it by patches."""
    image, samples, drafts = job.scene.image, job.work.samples, []
    size = size_within(image.size, _FIRST_SIDE)
    first = max(_FIRST_SAMPLES_A_PIXEL * math.prod(size), _FEWEST_SAMPLES)
    if size != image.size or 2 * first < samples:
        drafts.append(Draft(size, 1, min(first, samples)))
    fewest = max(_FEWEST_SAMPLES_A_PIXEL * math.prod(image.size), 4 * first)
    while job.work.graph and (samples := samples // _GROWTH) >= fewest:
        drafts.insert(1, Draft(image.size, image.supersample, samples))
    return drafts


class Pace:
    """Chooses the *sketch*, the draft that is shown during a drag, by how long the last ones took.

    A slow scene gets smaller sketches, but also more time for each, so that it stays recognisable.
    """

    def __init__(self) -> None:
        self._rung = _FIRST_RUNG
        self._times: list[float] = []  # of the last sketches on this rung

    def sketch_of(self, job: Plan) -> Draft:
        rung = _RUNGS[self._rung]
        size = size_within(job.scene.image.size, rung.side)
        samples = round(rung.samples_a_pixel * rung.side**2)
        if job.work.graph and not job.work.graph.boxes:
            samples *= _MORE_BY_CHANCE
        return Draft(size, 1, min(samples, job.work.samples))

    def record(self, seconds: float) -> None:
        """Take note of a sketch's time. One alone decides nothing, as it may have compiled."""
        self._times = [*self._times, seconds][-_STEADY_SKETCHES:]
        rung, last = self._rung, len(_RUNGS) - 1
        if len(self._times) > 1:
            while (
                rung < last and self._foreseen(min(self._times[-2:]), rung) > _RUNGS[rung].seconds
            ):
                rung += 1
        if len(self._times) == _STEADY_SKETCHES:
            while rung and self._foreseen(max(self._times), rung - 1) < _RUNGS[rung - 1].seconds:
                rung -= 1
        if rung != self._rung:
            self._rung, self._times = rung, []

    def _foreseen(self, seconds: float, rung: int) -> float:
        """The time on another rung of what takes this long on the present one."""
        own, other = _RUNGS[self._rung], _RUNGS[rung]
        more_samples = other.samples_a_pixel / own.samples_a_pixel
        return seconds * (other.side / own.side) ** 2 * math.sqrt(more_samples)
