"""The thread that a fit of the page's maps runs on."""

from threading import Event, Lock, Thread

from ifsrender.editing.edits import Refused
from ifsrender.errors import message_of
from ifsrender.preview.fit_request import FitRequest
from ifsrender.preview.state import Board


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
