"""Any file that can stand for a scene, to its entries: the one place that tells formats apart.

Listing the entries of a text file imports nothing heavy.
"""

import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from io import BufferedReader
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from ifsrender.documents.document import Document, Entry, Found, named, printable, stem_of
from ifsrender.documents.limits import MAX_COLLECTION_BYTES, MAX_ENTRIES, MAX_SCENE_BYTES
from ifsrender.documents.text import DOS, WINDOWS, checked_size, decode, is_misread
from ifsrender.errors import Problem, SceneError
from ifsrender.importers.other_files import HEAD_BYTES, likely_scene, refuse_other_file
from ifsrender.output.formats import STANDARD_STREAM
from ifsrender.output.metadata import (
    JPEG_SIGNATURE,
    METADATA_VERSION,
    PNG_SIGNATURE,
    is_picture,
    is_video,
    own_version,
)
from ifsrender.table import Table

FORMATS = {
    ".yaml": "yaml",
    ".yml": "yaml",
    ".toml": "toml",
    ".ifs": "fractint",
    ".flame": "flame",
    ".flam3": "flame",
    ".aifs": "aifs",
}
_TABLE_SUFFIXES = (".csv", ".tsv")  # which all sorts of other data have too

# How to find a collection's entries, and what one looks like.
_COLLECTIONS = Table[Callable[[str, str], Iterator[tuple[Any, ...]]]](
    "ifsrender.importers",
    {
        "flame": "flame.file:flame_entries",
        "fractint": "fractint:fractint_entries",
        "aifs": "aifs.file:aifs_entries",
    },
)
_EXAMPLE_ENTRIES = {
    "flame": "<flame> … </flame>",
    "fractint": "name { numbers }",
    "aifs": "a block that starts with @ and is not hidden by $a=h",
}
_NATIVE_READERS = Table[Callable[[str, str], Document]](
    "ifsrender.documents", {"yaml": "yaml:read_yaml", "toml": "toml:read_toml"}
)

_FIRST_STATEMENT = re.compile(r"^[ \t]*+([^\s#].{0,200})", re.MULTILINE)
# How each format's first statement starts, for a file whose suffix does not tell.
_TELLTALES = {
    "flame": re.compile(r"<"),
    "aifs": re.compile(r"@@|@\w*(:\w*)?\s*(#|$)"),
    "toml": re.compile(r"\[|[\w.\"' -]+="),
    "fractint": re.compile(r";|[^{:]+\{"),
}

# A scene's key, or the start of a list of numbers or of a Fractint entry.
_NOT_IN_A_TABLE = re.compile(
    r"""^[ \t\[{"']*+system["']?\s*+[:=.\]]|(?<![\w}])[\[{]\s*+[-+.\d;]|\w\{\s""", re.MULTILINE
)

_FIRST_VERSION = "0.1.0"  # which did not record itself


def read_entries(file: BinaryIO, source: str, folder: Path = Path()) -> list[Entry]:
    """The entries of a text file, whose paths start from `folder`.

    `source` names the file in messages, and its extension or else its text gives the format.
    """
    try:
        content = file.read(MAX_COLLECTION_BYTES + 1)
        head = content[:HEAD_BYTES]
        refuse_other_file(head, source)  # whatever its size: a checkpoint may be huge
        checked_size(content, MAX_COLLECTION_BYTES)
        suffix = Path(source).suffix.lower()
        kind = FORMATS.get(suffix) or _guess(decode(head), suffix)
        text = decode(content, DOS if kind == "fractint" else WINDOWS)
        if kind not in _COLLECTIONS:
            checked_size(content, MAX_SCENE_BYTES)
    except ValueError as error:
        raise SceneError(Problem((), str(error), source)) from None
    if kind in _NATIVE_READERS:
        entry = _only_entry(source, partial(_native, content, text, source, kind, folder))
        return [entry._replace(native=(kind, text))]
    if kind == "table":
        from ifsrender.importers.tables.file import read_table  # slow to import

        return [_only_entry(source, partial(read_table, text, source))]
    find, example = _COLLECTIONS[kind], _EXAMPLE_ENTRIES[kind]
    if entries := [Found(*each) for each in islice(find(text, source), MAX_ENTRIES + 1)]:
        if len(entries) > MAX_ENTRIES:
            raise SceneError(Problem((), f"has over {MAX_ENTRIES:,} entries; split it", source))
        return named(entries)
    raise SceneError(Problem((), f"has no entries; write each as {example}", source))


def _only_entry(source: str, read: Callable[[], Document]) -> Entry:
    """The scene of a file that has just one. It is named after the file."""
    return Entry(stem_of(source), stem_of(source), read)


def _guess(text: str, suffix: str) -> str:
    """The format of a file that starts so, and whose suffix does not settle it."""
    first = _FIRST_STATEMENT.search(text)
    signs = (kind for kind, sign in _TELLTALES.items() if first and sign.match(first[1]))
    kind = next(signs, "yaml")
    may_be_table = kind not in ("flame", "aifs") and not _NOT_IN_A_TABLE.search(text)
    if not (may_be_table or suffix in _TABLE_SUFFIXES):
        return kind
    from ifsrender.importers.tables.file import has_rows_of_numbers, is_table_of_maps

    if suffix in _TABLE_SUFFIXES:
        return "table" if may_be_table or is_table_of_maps(text) else kind
    return "table" if has_rows_of_numbers(text) else kind


def is_scene_file(path: Path) -> bool:
    """Whether a file that is found in a folder is meant as a scene.

    Its suffix tells, but for a table, whose start must show that it holds maps.
    """
    if path.suffix.lower() not in _TABLE_SUFFIXES:
        return path.suffix.lower() in FORMATS and path.is_file()
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(HEAD_BYTES)
    except OSError:
        return False
    from ifsrender.importers.tables.file import is_table_of_maps

    text = decode(head)
    return is_table_of_maps(text.rpartition("\n")[0] if len(head) == HEAD_BYTES else text)


def native_document(text: str, source: str, kind: str, folder: Path) -> Document:
    """The document of a YAML or TOML scene."""
    if "\0" in text:
        message = "is not text; give a YAML or TOML scene, or a PNG or EXR that ifsrender wrote"
        raise SceneError(Problem((), message, source))
    if text.lstrip().startswith("```"):
        raise SceneError(Problem((), "is in a Markdown fence; remove the ``` lines", source))
    document = _NATIVE_READERS[kind](text, source)
    document.text = text
    document.folder = folder
    return document


def _native(content: bytes, text: str, source: str, kind: str, folder: Path) -> Document:
    """The same, with a warning if the file's `content` may not have been meant as this text."""
    document = native_document(text, source, kind, folder)
    if is_misread(content):
        message = "is read as Windows-1252; if its names come out wrong, save it as UTF-8"
        document.warnings.append(Problem((), message))
    return document


# Opening a source, which may also be stdin, or a picture with its scene in it.


def entries_of(source: str | Path) -> list[Entry]:
    """The entries of a scene, another program's file, or a picture that we wrote. - is stdin."""
    is_stream = source == STANDARD_STREAM
    name, folder = ("<stdin>", Path()) if is_stream else (str(source), Path(source).parent)
    try:
        with _opened(source) as file:
            if not (is_picture(file) or is_video(file)):
                return read_entries(file, name, folder)
            head = file.peek(12)
            texts = _read_metadata(file, name)
            if "ifsrender:scene" not in texts:
                refuse_other_file(head, name)
            document = embedded_scene(texts, name)
    except (OSError, ValueError) as error:
        raise _unreadable(name, error) from None
    if (writer := str(texts.get("ifsrender:version", _FIRST_VERSION))) != own_version():
        message = (
            f"was written by ifsrender {printable(writer[:40])}, and this is {own_version()}; "
            "the picture may come out differently"
        )
        document.warnings.append(Problem((), message))
    return [_only_entry(name, lambda: document)]


def check_exists(source: str) -> None:
    """Raise what `entries_of` would for a missing file, without reading it."""
    try:
        Path(source).stat()
    except (OSError, ValueError) as error:
        raise _unreadable(source, error) from None


def _unreadable(name: str, error: OSError | ValueError) -> SceneError:
    reason = getattr(error, "strerror", None) or error
    advice = "give the path of a sound scene or picture"
    if isinstance(error, IsADirectoryError):
        advice = f"name the files in it, as in {Path(name, '*')}"
    elif isinstance(error, FileNotFoundError):
        advice = likely_scene(name) or "check the path, or pick a scene from ifsrender examples"
    return SceneError(Problem((), f"cannot be read ({reason}); {advice}", name))


def embedded_scene(metadata: dict[str, Any], name: str) -> Document:
    """The scene that is stored in a picture's metadata."""
    if not isinstance(text := metadata.get("ifsrender:scene"), str):
        message = "has no scene in it; give a picture as ifsrender wrote it, or the scene's file"
        raise SceneError(Problem((), message, name))
    if (version := metadata.get("ifsrender:format")) != str(METADATA_VERSION):
        message = f"has metadata of version {version!r}; read it with a newer ifsrender"
        raise SceneError(Problem((), message, name))
    document = _NATIVE_READERS["yaml"](text, name)
    document.positions.clear()  # they are places in a text that the user does not see
    document.is_stored = True
    return document


@contextmanager
def _opened(source: str | Path) -> Iterator[BufferedReader]:
    if source == STANDARD_STREAM:
        stream: Any = sys.stdin.buffer
        yield stream if isinstance(stream, BufferedReader) else BufferedReader(stream)
    else:
        with Path(source).open("rb") as file:
            yield file


def _read_metadata(file: BufferedReader, name: str) -> dict[str, Any]:
    from ifsrender.output.exr import read_exr_text  # slow to import
    from ifsrender.output.jpeg import read_jpeg_text
    from ifsrender.output.png import read_png_text
    from ifsrender.output.video import read_video_text

    readers = {PNG_SIGNATURE: read_png_text, JPEG_SIGNATURE: read_jpeg_text}
    read = next((readers[each] for each in readers if file.peek(4).startswith(each)), read_exr_text)
    if is_video(file):
        read = read_video_text
    if Path(name).is_file():
        return read(Path(name))
    with tempfile.TemporaryDirectory() as folder:  # the libraries cannot read a pipe
        with Path(folder, "copy").open("wb") as copy:
            shutil.copyfileobj(file, copy)
        return read(Path(folder, "copy"))
