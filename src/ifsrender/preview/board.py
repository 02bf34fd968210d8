"""Where the threads meet: changes wait here to be drawn, and news to be fetched."""

from collections.abc import Callable
from threading import Condition, Event
from typing import Any

from ifsrender.preview.changes import Change

_MOST_WAITING = 1000


class Board:
    def __init__(self) -> None:
        self.is_outdated = Event()  # set while a change waits, which stops the drawing in hand
        self.full_png: Callable[[], bytes] | None = None  # of the picture last posted
        self._lock, self._changes = Condition(), list[Change]()
        self._news: dict[str, tuple[int, Any]] = {}  # each with the version that it came in
        self._version = 0

    def ask(self, change: Change) -> bool:
        """False if too many wait already."""
        with self._lock:
            if has_room := len(self._changes) < _MOST_WAITING:
                self._changes.append(change)
                self.is_outdated.set()
        return has_room

    def next_changes(self) -> list[Change]:
        while not self.is_outdated.wait(0.5):  # on Windows, Ctrl-C does not end a wait
            pass
        with self._lock:
            self.is_outdated.clear()
            changes, self._changes = self._changes, []
        return changes

    def post(self, **news: Any) -> None:
        with self._lock:
            for key, value in news.items():
                if key not in self._news or self._news[key][1] != value:
                    self._version += 1
                    self._news[key] = self._version, value
                    self._lock.notify_all()

    def news_since(self, version: int, patience: float) -> dict[str, Any]:
        """What has changed, as soon as anything has, and the `version` to ask with next."""
        with self._lock:
            self._lock.wait_for(lambda: self._version > version, patience)
            news = {key: value for key, (own, value) in self._news.items() if own > version}
            return news | {"version": self._version}
