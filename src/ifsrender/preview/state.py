"""What the preview's threads share: the page's changes, the news for it, and kept results."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path
from threading import Condition, Event, Lock
from typing import Annotated, Any, Generic, TypeVar

from pydantic import ConfigDict, Field

from ifsrender.editing.edits import Count, Edit, Request, Typed
from ifsrender.errors import RenderWarning

_Offset = Annotated[float, Field(ge=-1e9, le=1e9)]

_MOST_WAITING = 1000  # changes

Result = TypeVar("Result")
Noted = list[warnings.WarningMessage]

_PAUSE = 0.015  # seconds between checks of the watched files

_Stamp = tuple[int, ...] | None  # a file's times, size and inode, or None if it is missing


# All that the page may ask for. None of it can name a file.


class Move(Request):
    """Takes the picture's point p to scale · p + shift.

    Points are in widths of a panel, from its middle, to the right and down. So the page needs
    none of the view's digits.
    """

    scale: Annotated[float, Field(ge=1e-9, le=1e9)] = 1.0
    shift: tuple[_Offset, _Offset] = (0.0, 0.0)
    turn: tuple[_Offset, _Offset] = (0.0, 0.0)  # how far space or the globe was dragged


class Change(Request):
    """One request of the page, or an empty one for a saved file. Its parts act in this order."""

    stamp: Count = 0  # it rises, and a picture tells the last that it takes into account
    entry: Count | None = None
    reset_view: bool = False
    reset_params: bool = False
    frame: Count | None = None
    params: dict[Typed, Typed] = Field(default={})  # an empty text gives the file's value back
    move: Move | None = None
    edit: Edit | None = None
    gesture: Count | None = None  # edits with the same number are one step of undo
    is_held: bool = False  # the pointer is still down
    numbering: Count | None = None  # that item of news, as it was when the edit's map was chosen

    @property
    def reads_file(self) -> bool:
        return not self.model_fields_set or self.entry is not None

    @property
    def places_map(self) -> bool:
        return self.edit is not None and self.edit.do == "place"

    def is_superseded_by(self, later: "Change | None") -> bool:
        """Whether it only places a map that the later one places anew, in the same gesture."""
        is_alone = self.model_fields_set <= {"stamp", "edit", "gesture", "is_held", "numbering"}
        if not (later and is_alone and self.gesture is not None and self.gesture == later.gesture):
            return False
        return self.places_map and later.places_map

    @property
    def may_be_drag(self) -> bool:
        """Whether more of its kind may follow at once."""
        is_slid = bool(self.params) or self.frame is not None
        return self.is_held or self.places_map or is_slid or self.move is not None


class TextRequest(Request):
    """The body of `scene` and of `write`."""

    with_view: bool = True  # a view that was chosen on the page goes into the text


class Errand(Change):
    """Asks for the scene's text, or to write it. It waits its turn, so it follows every edit.

    Only the server makes one. Its `answer` gets the text, or the reason why there is none.
    """

    model_config = ConfigDict(arbitrary_types_allowed=True)

    writes: bool
    with_view: bool = True
    answer: Future[str] = Field(default_factory=Future)


class Visit(Change):
    """Has `work` done with the `Choices`, on the one thread that may use them, in its turn.

    Only the server makes one. Its `answer` gets the result, or the reason why there is none.
    """

    model_config = ConfigDict(arbitrary_types_allowed=True)

    work: Callable[[Any], Any]
    answer: Future[Any] = Field(default_factory=Future)


class Board:
    """Where the threads meet: changes wait here to be drawn, and news to be fetched.

    The server and the watcher `ask`, and the drawer takes `next_changes`. The drawer `post`s, and
    the server answers the page with `news_since`.
    """

    def __init__(self) -> None:
        self.is_outdated = Event()  # set while a change waits, which stops the drawing in hand
        self.full_png: Callable[[], bytes] | None = None  # of the picture last posted
        self._lock = Condition()
        self._changes: list[Change] = []
        self._news: dict[str, tuple[int, Any]] = {}  # each with the version that it came in
        self._version = 0

    def ask(self, change: Change) -> bool:
        """Queue a change, and stop the drawing in hand. Returns False if too many wait already."""
        with self._lock:
            if has_room := len(self._changes) < _MOST_WAITING:
                self._changes.append(change)
                self.is_outdated.set()
        return has_room

    def next_changes(self) -> list[Change]:
        """Wait for a change, and take all that are queued."""
        while not self.is_outdated.wait(0.5):  # on Windows, Ctrl-C does not end a wait
            pass
        with self._lock:
            self.is_outdated.clear()
            changes, self._changes = self._changes, []
        return changes

    def post(self, **news: Any) -> None:
        """Set items of news. Only the latest value of each is kept."""
        with self._lock:
            for key, value in news.items():
                if key not in self._news or self._news[key][1] != value:
                    self._version += 1
                    self._news[key] = self._version, value
                    self._lock.notify_all()

    def latest(self, key: str) -> Any:
        """An item of news, or None."""
        with self._lock:
            return self._news.get(key, (0, None))[1]

    def news_since(self, version: int, patience: float) -> dict[str, Any]:
        """What has changed, as soon as anything has, and the `version` to ask with next."""
        with self._lock:
            self._lock.wait_for(lambda: self._version > version, patience)
            news = {key: value for key, (own, value) in self._news.items() if own > version}
            return news | {"version": self._version}


@contextmanager
def noting() -> Iterator[Noted]:
    """Collects warnings, and shows none."""
    with warnings.catch_warnings(record=True, action="always", category=RenderWarning) as noted:
        yield noted


class Last(Generic[Result]):
    """Keeps a step's last result, with the warnings that it gave."""

    def __init__(self) -> None:
        self._kept: tuple[object, Result, Noted] | None = None

    def has(self, key: object) -> bool:
        return self._kept is not None and self._kept[0] == key

    def get(self, key: object, make: Callable[[], Result]) -> Result:
        """The kept result if `key` is the same, or else a new one. Its warnings are given again.

        `key` holds all that the result depends on.
        """
        if not self.has(key):
            with noting() as noted:
                self._kept = key, make(), noted
        assert self._kept
        for each in self._kept[2]:
            warnings.warn(each.message, stacklevel=1)
        return self._kept[1]


class Watcher:
    """Calls `on_save` when a watched file has been saved, and counts those times in `saves`.

    It asks by name, so it follows an editor that saves a new file in the old one's place.
    """

    def __init__(self, on_save: Callable[[], object]) -> None:
        self.saves = 0
        self._on_save = on_save
        self._lock = Lock()
        self._known: dict[Path, _Stamp] = {}

    def watch(self, paths: Iterable[Path]) -> None:
        """Watch these files and no others. They need not exist."""
        with self._lock:
            self._known = {path: self._known.get(path, _stamp(path)) for path in paths}

    def run(self, has_ended: Event) -> None:
        last = None
        while not has_ended.wait(_PAUSE):
            with self._lock:
                now = {path: _stamp(path) for path in self._known}
                if now != self._known and now == last:  # or else it may be half written
                    self._known = now
                    self.saves += 1
                    self._on_save()
            last = now


def _stamp(path: Path) -> _Stamp:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
