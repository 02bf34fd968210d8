"""The flat variations that flam3 lacks, against what their mathematics says of them."""

import numpy as np
import pytest

from tests.maps.test_variations import Z, images


def test_hypertile_takes_the_middle_of_a_tile_to_the_next():
    """Neighbours in {4, 5} are 2·acosh(cos(π/5) / sin(π/4)) apart."""
    (middle,) = images({"hypertile": {"p": 4, "q": 5, "n": 1}}, np.zeros(1, complex))
    assert middle == pytest.approx(-1j * np.tanh(np.arccosh(np.cos(np.pi / 5) * np.sqrt(2))))


def test_ejulia_undoes_chebyshevs_polynomial():
    roots = images({"eJulia": {"power": 3}})
    assert 4 * roots**3 - 3 * roots == pytest.approx(Z)


def test_crackle_shrinks_each_square_about_its_middle():
    found = images({"crackle": {"power": 1, "scale": 0.5}}) * 2
    offsets = found - found.round()
    assert np.abs([offsets.real, offsets.imag]).max() == pytest.approx(0.25, abs=0.005)


def test_shredlin_may_undo_the_variations_before_it():
    alone = images({"shredlin": 0.7})
    found = images({"linear": 3, "shredlin": {"weight": 0.7, "replaces": 1}})
    assert found == pytest.approx(alone)
    assert images({"linear": 3, "shredlin": 0.7}) == pytest.approx(alone + 3 * Z)
