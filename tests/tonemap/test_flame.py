"""The `flame` stage on a uniform square, whose density is known."""

import numpy as np
import pytest

from ifsrender.picture.stored_film import develop_again
from ifsrender.tonemap.antialiasing import Antialiasing
from tests.support import render

COLOR = np.array([1, 0.6, 0.2])


def square(width=1, opacity=1, image=None, **stage):
    maps = [
        {"scale": 0.5, "center": [width * x, width * y], "opacity": opacity}
        for x in (0, 1)
        for y in (0, 1)
    ]
    view, color = {"bounds": [0, 0, width, width]}, {"palette": "#ff9933"}
    return render(
        {"maps": maps}, 6, image=image, view=view, color=color, tonemap=[{"flame": stage}]
    )


def is_all(picture, rgb):
    return np.abs(picture.pixels - 255 * np.asarray(rgb)).max() < 1.5


@pytest.mark.parametrize("supersample", [1, 2, 3])
@pytest.mark.parametrize(
    ("width", "opacity", "contrast"), [(1, 1, 1), (3, 1, 1), (1, 0.3, 1), (1, 1, 0.2)]
)
def test_brightness_goes_by_the_mass_on_a_unit_area(width, opacity, contrast, supersample):
    image = {"supersample": supersample, "filter": "gaussian", "background": "blue"}
    picture = square(width, opacity, image, brightness=0.5, gamma=2, contrast=contrast)
    alpha = np.sqrt(0.5 * 268 / 256 * contrast * np.log1p(opacity / width**2 / contrast))
    assert is_all(picture, alpha * COLOR + [0, 0, 1 - alpha])


@pytest.mark.parametrize(
    ("level", "stage", "rgb"),
    [
        (0.25, {"gamma": 2, "vibrancy": 0}, np.sqrt(COLOR / 4)),
        (0.5, {"gamma": 2, "gamma_threshold": 1}, (0.25 + 0.5**1.5) * COLOR),
        (2, {"gamma": 1}, [1, 1, 0.4]),
        (2, {"gamma": 1, "highlight_power": 0}, COLOR),
        (2, {"gamma": 1, "highlight_power": 1}, [1, 0.8, 0.6]),
        (2, {"gamma": 1, "highlight_power": -0.5}, [1, 0.9, 0.3]),
        (0.25, {"gamma": 2, "balance": [0.5, 2, 1]}, [0.25, 0.6, 0.1]),
        (1e-3, {"gamma": 9994, "gamma_threshold": 0}, COLOR),
    ],
)
def test_vibrancy_threshold_and_highlights(level, stage, rgb):
    assert is_all(square(brightness=level / np.log(2) * 256 / 268, **stage), rgb)


def test_an_exr_is_developed_again_with_its_opacity(tmp_path):
    picture = square(2, 0.4, {"filter": "mitchell"}, gamma=2)
    picture.save(tmp_path / "a.exr")
    assert np.array_equal(develop_again(tmp_path / "a.exr", {}).pixels, picture.pixels)


@pytest.mark.filterwarnings("ignore:.*all background")
def test_faint_values_are_rounded_down_and_the_background_is_kept():
    faint = square(brightness=1.9 / 268 / np.log(2), gamma=1)
    assert faint.pixels[0, 0].tolist() == [1, 1, 0]
    assert square(image={"background": "#01fe80"}, brightness=0, gamma=1).pixels[0, 0].tolist() == [
        1,
        254,
        128,
    ]


@pytest.mark.parametrize(("amount", "radius"), [(0.25, 0.5), (1, 0.8)])
def test_antialiasing_moves_whole_hits_as_single_jumps_would(amount, radius):
    random, count = np.random.default_rng(1), 10**5
    jumps = np.expm1(radius * np.sqrt(random.exponential(size=count)))
    jumps = jumps * (random.random(count) < amount) * np.exp(2j * np.pi * random.random(count))
    ends = random.random((2, count)) + np.array([jumps.real, jumps.imag])
    wanted, *_ = np.histogram2d(*ends, bins=np.arange(-4, 6))

    antialiasing = Antialiasing(amount, radius)
    hits = np.pad(np.float32([[count]]), 4 + antialiasing.border)
    moved, color = antialiasing.scattered(hits, np.multiply.outer(COLOR, hits > 0), seed=0)
    assert (np.abs(moved - wanted) < 6 * np.sqrt(wanted + 1)).all()
    assert (moved == np.rint(moved)).all()
    assert np.allclose(color[:, moved > 0].T, COLOR, atol=1e-5)
