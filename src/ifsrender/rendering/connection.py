"""A connection to a Dask scheduler, on which no wait lasts for ever."""

import logging
import math
import threading
import time
import warnings
from asyncio import CancelledError
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from ifsrender.errors import RenderError, RenderWarning, SceneError

_PATIENCE = 20  # seconds for the scheduler to answer
_WORKER_WAIT = 20  # and for there to be a worker
_POLL = 0.5  # seconds between looks at the cluster


class Connection:
    """It connects when first used. After it has failed, every use raises that same error."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise RenderError("--scheduler needs Dask; run pip install distributed") from None
        _silence_dask()
        self.address, self._connect = address, partial(Client, address, set_as_default=False)
        self._client: Any = None
        self._failure: RenderError | None = None
        self._threads, self._looked_at = 0, -math.inf

    def threads(self) -> int:
        """Of all the workers, as they are now. If there are none, it waits a while for one."""
        with self._reporting():
            if self._client is None:
                self._client = self._connect(timeout=_PATIENCE)
            if time.monotonic() - self._looked_at > _POLL:
                self._threads = self._count_threads() or self._await_worker()
                self._looked_at = time.monotonic()
        return self._threads

    def submit(self, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        self.threads()
        with self._reporting():
            return self._client.submit(function, *arguments, pure=False, **options)

    def result(self, future: Any) -> Any:
        """Dask's own wait has no end if the workers are gone, so another thread does that one."""
        fetched: Future[Any] = Future()

        def fetch() -> None:
            try:
                fetched.set_result(future.result())
            except BaseException as error:
                fetched.set_exception(error)

        threading.Thread(target=fetch, daemon=True).start()
        while not wait([fetched], _POLL).done:
            self.threads()
        if error := fetched.exception():
            self._looked_at = -math.inf
            self.threads()  # if the cluster is gone, that is the thing to tell
            raise error if isinstance(error, SceneError | RenderError) else self._failed(error)
        return fetched.result()

    def close(self) -> None:
        if self._client is not None:
            with suppress(Exception):  # of a scheduler that is gone
                self._client.close(timeout=_POLL if self._failure else _PATIENCE)

    def _count_threads(self) -> int:
        if self._client.status != "running":
            raise ConnectionError("the scheduler is gone")
        return sum(self._client.nthreads(callback_timeout=_PATIENCE).values())

    def _await_worker(self) -> int:
        state = "lost its last worker" if self._threads else "has no workers"
        if self._threads:
            message = f"{self.address}: {state}; waiting {_WORKER_WAIT:g} s for another"
            warnings.warn(message, RenderWarning, stacklevel=1)
        deadline = time.monotonic() + _WORKER_WAIT
        while time.monotonic() < deadline:
            time.sleep(_POLL / 5)
            if count := self._count_threads():
                return count
        self._failure = RenderError(f"{self.address}: {state}; start some with dask worker")
        raise self._failure

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        if self._failure:
            raise self._failure
        try:
            yield
        except RenderError:
            raise
        except (Exception, CancelledError) as error:
            self._failure = self._failed(error)
            raise self._failure from error

    def _failed(self, error: BaseException) -> RenderError:
        reason = str(error).partition("\n")[0][:200] or type(error).__name__
        advice = "check the address, and that the scheduler and workers are up with ifsrender"
        return RenderError(f"{self.address}: the cluster failed ({reason}); {advice}")


def _silence_dask() -> None:
    """Failures are told here. Some of Dask's loggers have handlers of their own."""
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] == "distributed":
            logger = logging.getLogger(name)
            logger.handlers, logger.propagate = [logging.NullHandler()], False
