"""The scene that the page wants: the file's, with the values of its sliders and fields."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ifsrender.documents.document import Entry, choose
from ifsrender.errors import SceneError
from ifsrender.jobs.frames import Frames
from ifsrender.jobs.inputs import Selection
from ifsrender.jobs.movements import moving_entries
from ifsrender.preview.navigation import view_data
from ifsrender.preview.sliders import sliders_of
from ifsrender.preview.state import Change, Last, Watcher
from ifsrender.scene.loader import load_document, with_params, with_view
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
    """What has been chosen on the page: an entry, params, a frame and a view.

    `take` records a change, and `still` gives the scene with all of them. A param or a view that
    was chosen gives way when the scene's own changes. `post` sends news to the page.
    """

    def __init__(
        self, source: str, selection: Selection, watcher: Watcher, post: Callable[..., None]
    ) -> None:
        self.source = source
        self.selection = selection
        self.watcher = watcher
        self.post = post
        self.entry = selection.entry
        self.params: dict[str, str] = {}  # as typed
        self.frame: int | None = None
        self.view: View | None = None
        self.written: Scene | None = None  # the file's, when it was last sound
        self._entries: list[Entry] = []
        self._own_view: dict[str, Any] = {}  # the scene's, when it was last drawn
        self._written = Last[Scene]()
        self._changed = Last[Scene]()  # with the chosen params
        self._frames = Last[Frames]()

    def take(self, change: Change) -> None:
        """Record a change, except for its move, which needs a plan."""
        if change.entry is not None and change.entry < len(self._entries):
            self.entry = self._entries[change.entry].name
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
        """The scene to draw now. The file is read again only after a save, or for a new entry."""
        key: tuple[Any, ...] = self.watcher.saves, self.entry
        scene = self._written.get(key, self._read)
        key += (dict(self.params),)
        if self.params:
            scene = self._changed.get(key, partial(self._with_params, scene))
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

    def _read(self) -> Scene:
        """Load the chosen entry from the file, watch its files, and post its controls."""
        self._entries = entries = moving_entries(self.source, self.selection.movement)
        self.post(entries=[each.title or each.name for each in entries], saves=self.watcher.saves)
        entry = self._chosen(entries)
        self.post(entry=entries.index(entry), name=entry.name)
        document = entry.read()
        try:
            scene = load_document(document, self.selection.overrides, self.selection.params)
        finally:
            sources = map(Path, [self.source, *self.selection.movement.later])
            self.watcher.watch([*sources, *document.files])
        before, now = written_params(self.written or scene), written_params(scene)
        self.params = {
            key: text for key, text in self.params.items() if before[key] == now.get(key)
        }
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
