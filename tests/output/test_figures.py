"""Figures for print."""

import io
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import ifsrender
from tests.conftest import GASKET_YAML
from tests.support import GASKET, SQUARE, lit_box, refusal

PAPER = {"color": {"palette": "red"}, "image": {"background": "white", "supersample": 1}}
FIGURE = {"axes": True, "width": "8cm", "dpi": 150}


def figure(system=GASKET, **sections):
    scene = {"system": system, "render": {"samples": 2e5}, "figure": FIGURE} | PAPER | sections
    return ifsrender.render(ifsrender.load(scene))


@pytest.mark.parametrize("axes", [True, False])
@pytest.mark.parametrize("width", ["5.08cm", "50.8 mm", "2in", "2*72pt"])
def test_a_png_has_its_width_and_resolution(write, axes, width):
    figure(figure={"axes": axes, "width": width, "dpi": 100}).save("a.png")
    with Image.open("a.png") as picture:
        assert (picture.width, *picture.info["dpi"]) == pytest.approx((200, 100, 100), abs=0.02)


def test_the_ticks_are_where_their_coordinates_are(write):
    """The unit square's sides stand right over the ticks of 0 and 1."""
    figure(SQUARE, view={"bounds": [-0.6, -0.6, 1.6, 1.6]}, tonemap=["flat"]).save("a.png")
    pixels = np.asarray(Image.open("a.png")).astype(int)
    top, bottom, left, right = lit_box(pixels[..., 0] - pixels[..., 1] > 200)
    is_dark = pixels.max(axis=2) < 160
    frame_row, frame_column = (
        np.flatnonzero(is_dark.mean(axis=1) > 0.7)[-1],
        np.argmax(is_dark.mean(axis=0) > 0.7),
    )
    for ticks, sides in [
        (is_dark[frame_row + 3], (left, right)),
        (is_dark[:, frame_column - 3], (top, bottom)),
    ]:
        assert ticks.sum() < 12
        assert all(np.abs(np.flatnonzero(ticks) - side).min() <= 1 for side in sides)


def test_a_figure_takes_the_shape_of_its_set_and_is_made_again_from_its_png(run):
    flat = {"maps": [{"scale": 0.5, "center": each} for each in (0, 2, "1 + i")]}
    (result := figure(flat, title="a")).save("a.png")
    assert result.pixels.shape[0] / result.pixels.shape[1] == pytest.approx(0.5, abs=0.01)
    assert run("a.png", "-o", "-").out == Path("a.png").read_bytes()


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"figure": {"width": 8}}, "figure.width: is 8; give a length in cm"),
        ({"figure": {"width": "-8cm"}}, "figure.width: is -8cm"),
        ({"figure": {"width": "1cm", "axes": True}}, "leaves no room"),
        ({"figure": {"width": "190in"}}, "lower width or dpi"),
        ({"view": {"rotate": 10}}, "in a rotated view"),
    ],
)
def test_a_bad_figure(sections, words):
    assert words in refusal(figure, **sections)


def test_a_letter_that_the_font_lacks_is_told_of(write):
    with pytest.warns(ifsrender.RenderWarning, match="lacks some letters"):
        figure(title="分形").save("a.png")


def test_without_matplotlib_the_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert run("gasket.yaml", "-o", "a.png", "--set", "figure.width=1cm").status == 0
    outcome = run("gasket.yaml", "-o", "a.png", "--set", "figure.axes=true")
    assert (outcome.status, outcome.err.endswith("pip install matplotlib\n")) == (1, True)


def test_the_frames_of_a_zoom_are_of_one_size(run, write):
    scene = GASKET_YAML.replace("image: {size: 32}", "figure: {axes: true, width: 5cm, dpi: 60}")
    zoom = "view: {address: (1 2), width: t}\nanimate: {param: t, from: 1, to: 1e-6, frames: 2}"
    assert run(write(scene.replace("{r:", "{t: 1, r:") + zoom), "-o", "{frame}.png").status == 0
    assert (
        len({Image.open(io.BytesIO(each.read_bytes())).size for each in Path().glob("*.png")}) == 1
    )


def test_a_long_title_stays_on_the_page():
    printed = figure(title="A very long title, " * 6)._picture.printed
    assert printed[:20].min() < 200
    assert printed[:, [0, -1]].min() == 255
