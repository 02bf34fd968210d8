"""The scene that the page wants: the file's, with what has been chosen there laid over it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ifsrender.errors import SceneError
from ifsrender.jobs.frames import Frames
from ifsrender.jobs.sources import Selection
from ifsrender.preview.changes import Change
from ifsrender.preview.controls import player_of, sliders_of, values_of
from ifsrender.preview.keeping import Last
from ifsrender.preview.steering import view_data
from ifsrender.preview.watching import Watcher
from ifsrender.scene.entries import Entry, choose
from ifsrender.scene.loading import load_document, with_params, with_view
from ifsrender.scene.model import Scene, View
from ifsrender.scene.provenance import written_params
from ifsrender.scene.sources import entries_of


class Choices:
    """A param or a view that was chosen gives way when the scene's own changes."""

    def __init__(
        self, source: str, selection: Selection, watcher: Watcher, post: Callable[..., None]
    ) -> None:
        self.source, self.selection, self.watcher, self.post = source, selection, watcher, post
        self.entry = selection.entry
        self.params: dict[str, str] = {}
        self.frame: int | None = None
        self.view: View | None = None
        self.written: Scene | None = None  # the file's, when it was last sound
        self._entries: list[Entry] = []
        self._own_view: dict[str, Any] = {}
        self._written, self._changed, self._frames = Last[Scene](), Last[Scene](), Last[Frames]()

    def take(self, change: Change) -> None:
        """All but its move, which needs a plan."""
        if change.entry is not None and change.entry < len(self._entries):
            self.entry, self.frame = self._entries[change.entry].name, None
            self.params, self.view = {}, None
        if change.reset_view:
            self.view = None
        if change.reset_params:
            self.params, self.frame = {}, None
        if not self.written:
            return
        if animate := self.written.animate:
            if animate.param in change.params:
                self.frame = None
            elif change.frame is not None:
                self.frame = change.frame
                self.params.pop(animate.param, None)
        params = self.params | change.params
        self.params = {name: params[name] for name in self.written.params if params.get(name)}

    def still(self) -> Scene:
        key: tuple[Any, ...] = self.watcher.saves, self.entry
        scene = self._written.get(key, self._read)
        key += (dict(self.params),)
        if self.params:
            scene = self._changed.get(key, partial(self._with_params, scene))
        if scene.animate and self.frame is not None:
            frames = self._frames.get(key, partial(Frames, scene, None))
            self.frame = min(self.frame, len(frames.values) - 1)
            own, scene = frames.still(self.frame), frames.framed(self.frame)
        else:
            own, self.frame = scene, None
        self.post(values=values_of(scene, {}), frame=self.frame)
        if (own_view := view_data(own.view)) != self._own_view:
            self.view, self._own_view = None, own_view
        return with_view(scene, self.view) if self.view else scene

    def _with_params(self, scene: Scene) -> Scene:
        try:
            return with_params(scene, self.params)
        except SceneError:  # a page that is loaded now has to show what was typed
            self.post(values=values_of(scene, self.params))
            raise

    def _read(self) -> Scene:
        self._entries = entries = entries_of(self.source)
        self.post(entries=[each.title or each.name for each in entries])
        entry = self._chosen(entries)
        self.post(entry=entries.index(entry), name=entry.name)
        document = entry.read()
        try:
            scene = load_document(document, self.selection.overrides, self.selection.params)
        finally:
            self.watcher.watch([Path(self.source), *document.files])
        before, now = written_params(self.written or scene), written_params(scene)
        self.params = {
            key: text for key, text in self.params.items() if before[key] == now.get(key)
        }
        self.written = scene
        self.post(
            title=scene.title or entry.title, sliders=sliders_of(scene), player=player_of(scene)
        )
        return scene

    def _chosen(self, entries: list[Entry]) -> Entry:
        by_name = (each for each in entries if self.entry in (None, each.name))
        try:
            return next(by_name, None) or choose(entries, self.entry, self.source)
        except SceneError:
            self.post(entry=-1)
            raise
