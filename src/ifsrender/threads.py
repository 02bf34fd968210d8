"""Doing independent parts of one task at once."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from ifsrender.stopping import check_stop

_Part = TypeVar("_Part")


def core_count() -> int:
    """The count of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def side_by_side(work: Callable[[_Part], object], parts: Iterable[_Part], threads: int) -> None:
    """Call `work` on each part, on up to `threads` threads, and wait for all of them.

    Each call sees the caller's context, so `stopped_by` reaches it. A failure is raised here, and
    the parts that are still waiting do not start.
    """

    def checked(part: _Part) -> None:
        check_stop()
        work(part)

    if threads == 1:
        for part in parts:
            checked(part)
        return
    context = copy_context()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda part: context.copy().run(checked, part), parts))
