"""A preview, from its start to Ctrl-C."""

import errno
from collections.abc import Callable
from functools import partial
from pathlib import Path
from threading import Event, Thread
from typing import NoReturn

from ifsrender.errors import RenderError
from ifsrender.jobs.sources import Selection
from ifsrender.preview.board import Board
from ifsrender.preview.changes import Change
from ifsrender.preview.server import Server
from ifsrender.preview.watching import Watcher


def serve(
    source: str,
    selection: Selection,
    port: int,
    threads: int | None,
    announce: Callable[[str], None],
) -> NoReturn:
    """It draws on the caller's thread, so Ctrl-C stops it as it stops a render."""
    board, has_ended = Board(), Event()
    watcher = Watcher(partial(board.ask, Change()))
    watcher.watch([Path(source)])
    board.post(file=Path(source).name, progress=0)
    board.ask(Change())
    with _listening(port, board) as server:
        Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        Thread(target=watcher.run, args=[has_ended], daemon=True).start()
        try:
            announce(server.address)
            from ifsrender.preview.choices import Choices  # the page loads while Numba does
            from ifsrender.preview.drawing import Drawer

            Drawer(board, Choices(source, selection, watcher, board.post), threads).run()
        finally:
            has_ended.set()
            server.stop_saving()
            server.shutdown()


def _listening(port: int, board: Board) -> Server:
    try:
        return Server(port, board)
    except OSError as error:
        reason = "is in use" if error.errno == errno.EADDRINUSE else f"is closed ({error.strerror})"
        advice = "choose another with --port, or leave that out to get a free one"
        raise RenderError(f"port {port} {reason}; {advice}") from None
