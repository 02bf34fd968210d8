"""The entries of any file that can stand for a scene. Listing them imports nothing heavy."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader
from pathlib import Path
from typing import Any

from ifsrender.errors import Problem, SceneError
from ifsrender.output.formats import STANDARD_STREAM
from ifsrender.output.metadata import (
    METADATA_VERSION,
    is_picture,
    own_version,
    read_metadata,
)
from ifsrender.scene.document import Document
from ifsrender.scene.entries import Entry, printable
from ifsrender.scene.missing import likely_scene
from ifsrender.scene.reading import only_entry, read_entries
from ifsrender.scene.yaml_reader import read_yaml

_FIRST_VERSION = "0.1.0"  # which did not record itself


def entries_of(source: str | Path) -> list[Entry]:
    """A scene, a Fractint or flame file, or a picture that we wrote. The text - means stdin."""
    is_stream = source == STANDARD_STREAM
    name, folder = ("<stdin>", Path()) if is_stream else (str(source), Path(source).parent)
    try:
        with _opened(source) as file:
            if not is_picture(file):
                return read_entries(file, name, folder)
            texts = read_metadata(file, name)
            document = embedded_scene(texts, name)
    except (OSError, ValueError) as error:
        raise _unreadable(name, error) from None
    if (writer := str(texts.get("ifsrender:version", _FIRST_VERSION))) != own_version():
        message = (
            f"was written by ifsrender {printable(writer[:40])}, and this is {own_version()}; "
            "the picture may come out differently"
        )
        document.warnings.append(Problem((), message))
    return [only_entry(name, lambda: document)]


def check_exists(source: str) -> None:
    """For a command that must know before it starts. Raises what `entries_of` would."""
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
    if not isinstance(text := metadata.get("ifsrender:scene"), str):
        message = "has no scene in it; give a picture as ifsrender wrote it, or the scene's file"
        raise SceneError(Problem((), message, name))
    if (version := metadata.get("ifsrender:format")) != str(METADATA_VERSION):
        message = f"has metadata of version {version!r}; read it with a newer ifsrender"
        raise SceneError(Problem((), message, name))
    document = read_yaml(text, name)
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
