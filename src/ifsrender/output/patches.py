"""Frames as APNG, WebP and GIF store them: the part that has changed, and how long it is shown."""

from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Pixels


class Patch(NamedTuple):
    """A rectangle that replaces the same part of the frame before. The first is a whole frame."""

    number: int  # from 0
    left: int
    top: int
    pixels: Pixels
    milliseconds: int


class Patches:
    """Turns each frame in turn into its patch. `tick` is the format's unit of time, in ms."""

    def __init__(self, fps: float, tick: int = 1) -> None:
        self._fps, self._tick = fps, tick
        self._number = 0
        self._last: Pixels | None = None

    def next(self, frame: Pixels, is_whole: bool = False) -> Patch:
        number, last = self._number, self._last
        self._number, self._last = number + 1, frame
        # Rounding the times, not the durations, keeps the whole at its length.
        start, end = (round(n * 1000 / self._fps / self._tick) for n in (number, number + 1))
        milliseconds = (end - start) * self._tick
        if last is None or is_whole:
            return Patch(number, 0, 0, frame, milliseconds)
        differs = frame != last
        height, width = frame.shape[:2]
        rows = _span(differs.reshape(height, -1).any(axis=1))
        columns = _span(differs.any(axis=0).reshape(width, -1).any(axis=1))
        return Patch(number, columns.start, rows.start, frame[rows, columns], milliseconds)


def _span(has_changed: np.ndarray) -> slice:
    """From the first change to the last. It is never empty, and starts evenly, as WebP needs."""
    places = np.flatnonzero(has_changed).tolist() or [0]
    return slice(places[0] // 2 * 2, places[-1] + 1)
