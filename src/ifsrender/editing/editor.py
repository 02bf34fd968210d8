"""A file's entries with their working copies: loading them, editing them, and writing one."""

import difflib
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ifsrender.documents.document import Document, Entry, stem_of
from ifsrender.documents.revisions import Revision, revised
from ifsrender.documents.text import decode
from ifsrender.editing import edits
from ifsrender.editing.edits import Refused
from ifsrender.editing.look import revisions_for_look
from ifsrender.editing.map_edits import Frames, MapEditor
from ifsrender.editing.places import hidden_by, written_at
from ifsrender.editing.scene_file import CHANGED, STARTERS, content_of, write_over
from ifsrender.editing.working_copy import WorkingCopy
from ifsrender.errors import KeyPath, SceneError
from ifsrender.importers.formats import FORMATS, native_document
from ifsrender.jobs.inputs import Selection, copy_of
from ifsrender.jobs.movements import moving_entries
from ifsrender.scene.loader import load_document, with_params
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import warn, warnings_of
from ifsrender.scene.writer import readable

Revise = Callable[[Any], Iterable[Revision]]  # from a text's data


class _Start(NamedTuple):
    """An entry as it was when a gesture began. Each of the gesture's edits is made to this."""

    text: str
    maps: MapEditor


class Editor:
    """Holds a working copy for each entry of `source` that needs one.

    A YAML or TOML file's is its own text. Any other entry is *imported*: its copy starts as what
    `convert` writes, with the overrides in it, and is never written. Only one thread may use this.
    """

    def __init__(self, source: str, selection: Selection, may_write: bool) -> None:
        self.source = source
        self.selection = selection
        self.may_write = may_write
        self.entries: list[Entry] = []
        self.files: list[Path] = []  # that the scene last loaded refers to
        self._path = Path(source)
        self._copies: dict[str, WorkingCopy] = {}  # by the entries' names
        self._start: _Start | None = None
        self._gesture: tuple[object, ...] = ()  # of the last edit, and the text that it left
        self._checked: tuple[str, Scene] | None = None  # the last edit's text, already loaded
        kind = FORMATS.get(self._path.suffix.lower())
        if may_write and kind in STARTERS and not self._path.exists():
            name, text = stem_of(source), STARTERS[kind]
            read = partial(native_document, text, source, kind, self._path.parent)
            self.entries = [Entry(name, name, read, native=(kind, text))]
            self._copy_of(self.entries[0]).follow(None)

    # Reading.

    def read_file(self) -> None:
        """List the entries anew, and have the copies follow. An edited one outlives its file."""
        try:
            found = moving_entries(self.source, self.selection.movement)
        except SceneError:
            is_to_be_made = self.may_write and self._copies and not self._path.exists()
            if not (is_to_be_made or any(each.is_edited for each in self._copies.values())):
                raise
            for copy in self._copies.values():
                copy.follow(None)
            return
        by_name = {each.name: each for each in found}
        for name, copy in self._copies.items():
            text = None
            with suppress(SceneError):
                text = self._text_in_file(by_name[name]) if name in by_name else None
            copy.follow(text)
        lost = [each for each in self.entries if each.name not in by_name and self.is_edited(each)]
        self.entries = found + lost
        for entry in found:
            if not self._is_imported(entry):
                self._copy_of(entry)

    def load(self, entry: Entry) -> Scene:
        """The entry's scene as it is edited, with its warnings."""
        copy = self._copies.get(entry.name)
        checked, self._checked = self._checked, None
        if copy and checked and checked[0] == copy.text:  # `edit` has just loaded this text
            for problem in warnings_of(checked[1]):
                warn(checked[1], problem)
            return checked[1]
        if copy and (copy.is_edited or not self._is_imported(entry)):
            # Only the entry knows the file's bytes, and can warn of their encoding.
            is_as_saved = entry.native == (copy.kind, copy.text)
            return self._loaded(entry, entry.read() if is_as_saved else self._read(copy, copy.text))
        return self._loaded(None, entry.read())

    def text_of(self, entry: Entry) -> str | None:
        """The working copy's text, if there is one yet."""
        copy = self._copies.get(entry.name)
        return copy.text if copy else None

    def _loaded(self, copied: Entry | None, document: Document) -> Scene:
        """The document's scene, with the command's overrides.

        If it is the working copy of an imported entry, `copied`, those are in its text already.
        """
        has_overrides = copied is not None and self._is_imported(copied)
        selection = Selection() if has_overrides else self.selection
        document = copy_of(document)  # a picture's entry gives the same one each time
        try:
            return load_document(document, selection.overrides, selection.params)
        finally:
            self.files = document.files

    def _read(self, copy: WorkingCopy, text: str) -> Document:
        return native_document(text, self.source, copy.kind, self._path.parent)

    def _text_in_file(self, entry: Entry) -> str:
        if entry.native and not self._is_imported(entry):
            return entry.native[1]
        with warnings.catch_warnings(action="ignore"):
            return readable(self._loaded(None, entry.read()), folder=self._path.parent)

    def _copy_of(self, entry: Entry) -> WorkingCopy:
        if entry.name not in self._copies:
            self._copies[entry.name] = WorkingCopy(self._kind(entry), self._text_in_file(entry))
        return self._copies[entry.name]

    def _kind(self, entry: Entry) -> str:
        return entry.native[0] if entry.native and not self._is_imported(entry) else "yaml"

    def _is_imported(self, entry: Entry) -> bool:
        movement = self.selection.movement
        return bool(not entry.native or movement.animates or movement.spin or movement.morph)

    def is_edited(self, entry: Entry) -> bool:
        return entry.name in self._copies and self._copies[entry.name].is_edited

    def has_changed_on_disk(self, entry: Entry, paths: Iterable[KeyPath]) -> bool:
        """Whether the file has another value at any of these paths than when it was last read."""
        copy = self._copy_of(entry)
        if self._is_imported(entry) or copy.in_file is None:
            return False
        if (content := content_of(self._path)) is None:
            return False
        old, new = (self._read(copy, text).data for text in (copy.in_file, decode(content)))
        return any(written_at(old, path) != written_at(new, path) for path in paths)

    # Editing.

    def edit(
        self,
        entry: Entry,
        edit: edits.Edit | edits.PlaceMaps,
        gesture: int | None = None,
        params: Mapping[str, Any] = {},
        frames: Frames = (),
    ) -> None:
        """Make an edit to the scene as it is seen, with these params and frames.

        Raises `Refused` or `SceneError`, and then changes nothing. So a sound copy stays sound.
        """
        copy = self._copy_of(entry)
        if isinstance(edit, edits.Recall):
            {"undo": copy.undo, "redo": copy.redo, "take_file": copy.take_file}[edit.do]()
            return
        # An edit goes on with a gesture if it has the same aim, and nothing came between.
        aim = gesture, copy, edit.model_dump(include={"do", "map", "key"})
        with warnings.catch_warnings(action="ignore"):
            if not self._start or gesture is None or self._gesture != (*aim, copy.text):
                self._start, self._gesture = self._begun(entry, params, frames), ()
            start = self._start
            scene = start.maps.scene
            if isinstance(edit, edits.SetLook):
                revisions = revisions_for_look(scene, edit.key, edit.text)
            elif isinstance(edit, edits.PlaceMaps):
                revisions = [each for one in edit.placings for each in start.maps.revisions(one)]
            else:
                revisions = start.maps.revisions(edit)
            _check_not_hidden(scene, revisions)
            text = revised(start.text, copy.kind, revisions)
            self._checked = text, self._loaded(entry, self._read(copy, text))
        copy.amend(start.text, text)
        self._gesture = *aim, text

    def _begun(self, entry: Entry, params: Mapping[str, Any], frames: Frames) -> _Start:
        copy = self._copy_of(entry)
        document = self._read(copy, copy.text)
        scene = self._loaded(entry, document)
        if known := {name: params[name] for name in scene.params if name in params}:
            scene = with_params(scene, known)
        return _Start(copy.text, MapEditor(scene, document.data, frames))

    # Giving the text away.

    def whole_text(self, entry: Entry, revise: Revise | None = None) -> str:
        """The working copy's text, with some last revisions."""
        copy = self._copy_of(entry)
        if not revise:
            return copy.text
        revisions = list(revise(self._read(copy, copy.text).data))
        return revised(copy.text, copy.kind, revisions)

    def keep(self, entry: Entry, revise: Revise | None) -> None:
        """Make `whole_text` the working copy's, as a step of undo."""
        self._copy_of(entry).change(self.whole_text(entry, revise))

    def write(self, entry: Entry, revise: Revise | None = None) -> None:
        """Keep `whole_text` and write it to the file, or raise `Refused`."""
        if not self.may_write:
            raise Refused("the preview never writes; copy the scene, or use ifsrender edit")
        if self._is_imported(entry):
            raise Refused(
                f"{self._path.name} is imported, and is never written; download the scene"
            )
        self.keep(entry, revise)
        copy = self._copy_of(entry)
        content = content_of(self._path)  # the watcher may not have seen the last save yet
        shown = copy.text
        copy.follow(None if content is None else decode(content))
        if copy.has_conflict or copy.text != shown:
            raise Refused(f"{self._path.name} {CHANGED}")
        if copy.text != copy.in_file:
            write_over(self._path, content, copy.text)
            copy.follow(copy.text)

    def standing(self, entry: Entry) -> dict[str, Any]:
        """How the entry stands to its file, for the page."""
        copy = self._copies.get(entry.name) or WorkingCopy("yaml", "")
        is_imported = self._is_imported(entry)
        shorthands = self.selection.shorthands
        options = [shorthands.get(key, f"--set {key}") for key in self.selection.overrides]
        options += [f"-D {name}" for name in self.selection.params]
        return {
            "may_write": self.may_write,
            "left_out": [] if is_imported else options,
            "can_undo": copy.can_undo,
            "can_redo": copy.can_redo,
            "can_write": self.may_write and not is_imported,
            "is_imported": is_imported,
            "is_new": copy.in_file is None and not is_imported,
            "is_unwritten": copy.is_edited,
            "conflict": copy.has_conflict,
            "others": [
                each.title for each in self.entries if each is not entry and self.is_edited(each)
            ],
            "download": f"{entry.name}.{self._kind(entry)}",
        }

    def unwritten(self) -> list[tuple[str, str]]:
        """Each edited entry's name, with a patch of the file's text, or with its whole scene."""
        work = []
        for entry in filter(self.is_edited, self.entries):
            copy = self._copies[entry.name]
            if copy.in_file is None or self._is_imported(entry):
                work.append((entry.name, copy.text))
            else:
                work.append((entry.name, _patch(copy.in_file, copy.text, self.source)))
        return work


def _patch(old: str, new: str, name: str) -> str:
    before, after = (each.removesuffix("\n").split("\n") for each in (old, new))
    return "\n".join(difflib.unified_diff(before, after, name, name, lineterm="")) + "\n"


def _check_not_hidden(scene: Scene, revisions: list[Revision]) -> None:
    """Refuse a change of what an override sets, or of a part of that."""
    for override in scene._document.overridden:
        if any(each.path[: len(override)] == override for each in revisions):
            raise Refused(hidden_by(override))
