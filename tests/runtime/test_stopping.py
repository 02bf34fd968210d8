from threading import Event

import pytest

import ifsrender
from ifsrender.stopping import Stopped, stopped_by
from tests.support import FERN, load


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("method", ["auto", "chaos"])
def test_a_render_that_would_take_days_stops_after_the_unit_in_hand(method, threads):
    signal, reports = Event(), []

    def progress(done, total):
        reports.append(done)
        signal.set()

    with pytest.raises(Stopped), stopped_by(signal):
        ifsrender.render(
            load(FERN, samples=10**15, method=method), threads=threads, progress=progress
        )
    assert len(reports) == 1
    assert ifsrender.render(load(FERN, method=method), threads=threads).pixels.any()
