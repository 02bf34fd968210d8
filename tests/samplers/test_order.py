"""Deposits are added in the units' order, whichever unit finishes first."""

from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event
from zlib import crc32

import pytest

from ifsrender.film.sums import Sums
from ifsrender.planning.plan import plan
from ifsrender.runtime.renderer import run_plan
from ifsrender.samplers import workers
from tests.support import load

PATIENCE = 10  # seconds, which run out only if nothing asks for the unit that is held


class Overtaking(ThreadPoolExecutor):
    """Holds one unit at a time until its result is asked for. The others finish at once."""

    held = None

    def submit(self, work, *arguments):
        if self.held and not self.held.done():
            future = super().submit(work, *arguments)
            wait([future])
            return future
        is_wanted = Event()
        self.held = super().submit(lambda: (is_wanted.wait(PATIENCE), work(*arguments))[1])
        result = self.held.result
        self.held.result = lambda: is_wanted.set() or result()
        return self.held


@pytest.mark.parametrize("method", ["auto", "chaos"], ids=["pieces", "chaos game"])
def test_the_sums_are_those_of_a_plain_loop_over_the_units(method, monkeypatch):
    """They are read after each deposit, since a film's float32 would hide the order."""
    seen, add = [], Sums.add
    monkeypatch.setattr(
        Sums, "add", lambda *each: add(*each) or seen.append(crc32(each[0].numbers))
    )
    monkeypatch.setattr(workers, "ThreadPoolExecutor", Overtaking)
    # So that some are added while others are still to start, and some after the last has.
    monkeypatch.setattr(workers, "_WAITING_UNITS_A_THREAD", 1)

    job = plan(load("fern", 600, 6e6, method))
    sampler = job.work.sampler()
    sums = Sums(sampler.channels, sampler.camera.shape)
    for pass_ in sampler.passes(0, job.work.samples):
        for unit in sampler.units(pass_):
            sums.add(unit.work())
    expected = seen.copy()
    assert len(set(expected)) == len(expected) > 4

    for threads in (1, 2):
        seen.clear()
        with workers.local_workers(threads) as pool:
            run_plan(job, pool, None)
        assert seen == expected
