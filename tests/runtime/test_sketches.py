"""Sketches follow the time that they take. Every time here is made up."""

from threading import Event
from types import SimpleNamespace

import pytest

import ifsrender
from ifsrender.planning.plan import plan
from ifsrender.runtime import sketches
from ifsrender.runtime.sketches import Pace, Patience
from ifsrender.stopping import Stopped, check_stop


@pytest.fixture(scope="module")
def job():
    maps = [{"scale": 0.5, "center": center} for center in ([0, 0], [1, 0], [0, 1])]
    return plan(ifsrender.load({"system": {"maps": maps}, "image": {"size": 1000}}))


def sides(pace, job, seconds_a_megapixel, count=30):
    found = []
    for _ in range(count):
        found.append(pace.sketch_of(job).size[0])
        pace.record(seconds_a_megapixel * found[-1] ** 2 / 1e6)
    return found


def test_slower_scenes_settle_on_smaller_sketches(job):
    runs = [sides(Pace(0.01), job, cost) for cost in (0.001, 0.1, 2, 1000)]
    assert all(len(set(each[-15:])) == 1 for each in runs)
    assert [each[-1] for each in runs] == [640, 320, 208, 96]


def test_one_slow_sketch_changes_nothing_and_a_slow_spell_passes(job):
    pace = Pace(0.01)
    usual = sides(pace, job, 0.1)[-1]
    pace.record(30)
    assert set(sides(pace, job, 0.1)) == {usual}
    assert sides(pace, job, 50)[-1] < usual == sides(pace, job, 0.1)[-1]


def test_an_outdated_sketch_is_stopped_late_and_later_each_time(monkeypatch):
    clock, is_outdated = [0.0], Event()
    monkeypatch.setattr(sketches, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    patience = Patience(is_outdated)

    def finishes(seconds):
        try:
            with patience.waiting():
                for _ in range(seconds):
                    clock[0] += 1
                    check_stop()
        except Stopped:
            return False
        return True

    assert finishes(100) and finishes(1)
    is_outdated.set()
    assert finishes(1)
    assert [finishes(10) for _ in range(5)] == [False, False, True, True, True]
