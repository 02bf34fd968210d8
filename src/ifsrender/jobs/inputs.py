"""The scenes that a command names. One that cannot be loaded is kept, with its error."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ifsrender.documents.document import Entry, choose, stem_of
from ifsrender.errors import FamilyError, RenderError, RenderWarning, SceneError
from ifsrender.importers.formats import entries_of

if TYPE_CHECKING:
    from ifsrender.scene.model import Scene


class Selection(NamedTuple):
    """Which entries to take from each file, and what to change in them."""

    entry: str | None = None
    takes_all: bool = False
    overrides: Mapping[str, Any] = {}
    params: Mapping[str, Any] = {}


@dataclass
class Item:
    """One entry that a command works on: its scene, or the error that loading it gave.

    `source` is the file as it was named, and `name` is the entry's. A command whose later work on
    the scene fails records that in `error` too.
    """

    source: str
    name: str
    scene: "Scene | None" = None
    error: SceneError | RenderError | None = None
    files: Sequence[Path] = ()  # that the scene refers to

    @property
    def label(self) -> str:
        """What messages call it."""
        return f"{self.source}: {self.name}" if self.name != stem_of(self.source) else self.source

    @property
    def inputs(self) -> list[str | Path]:
        """The files that it is read from, which no output may replace."""
        return [self.source, *self.files]


def items_of(sources: Sequence[str], selection: Selection) -> Iterator[Item]:
    """Load the selected entries of each file, one at a time.

    An IFStile block that leaves values to a search has no picture, so it is skipped unless it is
    the one entry that is asked for.
    """
    for source in sources:
        try:
            entries = entries_of(source)
            chosen = entries if selection.takes_all else [choose(entries, selection.entry, source)]
        except SceneError as error:
            yield Item(source, stem_of(source), error=error)
            continue
        for entry in chosen:
            item = _loaded(source, entry, selection)
            if selection.takes_all and isinstance(item.error, FamilyError):
                note = f"{item.label}: skipped, as a family that is left to IFStile's search"
                warnings.warn(note, RenderWarning, stacklevel=1)
            else:
                yield item


def _loaded(source: str, entry: Entry, selection: Selection) -> Item:
    try:
        document = entry.read()
        from ifsrender.scene.loader import load_document  # a listing does without it

        scene = load_document(document, selection.overrides, selection.params)
        return Item(source, entry.name, scene, files=document.files)
    except SceneError as error:
        return Item(source, entry.name, error=error)
