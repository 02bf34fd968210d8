"""`curves`, `saturation` and `mixer`, on a square of one colour."""

import colorsys

import numpy as np
import pytest

import ifsrender
from ifsrender.picture.stored_film import develop_again
from ifsrender.tonemap.grading import along
from tests.support import SQUARE, load, refusal, render

COLOR = np.array([0.8, 0.6, 0.2])
HALF, INVERSE = [[0, 0], [1, 0.5]], [[0, 1], [1, 0]]
KEYS = {"view": {"bounds": [0, 0, 2, 2]}, "color": {"palette": "#cc9933"}}


def square_and_ground(*stages, background="#336699"):
    picture = render(SQUARE, 8, image={"background": background}, tonemap=["flat", *stages], **KEYS)
    return picture.pixels[6, 1] / 255, picture.pixels[1, 6] / 255


def near(values):
    return pytest.approx(values, abs=1 / 255)


def test_a_curve_meets_its_points_and_is_level_beyond_them():
    curve = ((0.25, 0.1), (0.5, 0.7), (0.625, 0.6), (0.75, 0.9))
    heights = along(curve, np.float32([0, 0.25, 0.5, 0.625, 0.75, 1]))
    assert heights == pytest.approx([0.1, 0.1, 0.7, 0.6, 0.9, 0.9])


def test_a_curve_through_three_points_is_the_natural_spline():
    x = np.linspace(0, 0.5, 9, dtype=np.float32)
    assert along(((0, 0), (0.5, 1), (1, 0)), x) == pytest.approx(3 * x - 4 * x**3)


def test_the_overall_curve_comes_first_and_the_background_follows_both():
    square, ground = square_and_ground({"curves": {"overall": HALF, "red": INVERSE}})
    assert square == near([0.6, 0.3, 0.1])
    assert ground == near([0.9, 0.2, 0.3])


def test_a_transparent_picture_matches_the_one_on_black():
    stage = {"curves": [[0, 0], [0.5, 0.8], [1, 1]]}
    faint = {"exposure": -1}
    square, ground = square_and_ground(faint, stage, background="transparent")
    assert square[:3] * square[3] == near(square_and_ground(faint, stage, background="black")[0])
    assert ground[3] == 0


@pytest.mark.parametrize("change", [-1, -0.3, 0.2, 1])
def test_saturation_is_that_of_hsl(change):
    hue, lightness, saturation = colorsys.rgb_to_hls(*COLOR)
    wanted = colorsys.hls_to_rgb(hue, lightness, np.clip(saturation + change, 0, 1))
    square, ground = square_and_ground({"saturation": change}, background="#666666")
    assert square == near(wanted)
    assert ground == near([0.4] * 3)


@pytest.mark.parametrize(
    ("curves", "wanted"),
    [
        ({"brightness": HALF}, COLOR / 2),
        ({"green": INVERSE, "blue_from_red": HALF}, [0.8, 0.4, 0.6]),
    ],
)
def test_the_mixer_changes_the_set_and_not_the_background(curves, wanted):
    square, ground = square_and_ground({"mixer": curves})
    assert square == near(wanted)
    assert ground == near([0.2, 0.4, 0.6])


@pytest.mark.parametrize("curve", [[], [[0, 0]], [[0, 0], [0, 1]], [[1, 0], [0, 1]], [0, 1], "up"])
def test_an_unsound_curve_is_refused_at_its_place(curve):
    assert "curves.red" in refusal(load, SQUARE, tonemap=[{"curves": {"red": curve}}])


def test_the_stages_survive_a_pictures_metadata(tmp_path):
    flame = {"balance": [1, 0.5, 2], "antialias_amount": 0.5, "glow": 3, "radial_filter": True}
    stages = [{"mixer": {"red": HALF}}, {"flame": flame}, {"curves": INVERSE}, {"saturation": 0.1}]
    picture = render(SQUARE, 8, 5000, image={"filter": "mitchell_smooth"}, tonemap=stages, **KEYS)
    for name in ("a.png", "a.exr"):
        picture.save(tmp_path / name)
    assert np.array_equal(develop_again(tmp_path / "a.exr", {}).pixels, picture.pixels)
    assert np.array_equal(
        ifsrender.render(ifsrender.load(tmp_path / "a.png")).pixels, picture.pixels
    )
