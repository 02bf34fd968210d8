"""Entries' thumbnails and palettes' swatches, which a process of low priority makes on request.

In a thread, compiling one entry's kernels would hold up the main picture.
"""

import pickle
import subprocess
import sys
from contextlib import suppress
from threading import Lock, Timer
from typing import Any

from ifsrender.jobs.inputs import Selection

_PATIENCE = 120.0  # seconds for one answer, which may have kernels to compile
_WORKER = [sys.executable, "-P", "-m", "ifsrender.preview.miniature_worker"]


class Miniatures:
    """Asks the worker, which starts with the first request. An answer that fails has an `error`."""

    def __init__(self, source: str, selection: Selection) -> None:
        self._source = source
        self._selection = selection
        self._lock = Lock()
        self._worker: subprocess.Popen[bytes] | None = None

    def thumbnail(self, index: int) -> dict[str, Any]:
        """The `image` of the file's entry that has this index, as a data URL."""
        return self._answer("thumbnail", self._source, self._selection, index)

    def swatches(self) -> dict[str, Any]:
        """All `palettes`, each with its name, kind and colors."""
        return self._answer("swatches")

    def close(self) -> None:
        worker, self._worker = self._worker, None
        if worker:
            with suppress(OSError), worker:
                worker.kill()

    def _answer(self, *request: Any) -> dict[str, Any]:
        with self._lock:
            timer = Timer(_PATIENCE, self.close)
            timer.daemon = True
            timer.start()
            try:
                worker = self._worker = self._worker or _started()
                assert worker.stdin and worker.stdout
                pickle.dump(request, worker.stdin)
                worker.stdin.flush()
                return dict(pickle.load(worker.stdout))
            except (OSError, EOFError, ValueError, pickle.UnpicklingError):
                self.close()
                return {"error": "it could not be drawn in time"}
            finally:
                timer.cancel()


def _started() -> subprocess.Popen[bytes]:
    """It ends when its input does, so it cannot outlive the preview."""
    pipe = subprocess.PIPE
    return subprocess.Popen(_WORKER, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
