"""A scene file as plain data with the place of every key, and the entries that a file holds."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from ifsrender.errors import KeyPath, Problem, SceneError, suggest

Position = tuple[int, int]  # line and column, from 1

_LONGEST_NAME = 60  # characters
_UNSAFE = re.compile(r"[^\w.+()-]+")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)  # on Windows
_THREE_D = re.compile(r"\s*\(3d\)$")  # Fractint's mark after a name, which is no part of it


class Origin(NamedTuple):
    """Where a map was written, in a list that `each` has expanded."""

    path: KeyPath  # of its entry
    values: str  # such as "k = 3", if the entry stands for many

    def problem(self, keys: KeyPath, message: str, others: int = 0) -> Problem:
        """A fault at these keys of the entry, which so many of its other maps have too."""
        more = f", and {others:,} more" if others else ""
        note = f" (for {self.values}{more})" if self.values else ""
        return Problem((*self.path, *keys), message + note)


@dataclass
class Document:
    """A scene before it is validated: dicts, lists and scalars, and where each was written.

    A reader or an importer makes it, overrides change `data`, and `scene.loader` validates it. The
    scene then keeps it, so that a fault that is found later can still name its line.
    """

    name: str
    data: Any = None  # the scene's keys and values
    positions: dict[KeyPath, Position] = field(default_factory=dict)
    overridden: set[KeyPath] = field(default_factory=set)  # by --set or -D
    origins: dict[KeyPath, Origin] = field(default_factory=dict)  # by the maps' paths in the scene
    # Keys that an importer chose, each with the keys whose override removes it.
    gives_way: dict[str, list[str]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)  # faults that reading could go past
    warnings: list[Problem] = field(default_factory=list)
    hints: list[Problem] = field(default_factory=list)  # likely causes, told only with a fault
    entry: str = ""  # its name, if the file has entries
    text: str = ""  # if the file is a native scene
    files: list[Path] = field(default_factory=list)  # that the scene refers to
    is_stored: bool = False  # in a picture, with its samples written out
    is_frame: bool = False  # a still of an animation
    folder: Path = Path()  # that its paths start from

    def at(self, position: Position) -> str:
        """A position as messages give it: file:line:column, and the entry if there is one."""
        where = f"{self.name}:{position[0]}:{position[1]}"
        return f"{where}: {self.entry}" if self.entry else where

    def locate(self, problem: Problem) -> Problem:
        """The problem with its place: that of its key, or of the nearest key above it."""
        if problem.where:
            return problem
        position = self._position(problem.path)
        if position and not self._is_overridden(problem.path):
            return replace(problem, where=self.at(position))
        note = " (override)" if self._is_overridden(problem.path) else ""
        return replace(problem, where=self.name + note)

    def error(self, *problems: Problem) -> SceneError:
        """All the problems, located and in the order of the file."""
        ordered = sorted(
            [*problems, *self.hints], key=lambda problem: self._position(problem.path) or (0, 0)
        )
        return SceneError(*dict.fromkeys(map(self.locate, ordered)))

    def as_written(self, problems: Iterable[Problem]) -> list[Problem]:
        """Problems of the expanded maps, located at their entries. Others stay as they are.

        Of an entry's maps that have a fault at the same key, only the first is told.
        """
        told = []
        alike: dict[KeyPath, dict[KeyPath, list[Problem]]] = {}  # by key as written, then by map
        for problem in problems:
            heads = (problem.path[:length] for length in range(len(problem.path) + 1))
            map_ = next((head for head in heads if head in self.origins), None)
            if map_ is None or problem.where:
                told.append(problem)
            else:
                key = (*self.origins[map_].path, *problem.path[len(map_) :])
                alike.setdefault(key, {}).setdefault(map_, []).append(problem)
        for by_map in alike.values():
            map_, own = next(iter(by_map.items()))
            for each in own:
                keys, others = each.path[len(map_) :], len(by_map) - 1
                told.append(self.locate(self.origins[map_].problem(keys, each.message, others)))
        return told

    def _position(self, path: KeyPath) -> Position | None:
        while path and path not in self.positions:
            path = path[:-1]
        return self.positions.get(path)

    def _is_overridden(self, path: KeyPath) -> bool:
        return any(path[: len(key)] == key for key in self.overridden)


# The scenes in a file: one in a native file, and any number in another program's.


class Entry(NamedTuple):
    """One of the scenes in a file. It is read only when asked for, so listing is quick."""

    title: str  # as the file has it
    name: str  # unique in the file, whatever the letter case, and safe as a file's name
    read: Callable[[], Document]  # raises `SceneError`; a broken entry spoils no other
    identifier: str = ""  # chooses it too, where no entry has that title or name
    read_key: Callable[[], Any] | None = None  # a flame's: gives it as the importer's `KeyFlame`
    native: tuple[str, str] | None = None  # a scene file's format, "yaml" or "toml", and its text


class Found(NamedTuple):
    """An entry that has no name yet."""

    title: str
    read: Callable[[], Document]
    identifier: str = ""
    read_key: Callable[[], Any] | None = None


def named(found: list[Found]) -> list[Entry]:
    """Give each of a file's entries a name that is safe and unique."""
    names = unique_names(each.title for each in found)
    return [Entry(each.title, name, *each[1:]) for each, name in zip(found, names, strict=True)]


def unique_names(titles: Iterable[str]) -> Iterator[str]:
    """A safe file name for each title. A repeated one gets -2, -3 and so on."""
    taken, repeats = set(), Counter[str]()
    for title in titles:
        name = stem = _safe_name(title)
        while name.casefold() in taken:
            repeats[stem.casefold()] += 1
            name = f"{stem}-{repeats[stem.casefold()] + 1}"
        taken.add(name.casefold())
        yield name


def _safe_name(title: str) -> str:
    """A title as a name that any file system takes, and no command reads as an option."""
    name = _UNSAFE.sub("_", unicodedata.normalize("NFC", title[:_LONGEST_NAME])).strip(".")
    name = name.encode()[: 3 * _LONGEST_NAME].decode(errors="ignore")
    return f"_{name}" if not name or name[0] == "-" or _DEVICE.match(name) else name


def stem_of(source: str) -> str:
    """The name of a file's scene: its stem, unless that is all dots or the file is stdin."""
    stem = "stdin" if source in ("-", "<stdin>") else Path(source).stem
    return stem if stem.strip(".") else _safe_name(stem)


def printable(text: str) -> str:
    """The text with ? for each unprintable character, so that it cannot steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in text)


def choose(entries: list[Entry], wanted: str | None, source: str) -> Entry:
    """The first entry that is called `wanted`, in any letter case; or the only one."""
    if wanted is None:
        if len(entries) == 1:
            return entries[0]
        listing = "".join(f"\n  {_listed(entry)}" for entry in entries)
        message = (
            f"has {len(entries):,} entries; choose one with --entry, or all with --all:{listing}"
        )
        raise SceneError(Problem((), message, source))
    folded = wanted.strip().casefold()
    for key in (folded, _THREE_D.sub("", folded)):
        for entry in entries:
            if key in (entry.title.casefold(), entry.name.casefold()):
                return entry
    for entry in entries:
        if folded and folded == entry.identifier.casefold():
            return entry
    advice = suggest(wanted, map(_listed, entries), "leave --entry out to list them")
    raise SceneError(Problem((), f"has no entry {wanted!r}; {advice}", source))


def _listed(entry: Entry) -> str:
    """What to ask for to get this entry."""
    return entry.title if entry.title and entry.name == _safe_name(entry.title) else entry.name
