from threading import Event

import numpy as np
import pytest

import ifsrender
from ifsrender.stopping import Stopped, stopped_by
from ifsrender.threads import side_by_side


@pytest.mark.parametrize("threads", [1, 3])
def test_every_part_is_done_once_under_the_callers_settings(threads):
    done = []
    with np.errstate(all="ignore"):
        side_by_side(lambda part: done.append((part, np.float64(1) / 0)), range(20), threads)
    assert sorted(done) == [(part, np.inf) for part in range(20)]


@pytest.mark.parametrize("threads", [1, 3])
def test_a_stop_reaches_the_parts_that_have_not_started(threads):
    done, signal = [], Event()
    with pytest.raises(Stopped), stopped_by(signal):
        side_by_side(lambda part: (signal.set(), done.append(part)), range(20), threads)
    assert 1 <= len(done) <= threads


@pytest.mark.parametrize("name", ["fern", "flame-lanterns"])
def test_a_picture_of_several_strips_is_the_same_on_any_threads(name):
    scene = ifsrender.example(name, overrides={"image.size": 420, "render.samples": 1e6})
    one, three = (ifsrender.render(scene, threads=count).pixels for count in (1, 3))
    assert one.any() and np.array_equal(one, three)
