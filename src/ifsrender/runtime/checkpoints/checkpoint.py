"""A render's checkpoint: a plan that fits it, and saving the work as it goes.

What a scene leaves open depends on the release, and on every sine's last bit. So it is taken from
the checkpoint, and only what the scene says has to agree.
"""

import math
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from ifsrender.errors import Problem, RenderError, RenderWarning, SceneError
from ifsrender.picture.stored_film import differences, film_settings
from ifsrender.planning.plan import Plan, plan, subject_of
from ifsrender.runtime.build import own_build
from ifsrender.runtime.checkpoints import archive, legacy
from ifsrender.runtime.checkpoints.archive import Stored
from ifsrender.runtime.checkpoints.resumption import OtherPicture, OtherUnits, Resuming
from ifsrender.samplers.accumulator import Accumulator, Place
from ifsrender.samplers.sampler import Sampler
from ifsrender.samplers.workers import Workers
from ifsrender.scene.model import Scene, with_keys
from ifsrender.scene.provenance import warn
from ifsrender.scene.styles import Style
from ifsrender.scene.writer import data_of
from ifsrender.subjects.subject import Subject
from ifsrender.subjects.view import camera_for

# The keys of `view` that planning may fill in.
_FRAME = ("bounds", "center", "width", "address", "snap", "orbit")
_NOTICEABLE = 0.02  # of the view's size

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_OTHER_UNITS = "was cut into other units, by another release or processor"


# Planning a render so that a checkpoint fits it.


def _written_keys(scene: Scene) -> dict[str, Any]:
    """What the scene says of the keys that planning may fill in."""
    view = data_of(scene)["view"]
    is_given = "supersample" in scene.image.model_fields_set
    return {
        "view": {key: view[key] for key in _FRAME if key in view},
        "supersample": scene.image.supersample if is_given else None,
    }


def _plan_to_resume(
    scene: Scene, subject: Subject | None, stored: Stored, written: Scene
) -> tuple[Plan, list[Problem]]:
    """A plan that the stored work fits, and what to warn of if that work is kept.

    `written` is `scene` before an animation gave it the framing of all its frames.
    """
    old = stored.scene
    name = str(stored.path)
    scene, subject = legacy.as_begun(scene, subject, old, name)
    if not scene.style and old.style_name == "density":
        scene = scene.model_copy(update={"style": Style.named("density")})
    subject = subject or subject_of(scene)
    scene, subject, old = legacy.in_first_method(scene, subject, old, stored.version)

    # Plan as usual, and again if the checkpoint settled some keys otherwise.
    job = usual = plan(scene, subject)
    if taken := _taken(usual, stored, written):
        for section, keys in taken.items():
            scene = with_keys(scene, section, **keys)
        is_rotated = "view" in taken and old.view.orbit != usual.scene.view.orbit
        job = plan(scene, None if is_rotated else subject)
    _check(job, old, stored)
    message = "goes on in the view that it holds; remove it to start again in the scene's own"
    has_moved = _moved(usual, old) > _NOTICEABLE
    return job, [Problem((), message, name)] if has_moved else []


def _taken(usual: Plan, stored: Stored, written: Scene) -> dict[str, dict[str, Any]]:
    """By section, the automatic keys that the checkpoint has otherwise."""
    old, now = stored.scene, usual.scene
    keys = _written_keys(written)
    taken: dict[str, dict[str, Any]] = {}
    if stored.written:
        is_same_view = stored.written["view"] == keys["view"]
    else:
        is_same_view = legacy.may_have_given(written.view, partial(_moved, usual, old))
    if is_same_view and _written_keys(old)["view"] != _written_keys(now)["view"]:
        taken["view"] = {key: getattr(old.view, key) for key in _FRAME}
        taken["view"]["orbit"] = written.view.orbit or old.view.orbit
    is_open = not (keys["supersample"] or (stored.written and stored.written["supersample"]))
    if is_open and old.image.supersample != now.image.supersample:
        taken["image"] = {"supersample": old.image.supersample}
    is_open = not (written.render.samples or written.render.quality)
    if is_open and usual.work.samples < sum(stored.requests):
        taken["render"] = {"samples": sum(stored.requests)}
    return taken


def _moved(usual: Plan, old: Scene) -> float:
    """How far the stored frame's corners are from this plan's, as a part of its size."""
    now, was = (
        camera_for(each.view, usual.scene.image, usual.subject.panel_count)
        for each in (usual.scene, old)
    )
    corners = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]]) * was.half
    seen = (was.center - now.center + corners @ np.linalg.inv(was.linear).T) @ now.linear.T
    shift = np.abs((seen - corners) / now.half).max()
    turn = np.abs(was.rotation - now.rotation).max()
    return float(max(shift, turn)) / 2


def _check(job: Plan, old: Scene, stored: Stored) -> None:
    """Refuse a checkpoint of another film, or of more samples than are now asked for."""
    changed = differences(film_settings(old), film_settings(job.scene))
    if changed := [key for key in changed if key not in ("render.samples", "render.quality")]:
        fault = f"was made with a different {', '.join(changed)}"
        advice = "change it back"
    elif job.work.samples < (samples := sum(stored.requests)):
        fault = f"is a render of {samples:,} samples"
        advice = "ask for at least as many"
    else:
        return
    message = f"{fault}; {advice}, or remove the checkpoint to start again"
    raise SceneError(Problem((), message, str(stored.path)))


# Saving a render's work as it goes, so that it can go on where it stopped.


@dataclass
class Checkpoint:
    """The file in which one render keeps its work. It need not exist yet.

    A `Renderer` calls `plan`, and then samples within `keeping`. If that finds the stored work of
    no use, it calls `give_up` and starts again.
    """

    path: Path
    interval: float  # seconds
    written: Scene  # before any framing
    failure: RenderError | None = None  # of the last save; the render goes on without it
    _stored: archive.Stored | None = None  # if there is work to go on with
    _cautions: list[Problem] = field(default_factory=list)

    def plan(self, scene: Scene, subject: Subject | None) -> Plan:
        """Plan the scene, so that it fits the file if there is one."""
        if not self.path.exists():
            return plan(scene, subject)
        self._stored = archive.read(self.path)
        job, self._cautions = _plan_to_resume(scene, subject, self._stored, self.written)
        return job

    def give_up(self, reason: OtherUnits | OtherPicture) -> None:
        """Forget the stored work, with a warning. Finished work is never written over."""
        message = f"{_OTHER_UNITS}; it stopped in its first pass, which is drawn again"
        if isinstance(reason, OtherPicture):
            message = (
                "holds work that does not fit the picture as it is drawn now, and that cannot be "
                f"kept; the render starts again{self._set_aside()}"
            )
        warn(self.written, Problem((), message, str(self.path)))
        self._stored = None

    def _set_aside(self) -> str:
        """Rename the file to NAME.old, and return the words that tell of it, or '' on failure."""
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
    """Saves the work when it is due: at a pass's end if it can, as any sampler can go on there."""

    def __init__(
        self, checkpoint: Checkpoint, job: Plan, work: Accumulator, stored: archive.Stored | None
    ) -> None:
        self.checkpoint = checkpoint
        self.scene = job.scene
        self.work = work
        self.written = _written_keys(checkpoint.written)
        self.saved = Place()  # how far the file's work reaches
        self.whole: Place | None = None  # and its layer that ends a pass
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
        """Save now, unless nothing is new or a deposit is half added. A failure only warns."""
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
            self.checkpoint.failure = None
            self.saved = place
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
