import numpy as np
import pytest

from ifsrender.film.film import Film
from ifsrender.tonemap.curves import Gamma, Log, metered_range
from ifsrender.tonemap.develop import metered
from ifsrender.tonemap.stage import Tones

LEVELS = np.append(0, np.logspace(-20, 6, 500)).astype(np.float32)[None]
TONES = Tones(LEVELS, np.ones((3, *LEVELS.shape), np.float32), 1, 1)


@pytest.mark.parametrize("span", [1e-6, 1, 300, 1e20])
def test_log_keeps_the_digits_of_faint_and_bright_levels(span):
    exact = np.log1p(LEVELS.astype(float) * span) / np.log1p(span)
    np.testing.assert_allclose(Log(range=span).apply(TONES).level, exact, rtol=1e-6)


def test_log_of_a_level_that_overflows_is_brighter_than_white():
    with np.errstate(over="ignore"):
        assert (Log(range=1e20).apply(TONES.with_level(LEVELS + 1e30)).level > 1).all()


@pytest.mark.parametrize("gamma", [0.7, 2.2, 100])
def test_gamma_is_a_power(gamma):
    exact = LEVELS.astype(float) ** (1 / gamma)
    np.testing.assert_allclose(Gamma(gamma=gamma).apply(TONES).level, exact, rtol=2e-5)


def test_only_a_first_log_without_a_range_gets_that_of_the_film():
    density = np.random.default_rng(0).random((64, 64), np.float32) ** 12
    film = Film(density, np.ones((3, 64, 64), np.float32), 1, 1, 1.0)
    white, [(_, log)] = metered(film, None, [("log", Log())])
    assert white == film.white_density()
    assert log.range == pytest.approx(metered_range(density / white), rel=1e-5)
    for stages in ([("log", Log(range=5))], [("gamma", Gamma()), ("log", Log())], []):
        assert metered(film, None, stages) == (white, stages)
