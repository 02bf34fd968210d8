"""Stopping work at once, from another thread. Every long loop calls `check_stop`."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol


class Signal(Protocol):
    """Such as a `threading.Event`."""

    def is_set(self) -> bool: ...


_signals: ContextVar[tuple[Signal, ...]] = ContextVar("signals", default=())


class Stopped(BaseException):
    """Nobody waits for the result any more. Like Ctrl-C, it is no fault of the work."""


@contextmanager
def stopped_by(signal: Signal) -> Iterator[None]:
    """Work within, and the units that it gives to threads, raise `Stopped` once this is set."""
    token = _signals.set((*_signals.get(), signal))
    try:
        yield
    finally:
        _signals.reset(token)


def check_stop() -> None:
    """Raise `Stopped` if the signal of any enclosing `stopped_by` is set."""
    if any(signal.is_set() for signal in _signals.get()):
        raise Stopped
