"""Writes that either replace a file whole, or leave it as it was."""

import errno
import os
import secrets
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ifsrender.errors import RenderError


def check_writable(path: Path) -> None:
    """Create the folder and try it, so that a long render cannot end with nowhere to go."""
    with _draft_for(path):
        pass


@contextmanager
def writing(name: str | Path) -> Iterator[BinaryIO]:
    """A file that appears whole or not at all. The text - is stdout."""
    if name == "-":
        try:
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        except OSError as error:
            raise lost_stdout(error) from error
    else:
        with replacing(Path(name)) as draft, draft.open("wb") as file:
            yield file


@contextmanager
def writing_slowly(name: str | Path) -> Iterator[BinaryIO]:
    """As `writing`, for work that may fail midway: stdout gets nothing until the block ends."""
    with writing(name) as file:
        if name == "-":
            with tempfile.TemporaryFile() as draft:
                yield draft
                draft.seek(0)
                shutil.copyfileobj(draft, file)
        else:
            yield file


def lost_stdout(error: OSError) -> RenderError:
    """The error for a stdout that cannot be written. Later output to it is discarded."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit fails to flush
    return RenderError(f"cannot write the output ({error.strerror or error})")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` if all goes well."""
    with _draft_for(path) as (draft, target):
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)


@contextmanager
def _draft_for(path: Path) -> Iterator[tuple[Path, Path]]:
    """An empty file beside `path`, removed at the end, and the real path that it may replace.

    An `OSError`, here or within the block, becomes a `RenderError`.
    """
    target = Path(os.path.realpath(path))  # write through a link, not over it
    draft = target.with_name(f".ifsrender-{secrets.token_hex(6)}.tmp")
    try:
        if not target.parent.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists() and not target.is_file():
            raise OSError(errno.EISDIR, "it is not a regular file")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, "it is read-only")
        draft.touch(exist_ok=False)
        yield draft, target
    except OSError as error:
        advice = "free some space" if error.errno == errno.ENOSPC else "choose another path"
        message = f"{path}: cannot be written ({error.strerror or error}); {advice}"
        raise RenderError(message) from error
    finally:
        with suppress(OSError):
            draft.unlink()
