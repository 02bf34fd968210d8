"""Each stage on a tiny array with a known answer."""

import numpy as np
import pytest

from ifsrender import Tones
from ifsrender.tonemap.develop import develop
from tests.support import GASKET, load


def applied(stages, level, samples=1000):
    level = np.atleast_2d(np.float32(level))
    tones = Tones(level, np.full((3, *level.shape), 0.5, np.float32), 1, samples)
    with np.errstate(divide="ignore"):
        for _, stage in load(GASKET, tonemap=stages).tonemap:
            tones = stage.apply(tones)
    return tones


@pytest.mark.parametrize(
    ("stages", "expected"),
    [
        (["linear"], [0, 0.25, 1, 4]),
        ([{"linear": {"black": 0.5, "white": 1.5}}], [0, 0, 0.5, 3.5]),
        ([{"log": 8}], [0, 0.5, 1, np.log(33) / np.log(9)]),
        ([{"gamma": 2}], [0, 0.5, 1, 2]),
        ([{"exposure": -1}], [0, 0.125, 0.5, 2]),
        (["equalize"], [0, 1 / 3, 2 / 3, 1]),
        ([{"filmic": {"contrast": 1, "middle": "1/4"}}], [0, 0.5, 0.8, 16 / 17]),
        (["flat"], [0, 1, 1, 1]),
        ([{"flat": 0.5}], [0, 0, 1, 1]),
        ([{"exposure": 2}, {"gamma": 2}], [0, 1, 2, 4]),
        ([{"gamma": 2}, {"exposure": 2}], [0, 2, 4, 8]),
    ],
)
def test_curves(stages, expected):
    assert applied(stages, [0, 0.25, 1, 4]).level[0] == pytest.approx(expected)


def test_density_estimation_spreads_lone_points_and_keeps_dense_ones_sharp():
    hits = np.zeros((41, 81))
    hits[20, 20], hits[20, 60] = 1, 99_999
    tones = applied(["density_estimation"], hits, samples=100_000)
    lone, dense = tones.level[:, :40], tones.level[:, 40:]
    assert lone.sum() == pytest.approx(1, rel=1e-4)
    assert lone.max() < 0.05
    assert dense.max() == pytest.approx(99_999, rel=1e-4)
    assert tones.color[:, tones.level > 0] == pytest.approx(0.5)
    assert not tones.level[:5].any()


@pytest.mark.parametrize("background", [(0.2, 0.4, 0.6, 1.0), (0.0, 0.0, 0.0, 0.0)])
def test_a_pixel_develops_alike_among_few_lit_ones_or_many(background):
    random = np.random.default_rng(0)
    level, color = random.random((20, 30), "f4"), random.random((3, 20, 30), "f4")
    level[random.random(level.shape) < 0.7] = 0
    sparse, dense = (
        develop(Tones(each, color, 1, 1000), [], background=background, depth=8)
        for each in (level, np.vstack([level[:10], np.ones((10, 30), "f4")]))
    )
    assert np.array_equal(sparse[:10], dense[:10])
