"""Whoever does a sampler's units."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from threading import Event
from typing import NamedTuple

from ifsrender.film.deposits import Deposit
from ifsrender.samplers.sampler import Pass, Unit
from ifsrender.stopping import stopped_by
from ifsrender.threads import core_count


class Workers(NamedTuple):
    """`submit` gets a pass, a unit's number there and the unit, and returns how to wait for it."""

    submit: Callable[[Pass, int, Unit], Callable[[], Deposit]]
    size: Callable[[], int]  # units that can run at once; a cluster may grow
    threads: int = 1  # of this machine, for what follows the units


@contextmanager
def local_workers(threads: int | None) -> Iterator[Workers]:
    """By default, a thread for each core."""
    count = threads or core_count()
    if count == 1:  # the caller's thread is the one thread
        yield Workers(lambda _, __, unit: unit.work, lambda: 1)
        return
    pool, has_ended = ThreadPoolExecutor(count), Event()
    with stopped_by(has_ended):
        context = copy_context()
    try:
        yield Workers(
            lambda _, __, unit: pool.submit(context.copy().run, unit.work).result,
            lambda: count,
            count,
        )
    finally:
        has_ended.set()
        pool.shutdown(cancel_futures=True)
