"""Whoever does a sampler's units side by side, and the order in which their deposits are taken."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from itertools import chain, islice, pairwise
from threading import Event
from typing import NamedTuple

from ifsrender.film.deposits import Deposit
from ifsrender.samplers.sampler import Pass, Sampler, Unit
from ifsrender.stopping import check_stop, stopped_by
from ifsrender.threads import core_count

# Limits on the units that have been submitted, and whose deposits are yet to be taken.
_WAITING_BYTES = 2**27
_WAITING_UNITS_A_THREAD = 8

Done = tuple[int, int]  # passes, and the units of the next


class Workers(NamedTuple):
    """Whoever does units side by side: this machine's threads, or a cluster.

    `submit` gets a pass, a unit's number in it and the unit. It returns a function that waits for
    the unit's deposit, or does the work then.
    """

    submit: Callable[[Pass, int, Unit], Callable[[], Deposit]]
    size: Callable[[], int]  # units that can run at once; a cluster may grow
    threads: int = 1  # of this machine, for what follows the units


@contextmanager
def local_workers(threads: int | None) -> Iterator[Workers]:
    """Workers on so many threads, or one for each core. Leaving stops any unfinished units."""
    count = threads or core_count()
    if count == 1:  # the caller's thread is the one thread
        yield Workers(lambda _, __, unit: unit.work, lambda: 1)
        return
    pool = ThreadPoolExecutor(count)
    has_ended = Event()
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


class Step(NamedTuple):
    """A unit, and where it comes among a sampler's passes."""

    passes_done: int
    pass_: Pass
    number: int  # in its pass
    unit: Unit
    ends_pass: bool


class Started(NamedTuple):
    """A step that has been submitted to the workers."""

    step: Step
    deposit: Callable[[], Deposit]  # waits for it


def passes_of(sampler: Sampler, requests: list[int]) -> Iterator[Pass]:
    """All the sampler's passes in order, given the count of samples in each request."""
    for request, samples in enumerate(requests):
        yield from sampler.passes(request, samples)


def steps_of(sampler: Sampler, passes: Iterable[Pass], done: Done) -> Iterator[Step]:
    """The units of these passes that come after `done`, in order."""
    for passes_done, pass_ in islice(enumerate(passes), done[0], None):
        skipped = done[1] if passes_done == done[0] else 0
        # Each unit comes with the next, or None, which tells whether it ends the pass.
        units = enumerate(pairwise(chain(sampler.units(pass_), [None])))
        for number, (unit, following) in islice(units, skipped, None):
            assert unit
            yield Step(passes_done, pass_, number, unit, following is None)


def in_order(
    sampler: Sampler, passes: Iterable[Pass], workers: Workers, done: Done = (0, 0)
) -> Iterator[Started]:
    """Submit the units after `done`, and yield them in their order.

    Enough are submitted ahead to keep the workers busy, within a limit on their deposits' memory.
    """
    waiting: deque[Started] = deque()

    def is_crowded() -> bool:
        memory = sum(each.step.unit.memory for each in waiting)
        size = workers.size()
        is_full = memory > _WAITING_BYTES and len(waiting) > size
        return is_full or len(waiting) > _WAITING_UNITS_A_THREAD * size

    def first() -> Started:
        check_stop()
        return waiting.popleft()

    for step in steps_of(sampler, passes, done):
        waiting.append(Started(step, workers.submit(step.pass_, step.number, step.unit)))
        while is_crowded():
            yield first()
    while waiting:
        yield first()
