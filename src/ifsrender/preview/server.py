"""The page, its news and its requests over HTTP, for this machine's holder of the token alone."""

import errno
import json
import os
import re
import secrets
import sys
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import closing
from functools import partial
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from importlib.resources import files
from pathlib import Path
from socketserver import ThreadingTCPServer
from threading import Event, Lock, Thread
from typing import Any, NoReturn, TypeVar

from pydantic import ValidationError

from ifsrender.editing.edits import Refused, Request
from ifsrender.errors import RenderError, message_of
from ifsrender.jobs.inputs import Selection
from ifsrender.preview.fit_request import LARGEST_FIT_REQUEST, FitRequest, StopRequest
from ifsrender.preview.fits import Fits
from ifsrender.preview.miniatures import Miniatures
from ifsrender.preview.state import Board, Change, Errand, TextRequest, Watcher
from ifsrender.stopping import Stopped, stopped_by

HOST = "127.0.0.1"
_LARGEST_REQUEST = 2**16  # bytes

_PATIENCE = 20.0  # seconds that a request for news may wait
_ERRAND_PATIENCE = 120.0  # seconds: the drawer may be compiling
_TYPES = {".css": "text/css", ".js": "text/javascript"}
_FOLDER = files("ifsrender.preview") / "page"
# By the path after the token: a file in page/, and its type.
_PAGE = {"": ("index.html", "text/html")} | {
    each.name: (each.name, _TYPES[suffix])
    for each in _FOLDER.iterdir()
    if (suffix := Path(each.name).suffix) in _TYPES
}
_THUMBNAIL = re.compile(r"thumbnail/([0-9]{1,9})")  # of the entry that has this index
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


_Body = TypeVar("_Body", bound=Request)


class Server(ThreadingTCPServer):
    """Serves the page from a board, under a random token, with a thread for each request.

    It is not an `HTTPServer`, which would look its own name up.
    """

    daemon_threads = True
    allow_reuse_address = os.name != "nt"  # where it would share a port that is in use
    request_queue_size = 64

    def __init__(
        self, port: int, board: Board, miniatures: Miniatures, threads: int | None
    ) -> None:
        super().__init__((HOST, port), _Handler)
        self.board = board
        self.miniatures = miniatures
        self.fits = Fits(board, threads)
        self.token = secrets.token_urlsafe(24)
        self.host = f"{HOST}:{self.server_address[1]}".removesuffix(":80")
        self._saving = Lock()
        self._save_is_outdated = Event()

    @property
    def address(self) -> str:
        return f"http://{self.host}/{self.token}/"

    def full_png(self) -> bytes | None:
        """The picture at full size, or None if there is none yet or a newer request stops this."""
        self.stop_saving()
        self._save_is_outdated = is_outdated = Event()
        try:
            with self._saving, stopped_by(is_outdated):
                return self.board.full_png() if self.board.full_png else None
        except Stopped:
            return None

    def stop_saving(self) -> None:
        self._save_is_outdated.set()

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), OSError):  # a tab may close at any moment
            super().handle_error(request, client_address)


class _Refusal(Exception):
    def __init__(self, status: HTTPStatus, reason: str) -> None:
        self.status, self.reason = status, reason


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 30
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        try:
            self._send(HTTPStatus.OK, *self._answer())
        except _Refusal as refusal:
            self._send(refusal.status, refusal.reason.encode(errors="replace"), "text/plain")

    do_POST = do_GET

    def _answer(self) -> tuple[bytes, str]:
        match self.command, self._admitted().partition("?since="):
            case "GET", (name, "", "") if name in _PAGE:
                file, kind = _PAGE[name]
                return (_FOLDER / file).read_bytes(), kind
            case "GET", ("news", _, version) if _is_count(version):
                news = self.server.board.news_since(int(version), _PATIENCE)
                return json.dumps(news).encode(), "application/json"
            case "GET", (path, "", "") if found := _THUMBNAIL.fullmatch(path):
                thumbnail = self.server.miniatures.thumbnail(int(found[1]))
                return json.dumps(thumbnail).encode(), "application/json"
            case "GET", ("swatches", "", ""):
                return json.dumps(self.server.miniatures.swatches()).encode(), "application/json"
            case "POST", ("change", "", ""):
                self._ask(self._body(Change))
                return b"", "text/plain"
            case "POST", ("scene" | "write" as name, "", ""):
                return self._scene_text(writes=name == "write").encode(), "text/plain"
            case "POST", ("save", "", ""):
                return self._saved(), "image/png"
            case "POST", ("fit", "", ""):
                if not self.server.fits.begin(self._body(FitRequest, largest=LARGEST_FIT_REQUEST)):
                    raise _Refusal(HTTPStatus.CONFLICT, "a fit is under way; stop that first")
                return b"", "text/plain"
            case "POST", ("stop-fit", "", ""):
                self.server.fits.stop(self._body(StopRequest, b"{}").keeps_best)
                return b"", "text/plain"
        raise _Refusal(HTTPStatus.NOT_FOUND, "there is no such page")

    def _admitted(self) -> str:
        """The path after the token. Host and Origin keep out pages of other sites."""
        host = self.server.host
        origins = self.headers.get_all("Origin", [f"http://{host}"])
        if self.headers.get_all("Host") != [host] or origins != [f"http://{host}"]:
            raise _Refusal(HTTPStatus.FORBIDDEN, "open the address that ifsrender printed")
        start = f"/{self.server.token}/"
        if not secrets.compare_digest(self.path[: len(start)].encode(), start.encode()):
            raise _Refusal(HTTPStatus.FORBIDDEN, "open the whole address that ifsrender printed")
        return self.path.removeprefix(start)

    def _body(
        self, model: type[_Body], if_empty: bytes = b"", largest: int = _LARGEST_REQUEST
    ) -> _Body:
        if not _is_count(length := self.headers.get("Content-Length", "")):
            raise _Refusal(HTTPStatus.LENGTH_REQUIRED, "give the request's length")
        if int(length) > largest:
            raise _Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "the request is too large")
        try:
            return model.model_validate_json(self.rfile.read(int(length)) or if_empty)
        except ValidationError as error:
            raise _Refusal(HTTPStatus.BAD_REQUEST, error.errors()[0]["msg"]) from None

    def _ask(self, change: Change) -> None:
        if not self.server.board.ask(change):
            raise _Refusal(HTTPStatus.TOO_MANY_REQUESTS, "too many changes wait")

    def _scene_text(self, writes: bool) -> str:
        errand = Errand(writes=writes, with_view=self._body(TextRequest, b"{}").with_view)
        self._ask(errand)
        try:
            wait([errand.answer], _ERRAND_PATIENCE)
            if errand.answer.cancel():  # it has not begun, and now never will
                raise Refused("ifsrender is busy; try again")
            return errand.answer.result()
        except Refused as refusal:
            raise _Refusal(HTTPStatus.CONFLICT, str(refusal)) from None

    def _saved(self) -> bytes:
        try:
            content = self.server.full_png()
        except Exception as error:
            raise _Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, message_of(error)) from None
        if content is None:
            raise _Refusal(HTTPStatus.CONFLICT, "")  # the newer request does the telling
        return content

    def _send(self, status: HTTPStatus, content: bytes, kind: str) -> None:
        self.send_response(status)
        if kind.startswith("text/"):
            kind += "; charset=utf-8"
        own = {"Content-Type": kind, "Content-Length": str(len(content))}
        for name, value in (_HEADERS | own).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, format: str, *args: Any) -> None:
        """Log nothing: the terminal has the address alone."""


def _is_count(text: str) -> bool:
    return text.isascii() and text.isdecimal() and len(text) < 16


def serve(
    source: str,
    selection: Selection,
    port: int,
    threads: int | None,
    announce: Callable[[str], None],
    *,
    may_write: bool = False,
    rescue: Callable[[str, str], object] = print,
) -> NoReturn:
    """Run a preview until Ctrl-C. `announce` is given the page's address once it is served.

    It draws on the caller's thread, so Ctrl-C stops it as it stops a render. `rescue` is then
    given the name and the text of each entry's unwritten work.
    """
    board = Board()
    has_ended = Event()
    watcher = Watcher(partial(board.ask, Change()))
    watcher.watch([Path(source)])
    board.post(file=Path(source).name, may_write=may_write, progress=0)
    board.ask(Change())
    miniatures = Miniatures(source, selection)
    with _listening(port, board, miniatures, threads) as server, closing(miniatures):
        Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        Thread(target=watcher.run, args=[has_ended], daemon=True).start()
        try:
            announce(server.address)
            from ifsrender.preview.choices import Choices  # the page loads while Numba does
            from ifsrender.preview.render_loop import Drawer

            choices = Choices(source, selection, watcher, board.post, may_write)
            try:
                Drawer(board, choices, threads).run()
            finally:
                for name, text in choices.unwritten():
                    rescue(name, text)
        finally:
            has_ended.set()
            server.stop_saving()
            server.fits.stop(keeps_best=False)
            server.shutdown()


def _listening(port: int, board: Board, miniatures: Miniatures, threads: int | None) -> Server:
    try:
        return Server(port, board, miniatures, threads)
    except OSError as error:
        reason = "is in use" if error.errno == errno.EADDRINUSE else f"is closed ({error.strerror})"
        advice = "choose another with --port, or leave that out to get a free one"
        raise RenderError(f"port {port} {reason}; {advice}") from None
