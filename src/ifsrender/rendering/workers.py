"""Whoever does a sampler's units."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import NamedTuple

from ifsrender.film.deposits import Deposit
from ifsrender.samplers.sampler import Pass, Unit


class Crew(NamedTuple):
    """Whoever does the units.

    `submit` gets a unit's pass, its number there and the unit, and returns how to wait for it.
    """

    submit: Callable[[Pass, int, Unit], Callable[[], Deposit]]
    size: int  # units that can run at once


@contextmanager
def thread_crew(threads: int) -> Iterator[Crew]:
    if threads == 1:  # the caller's thread is the one thread
        yield Crew(lambda _, __, unit: unit.work, 1)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield Crew(lambda _, __, unit: pool.submit(unit.work).result, threads)
    finally:
        pool.shutdown(cancel_futures=True)


def local_crew(threads: int | None) -> AbstractContextManager[Crew]:
    return thread_crew(threads or core_count())


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
