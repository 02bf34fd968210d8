"""A file to its entries: the one place that tells formats apart."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from ifsrender.errors import Problem, SceneError
from ifsrender.scene.document import Document
from ifsrender.scene.entries import Entry, Found, named, stem_of
from ifsrender.scene.importers.aifs.blocks import aifs_entries
from ifsrender.scene.importers.flames import flame_entries
from ifsrender.scene.importers.fractint import fractint_entries
from ifsrender.scene.limits import MAX_COLLECTION_BYTES, MAX_ENTRIES, MAX_SCENE_BYTES
from ifsrender.scene.other_files import HEAD_BYTES, refuse_other_file
from ifsrender.scene.text import DOS, WINDOWS, checked_size, decode, is_misread
from ifsrender.scene.toml_reader import read_toml
from ifsrender.scene.yaml_reader import read_yaml

FORMATS = {
    ".yaml": "yaml",
    ".yml": "yaml",
    ".toml": "toml",
    ".ifs": "fractint",
    ".flame": "flame",
    ".flam3": "flame",
    ".aifs": "aifs",
}

# How to find a collection's entries, and what one looks like.
_COLLECTIONS: dict[str, tuple[Callable[[str, str], Iterator[tuple[Any, ...]]], str]] = {
    "flame": (flame_entries, "<flame> … </flame>"),
    "fractint": (fractint_entries, "name { numbers }"),
    "aifs": (aifs_entries, "a block that starts with @ and is not hidden by $a=h"),
}

_FIRST_STATEMENT = re.compile(r"^[ \t]*+([^\s#].{0,200})", re.MULTILINE)
_TELLTALES = {
    "flame": re.compile(r"<"),
    "aifs": re.compile(r"@@|@\w*(:\w*)?\s*(#|$)"),
    "toml": re.compile(r"\[|[\w.\"' -]+="),
    "fractint": re.compile(r";|[^{:]+\{"),
}


def read_entries(file: BinaryIO, source: str, folder: Path = Path()) -> list[Entry]:
    """`source` names the file in messages, and its extension or else its text gives the format."""
    try:
        content = file.read(MAX_COLLECTION_BYTES + 1)
        head = content[:HEAD_BYTES]
        refuse_other_file(head, source)  # whatever its size: a checkpoint may be huge
        checked_size(content, MAX_COLLECTION_BYTES)
        kind = FORMATS.get(Path(source).suffix.lower()) or _guess(decode(head))
        text = decode(content, DOS if kind == "fractint" else WINDOWS)
        if kind in ("yaml", "toml"):
            checked_size(content, MAX_SCENE_BYTES)
    except ValueError as error:
        raise SceneError(Problem((), str(error), source)) from None
    if kind in ("yaml", "toml"):
        return [only_entry(source, partial(_native, content, text, source, kind, folder))]
    find, example = _COLLECTIONS[kind]
    if entries := [Found(*each) for each in islice(find(text, source), MAX_ENTRIES + 1)]:
        if len(entries) > MAX_ENTRIES:
            raise SceneError(Problem((), f"has over {MAX_ENTRIES:,} entries; split it", source))
        return named(entries)
    raise SceneError(Problem((), f"has no entries; write each as {example}", source))


def only_entry(source: str, read: Callable[[], Document]) -> Entry:
    """The scene of a file that has just one. It is named after the file."""
    return Entry(stem_of(source), stem_of(source), read)


def _guess(text: str) -> str:
    first = _FIRST_STATEMENT.search(text)
    return next(
        (kind for kind, sign in _TELLTALES.items() if first and sign.match(first[1])), "yaml"
    )


def _native(content: bytes, text: str, source: str, kind: str, folder: Path) -> Document:
    if "\0" in text:
        message = "is not text; give a YAML or TOML scene, or a PNG or EXR that ifsrender wrote"
        raise SceneError(Problem((), message, source))
    if text.lstrip().startswith("```"):
        raise SceneError(Problem((), "is in a Markdown fence; remove the ``` lines", source))
    document = (read_toml if kind == "toml" else read_yaml)(text, source)
    document.text, document.folder = text, folder
    if is_misread(content):
        message = "is read as Windows-1252; if its names come out wrong, save it as UTF-8"
        document.warnings.append(Problem((), message))
    return document
