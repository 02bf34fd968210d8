"""Routines whose source is put together from templates. No text from a scene may get into it."""

import hashlib
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any

from ifsrender.jit.cache_folder import CACHE_FOLDER
from ifsrender.jit.declarations import Routine


def generated(signature: str, body: str, names: dict[str, Any], origin: str = "") -> Routine:
    """A routine made from the source of its parameters and of its indented body.

    `names` are its globals. `origin` is the source of any of them that are from outside the
    package, so that a change to those is not hidden by the cache.
    """
    name = f"routine_{hashlib.sha256((signature + body + origin).encode()).hexdigest()[:24]}"
    source = f"def {name}({signature}):\n{body}"
    path = CACHE_FOLDER / f"{name}.py"
    namespace = {**names, "__name__": __name__}
    exec(compile(source, path, "exec"), namespace)
    namespace[name].source = source  # the file may not be written
    with suppress(OSError):
        _keep(path, source)  # Numba caches only what is in a file
    return namespace[name]


def _keep(path: Path, source: str) -> None:
    """Write the file if it is not there, so that no other process sees it half written."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(f".{secrets.token_hex(6)}")
        try:
            draft.write_text(source)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
