"""The short series of float32 against NumPy's functions in float64."""

import numpy as np
import pytest

from ifsrender.jit.compiler import address_of, kernel
from ifsrender.jit.declarations import Doubles
from ifsrender.jit.pointers import at, call
from ifsrender.maps.family import PointBatch
from ifsrender.maps.single import NARROWING
from ifsrender.maps.vector_maths import atan2, cos, exp, log, sin, sincos, sinhcosh

RANDOM = np.random.default_rng(0)
NAMES = np.array(["sin", "cos", "sinh", "cosh", "exp", "log", "arctan2", "sin", "cos"])
SPECIAL = [0.0, -0.0, 1.0, -1.0, np.inf, -np.inf, np.nan]


def every_function(_: Doubles, points: PointBatch) -> None:
    xs, ys, out, count = points[:4]
    for k in range(count):
        out[9 * k], out[9 * k + 1] = sincos(xs[k])
        out[9 * k + 2], out[9 * k + 3] = sinhcosh(xs[k])
        out[9 * k + 4], out[9 * k + 5], out[9 * k + 6] = exp(xs[k]), log(xs[k]), atan2(xs[k], ys[k])
        out[9 * k + 7], out[9 * k + 8] = sin(xs[k]), cos(xs[k])


@kernel
def evaluate(address, table, xs, ys, out):
    points = PointBatch(at(xs, 0), at(ys, 0), at(out, 0), len(xs), 0, at(xs, 0), 0)
    call(address, (at(table, 0), points))


def of_every_size(least, most):
    return RANDOM.choice([-1, 1], 20_000) * 10 ** RANDOM.uniform(least, most, 20_000)


def check(name, *arguments, atol=0.0):
    given = np.array(arguments, np.float32)
    found = np.empty((given.shape[1], 9), np.float32)
    evaluate(address_of(NARROWING.routine(every_function)), np.zeros(1), given[0], given[-1], found)
    with np.errstate(all="ignore"):
        expected = getattr(np, name)(*given.astype(float)).astype(np.float32)
    assert np.isclose(found.T[name == NAMES], expected, 6e-7, atol, equal_nan=True).all()


@pytest.mark.parametrize("name", ["sin", "cos"])
def test_sines(name):
    check(name, np.append(of_every_size(-30, 0), SPECIAL))
    angles = of_every_size(0, 6)
    check(name, angles, atol=3e-7 * np.abs(angles))
    check(name, of_every_size(6, 38), atol=2)


@pytest.mark.parametrize("name", ["exp", "sinh", "cosh"])
def test_exponentials(name):
    numbers = [RANDOM.uniform(-86, 88, 20_000), of_every_size(-30, 1), of_every_size(2.1, 38)]
    check(name, np.concatenate([*numbers, SPECIAL]))


def test_logarithms():
    check("log", np.concatenate([of_every_size(-37, 38), 1 + of_every_size(-7, 0), SPECIAL]))


def test_angles():
    check("arctan2", of_every_size(-15, 15), of_every_size(-15, 15))
    check("arctan2", *RANDOM.normal(size=(2, 20_000)))
    check("arctan2", *np.reshape(np.meshgrid(SPECIAL[:4], SPECIAL[:4]), (2, -1)))
