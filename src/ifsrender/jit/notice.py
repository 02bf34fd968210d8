"""Telling a user who waits that loops are being compiled. This does not import Numba."""

from collections.abc import Callable

_waiting: list[Callable[[], object]] = []


def on_first_compile(tell: Callable[[], object]) -> None:
    """Have `tell` called once, when a loop is next compiled and not loaded from the cache.

    It is called on the thread that compiles, and takes the place of any that is still waiting.
    """
    _waiting[:] = [tell]


def compile_begins() -> None:
    """Call what is waiting, if anything is. Numba's lock lets only one thread in at a time."""
    if _waiting:
        _waiting.pop()()
