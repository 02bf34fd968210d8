"""The loop that draws what the page wants, ever sharper, until it wants something else."""

import base64
import gc
import io
import math
import warnings
from contextlib import nullcontext, suppress
from functools import partial
from typing import Any, NoReturn

import yaml

from ifsrender.arrays import Pixels
from ifsrender.errors import RenderWarning, SceneError, message_of
from ifsrender.film.film import Film
from ifsrender.output.format import as_frame
from ifsrender.output.png import png_of
from ifsrender.picture.picture import Picture
from ifsrender.picture.stored_film import background_in_film, film_settings
from ifsrender.planning.page_layout import page_of
from ifsrender.planning.plan import Plan, plan, subject_of
from ifsrender.preview.choices import Choices
from ifsrender.preview.navigation import moved, view_data
from ifsrender.preview.state import Board, Change, Last, Noted, noting
from ifsrender.runtime.drafts import Draft, drafts_of, size_within
from ifsrender.runtime.renderer import Progress, Renderer
from ifsrender.scene.animation import STEP
from ifsrender.scene.model import Scene, View
from ifsrender.scene.provenance import written_params
from ifsrender.scene.writer import data_of
from ifsrender.stopping import Stopped, check_stop, stopped_by
from ifsrender.subjects.subject import Subject
from ifsrender.subjects.view import spans_of
from ifsrender.threads import core_count

_LONGEST_SIDE = 2560  # of a picture on the page
# The keys of `view` that a subject does not depend on.
_RECTANGLE = {"bounds", "center", "width", "address", "snap"}
_PROGRESS_STEPS = 25  # of the page's bar; each is a message


class _AsTyped(yaml.SafeDumper):
    """A line for each key. A scene's reader guesses no types, so digits need no quotes."""

    def serialize_node(self, node: Any, parent: Any, index: Any) -> None:
        if isinstance(node, yaml.ScalarNode):
            self.emit(yaml.ScalarEvent(None, None, (True, True), node.value))
        else:
            node.flow_style = isinstance(node, yaml.SequenceNode)
            super().serialize_node(node, parent, index)


def _picture_news(picture: Picture, job: Plan) -> dict[str, Any]:
    """A picture and its layout, for the page.

    Positions are in pixels of the full picture's page, though this may be a draft of it.
    """
    scene = job.scene
    count = job.subject.panel_count
    page = page_of(scene, spans_of(scene.view, scene.image, count), count)
    return {
        "image": _as_data_url(picture.pixels),
        "page": _as_data_url(picture.printed) if picture.scene.figure else None,
        "size": page.size,
        "window": page.picture,
        "panels": page.panels,
        "background": page.background,
        "can_turn": scene.view.orbit is not None,
        "samples": picture.samples,
    }


def _copied_text(scene: Scene, written: Scene) -> str:
    """Sections that give the planned scene's picture, in place of those that were `written`."""
    data = {"view": view_data(scene.view)}
    if scene.params:
        data["params"] = written_params(scene)
    text = yaml.dump(data, Dumper=_AsTyped, sort_keys=False, allow_unicode=True, width=10**6)
    if written.animate:
        text += "# For this still, remove animate"
        if STEP in written.animate.moving and STEP not in written.params:
            text += f", and set system.step to {getattr(scene.system, STEP)}"
        text += ".\n"
    return text


def _as_data_url(pixels: Pixels) -> str:
    file = io.BytesIO()
    as_frame(pixels).save(file, "PNG", compress_level=1)
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()


class Drawer:
    """Takes changes from the board, and posts drafts and then the full picture there.

    A new change stops the drawing in hand. The last subject and film are kept, so a change that
    leaves them as they are does not pay for them again.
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
        try:
            for change in changes:
                self._take(change)
            with noting() as noted, stopped_by(self.board.is_outdated):
                self._draw(noted)
        except Stopped:
            pass
        except Exception as error:
            self.board.post(error=message_of(error), answered=self._stamp, progress=None)
        gc.collect()  # scenes are cycles, and too few objects to set one off

    def _take(self, change: Change) -> None:
        self.choices.take(change)
        if change.entry is not None:
            self._job = None
        if change.move and not self.choices.view:  # it starts from the scene's own
            with suppress(SceneError), noting():
                self._planned()
        if change.move and self._job:
            view = self.choices.view or self._job.scene.view
            self.choices.view = moved(view, change.move, self._job)

    def _draw(self, noted: Noted) -> None:
        """Post each draft and then the picture, starting from the one whose film is at hand."""
        job = self._planned()
        fitted = _fitted(job)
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
        subject = self._subject.get(_without_rectangle(scene), partial(subject_of, scene))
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

    def _picture(self, job: Plan, key: object, progress: Progress | None) -> Picture:
        renderer = Renderer(self.threads, partial(nullcontext, progress))
        film = self._film.get(key, lambda: renderer.run_plan(job).film)
        check_stop()
        return Picture(job.scene, film, job.work.vectors, self.threads or core_count())

    def _post(self, picture: Picture, job: Plan, noted: Noted, progress: int | None) -> None:
        assert self.choices.written
        copy = _copied_text(job.scene, self.choices.written)
        news = _picture_news(picture, job) | {"stamp": self._stamp, "copy": copy}
        is_full = picture.scene is job.scene
        self.board.full_png = (
            partial(png_of, picture) if is_full else partial(self._rendered_png, job.scene)
        )
        told = list(dict.fromkeys(str(each.message) for each in noted))
        self.board.post(
            picture=news, error=None, warnings=told, answered=self._stamp, progress=progress
        )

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
