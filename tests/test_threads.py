from threading import Event

import numpy as np
import pytest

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
