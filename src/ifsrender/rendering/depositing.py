"""Having a sampler's units done side by side, and taking their deposits in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, pairwise
from typing import NamedTuple

from ifsrender.film.deposits import Deposit
from ifsrender.rendering.workers import Workers
from ifsrender.samplers.sampler import Pass, Sampler, Unit
from ifsrender.stopping import check_stop

_WAITING_BYTES = 2**27
_WAITING_UNITS_A_THREAD = 8

Done = tuple[int, int]  # passes, and the units of the next


class Step(NamedTuple):
    passes_done: int
    pass_: Pass
    number: int  # in its pass
    unit: Unit
    ends_pass: bool


class Started(NamedTuple):
    step: Step
    deposit: Callable[[], Deposit]  # waits for it


def passes_of(sampler: Sampler, requests: list[int]) -> Iterator[Pass]:
    """For so many samples in each request."""
    return (each for request in enumerate(requests) for each in sampler.passes(*request))


def steps_of(sampler: Sampler, passes: Iterable[Pass], done: Done) -> Iterator[Step]:
    for passes_done, pass_ in islice(enumerate(passes), done[0], None):
        skipped = done[1] if passes_done == done[0] else 0
        units = enumerate(pairwise(chain(sampler.units(pass_), [None])))
        for number, (unit, following) in islice(units, skipped, None):
            assert unit
            yield Step(passes_done, pass_, number, unit, following is None)


def in_order(
    sampler: Sampler, passes: Iterable[Pass], workers: Workers, done: Done = (0, 0)
) -> Iterator[Started]:
    """The units after `done`."""
    waiting: deque[Started] = deque()

    def is_crowded() -> bool:
        memory, size = sum(each.step.unit.memory for each in waiting), workers.size()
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
