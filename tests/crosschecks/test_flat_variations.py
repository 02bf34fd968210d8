"""The flat variations that flam3 lacks, against their geometry and SciPy's special functions."""

import numpy as np
import pytest
from scipy import special

from tests.maps.test_variations import images


def scattered(random, size=1.5):
    return size * random.normal(size=(2000, 2)) @ [1, 1j]


def test_the_sides_of_a_hyperbolic_tile_lead_to_its_neighbours(random):
    for p, q in random.integers(5, 12, (10, 2)).tolist():
        apart = 2 * np.arccosh(np.cos(np.pi / q) / np.sin(np.pi / p))
        for name in ("hypertile1", "hypertile2"):
            found = images({name: {"p": p, "q": q}}, np.zeros(999, complex))
            assert found**p / np.tanh(apart / 2) ** p == pytest.approx(1)
            assert len(np.unique(np.rint(np.angle(found) * p / (2 * np.pi)) % p)) == p


def test_roots_are_undone_by_their_powers(random):
    for power, divisor in random.integers(1, 8, (10, 2)).tolist():
        z = scattered(random)
        found = images({"juliaq": {"power": power, "divisor": -divisor}}, z)
        assert found**power == pytest.approx(z**-divisor)
        found = images({"eJulia": {"power": power}}, z)
        assert np.cosh(power * np.arccosh(found)) == pytest.approx(z)
        found = images({"bTransform": {"power": power}}, z)
        assert ((found + 1) / (found - 1)) ** power == pytest.approx((z + 1) / (z - 1))


def test_waves2b_has_jacobis_and_bessels_functions(random):
    heights = dict.fromkeys(("scalex", "scaleinfx", "scaley", "scaleinfy", "freqx", "freqy"), 1)
    for jacok in [0, 1, *random.uniform(0, 1, 8).tolist()]:
        z = scattered(random, 3).imag * 1j + scattered(random, 20).real
        moved = images({"waves2b": heights | {"pwx": 0, "pwy": -1e-5, "jacok": jacok}}, z) - z
        assert moved.real == pytest.approx(special.ellipj(z.imag, 1 - jacok)[0], abs=1e-6)
        assert moved.imag == pytest.approx(special.j1(z.real), abs=1e-6)


def test_hexes_takes_each_point_to_the_nearest_middle(random):
    i, j = np.mgrid[-15:16, -15:16].reshape(2, -1)
    for size in random.uniform(0.5, 2, 3).tolist():
        z, middles = scattered(random), size * (1.5 * (i - j) + 0.75**0.5 * 1j * (i + j))
        nearest = middles[np.abs(z[:, None] - middles).argmin(axis=1)]
        assert images({"hexes": {"cellsize": size, "scale": 0}}, z) == pytest.approx(nearest)


def test_crackles_sites_stray_as_far_as_simplex_noise_takes_them(random):
    """That has a standard deviation of 0.295. With no `scale`, every point goes to its site."""
    for z in random.uniform(-3, 3, 4).tolist():
        settings = {"cellsize": 0.02, "distort": 0.1, "scale": 0, "z": z}
        sites = np.unique(images({"crackle": settings}, np.zeros(9999, complex))) / 0.01
        strays = (sites - sites.round()) / 0.1
        assert np.cov(strays.real, strays.imag) == pytest.approx(np.eye(2) * 0.295**2, abs=0.008)
