"""Having a sampler's units done side by side, and taking their deposits in order."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from ifsrender.film.deposits import Deposit
from ifsrender.rendering.workers import Workers
from ifsrender.samplers.sampler import Sampler, Unit
from ifsrender.stopping import check_stop

_WAITING_BYTES = 2**27
_WAITING_UNITS_A_THREAD = 8

Place = tuple[int, int]  # the passes that are done, and the units of the next


class Started(NamedTuple):
    place: Place  # once it is added
    unit: Unit
    deposit: Callable[[], Deposit]  # waits for it


def in_order(
    sampler: Sampler, requests: list[int], workers: Workers, done: Place = (0, 0)
) -> Iterator[Started]:
    """The units after `done`, for so many samples in each request."""
    waiting: deque[Started] = deque()

    def is_crowded() -> bool:
        memory, size = sum(each.unit.memory for each in waiting), workers.size()
        is_full = memory > _WAITING_BYTES and len(waiting) > size
        return is_full or len(waiting) > _WAITING_UNITS_A_THREAD * size

    def first() -> Started:
        check_stop()
        return waiting.popleft()

    passes = (each for request in enumerate(requests) for each in sampler.passes(*request))
    for pass_number, pass_ in islice(enumerate(passes), done[0], None):
        skipped = done[1] if pass_number == done[0] else 0
        for number, unit in islice(enumerate(sampler.units(pass_)), skipped, None):
            place = pass_number, number + 1
            waiting.append(Started(place, unit, workers.submit(pass_, number, unit)))
            while is_crowded():
                yield first()
    while waiting:
        yield first()
