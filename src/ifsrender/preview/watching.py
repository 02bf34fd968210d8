"""Noticing that a file has been saved."""

from collections.abc import Callable, Iterable
from pathlib import Path
from threading import Event, Lock

_PAUSE = 0.015  # seconds

_Stamp = tuple[int, ...] | None


class Watcher:
    """It asks by name, so it follows an editor that saves a new file in the old one's place."""

    def __init__(self, on_save: Callable[[], object]) -> None:
        self.saves = 0
        self._on_save, self._lock = on_save, Lock()
        self._known: dict[Path, _Stamp] = {}

    def watch(self, paths: Iterable[Path]) -> None:
        """These and no others. They need not exist."""
        with self._lock:
            self._known = {path: self._known.get(path, _stamp(path)) for path in paths}

    def run(self, has_ended: Event) -> None:
        last = None
        while not has_ended.wait(_PAUSE):
            with self._lock:
                now = {path: _stamp(path) for path in self._known}
                if now != self._known and now == last:  # or else it may be half written
                    self._known, self.saves = now, self.saves + 1
                    self._on_save()
            last = now


def _stamp(path: Path) -> _Stamp:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
