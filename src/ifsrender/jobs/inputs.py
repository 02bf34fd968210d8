"""The scenes that a command names. One that cannot be loaded is kept, with its error."""

import math
import os
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ifsrender.documents.document import Document, choose, stem_of
from ifsrender.errors import FamilyError, RenderError, RenderWarning, SceneError, bare
from ifsrender.jobs.movements import Movement, moving_entries
from ifsrender.jobs.sweeps import Values, changes_of, combinations, described
from ifsrender.output.formats import STANDARD_STREAM

if TYPE_CHECKING:
    from ifsrender.scene.model import Scene


class Selection(NamedTuple):
    """Which entries to take from each file, and what to change in them."""

    entry: str | None = None
    takes_all: bool = False
    overrides: Mapping[str, Any] = {}
    params: Mapping[str, Any] = {}
    sweeps: Mapping[str, Sequence[str]] = {}
    movement: Movement = Movement()
    shorthands: Mapping[str, str] = {}  # the option, such as --size, that gave an override's key

    @property
    def items_an_entry(self) -> int:
        return math.prod(map(len, self.sweeps.values()))


@dataclass(slots=True)
class Item:
    """One entry that a command works on: its scene, or the error that loading it gave.

    `source` is the file as it was named, and `name` is the entry's. A command whose later work on
    the scene fails records that in `error` too. In a sweep, an entry is an item for each choice of
    `values`.
    """

    source: str
    name: str
    scene: "Scene | None" = None
    error: SceneError | RenderError | None = None
    files: Sequence[Path] = ()  # that the scene refers to
    folder: str = ""  # the source's, below those that all sources share
    values: Values = ()

    @property
    def label(self) -> str:
        """What messages call it."""
        label = f"{self.source}: {self.name}" if self.name != stem_of(self.source) else self.source
        return f"{label} ({described(self.values)})" if self.values else label

    @property
    def inputs(self) -> list[str | Path]:
        """The files that it is read from, which no output may replace."""
        return [self.source, *self.files]


class Unloaded(NamedTuple):
    """An item that has no scene yet, with what reads its document unless it has failed already."""

    item: Item
    read: Callable[[], Document] | None = None


def items_of(sources: Sequence[str], selection: Selection) -> Iterator[Item]:
    """Load the selected entries of each file, one at a time."""
    items = (loaded(each, selection) for each in unloaded_of(sources, selection))
    return (item for item in items if not is_left_out(item, selection))


def unloaded_of(sources: Sequence[str], selection: Selection) -> Iterator[Unloaded]:
    """The items, ready for any process to load. Each file is opened once, so it may be a pipe."""
    sources, selection = joined(sources, selection)
    later = tuple(Path(each) for each in selection.movement.later if each != STANDARD_STREAM)
    for source, folder in zip(sources, _folders_of(sources), strict=True):
        try:
            entries = moving_entries(source, selection.movement)
            chosen = entries if selection.takes_all else [choose(entries, selection.entry, source)]
        except SceneError as error:
            yield Unloaded(Item(source, stem_of(source), error=bare(error), folder=folder))
            continue
        for entry in chosen:
            item = Item(source, entry.name, files=later, folder=folder)
            if len(chosen) == 1 and not selection.sweeps:
                yield Unloaded(item, entry.read)
                continue
            try:  # here, since an entry's reader may hold its whole file
                read = partial(copy_of, entry.read())
            except SceneError as error:
                yield Unloaded(replace(item, error=bare(error)))
                continue
            for values in combinations(selection.sweeps):
                yield Unloaded(replace(item, values=values), read)


def joined(sources: Sequence[str], selection: Selection) -> tuple[Sequence[str], Selection]:
    """A morph makes one item of all the sources. The first stays, and its movement has the rest."""
    if not selection.movement.morph:
        return sources, selection
    return sources[:1], selection._replace(movement=selection.movement._replace(later=sources[1:]))


def _folders_of(sources: Sequence[str]) -> list[str]:
    """Each source's folder, below those that all share. Stdin has none."""
    written = [None if each == STANDARD_STREAM else os.path.split(each)[0] for each in sources]
    parts: dict[str | None, tuple[str, ...]] = {
        each: Path(os.path.abspath(each)).parts  # noqa: PTH100 (it follows no link)
        for each in set(written)
        if each is not None
    }
    shared = len(os.path.commonprefix(list(parts.values())))  # noqa: RUF071 (of tuples)
    below = {each: "/".join(own[shared:]).replace(":\\", "") for each, own in parts.items()}
    return [below.get(each, "") for each in written]


def copy_of(document: Document) -> Document:
    """A copy that loading may change."""
    return replace(
        document,
        overridden=set(document.overridden),
        problems=list(document.problems),
        warnings=list(document.warnings),
    )


def loaded(unloaded: Unloaded, selection: Selection) -> Item:
    """The item with its scene, or with its error."""
    item, read = unloaded
    if not read:
        return item
    try:
        document = read()
        from ifsrender.scene.loader import load_document  # a listing does without it

        declared = document.data.get("params") if isinstance(document.data, dict) else None
        keys, params = changes_of(item.values, declared if isinstance(declared, dict) else ())
        others = {key: value for key, value in selection.overrides.items() if key not in keys}
        scene = load_document(document, others | keys, {**selection.params, **params})
        return replace(item, scene=scene, files=(*item.files, *document.files))
    except SceneError as error:
        return replace(item, error=bare(error))


def is_left_out(item: Item, selection: Selection) -> bool:
    """Whether it is an IFStile block that leaves values to a search, and so has no picture.

    That gets a warning. If it is the one entry that is asked for, it stays, as an error.
    """
    if not (selection.takes_all and isinstance(item.error, FamilyError)):
        return False
    note = f"{item.label}: skipped, as a family that is left to IFStile's search"
    warnings.warn(note, RenderWarning, stacklevel=1)
    return True
