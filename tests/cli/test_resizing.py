"""Rendering a scene or a picture again at another size."""

import pytest
from PIL import Image

from tests.conftest import GASKET_YAML


@pytest.mark.parametrize(
    ("own", "wanted", "size"),
    [("40x30", "80x", (80, 60)), ("[40, 30]", "x15", (20, 15)), ("null", "24x", (24, 24))],
)
def test_one_side_keeps_the_scenes_shape(run, write, own, wanted, size):
    write(GASKET_YAML.replace("size: 32", f"size: {own}"))
    assert run("scene.yaml", "-o", "a.png", "--size", wanted).status == 0
    with Image.open("a.png") as picture:
        assert picture.size == size


def test_one_side_needs_a_shape_in_plain_numbers(run, write):
    write(GASKET_YAML.replace("size: 32", "size: [64*r, 8]"))
    assert "give both sides" in run("scene.yaml", "-o", "a.png", "--size", "9x").err


def test_a_picture_that_is_enlarged_warns_that_it_keeps_its_samples(run):
    run("gasket.yaml", "-o", "a.png")
    larger = "a.png", "-o", "b.png", "--size", 64
    assert "render.samples: are the smaller picture's" in run(*larger).err
    assert not run(*larger, "--samples", 1e5).err + run(*larger[:-1], 40).err
