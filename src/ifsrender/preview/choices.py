"""The scene that the page wants: the file's, with its edits and the values of its sliders."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from ifsrender.documents.document import Entry, choose
from ifsrender.documents.revisions import Revision
from ifsrender.editing.editor import Editor
from ifsrender.editing.edits import Edit, PlaceMaps, Recall, Refused
from ifsrender.editing.map_edits import Frames as SetFrames
from ifsrender.editing.places import BLENDED
from ifsrender.editing.typed import param_revisions, view_revisions
from ifsrender.errors import SceneError, message_of
from ifsrender.jobs.frames import Frames
from ifsrender.jobs.inputs import Selection
from ifsrender.preview.navigation import view_data
from ifsrender.preview.renumbering import Renumberings
from ifsrender.preview.sliders import sliders_of
from ifsrender.preview.state import Change, Errand, Last, Visit, Watcher, noting
from ifsrender.scene.loader import with_params, with_view
from ifsrender.scene.model import Scene, View
from ifsrender.scene.params import value_in
from ifsrender.scene.provenance import written_params


def _values_of(scene: Scene, typed: dict[str, str]) -> dict[str, Any]:
    """Each param's text, as typed or else as written, and its real and imaginary parts."""
    texts = written_params(scene) | typed
    return {
        name: {"text": str(value_in(texts[name])), "parts": [value.real, value.imag]}
        for name, value in scene.params.items()
    }


def _player_of(scene: Scene) -> dict[str, Any] | None:
    """What the page needs to play the scene's animation, if it has one."""
    if not (animate := scene.animate):
        return None
    return {"frames": animate.frame_count, "fps": animate.fps, "loops": animate.loop}


class Choices:
    """What has been chosen on the page: an entry, edits, params, a frame and a view.

    `take` records a change, and `still` gives the scene with all of them. A param or a view that
    was chosen gives way when the scene's own changes. `post` sends news to the page.
    """

    def __init__(
        self,
        source: str,
        selection: Selection,
        watcher: Watcher,
        post: Callable[..., None],
        may_write: bool = False,
    ) -> None:
        self.source = source
        self.selection = selection
        self.watcher = watcher
        self.post = post
        self.editor = Editor(source, selection, may_write)
        self.renumberings = Renumberings()
        self.entry = selection.entry
        self.params: dict[str, str] = {}  # as typed
        self.frame: int | None = None
        self.view: View | None = None
        self.held_view: View | None = None  # the last that a drag, and not the user, chose
        self.written: Scene | None = None  # the working copy's, when it was last sound
        self._drawn: Entry | None = None  # the entry that was last found
        self._is_held = False  # the pointer is down
        self._kept_params: dict[str, str] = {}  # those of `params` that have been written
        self._kept_view: View | None = None  # `view`, if it has been written and is still needed
        self._refusals = 0
        self._listed = Last[None]()
        self._own_view: dict[str, Any] = {}  # the scene's, when it was last drawn
        self._written = Last[Scene]()
        self._changed = Last[Scene]()  # with the chosen params
        self._frames = Last[Frames]()

    def take(self, change: Change, frames: SetFrames = ()) -> None:
        """Record a change, except for its move, which needs a plan. `frames` are the handles'."""
        if isinstance(change, Errand):
            return self._answer(change.answer, partial(self._run, change))
        if isinstance(change, Visit):
            return self._answer(change.answer, partial(change.work, self))
        self._is_held = change.is_held
        self._choose(change)
        if change.edit:
            self._edit(change.edit, change, frames)

    def _choose(self, change: Change) -> None:
        if change.entry is not None and change.entry < len(self.editor.entries):
            self.entry = self.editor.entries[change.entry].name
            self.frame = None
            self.params = {}
            self.view = None
        if change.reset_view:
            self.view = None
        if change.reset_params:
            self.params = {}
            self.frame = None
        if not self.written:
            return
        if animate := self.written.animate:
            if change.params.keys() & animate.moving:
                self.frame = None
            elif change.frame is not None:
                self.frame = change.frame
                for name in animate.moving:
                    self.params.pop(name, None)
        params = self.params | change.params
        self.params = {name: params[name] for name in self.written.params if params.get(name)}

    def still(self) -> Scene:
        """The scene to draw now. The file is read again only after a save."""
        entry = self._entry()
        try:
            return self._still(entry)
        finally:
            self._post_standing(entry)

    def _slid(self, entry: Entry) -> tuple[Scene, tuple[Any, ...]]:
        """The edited scene with the chosen params, and a key of all that it depends on."""
        key: tuple[Any, ...] = self.watcher.saves, entry.name, self.editor.text_of(entry)
        scene = self._written.get(key, partial(self._load, entry))
        key += (dict(self.params),)
        if self.params:
            scene = self._changed.get(key, partial(self._with_params, scene))
        self.renumberings.notice(entry.name, scene)
        return scene, key

    def _still(self, entry: Entry) -> Scene:
        scene, key = self._slid(entry)
        if scene.animate and self.frame is not None:
            frames = self._frames.get(key, partial(Frames, scene, None))
            self.frame = min(self.frame, len(frames.numbers) - 1)
            unframed = frames.still(frames.numbers[self.frame])
            scene = frames.framed(frames.numbers[self.frame])
        else:
            unframed = scene
            self.frame = None
        self.post(values=_values_of(scene, {}), frame=self.frame)
        if (own_view := view_data(unframed.view)) != self._own_view:
            self.view = None
            self._own_view = own_view
        return with_view(scene, self.view) if self.view else scene

    def _with_params(self, scene: Scene) -> Scene:
        try:
            return with_params(scene, self.params)
        except SceneError:  # a page that is loaded now has to show what was typed
            self.post(values=_values_of(scene, self.params))
            raise

    def _entry(self) -> Entry:
        """The chosen one, of the file as it was last saved."""
        saves = self.watcher.saves
        self._listed.get(saves, self._read_file)
        entries = self.editor.entries
        self.post(entries=[each.title or each.name for each in entries], saves=saves)
        entry = self._drawn = self._chosen(entries)
        self.post(entry=entries.index(entry), name=entry.name)
        return entry

    def _read_file(self) -> None:
        """Follow the file. If it has changed a param that was slid here, that is a conflict."""
        if self.editor.may_write and self._is_slid and self._drawn:
            paths = [("params", name) for name in self.params]
            with suppress(SceneError, Refused), noting():
                if self.editor.has_changed_on_disk(self._drawn, paths):
                    self.editor.keep(self._drawn, partial(param_revisions, params=self.params))
        self.editor.read_file()

    def _load(self, entry: Entry) -> Scene:
        """Load the entry as it is edited, watch its files, and post its controls."""
        try:
            scene = self.editor.load(entry)
        finally:
            sources = map(Path, [self.source, *self.selection.movement.later])
            self.watcher.watch([*sources, *self.editor.files])
        before, now = written_params(self.written or scene), written_params(scene)
        self.params = {
            key: text for key, text in self.params.items() if before[key] == now.get(key)
        }
        self._kept_params = dict(self._kept_params.items() & self.params.items())
        self.written = scene
        self.post(
            title=scene.title or entry.title, sliders=sliders_of(scene), player=_player_of(scene)
        )
        return scene

    def _chosen(self, entries: list[Entry]) -> Entry:
        by_name = (each for each in entries if self.entry in (None, each.name))
        try:
            return next(by_name, None) or choose(entries, self.entry, self.source)
        except SceneError:
            self.post(entry=-1)
            raise

    # Edits, and the text that they make.

    def unwritten(self) -> list[tuple[str, str]]:
        """The editor's unwritten work, for the end of a run. Slid params are a part of it."""
        if self.editor.may_write and self._is_slid:
            with suppress(SceneError):
                self.editor.keep(self._entry(), partial(param_revisions, params=self.params))
        return self.editor.unwritten()

    @property
    def _is_slid(self) -> bool:
        return bool(self.params) and self.params != self._kept_params

    @property
    def _overrides_view(self) -> bool:
        overridden = self.written._document.overridden if self.written else ()
        return any(path[0] == "view" for path in overridden)

    def _edit(self, edit: Edit, change: Change, frames: SetFrames) -> None:
        """Make the edit, or tell the page why not."""
        try:
            with noting():
                if change.numbering is not None and hasattr(edit, "map"):
                    self._check_numbering(change.numbering)
                params = self.params if isinstance(edit, Recall) else self._shown_params(edit)
                self.editor.edit(self._entry(), edit, change.gesture, params, frames)
        except Exception as error:  # the changes that wait behind this one must not be lost
            self._refusals += 1
            self.post(refusal={"message": _reason_of(error), "count": self._refusals})
        else:
            self.post(refusal=None)
        is_edited = self._drawn is not None and self.editor.is_edited(self._drawn)
        if self.view is self.held_view and not (self._is_held or is_edited):
            self.view = None  # a drag that is refused or taken back leaves nothing to write

    def place(self, edit: PlaceMaps, gesture: int, frames: SetFrames) -> None:
        """Place several maps, as they are shown, or raise the reason why not."""
        self.editor.edit(self._entry(), edit, gesture, self._shown_params(edit), frames)

    def _check_numbering(self, seen: int) -> None:
        self._slid(self._entry())  # the edits just before this one may not have been drawn yet
        if seen != self.renumberings.count:
            raise Refused("the maps have been renumbered meanwhile; choose the map again")

    def _shown_params(self, edit: Edit | PlaceMaps) -> dict[str, Any]:
        """Those that were typed, and those that the animation has in this frame."""
        if self.frame is None or not (self.written and self.written.animate):
            return self.params
        if self.written.animate.is_morph and edit.do != "look":
            raise Refused(BLENDED)
        return dict(self.still().params)

    def _answer(self, answer: Future[Any], work: Callable[[], Any]) -> None:
        if not answer.set_running_or_notify_cancel():
            return
        try:
            with noting():
                answer.set_result(work())
        except Exception as error:
            answer.set_exception(Refused(_reason_of(error)))

    def _run(self, errand: Errand) -> str:
        entry, revise = self._entry(), partial(self._choices_as_revisions, errand.with_view)
        if not errand.writes:
            return self.editor.whole_text(entry, revise)
        self.editor.write(entry, revise)
        self._kept_params = self.params
        if errand.with_view and self._overrides_view:
            self._outlast_option()
        self._post_standing(entry)
        return ""

    def _outlast_option(self) -> None:
        """Go on showing the view that was just written, which an option hides in the text."""
        view = self.view
        with suppress(SceneError):
            self.still()  # this notices that the scene's own view has changed, and drops ours
        self.view = self._kept_view = view

    def _choices_as_revisions(self, with_view: bool, data: Any) -> Iterator[Revision]:
        """What makes a text give the picture on screen. Raises if that has a fault."""
        if self.params or self.view:
            self.still()
        yield from param_revisions(data, self.params)
        if self.view and with_view:
            yield from view_revisions(self._own_view, view_data(self.view), self._overrides_view)

    def _post_standing(self, entry: Entry) -> None:
        news = self.editor.standing(entry)
        news["is_unwritten"] |= self._is_slid and news["can_write"]
        news["has_view"] = self.view is not None and self.view is not self._kept_view
        news["left_out"] += ["this frame of the animation"] * (self.frame is not None)
        if not self._is_held:  # with the text, a page can give it away after the server has gone
            text = self.editor.text_of(entry) if news["is_unwritten"] else None
            self.post(editing=news | {"text": text})


def _reason_of(error: Exception) -> str:
    return str(error) if isinstance(error, Refused) else message_of(error)
