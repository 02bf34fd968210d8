"""Scenes from files, text or data."""

import io
import os
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ifsrender.documents.document import Document, choose
from ifsrender.errors import Problem, SceneError, suggest
from ifsrender.examples import example_files
from ifsrender.importers.formats import entries_of, read_entries
from ifsrender.scene.loader import load_document
from ifsrender.scene.model import Scene


def load(
    source: str | os.PathLike[str] | Mapping[str, Any],
    *,
    entry: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    params: Mapping[str, Any] | None = None,
) -> Scene:
    """Validate a scene file, a picture that we wrote, or a mapping with a scene's keys.

    `entry` chooses from a Fractint, flame or IFStile file. `overrides` sets keys, as in
    {"image.size": "640x480"}, and `params` sets the scene's params.
    Raises `SceneError`, which lists every fault.
    """
    if isinstance(source, Mapping):
        document = Document("scene", _plain(source))
    else:
        document = choose(entries_of(Path(source)), entry, str(source)).read()
    return load_document(document, _plain(overrides or {}), _plain(params or {}))


def loads(
    text: str,
    *,
    entry: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    params: Mapping[str, Any] | None = None,
) -> Scene:
    """As `load`, from the text of a scene, a table, or another program's file, even indented."""
    if not isinstance(text, str):
        raise TypeError("loads takes text; give a path or a mapping to ifsrender.load")
    file = io.BytesIO(textwrap.dedent(text).encode(errors="replace"))
    document = choose(read_entries(file, "scene"), entry, "scene").read()
    return load_document(document, _plain(overrides or {}), _plain(params or {}))


def example(
    name: str,
    *,
    overrides: Mapping[str, Any] | None = None,
    params: Mapping[str, Any] | None = None,
) -> Scene:
    """As `load`, for a shipped scene such as "fern". `ifsrender examples` lists them."""
    files = example_files()
    if name not in files:
        advice = suggest(str(name), files, f"use one of {', '.join(files)}")
        raise SceneError(Problem((), f"{name!r} is not a shipped scene; {advice}"))
    return load(files[name], overrides=overrides, params=params)


def _plain(data: Any) -> Any:
    """A copy in which arrays are lists, and paths are text."""
    if isinstance(data, Mapping):
        return {key: _plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_plain(item) for item in data]
    if isinstance(data, os.PathLike):
        return os.fspath(data)
    return data.tolist() if hasattr(data, "tolist") else data
