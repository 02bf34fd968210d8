"""Outlines of tiles."""

import numpy as np
import pytest

import ifsrender
from tests.support import SQUARE, render

VIEW = {"bounds": [0.3, 0.3, 4.3, 4.3]}  # a tile is 25 pixels wide
PAPER = {"background": "white", "supersample": 3}


def tiled(system=SQUARE, tiling=None, **sections):
    sections = {"view": VIEW, "tiling": {"word": [1, 4]} | (tiling or {})} | sections
    return render(system, 100, 1e6, image=PAPER, **sections)


@pytest.mark.parametrize(
    ("tiling", "sections"),
    [
        ({"outline": 3, "fill": False}, {}),
        ({"outline": {"width": 3}}, {"color": {"palette": "black"}}),
        ({}, {"style": {"ink": {"width": 3}}, "color": {"palette": "black"}}),
    ],
)
def test_squares_in_black_ink_are_a_grid(tiling, sections):
    ink = 1 - tiled(tiling=tiling, **sections).pixels / 255
    for line in (ink[20], ink[:, 5][::-1]):
        assert line.reshape(4, 25, 3).sum(axis=1) == pytest.approx(3, abs=0.1)
        assert np.average(np.arange(25) + 0.5, weights=line[:25, 0]) == pytest.approx(17.5, abs=0.2)


def test_outlines_leave_the_fills_and_the_measure_as_they_were():
    plain, lined = tiled(), tiled(tiling={"outline": {"color": "red"}})
    assert np.array_equal(plain.density, lined.density)
    assert np.abs(plain.pixels[20::25, 5::25].astype(int) - lined.pixels[20::25, 5::25]).max() <= 1
    assert lined.pixels[20, 17].tolist() == [255, 0, 0]


def test_tiles_of_one_colour_are_warned_of():
    with pytest.warns(ifsrender.RenderWarning, match="add tiling.outline"):
        tiled(color={"palette": "black"})


def test_outlined_tiles_of_one_set_may_share_a_colour():
    pixels = tiled(tiling={"outline": True}, color={"by": "set", "palette": ["red", "blue"]}).pixels
    assert np.all(pixels[20::25, 5::25] == [255, 0, 0])
    assert pixels[20, 17].max() < 100
