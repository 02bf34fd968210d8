"""The scenes in a file: one in a native file, and any number in another program's."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ifsrender.errors import Problem, SceneError, suggest
from ifsrender.scene.document import Document

_LONGEST_NAME = 60
_UNSAFE = re.compile(r"[^\w.+()-]+")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)  # on Windows
_THREE_D = re.compile(r"\s*\(3d\)$")


class Entry(NamedTuple):
    title: str  # as the file has it
    name: str  # unique in the file, whatever the letter case, and safe as a file's name
    read: Callable[[], Document]  # raises `SceneError`; a broken entry spoils no other
    identifier: str = ""  # chooses it too, where no entry has that title or name


class Found(NamedTuple):
    """An entry that has no name yet."""

    title: str
    read: Callable[[], Document]
    identifier: str = ""


def named(found: list[Found]) -> list[Entry]:
    names = unique_names(each.title for each in found)
    return [
        Entry(title, name, read, identifier)
        for (title, read, identifier), name in zip(found, names, strict=True)
    ]


def unique_names(titles: Iterable[str]) -> Iterator[str]:
    """A safe name for each. A repeated one gets -2, -3 and so on."""
    taken, repeats = set(), Counter[str]()
    for title in titles:
        name = stem = safe_name(title)
        while name.casefold() in taken:
            repeats[stem.casefold()] += 1
            name = f"{stem}-{repeats[stem.casefold()] + 1}"
        taken.add(name.casefold())
        yield name


def safe_name(title: str) -> str:
    name = _UNSAFE.sub("_", unicodedata.normalize("NFC", title[:_LONGEST_NAME])).strip(".")
    name = name.encode()[: 3 * _LONGEST_NAME].decode(errors="ignore")
    return f"_{name}" if not name or name[0] == "-" or _DEVICE.match(name) else name


def stem_of(source: str) -> str:
    """A file's stem is a sound name already, unless it is all dots or stands for stdin."""
    stem = "stdin" if source in ("-", "<stdin>") else Path(source).stem
    return stem if stem.strip(".") else safe_name(stem)


def printable(text: str) -> str:
    """Text from a file must not be able to steer a terminal."""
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
    return entry.title if entry.title and entry.name == safe_name(entry.title) else entry.name
