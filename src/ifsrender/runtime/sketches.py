"""Sketches, the drafts that are shown during a drag: how good they can be, and when to stop one."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ifsrender.planning.plan import Plan
from ifsrender.runtime.drafts import Draft, size_within
from ifsrender.stopping import Signal, stopped_by


class _Rung(NamedTuple):
    """One quality of sketch."""

    side: int
    samples_a_pixel: float
    seconds: float = 0.0  # that it may take in any case, as a lower rung would look worse

    @property
    def cost(self) -> float:
        """Roughly, in no unit. Developing a pixel takes about as long as two samples."""
        return self.side**2 * (2 + self.samples_a_pixel)


_RUNGS = [
    _Rung(640, 4),
    _Rung(512, 3),
    _Rung(448, 2),
    _Rung(384, 1.25),
    _Rung(320, 1.25, 0.035),
    _Rung(256, 1.25, 0.07),
    _Rung(208, 1.25, 0.12),
    _Rung(144, 1.25, 0.3),
    _Rung(96, 1.25, math.inf),
]
_FIRST_RUNG = 3
_STEADY_SKETCHES = 6  # so many must be quick before a higher rung is tried
_MORE_BY_CHANCE = 2  # times the samples, where they are not spread evenly
_FIRST_PATIENCE = 2.0  # seconds


class Pace:
    """Chooses the best sketch that takes about `seconds`, by how long the last ones took.

    A slow scene gets smaller sketches, but also more time for each, so that it stays recognisable.
    """

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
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
        rung = self._rung
        while len(self._times) > 1 and not self._affords(rung, min(self._times[-2:])):
            rung += 1
        if len(self._times) == _STEADY_SKETCHES:
            while rung and self._affords(rung - 1, max(self._times)):
                rung -= 1
        if rung != self._rung:
            self._rung, self._times = rung, []

    def _affords(self, rung: int, seconds: float) -> bool:
        """Whether that rung is quick enough, if the present one takes this long."""
        foreseen = seconds * _RUNGS[rung].cost / _RUNGS[self._rung].cost
        return foreseen <= max(self._seconds, _RUNGS[rung].seconds)


class Patience:
    """Stops a sketch only if it is outdated and has also taken very long.

    The next is given twice as long as the last took, so even the slowest drag shows frames.
    """

    def __init__(self, is_outdated: Signal) -> None:
        self._is_outdated = is_outdated
        self._last_seconds = 0.0
        self._deadline = 0.0

    @contextmanager
    def waiting(self) -> Iterator[None]:
        start = time.monotonic()
        self._deadline = start + max(_FIRST_PATIENCE, 2 * self._last_seconds)
        try:
            with stopped_by(self):
                yield
        finally:
            self._last_seconds = time.monotonic() - start

    def is_set(self) -> bool:
        return self._is_outdated.is_set() and time.monotonic() > self._deadline
