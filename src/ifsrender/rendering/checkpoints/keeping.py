"""Saving a render's work as it goes, so that it can go on where it stopped."""

import math
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from ifsrender.errors import Problem, RenderError, RenderWarning
from ifsrender.rendering.accumulator import Accumulator, Place
from ifsrender.rendering.build import own_build
from ifsrender.rendering.checkpoints import archive
from ifsrender.rendering.checkpoints.planning import plan_to_resume, written_keys
from ifsrender.rendering.checkpoints.resuming import OtherPicture, OtherUnits, Resuming
from ifsrender.rendering.plan import Plan, plan
from ifsrender.rendering.subjects.subject import Subject
from ifsrender.rendering.workers import Workers
from ifsrender.samplers.sampler import Sampler
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import warn

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_OTHER_UNITS = "was cut into other units, by another release or processor"


@dataclass
class Checkpoint:
    path: Path
    interval: float  # seconds
    written: Scene  # before any framing
    failure: RenderError | None = None  # of the last save; the render goes on without it
    _stored: archive.Stored | None = None  # if there is work to go on with
    _cautions: list[Problem] = field(default_factory=list)

    def plan(self, scene: Scene, subject: Subject | None) -> Plan:
        if not self.path.exists():
            return plan(scene, subject)
        self._stored = archive.read(self.path)
        job, self._cautions = plan_to_resume(scene, subject, self._stored, self.written)
        return job

    def give_up(self, reason: OtherUnits | OtherPicture) -> None:
        """Start again. Finished work is never written over."""
        message = f"{_OTHER_UNITS}; it stopped in its first pass, which is drawn again"
        if isinstance(reason, OtherPicture):
            message = (
                "holds work that does not fit the picture as it is drawn now, and that cannot be "
                f"kept; the render starts again{self._set_aside()}"
            )
        warn(self.written, Problem((), message, str(self.path)))
        self._stored = None

    def _set_aside(self) -> str:
        path = Path(os.path.realpath(self.path))
        names = (path.with_name(f"{path.name}.old{number or ''}") for number in count())
        aside = next(each for each in names if not os.path.lexists(each))
        with suppress(OSError):  # and then no save can replace it
            path.rename(aside)
            return f", and the old file is now {aside.name}"
        return ""

    @contextmanager
    def keeping(
        self, job: Plan, sampler: Sampler, workers: Workers
    ) -> Iterator[tuple[Accumulator, Callable[[], None]]]:
        """What to go on with, and what to call after each unit. It is saved at any stop.

        It raises `OtherUnits` or `OtherPicture` if the stored work is of no use.
        """
        if self._stored:
            resuming = Resuming(self._stored, sampler, workers)
            work = resuming.work()
            if resuming.draws_again:
                message = f"{_OTHER_UNITS}; its last pass is drawn again, and those before are kept"
                warn(job.scene, Problem((), message, str(self.path)))
            for caution in self._cautions:
                warn(job.scene, caution)
        else:
            work = Accumulator.blank(sampler, job.work.samples, is_kept=True)
        if more := job.work.samples - sum(work.requests):
            work.requests.append(more)
        saver = _Saver(self, job, work, self._stored)

        with _stopping_between_units(work) as stop_if_asked:

            def after_unit() -> None:
                stop_if_asked()
                saver.save_if_due()

            try:
                saver.save()  # what a trial has accepted needs none again
                yield work, after_unit
            finally:
                saver.save()


class _Saver:
    """It saves at the end of a pass where it can, since any sampler can go on from there."""

    def __init__(
        self, checkpoint: Checkpoint, job: Plan, work: Accumulator, stored: archive.Stored | None
    ) -> None:
        self.checkpoint, self.scene, self.work = checkpoint, job.scene, work
        self.written = written_keys(checkpoint.written)
        self.saved, self.whole = Place(), None
        if stored and stored.build == own_build() and stored.layers[0].place == work.place:
            self.saved = work.place  # the file holds this very work
            self.whole = next((each.place for each in stored.layers if each.place.ends_pass), None)
        self.saved_at = self.pass_began_at = time.monotonic()
        self.whole_saved_at = -math.inf

    def save_if_due(self) -> None:
        now, interval = time.monotonic(), self.checkpoint.interval
        is_due = now - self.saved_at >= interval
        if self.work.place.ends_pass:  # would the end of the next be too late?
            is_due |= now + (now - self.pass_began_at) - self.whole_saved_at >= interval
            self.pass_began_at = now
        if is_due:
            self.save()

    def save(self) -> None:
        place = self.work.place
        if place == self.saved or not self.work.is_whole:
            return
        try:
            archive.write(self.checkpoint.path, self.scene, self.written, self.work, self.whole)
        except RenderError as error:
            self.checkpoint.failure = RenderError(str(error))  # whose traceback holds no film
            message = f"{error}. The render goes on, but a stop would lose its latest work"
            warnings.warn(message, RenderWarning, stacklevel=1)
        else:
            self.checkpoint.failure, self.saved = None, place
            self.whole = place if place.ends_pass else self.whole
        self.saved_at = time.monotonic()  # a failure is not tried again any sooner
        if place.ends_pass:
            self.whole_saved_at = self.saved_at


@contextmanager
def _stopping_between_units(accumulator: Accumulator) -> Iterator[Callable[[], None]]:
    """Ctrl-C and SIGTERM wait while a deposit is half added, and leave the last save in peace."""
    asked = raised = False

    def stop_if_asked() -> None:
        nonlocal raised
        if asked:
            raised = True
            raise KeyboardInterrupt

    def on_signal(*_: object) -> None:
        nonlocal asked
        asked = True
        if accumulator.is_whole and not raised:
            stop_if_asked()

    is_main = threading.current_thread() is threading.main_thread()
    usual = {number: signal.signal(number, on_signal) for number in _SIGNALS if is_main}
    try:
        yield stop_if_asked
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
    stop_if_asked()
