"""Scenes from files, text or data."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ifsrender.scene.document import Document
from ifsrender.scene.entries import choose
from ifsrender.scene.loading import load_document
from ifsrender.scene.model import Scene
from ifsrender.scene.sources import entries_of


def load(
    source: str | os.PathLike[str] | Mapping[str, Any],
    *,
    entry: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    params: Mapping[str, Any] | None = None,
) -> Scene:
    """Validate a scene file, a picture that we wrote, or a mapping with a scene's keys.

    `entry` chooses from a Fractint or flame file. `overrides` sets keys, as in
    {"image.size": "640x480"}, and `params` sets the scene's params.
    Raises `SceneError`, which lists every fault.
    """
    if isinstance(source, Mapping):
        document = Document("scene", _plain(source))
    else:
        document = choose(entries_of(Path(source)), entry, str(source)).read()
    return load_document(document, _plain(overrides or {}), _plain(params or {}))


def _plain(data: Any) -> Any:
    """A copy in which arrays are lists, and paths are text."""
    if isinstance(data, Mapping):
        return {key: _plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_plain(item) for item in data]
    if isinstance(data, os.PathLike):
        return os.fspath(data)
    return data.tolist() if hasattr(data, "tolist") else data
