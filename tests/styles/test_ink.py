"""Even ink, at a stated width."""

import numpy as np
import pytest

from tests.oracles import BinomialProduct, distance
from tests.support import GASKET, UNIT_VIEW, load, refusal, render, with_maps

WHITE = {"palette": "white"}
VIEW = {"center": [0.503, 0.004], "width": 1.4}
HALVES = {
    "affine": [{"scale": 0.5}, {"scale": 0.5, "center": 1}],
    "formula": [{"formula": ["x/2", "y*y"]}, {"formula": ["(x + 1)/2", "y/3"]}],
}


def inked(system, width, side=200, **sections):
    sections = {"view": VIEW, "color": WHITE, "style": {"ink": {"width": width}}} | sections
    return render(system, side, 1e6, image={"supersample": 3}, **sections)


@pytest.mark.parametrize("weights", [(1, 1), (1, 9), (1, 1e6)])
@pytest.mark.parametrize("maps", HALVES)
def test_a_line_has_its_width_all_along(maps, weights):
    cover = inked(with_maps({"maps": HALVES[maps]}, weight=weights), 6).pixels[..., 0] / 255
    assert cover[:, 30:170].sum(axis=0) == pytest.approx(6, abs=0.05)
    assert cover.sum() == pytest.approx(6 * 200 / 1.4 + np.pi * 9, rel=0.015)


@pytest.mark.parametrize("degrees", [3, 20, 45, 60])
@pytest.mark.parametrize("width", [1.5, 6])
def test_a_slanting_line_has_it_too_and_soft_edges(degrees, width):
    cover = inked({"maps": HALVES["affine"]}, width, view=VIEW | {"rotate": degrees}).pixels[..., 0]
    across = cover[:, 75:125].sum(axis=0) / 255 * np.cos(np.radians(degrees))
    assert across.mean() == pytest.approx(width, abs=0.1)
    assert np.ptp(across) < 0.3
    assert len(np.unique(cover)) > 5


def test_the_density_stays_the_measure():
    measure, style = BinomialProduct(), {"style": "ink", "view": UNIT_VIEW}
    result = render(measure.system(), 16, **style)
    assert distance(result.density, measure.pixel_masses((0.5, 0.5), 1, 16)) < 0.01


def test_an_exr_is_developed_in_ink(run):
    run("gasket.yaml", "-o", "a.exr", "--set", "image.supersample=3")
    direct = run("gasket.yaml", "-o", "-", "--set", "style=ink")
    assert direct == run("tonemap", "a.exr", "-o", "-", "--set", "style=ink")


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"style": "inc"}, "did you mean 'ink'"),
        ({"style": {"ink": {"width": 0}}}, "style.ink.width: is 0"),
        ({"style": {"ink": {}, "density": {}}}, "is not one style"),
        ({"style": "ink", "draw": {"depth": 1}}, "use draw.width"),
    ],
)
def test_a_bad_style(sections, words):
    assert words in refusal(load, GASKET, **sections)
