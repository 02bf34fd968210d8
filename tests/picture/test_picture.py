"""Colour, tone mapping and backgrounds, on whole renders."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import ifsrender
from tests.support import FERN, GASKET, SQUARE, UNIT_VIEW, render, system_of, with_maps

RED, LIME, BLUE = [255, 0, 0], [0, 255, 0], [0, 0, 255]
BARNSLEY_FERN = with_maps(FERN, weight=[1, 85, 7, 7])
STAGES = ["log", "linear", "gamma", "exposure", "equalize", "filmic", "flat"]


def corners(system, method="auto", side=16, **color):
    """The colours at the gasket's three corners, in the order of its maps."""
    pixels = render(
        system, side, method=method, view=UNIT_VIEW, color=color, tonemap=["flat"]
    ).pixels
    return pixels[[-1, -1, 0], [0, -1, 0]].tolist()


@pytest.mark.parametrize("method", ["auto", "chaos"])
def test_a_full_mix_paints_first_level_pieces_flat(method):
    assert corners(GASKET, method, 2, palette=["red", "lime", "blue"], mix=1) == [RED, LIME, BLUE]
    named = with_maps(GASKET, color=["blue", "#f00", 1])
    assert corners(named, method, 2, palette=["white", "lime"], mix=1) == [BLUE, RED, LIME]


@pytest.mark.parametrize("mix", [0.25, 0.5])
def test_each_map_pulls_the_colour_part_of_the_way(mix):
    """On a line of two halves, the colour at x is a sum over x's binary digits."""
    line = {"maps": [{"scale": 0.5, "center": [x, 0.5]} for x in (0, 1)]}
    color = {"palette": ["black", "white"], "mix": mix}
    pixels = render(
        line, "256x1", view=UNIT_VIEW | {"stretch": True}, color=color, tonemap=["flat"]
    ).pixels
    digits = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1)
    expected = digits @ (mix * (1 - mix) ** np.arange(8)) + (1 - mix) ** 8 / 2
    assert pixels[0, :, 0] / 255 == pytest.approx(expected, abs=0.012)


def test_no_mix_gives_the_mean_colour():
    assert corners(GASKET, palette=["red", "lime", "blue"], mix=0) == [LIME] * 3


@pytest.mark.parametrize("method", ["auto", "chaos"])
def test_by_set(method):
    system = system_of("mcclure-curves") | {"layout": "grid"}
    color = {"by": "set", "palette": ["red", "blue"]}
    pixels = render(system, "64x32", method=method, color=color, tonemap=["flat"]).pixels
    for panel, expected in zip(np.hsplit(pixels, 2), [RED, BLUE], strict=True):
        assert np.unique(panel.reshape(-1, 3), axis=0).tolist() == [[0, 0, 0], expected]


def test_by_density_runs_along_a_named_palette():
    color = {"by": "density", "palette": "viridis"}
    system = with_maps(SQUARE, weight=[1, 2, 3, 4])
    pixels = render(system, 2, view=UNIT_VIEW, color=color, tonemap=["linear"]).pixels
    assert pixels[0, 1].tolist() == [253, 231, 37]
    assert pixels[1, 1] == pytest.approx([33, 145, 140], abs=1)


@pytest.mark.parametrize("system", [BARNSLEY_FERN, "twindragon", "sierpinski"])
def test_brightness_does_not_change_with_samples(system):
    few, many = (render(system, 200, samples).pixels.mean() for samples in (2e6, 4e7))
    assert few == pytest.approx(many, rel=0.03)


@pytest.mark.parametrize("system", [BARNSLEY_FERN, "twindragon", "sierpinski"])
def test_brightness_does_not_change_with_size(system):
    """Finer pixels show more of a fractal's gaps, so compare the pixels that are lit."""
    pictures = (
        render(system, side, 100 * side**2, color={"palette": "white"}) for side in (256, 768)
    )
    small, large = (np.median(each.pixels[each.density > 0]) for each in pictures)
    assert small == pytest.approx(large, rel=0.08)


def test_a_very_uneven_measure_is_not_left_dark():
    result = render(with_maps(GASKET, weight=[8, 1, 1]), 128, 1e6, color={"palette": "white"})
    assert np.median(result.pixels[result.density > 0]) > 40


@pytest.mark.parametrize("by", ["map", "density"])
@pytest.mark.parametrize("stage", STAGES)
def test_empty_pixels_equal_the_background(stage, by):
    image = {"background": "#123456", "supersample": 2}
    result = render(FERN, image=image, tonemap=[stage], color={"by": by})
    assert np.all(result.pixels[result.density == 0] == [0x12, 0x34, 0x56])
    assert np.any(result.pixels != [0x12, 0x34, 0x56])


@pytest.mark.parametrize("by", ["map", "density"])
def test_dark_on_white_is_the_negative_of_light_on_black(by):
    dark, light = (
        render(BARNSLEY_FERN, image={"background": ground}, color={"by": by, "palette": ink}).pixels
        for ink, ground in [("black", "white"), ("white", "black")]
    )
    assert dark.min() == 0
    assert np.abs(255 - dark.astype(int) - light).max() <= 1


@pytest.mark.parametrize("by", ["map", "density"])
@pytest.mark.parametrize("ground", ["white", "black", "#3a7"])
def test_a_transparent_picture_over_a_colour_matches_the_render_on_it(ground, by):
    clear, direct = (
        render(BARNSLEY_FERN, image={"background": each, "supersample": 2}, color={"by": by}).pixels
        for each in ("transparent", ground)
    )
    laid = Image.alpha_composite(Image.new("RGBA", (64, 64), ground), Image.fromarray(clear))
    assert np.abs(np.array(laid)[..., :3].astype(int) - direct).max() <= 1


def test_tone_mapping_comes_before_the_reduction():
    """Three of the pixel's four cells are lit."""
    keywords = {"view": UNIT_VIEW, "color": {"palette": "white"}, "tonemap": ["flat"]}
    corner = with_maps(GASKET, scale=[0.4] * 3)
    assert render(corner, 1, image={"supersample": 2}, **keywords).pixels[0, 0, 0] == 191


def test_a_picture_that_is_all_background_is_said():
    with pytest.warns(ifsrender.RenderWarning, match="all background"):
        assert not render(GASKET, color={"palette": "black"}).pixels.any()


def test_density_estimation_counts_only_the_points_in_view(run):
    """At 2 hits a pixel, the blur is the same whether a sixteenth of the square is seen, or all."""

    def roughness(method, width, samples):
        sections = {"view": {"bounds": [0, 0, width, width]}, "color": {"palette": "white"}}
        scene = {"tonemap": ["density_estimation"], "image": {"white": 2}, **sections}
        result = render(SQUARE, 128, samples, method, **scene)
        return result, result.pixels[16:-16, 16:-16].std()

    _, whole = roughness("chaos", 1, 2 * 128**2)
    result, part = roughness("chaos", 1 / 4, 32 * 128**2)
    assert part == pytest.approx(whole, rel=0.25)
    assert roughness("auto", 1 / 4, 2 * 128**2)[1] < 1.25 * whole
    result.save("a.exr")
    result.save("a.png")
    assert run("tonemap", "a.exr", "-o", "-").out == Path("a.png").read_bytes()
