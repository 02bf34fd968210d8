"""Whoever does a sampler's units."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

from ifsrender.film.deposits import Deposit
from ifsrender.samplers.sampler import Pass, Unit


class Workers(NamedTuple):
    """`submit` gets a pass, a unit's number there and the unit, and returns how to wait for it."""

    submit: Callable[[Pass, int, Unit], Callable[[], Deposit]]
    size: Callable[[], int]  # units that can run at once; a cluster may grow


@contextmanager
def local_workers(threads: int | None) -> Iterator[Workers]:
    """By default, a thread for each core."""
    count = threads or core_count()
    if count == 1:  # the caller's thread is the one thread
        yield Workers(lambda _, __, unit: unit.work, lambda: 1)
        return
    pool = ThreadPoolExecutor(count)
    try:
        yield Workers(lambda _, __, unit: pool.submit(unit.work).result, lambda: count)
    finally:
        pool.shutdown(cancel_futures=True)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
