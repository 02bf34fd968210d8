"""Curved continuations, against functions and changes of coordinate that are known exactly."""

import numpy as np
import pytest

from ifsrender.constructions import curved_continuation
from tests.crosschecks.seeds import members
from tests.crosschecks.test_curved_continuation import check_is_curve, dots_of


def interval_of(word, cut):
    """What the unit interval, cut in two at `cut`, is blown up to."""
    ends = np.array([0.0, 1.0])
    for letter in reversed(word):
        ends = ends / cut if letter == 1 else (ends - cut) / (1 - cut)
    return ends


@members(3)
def test_an_analytic_graph_continues_as_its_function(random, monkeypatch):
    """The function is asinh(a·sin(bx) + c), and the maps contract sinh(y) towards its graph."""
    monkeypatch.setattr(curved_continuation, "_MOST_DOTS", 2**14)
    a, b, c = random.uniform([0.3, 1, -1], [1, 3, 1]).tolist()
    cut, gain = random.uniform([0.35, 0.3], [0.65, 0.6]).tolist()
    maps = []
    for x in (f"({cut}*x + 0)", f"({1 - cut}*x + {cut})"):
        y = f"asinh({a}*sin({b}*{x}) + {c} + {gain}*(sinh(y) - {a}*sin({b}*x) - {c}))"
        maps.append({"formula": [x, y]})
    word = random.integers(1, 3, 3).tolist()
    x, y = dots_of({"maps": maps}, word=word)
    assert np.abs(y - np.arcsinh(a * np.sin(b * x) + c)).max() < 1e-6
    assert [x.min(), x.max()] == pytest.approx(interval_of(word, cut), abs=0.05)
    assert np.diff(np.sort(x)).max() < 0.05


@members(6)
def test_an_arc_continues_along_its_circle(random):
    change = np.array([[1, 0], [random.normal() + 1j * random.uniform(0.5, 1.5), 1]])
    cut, word = random.uniform(0.35, 0.65), random.integers(1, 3, 3).tolist()
    halves = [[cut, 0], [0, 1]], [[1 - cut, cut], [0, 1]]
    maps = [{"mobius": (change @ each @ np.linalg.inv(change)).ravel().tolist()} for each in halves]
    t = np.linspace(*interval_of(word, cut), 100_000)
    z = t / (change[1, 0] * t + 1)
    check_is_curve({"maps": maps}, {"word": word}, [-1.3, -2.2, 1.3, 0.4], z.real, z.imag)
