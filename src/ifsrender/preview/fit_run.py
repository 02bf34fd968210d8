"""One fit of the page's maps: it takes them from the drawer, searches, and hands them back."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from threading import Event
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.editing.edits import Refused
from ifsrender.editing.underlay import Underlay, maps_to_fit
from ifsrender.errors import SceneError
from ifsrender.fitting.likeness import Likeness
from ifsrender.fitting.report import FAIR, GOOD
from ifsrender.preview.choices import Choices
from ifsrender.preview.fit_request import FitRequest
from ifsrender.preview.state import Board, Visit
from ifsrender.stopping import Stopped, stopped_by
from ifsrender.threads import core_count

_SLACKS = (2, 1, 1 / 3, 1 / 10)  # pixels by which rounding may move a copy, in the order tried
_NO_WORSE = 0.002  # of a score
_PROGRESS_STEPS = 50  # each is a message
_CHANGED = "the maps were changed during the fit, and are left as you made them; press Fit again"


class FitRun:
    """`tell` is given the progress and some words. A fit that `is_dropped` changes nothing."""

    def __init__(
        self,
        board: Board,
        tell: Callable[[float, list[str]], None],
        is_stopped: Event,
        is_dropped: Event,
    ) -> None:
        self.board = board
        self.tell = tell
        self.is_stopped = is_stopped
        self.is_dropped = is_dropped

    def outcome(self, request: FitRequest, threads: int | None) -> tuple[list[str], bool]:
        """Fit the maps. Returns what to say of it, and whether that is bad news."""
        entry, start = self._visit(self._present)
        pixels = np.frombuffer(request.content, np.uint8).reshape(*request.size[::-1], 4)
        underlay = Underlay(pixels, [request.corners[index] for index in (0, 1, 3)])
        best = self._searched(underlay, start, threads or core_count())
        if self.is_dropped.is_set():
            return ["the fit was given up, as the picture was changed"], False

        lines = ["stopped early"] if self.is_stopped.is_set() else []
        found, before = underlay.likeness(best), underlay.likeness(start)
        if found.score > before.score + _NO_WORSE:
            found = self._visit(partial(self._place, underlay, entry, start, best, found.score))
        else:
            found = before
            lines.append("nothing better was found, so the maps are as they were")
        lines.append(_verdict(found))
        if found.score < FAIR and not self.is_stopped.is_set():
            lines.append("add a map, or move the copies nearer, and fit again")
        return [*lines, underlay.taken], found.score < FAIR

    def _searched(self, underlay: Underlay, start: Floats, threads: int) -> Floats:
        """The best maps when the search ends, or is stopped."""
        best = start

        def on_best(maps: Floats, done: float) -> None:
            nonlocal best
            best = maps
            self.tell(math.floor(_PROGRESS_STEPS * done) / _PROGRESS_STEPS, [underlay.taken])

        self.tell(0, [underlay.taken])
        with suppress(Stopped), stopped_by(self.is_stopped):
            best = underlay.fit(start, threads, on_best)
        return best

    def _visit(self, work: Callable[[Choices], Any]) -> Any:
        if not self.board.ask(visit := Visit(work=work)):
            raise Refused("ifsrender is busy; try again")
        return visit.answer.result()

    # These run on the drawer's thread, so no edit comes between their steps.

    def _present(self, choices: Choices) -> tuple[str, Floats]:
        """The entry's name, and its maps."""
        maps = maps_to_fit(choices.still())
        return self.board.latest("name"), maps

    def _place(
        self,
        underlay: Underlay,
        entry: str,
        start: Floats,
        best: Floats,
        score: float,
        choices: Choices,
    ) -> Likeness:
        """Write `best` in the shortest numbers that keep its score. Returns their likeness."""
        try:
            entry_now, maps = self._present(choices)
        except (Refused, SceneError):
            raise Refused(_CHANGED) from None
        if entry_now != entry or not np.array_equal(maps, start):
            raise Refused(_CHANGED)
        gesture = -time.monotonic_ns()  # no page's; it makes all the tries one step of undo
        for slack in _SLACKS:
            choices.place(underlay.placing(best, slack), gesture, [underlay.frame] * len(best))
            written = underlay.likeness(maps_to_fit(choices.still()))
            if written.score >= score - _NO_WORSE:
                break
        return written


def _verdict(found: Likeness) -> str:
    covered, outside = math.floor(1000 * found.covered) / 10, math.ceil(1000 * found.outside) / 10
    shares = f"the set covers {covered:g}% of the picture's, and {outside:g}% of it lies outside"
    word = "good" if found.score >= GOOD else "fair" if found.score >= FAIR else "poor"
    return f"a {word} fit: {shares}"
