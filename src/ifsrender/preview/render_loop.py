"""The loop that draws what the page wants, ever sharper, until it wants something else."""

import gc
import math
import time
import warnings
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, NoReturn

from ifsrender.editing.look import look_of
from ifsrender.errors import DivergenceError, RenderWarning, SceneError, message_of
from ifsrender.film.film import Film
from ifsrender.haste import haste
from ifsrender.output.png import png_of
from ifsrender.picture.picture import Picture
from ifsrender.picture.stored_film import background_in_film, film_settings
from ifsrender.planning.plan import Plan, plan, subject_of
from ifsrender.preview.choices import Choices
from ifsrender.preview.handles import MapNews
from ifsrender.preview.navigation import held, moved
from ifsrender.preview.picture_news import copied_text, picture_news
from ifsrender.preview.state import Board, Change, Last, Noted, noting
from ifsrender.runtime.drafts import Draft, drafts_of, size_within
from ifsrender.runtime.renderer import Progress, Renderer
from ifsrender.runtime.sketches import Pace, Patience
from ifsrender.scene.model import Scene, View
from ifsrender.scene.writer import data_of
from ifsrender.stopping import Stopped, check_stop, stopped_by
from ifsrender.subjects.subject import Subject
from ifsrender.threads import core_count

_LONGEST_SIDE = 2560  # of a picture on the page
# The keys of `view` that a subject does not depend on.
_RECTANGLE = {"bounds", "center", "width", "address", "snap"}
_PROGRESS_STEPS = 25  # of the page's bar; each is a message
_REST = 0.15  # seconds for which a held pointer must be still, before its sketch is refined
# Seconds to draw a sketch. A map's must keep up with its handles, which the page draws at once.
_MAP_SKETCH, _OTHER_SKETCH = 0.008, 0.035
_DIVERGES = "The system diverges here. Make a map smaller, and it comes back."
_EMPTY = "Nothing is in view. Reset finds the set again."


def _texts_of(noted: Noted) -> list[str]:
    return list(dict.fromkeys(str(each.message) for each in noted))


class Drawer:
    """Takes changes from the board, and posts drafts and then the full picture there.

    A change that may be part of a drag first gets a sketch, which is let finish. Any other drawing
    is stopped by the next change. The last subject and film are kept, so a change that leaves them
    as they are does not pay for them again.
    """

    def __init__(self, board: Board, choices: Choices, threads: int | None) -> None:
        self.board = board
        self.choices = choices
        self.threads = threads
        self._job: Plan | None = None  # the last that could be planned
        self._sound_view: View | None = None  # the choice that it had
        self._stamp = 0  # of the latest change that has been taken
        self._subject = Last[Subject]()
        self._film = Last[Film]()
        self._maps = MapNews()
        self._map_pace, self._other_pace = Pace(_MAP_SKETCH), Pace(_OTHER_SKETCH)
        self._patience = Patience(board.is_outdated)

    def run(self) -> NoReturn:
        self.answer()
        gc.freeze()  # Numba's objects, which would make every collection slow
        while True:
            self.answer()

    def answer(self) -> None:
        """Wait for changes, and draw them. No fault ends the preview."""
        changes = self.board.next_changes()
        self._stamp = max(self._stamp, *(each.stamp for each in changes))
        self.board.post(progress=0)
        # Diverging is an error of a saved file, but only a lapse on the way of a drag.
        is_gentle = self._job is not None and not any(each.reads_file for each in changes)
        try:
            for change, following in pairwise([*changes, None]):
                if change and not change.is_superseded_by(following):
                    self._take(change)
            if is_gentle and changes[-1].may_be_drag:
                with self._patience.waiting():
                    self._sketch(self._map_pace if changes[-1].places_map else self._other_pace)
                if self.board.is_outdated.wait(_REST if changes[-1].is_held else 0):
                    return
            with noting() as noted, stopped_by(self.board.is_outdated):
                self._draw(noted, is_gentle or self.choices.view is not None)
        except Stopped:
            pass
        except Exception as error:
            if is_gentle and isinstance(error, DivergenceError):
                self._post_divergence(progress=None)
            else:
                message = message_of(error)
                self.board.post(error=message, lapse=None, answered=self._stamp, progress=None)
        gc.collect()  # scenes are cycles, and too few objects to set one off

    def _take(self, change: Change) -> None:
        if change.places_map:
            self._hold_view()
        maps = self.board.latest("maps") if change.edit else None
        self.choices.take(change, [each.get("frame") for each in maps["items"]] if maps else ())
        if change.entry is not None:
            self._job = None
        if change.move and not self.choices.view:  # it starts from the scene's own
            with suppress(SceneError), noting():
                self._planned()
        if change.move and self._job:
            view = self.choices.view or self._job.scene.view
            self.choices.view = moved(view, change.move, self._job)

    def _hold_view(self) -> None:
        """Keep the view that is on screen, which would otherwise follow the set as it changes."""
        if self.choices.view or not (self._job and self.choices.written):
            return
        own = self.choices.written.view
        if own.address or own.snap or not own.is_complete:
            self.choices.view = self.choices.held_view = self._sound_view = held(own, self._job)

    def _sketch(self, pace: Pace) -> None:
        """Post a picture as soon as can be. Faults are left to `_draw`, which takes more care."""
        for is_hasty in (True, False):  # rough bounds do not serve every scene
            try:
                with noting(), haste(is_hasty):
                    job = self._planned_in_haste()
                    start = time.perf_counter()
                    small = plan(pace.sketch_of(job).of(job.scene), job.subject)
                    # More threads would take longer to start than they save.
                    picture = Renderer(1).run_plan(replace(small, may_be_blank=True))
                    self._post(picture, job, None, 0)
                    return pace.record(time.perf_counter() - start)
            except DivergenceError:
                return self._post_divergence(progress=0)
            except SceneError:
                continue

    def _draw(self, noted: Noted, may_be_blank: bool) -> None:
        """Post each draft and then the picture, starting from the one whose film is at hand."""
        job = self._planned()
        fitted = replace(_fitted(job), may_be_blank=may_be_blank)
        settings = _film_key(job.scene)
        steps = [*drafts_of(fitted), None]  # None is the picture itself
        start = next((k for k, each in enumerate(steps) if self._film.has((settings, each))), 0)
        for draft in filter(None, steps[start:]):
            # A draft may fail where the picture does not, as when its few points miss the view.
            with suppress(SceneError), noting():
                small = plan(draft.of(fitted.scene), job.subject)
                if small.work.graph or small.work.samples < fitted.work.samples:
                    self._post(self._picture(small, (settings, draft), None), job, noted, 0)
        self._post(self._picture(fitted, (settings, None), self._tell_progress), job, noted, None)

    def _planned(self) -> Plan:
        """The plan of what is chosen now. A move that the engine cannot follow is taken back."""
        scene = self.choices.still()
        try:
            subject = self._subject.get(_without_rectangle(scene), partial(subject_of, scene))
            self._maps.measure(subject)
        finally:  # the handles are what brings back a system that diverges
            maps, numbering = self._maps.of(scene), self.choices.renumberings.count
            self.board.post(maps=maps, numbering=numbering, maps_stamp=self._stamp)
        try:
            self._job = plan(scene, subject)
        except SceneError as error:
            if self.choices.view is None or self.choices.view is self._sound_view:
                raise
            warnings.warn(str(error), RenderWarning, stacklevel=1)
            self.choices.view = self._sound_view
            return self._planned()
        self._sound_view = self.choices.view
        return self._job

    def _planned_in_haste(self) -> Plan:
        """The same, with a subject that is good enough for a sketch, unless a better is at hand."""
        scene = self.choices.still()
        key = _without_rectangle(scene)
        # A view that follows the set would tremble with rough bounds. A deep one needs the best.
        if self._subject.has(key) or not scene.view.is_complete or scene.view.is_deep:
            with haste(False):
                subject = self._subject.get(key, partial(subject_of, scene))
        else:
            subject = subject_of(scene)
        self._job = plan(scene, subject)
        self._sound_view = self.choices.view
        return self._job

    def _picture(self, job: Plan, key: object, progress: Progress | None) -> Picture:
        renderer = Renderer(self.threads, partial(nullcontext, progress))
        film = self._film.get(key, lambda: renderer.run_plan(job).film)
        check_stop()
        return Picture(job.scene, film, job.work.vectors, self.threads or core_count())

    def _post(self, picture: Picture, job: Plan, noted: Noted | None, progress: int | None) -> None:
        """A sketch has no `noted`: the warnings stay as they are, so that they do not flicker."""
        assert self.choices.written
        copy = copied_text(job.scene, self.choices.written)
        news = picture_news(picture, job, noted is None) | {"stamp": self._stamp, "copy": copy}
        is_full = picture.scene is job.scene
        self.board.full_png = (
            partial(png_of, picture) if is_full else partial(self._rendered_png, job.scene)
        )
        # A sketch's few points may miss a view that the picture's find.
        is_empty = not picture.mass_in_view and (progress is None or job.work.misses_view())
        told = {} if noted is None else {"warnings": _texts_of(noted), "look": look_of(job.scene)}
        self.board.post(
            picture=news,
            error=None,
            lapse=_EMPTY if is_empty else None,
            answered=self._stamp,
            progress=progress,
            **told,
        )

    def _post_divergence(self, progress: int | None) -> None:
        self.board.post(error=None, lapse=_DIVERGES, answered=self._stamp, progress=progress)

    def _tell_progress(self, done: int, total: int) -> None:
        self.board.post(progress=_PROGRESS_STEPS * done // total / _PROGRESS_STEPS)

    def _rendered_png(self, scene: Scene) -> bytes:
        return png_of(Renderer(self.threads).render(scene))


def _fitted(job: Plan) -> Plan:
    """The plan, scaled down with its samples if the picture is too large for the page."""
    image = job.scene.image
    if (size := size_within(image.size, _LONGEST_SIDE)) == image.size:
        return job
    samples = math.ceil(job.work.samples * math.prod(size) / math.prod(image.size))
    return plan(Draft(size, image.supersample, samples).of(job.scene), job.subject)


def _without_rectangle(scene: Scene) -> dict[str, Any]:
    """All of a scene that its subject may depend on, as the key to keep that by."""
    data = data_of(scene)
    view = {key: value for key, value in data["view"].items() if key not in _RECTANGLE}
    return data | {"view": view, "written": scene.model_fields_set - {"view"}}


def _film_key(scene: Scene) -> dict[str, Any]:
    return film_settings(scene) | {"background": background_in_film(scene)}
