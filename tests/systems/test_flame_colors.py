"""The keys with which colours and samples work as in a flame."""

import pytest

import ifsrender
from ifsrender.planning.plan import plan
from tests.support import GASKET, SQUARE, UNIT_VIEW, render

GREYS = ["#000000", "#404040", "#808080", "#ffffff"]


def grey(colors, method="auto", **keys):
    """Where two copies of the unit square lie on one another."""
    maps = [map_ | {"color": color, "mix": 1} for color in colors for map_ in SQUARE["maps"]]
    picture = render({"maps": maps}, 2, method=method, view=UNIT_VIEW, color=keys, tonemap=["flat"])
    return pytest.approx(picture.pixels.mean(), abs=1.5)


@pytest.mark.parametrize(
    ("mode", "place", "value"),
    [
        ("step", 0.49, 64),
        ("step", 0.51, 128),
        ("step", 1, 255),
        ("linear", 0.375, 96),
        ("linear", 0.8, 255),
    ],
)
def test_palette_mode(mode, place, value):
    assert value == grey([place], palette=GREYS, palette_mode=mode)


@pytest.mark.parametrize("method", ["auto", "chaos"])
@pytest.mark.parametrize("colors", [[0, 1], ["black", "white"]])
def test_black_and_white_blend_as_light_or_as_values(colors, method):
    assert grey(colors, method, palette=GREYS) == 187.5
    assert grey(colors, method, palette=GREYS, blend="srgb") == 127.5


@pytest.mark.parametrize(
    ("keys", "samples"),
    [({"quality": 500}, 5e8), ({"quality": 1}, 2e8), ({"quality": 500, "samples": 7}, 7)],
)
def test_quality_only_raises_the_default_samples(keys, samples):
    scene = ifsrender.load({"system": GASKET, "image": {"size": 1000}, "render": keys})
    assert plan(scene).work.samples == samples
