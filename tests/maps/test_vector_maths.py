"""The polynomial functions against NumPy's, over all of their ranges."""

import numba
import numpy as np
import pytest

from ifsrender.maps import vector_maths

RANDOM = np.random.default_rng(0)
SPECIAL = [0.0, -0.0, 1.0, -1.0, np.inf, -np.inf, np.nan, 5e-324, 1.7e308]


def of_every_size(least, most):
    return RANDOM.choice([-1, 1], 50_000) * 10 ** RANDOM.uniform(least, most, 50_000)


@numba.njit(error_model="numpy")
def evaluated(xs, ys):
    out = np.empty((10, len(xs)))
    for k in range(len(xs)):
        out[0, k], out[1, k] = vector_maths.sincos(xs[k])
        out[2, k], out[3, k] = vector_maths.sinhcosh(xs[k])
        out[4, k], out[5, k] = vector_maths.exp(xs[k]), vector_maths.log(xs[k])
        out[6, k], out[7, k] = vector_maths.atan2(xs[k], ys[k]), vector_maths.power(xs[k], ys[k])
        out[8, k], out[9, k] = vector_maths.sin(xs[k]), vector_maths.cos(xs[k])
    return out


def check(name, xs, ys=None, rtol=2e-15, atol=1e-323):
    names = np.array(["sin", "cos", "sinh", "cosh", "exp", "log", "arctan2", "power", "sin", "cos"])
    with np.errstate(all="ignore"):
        expected = getattr(np, name)(*([xs] if ys is None else [xs, ys]))
    found = evaluated(xs, xs if ys is None else ys)[names == name]
    assert np.isclose(found, expected, rtol, atol, equal_nan=True).all()


@pytest.mark.parametrize("name", ["sin", "cos"])
def test_sines(name):
    check(name, np.concatenate([of_every_size(-320, 0), SPECIAL[:-1]]))
    check(name, np.append(of_every_size(0, 8), np.arange(-999, 999) * np.pi / 2), atol=3e-16)
    large = of_every_size(8, 308)
    check(name, large, atol=np.minimum(1e-15 * np.abs(large), 2))


@pytest.mark.parametrize("name", ["exp", "sinh", "cosh"])
def test_exponentials(name):
    usual = RANDOM.uniform(-750 if name == "exp" else -709, 709, 50_000)
    check(name, np.concatenate([usual, of_every_size(-320, 2), of_every_size(3, 308), SPECIAL]))


def test_logarithms_and_powers():
    check("log", np.concatenate([of_every_size(-323, 308), 1 + of_every_size(-16, 0), SPECIAL]))
    check("power", np.abs(of_every_size(-30, 30)), RANDOM.uniform(-9, 9, 50_000), rtol=3e-13)
    check("power", np.array([0.0, 0, 0, 1]), np.array([0.0, 2, -2, 1e300]))


def test_angles():
    check("arctan2", of_every_size(-150, 150), of_every_size(-150, 150))
    check("arctan2", *RANDOM.normal(size=(2, 50_000)))
    check("arctan2", *np.reshape(np.meshgrid(SPECIAL[:4], SPECIAL[:4]), (2, -1)))
