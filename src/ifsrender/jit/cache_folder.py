"""The folder in which compiled loops are kept: one for each build of the package."""

import hashlib
import io
import os
import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import platformdirs

_UNUSED = 30 * 24 * 3600  # seconds, after which another build's folder is removed
_OURS = re.compile(r"kernels-[0-9a-f]{16}(\.[0-9a-f]{12}\.removed)?")


def build_hash(package: Path) -> str:
    """A hash of all the package's source, whatever its line ends.

    Numba notices changes to a function's own file only, and not to the helpers that it calls.
    """
    sources = b"".join(_sources(str(package)))
    if b"\r" in sources:  # which is far quicker to rule out than to replace
        sources = sources.replace(b"\r\n", b"\n")
    return hashlib.sha256(sources).hexdigest()[:16]


def _sources(folder: str) -> Iterator[bytes]:
    """Each Python file under the folder, by name. Every start waits for this: pathlib is slower."""
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        if entry.is_dir() and entry.name != "__pycache__":
            yield from _sources(entry.path)
        elif entry.name.endswith(".py"):
            with io.FileIO(entry) as file:
                yield file.readall()


CACHE_FOLDER = Path(
    os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("ifsrender"),
    f"kernels-{build_hash(Path(__file__).parents[1])}",
)


def tidy_beside(folder: Path) -> None:
    """Mark the folder as in use, and remove those of other builds that have long been unused.

    Each is first renamed, so a process that does still use it finds it whole or not at all.
    """
    with suppress(OSError):
        os.utime(folder)
    with suppress(OSError):
        for other in folder.parent.iterdir():
            with suppress(OSError):
                if other != folder and _OURS.fullmatch(other.name) and _is_unused(other):
                    name = f"{other.name.partition('.')[0]}.{secrets.token_hex(6)}.removed"
                    shutil.rmtree(other.rename(other.with_name(name)), ignore_errors=True)


def _is_unused(folder: Path) -> bool:
    """Whether nothing has touched the folder for `_UNUSED` seconds.

    Releases up to 0.2.0 do not mark their folders, so the reading of a file counts too.
    """
    since = time.time() - _UNUSED
    if folder.is_symlink() or not folder.is_dir() or folder.stat().st_mtime > since:
        return False
    files = (path.stat() for path in folder.rglob("*") if path.is_file())
    return all(max(each.st_atime, each.st_mtime) < since for each in files)
