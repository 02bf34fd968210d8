"""JPEG as the output of a render, which can stand for its scene as a PNG can."""

import random
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, JpegImagePlugin

import ifsrender
from ifsrender.output import jpeg
from tests.support import FIXTURES, GASKET, refusal, render


@pytest.mark.parametrize(("name", "depth"), [("a.jpg", 8), ("a.JPEG", 16)])
def test_it_is_close_to_the_png_and_has_its_scene(run, name, depth):
    assert (
        run("gasket.yaml", "-o", name, "-o", "a.png", "--set", f"image.depth={depth}").status == 0
    )
    with Image.open(name) as lossy, Image.open("a.png") as exact:
        assert (lossy.format, JpegImagePlugin.get_sampling(lossy)) == ("JPEG", 0)
        assert np.abs(np.asarray(lossy, float) - np.asarray(exact)).mean() < 3
    assert run(name, "-o", "b.png").status == 0
    assert Path("b.png").read_bytes() == Path("a.png").read_bytes()


def test_a_scene_may_fill_many_segments(write, monkeypatch):
    monkeypatch.setattr(jpeg, "_SEGMENT_BYTES", 50)
    render(GASKET, title="Sierpiński").save("a.jpg")
    assert ifsrender.load("a.jpg").title == "Sierpiński"


def test_a_transparent_background_is_refused(write):
    with pytest.raises(ifsrender.RenderError, match=r"set image\.background to a colour"):
        render(GASKET, image={"background": "transparent"}).save("a.jpg")
    assert not Path("a.jpg").exists()


def test_a_figure_has_its_resolution(write):
    render(GASKET, figure={"width": "1in", "dpi": 72}).save("a.jpg")
    with Image.open("a.jpg") as picture:
        assert picture.info["dpi"] == (72, 72)


def test_a_photograph_has_no_scene(write):
    Image.new("RGB", (2, 2)).save("a.jpg")
    assert "a.jpg: has no scene in it" in refusal(ifsrender.load, "a.jpg")


@pytest.mark.filterwarnings("ignore:.*was written by")
def test_a_stored_file_opens_and_a_damaged_one_is_refused(write):
    content = (FIXTURES / "version-1.jpg").read_bytes()
    assert len(ifsrender.load(write(content, "a.jpg")).system.maps) == 3
    chance = random.Random(0)
    for place in chance.sample(range(40, 200), 20):
        flipped = content[:place] + bytes([content[place] ^ 16]) + content[place + 1 :]
        for damaged in (content[:place], flipped):
            assert "it is damaged" in refusal(ifsrender.load, write(damaged, "a.jpg"))
