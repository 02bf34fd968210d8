"""The page's request to fit the maps to its underlay, and the thread that a fit runs on."""

from base64 import b64decode
from threading import Event, Lock, Thread
from typing import Annotated, Self

from pydantic import Field, model_validator

from ifsrender.editing.edits import Refused, Request
from ifsrender.errors import message_of
from ifsrender.preview.state import Board

_LONGEST_SIDE = 800  # pixels
LARGEST_FIT_REQUEST = 4 * _LONGEST_SIDE**2 * 4 // 3 + 2**10  # bytes

_Side = Annotated[int, Field(ge=1, le=_LONGEST_SIDE)]
_Coordinate = Annotated[float, Field(ge=-1e50, le=1e50)]
_Point = tuple[_Coordinate, _Coordinate]


class FitRequest(Request):
    """A picture as bare pixels, so that no format is decoded here. It can name no file."""

    size: tuple[_Side, _Side]  # width and height
    pixels: str  # in base64: red, green, blue and alpha, row by row from the top
    corners: tuple[_Point, _Point, _Point, _Point]  # in the scene, clockwise from its top left

    @property
    def content(self) -> bytes:
        return b64decode(self.pixels, validate=True)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if len(self.content) != 4 * self.size[0] * self.size[1]:
            raise ValueError("give four bytes for each pixel")
        (x, y), (right_x, right_y), _, (low_x, low_y) = self.corners
        one, other = (right_x - x) * (low_y - y), (right_y - y) * (low_x - x)
        if abs(one - other) <= max(1e-12 * abs(one), 1e-100):
            raise ValueError("the picture has no area; zoom out, and centre it in the view")
        return self


class StopRequest(Request):
    keeps_best: bool = True  # the best maps so far are placed


class Fits:
    """Runs one fit at a time beside the drawing, and tells of it in the news `fit`."""

    def __init__(self, board: Board, threads: int | None) -> None:
        self.board = board
        self.threads = threads
        self._lock = Lock()
        self._is_running = False
        self._is_stopped, self._is_dropped = Event(), Event()

    def begin(self, request: FitRequest) -> bool:
        """Returns False if a fit is under way."""
        with self._lock:
            if self._is_running:
                return False
            self._is_running = True
            self._is_stopped.clear()
            self._is_dropped.clear()
            self._post(0, ["starting"])
        Thread(target=self._run, args=[request], daemon=True).start()
        return True

    def stop(self, keeps_best: bool) -> None:
        if not keeps_best:
            self._is_dropped.set()
        self._is_stopped.set()

    def _run(self, request: FitRequest) -> None:
        try:
            from ifsrender.preview.fit_run import FitRun  # it needs Numba

            run = FitRun(self.board, self._post, self._is_stopped, self._is_dropped)
            lines, is_poor = run.outcome(request, self.threads)
        except Exception as error:
            lines, is_poor = [str(error) if isinstance(error, Refused) else message_of(error)], True
        with self._lock:
            self._is_running = False
            self._post(None, lines, is_poor)

    def _post(self, progress: float | None, lines: list[str], is_poor: bool = False) -> None:
        lines = [each.removesuffix(".") for each in lines]  # the page makes sentences of them
        self.board.post(fit={"progress": progress, "lines": lines, "is_poor": is_poor})
