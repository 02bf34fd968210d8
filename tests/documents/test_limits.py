"""Past a limit comes a refusal that names it; real use stays within them."""

from pathlib import Path

import pytest

import ifsrender
from ifsrender.picture import checks
from tests.support import GASKET, load, refusal, render, system_of

SCENE = "system: {maps: [{scale: 0.5}]}\n"
CASES = {
    "size.yaml": (lambda: "#" * 2**25, "larger than 16 MiB"),
    "values.yaml": (lambda: "a: [" + "1," * 300_000 + "]", "over 250,000 values"),
    "values.toml": (lambda: "a = [" + "1," * 300_000 + "]", "over 250,000 values"),
    "keys.toml": (lambda: "a = {" + "a." * 1000 + "a = 1}", "nested too deeply"),
    "maps.yaml": (lambda: "system: {maps: [" + "{}," * 20_001 + "]}", "use at most 20,000"),
    "frames.yaml": (lambda: SCENE + "animate: {param: t, to: 1, frames: 1e5}", "at most 10000"),
    "entries.ifs": (lambda: "{" * 300_000, "over 200,000 entries"),
    "entities.flame": (lambda: '<!DOCTYPE a [<!ENTITY b "c">]><flame/>', "declares XML entities"),
}


@pytest.mark.parametrize("name", CASES)
def test_a_file_past_a_limit(name, write):
    content, words = CASES[name]
    assert words in refusal(ifsrender.load, write(content(), name))


def test_memory_is_estimated_before_it_is_taken(monkeypatch):
    monkeypatch.setattr(checks, "available_memory", lambda: 2**30)
    with pytest.raises(ifsrender.RenderError, match=r"needs about 5\.3 GiB.*lower image\.size"):
        render(GASKET, "16384x8192")


def test_a_very_large_picture_does_without_supersampling_unless_asked():
    images = (
        {"size": "7680x4320"},
        {"size": "16384x8192"},
        {"size": "16384x8192", "supersample": 2},
    )
    scenes = (ifsrender.load({"system": GASKET, "image": image}) for image in images)
    assert [scene.image.supersample for scene in scenes] == [2, 1, 2]


def test_ten_thousand_maps():
    maps = [{"affine": [0.01, 0, 0, 0.01, n % 100 / 100, n // 100 / 100]} for n in range(10_000)]
    density = render({"maps": maps}, 10, 1e6, view={"bounds": [0, 0, 1, 1]}).density
    assert density == pytest.approx(0.01, rel=0.01)


def test_a_thousand_screens():
    assert render(system_of("sierpinski-v2") | {"V": 1000}).mass_in_view == pytest.approx(1)


def test_a_device_is_no_palette(write):
    Path("endless.map").symlink_to("/dev/zero")
    assert "not a regular file" in refusal(load, GASKET, color={"palette": "endless.map"})
