"""The Python names, as a notebook uses them."""

from pathlib import Path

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
