"""The Python names, as a notebook uses them."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import ifsrender
from tests.conftest import GASKET_YAML
from tests.support import GASKET, ROOT, load, refusal, render


def test_text_loads_as_its_file_does(write):
    indented = "\n".join(f"    {line}" for line in GASKET_YAML.splitlines())
    assert ifsrender.loads(indented) == ifsrender.load("gasket.yaml")
    toml = 'params = {r = 0.5}\n[[system.maps]]\nscale = "r"'
    assert ifsrender.loads(toml, params={"r": 0.25}).system.maps[0].scale == 0.25
    assert refusal(ifsrender.loads, "system: {maps: [{scale: x}]}").startswith("scene:1:18: ")


def test_an_example_is_found_by_name():
    scene = ifsrender.example("fern", overrides={"image.size": 9})
    assert scene == ifsrender.load(ROOT / "scenes/fern.yaml", overrides={"image.size": 9})
    assert "did you mean 'fern'" in refusal(ifsrender.example, "fren")


def test_every_public_name_is_listed_and_documented():
    assert dir(ifsrender) == sorted(ifsrender.__all__)
    assert all(getattr(ifsrender, name).__doc__ for name in dir(ifsrender))


def test_reprs_are_short():
    scene = load({"maps": GASKET["maps"] * 100}, title="long " * 100)
    assert len(repr(scene)) == len(str(scene)) + 9 < 120
    assert repr(render(GASKET)) == "<Rendering: 64x64 pixels, 200,000 samples>"


def test_a_notebook_shows_the_png(write):
    result = render(GASKET)
    result.save("a.png")
    assert result._repr_png_() == Path("a.png").read_bytes()


@pytest.mark.parametrize(
    ("view", "extent"),
    [
        ({"bounds": [0, 0, 1, 1]}, (-0.5, 1.5, 0, 1)),
        ({"bounds": [0, 0, 1, 3], "stretch": True}, (0, 1, 0, 3)),
        ({"center": [0.25, 0.5], "width": 2, "flip": True}, (-0.75, 1.25, 1, 0)),
    ],
)
def test_a_plot_has_the_scenes_coordinates(view, extent):
    result, axes = render(GASKET, "64x32", view=view), Figure().subplots()
    assert result.extent == pytest.approx(extent)
    assert result.plot(axes) is axes
    assert (*axes.get_xlim(), *axes.get_ylim()) == pytest.approx(extent)
    assert np.array_equal(axes.images[0].get_array(), result.pixels)


def test_a_deep_zoom_is_plotted_from_its_centre():
    axes = render(GASKET, view={"address": "(1 2 3)", "width": 1e-30}).plot(Figure().subplots())
    assert (axes.get_xlim(), axes.get_xlabel()) == (pytest.approx((-5e-31, 5e-31), abs=0), "x − x₀")
