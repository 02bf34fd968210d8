"""Whether a scene has changed since it was rendered: its key, and the keys of a folder's files."""

import hashlib
import json
import os
import warnings
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ifsrender.errors import RenderError, RenderWarning
from ifsrender.output.atomic import writing
from ifsrender.output.formats import STANDARD_STREAM
from ifsrender.output.metadata import own_version

if TYPE_CHECKING:
    from ifsrender.scene.model import Scene

_LEDGER = ".ifsrender-ledger"
_HEADING = b'{"ifsrender": "ledger", "version": 1}\n'


def still_key(scene: "Scene") -> str:
    """A hash that changes whenever the scene, a file that it refers to, or our version does."""
    from ifsrender.scene.writer import dump

    return _hash(f"{own_version()}\n{dump(scene)}")


def moving_key(scene: "Scene") -> str:
    """The same, but for an animation it also heeds how the scene moves."""
    from ifsrender.scene.writer import as_yaml, moving_data

    key = still_key(scene)
    return _hash(f"{key}\n{as_yaml(moving_data(scene))}") if scene.animate else key


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


class Ledgers:
    """What each output was rendered from, as a hidden file in its folder tells.

    After its heading, a ledger has a line of JSON for each output: its name, and a stamp made of
    its scene's key and its own content. So a file that anything else has replaced is not current.
    Lines are added as files are written, and the last for a name holds.
    """

    def __init__(self) -> None:
        self._by_folder: dict[Path, _Ledger] = {}

    def is_current(self, name: str, key: str) -> bool:
        if name == STANDARD_STREAM:
            return False
        path = Path(name)
        known = self._beside(path).stamps.get(path.name)
        return known is not None and known == _stamp(path, key)

    def note(self, name: str, key: str) -> None:
        """Record a file that has just been written."""
        if name != STANDARD_STREAM and (stamp := _stamp(Path(name), key)):
            self._beside(Path(name)).add(Path(name).name, stamp)

    def close(self) -> None:
        for ledger in self._by_folder.values():
            ledger.tidy()

    def _beside(self, path: Path) -> "_Ledger":
        if path.parent not in self._by_folder:
            self._by_folder[path.parent] = _Ledger(path.parent / _LEDGER)
        return self._by_folder[path.parent]


def _stamp(path: Path, key: str) -> str | None:
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                return _hash(f"{key}\n{hashlib.file_digest(file, 'sha256').hexdigest()}")[:32]
    return None


class _Ledger:
    """One folder's ledger. If it is damaged or cannot be written, that costs only time."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._is_kept = True
        self._has_dead_lines = False
        self._is_cut_short = False  # its last line has no end
        self.stamps = self._read()

    def add(self, name: str, stamp: str) -> None:
        if not self._is_kept or self.stamps.get(name) == stamp:
            return
        self._has_dead_lines |= name in self.stamps
        try:
            with self.path.open("ab") as file:
                start = b"\n" * self._is_cut_short if file.tell() else _HEADING
                file.write(start + _line(name, stamp))
            self._is_cut_short = False
        except OSError as error:
            self._give_up(f"cannot be written ({error.strerror or error})")

    def tidy(self) -> None:
        """Drop the lines that later ones replace. Another command may have added some meanwhile."""
        if self._has_dead_lines:
            stamps = self._read()
            with suppress(RenderError):
                if self._is_kept:
                    with writing(self.path) as file:
                        file.writelines([_HEADING, *map(_line, stamps, stamps.values())])

    def _read(self) -> dict[str, str]:
        stamps: dict[str, str] = {}
        content = self._content()
        heading, *lines = (content or _HEADING).splitlines()
        if content is None or heading != _HEADING.strip():
            self._give_up("is not a ledger that this release can read, and is left alone")
            return stamps
        self._is_cut_short = not content.endswith(b"\n") and bool(content)
        for line in lines:
            with suppress(ValueError, TypeError):
                name, stamp = json.loads(line)
                stamps[name] = stamp
        return stamps

    def _content(self) -> bytes | None:
        """Empty if there is no file yet, and None if there is anything but a readable one."""
        if not os.path.lexists(self.path):
            return b""
        with suppress(OSError):
            if self.path.is_file() and not self.path.is_symlink():
                return self.path.read_bytes()
        return None

    def _give_up(self, why: str) -> None:
        self._is_kept = False
        message = f"{self.path}: {why}; until it is removed or mended, its folder renders each time"
        warnings.warn(message, RenderWarning, stacklevel=1)


def _line(name: str, stamp: str) -> bytes:
    return json.dumps([name, stamp]).encode() + b"\n"
