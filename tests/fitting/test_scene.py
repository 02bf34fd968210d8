"""The scene of a fit, from true maps with the noise that a search leaves."""

from functools import cache

import numpy as np
import pytest

import ifsrender
from ifsrender.fitting.polish import judged
from ifsrender.fitting.reading import Target
from ifsrender.fitting.report import report_of, report_on
from ifsrender.fitting.scene import scene_of
from ifsrender.fitting.search import Options
from ifsrender.maps import affine
from tests.fitting.systems import classic, framed

SIDE = 200


@cache
def known(name):
    return classic(name, SIDE)


def whole(mask):
    return Target(mask, mask.shape[::-1], (0, 0), 1, "")


def noisy(maps):
    """Each copy moves by about a tenth of a pixel."""
    random = np.random.default_rng(0)
    linear = random.normal(0, 0.1 / SIDE, (len(maps), 2, 2))
    offsets = random.normal(0, 0.05, (len(maps), 2)) - linear @ [SIDE / 2, SIDE / 2]
    return maps + affine.from_parts(linear, offsets)


def written(maps, mask):
    return scene_of(noisy(maps), whole(mask))["system"]["maps"]


MIRROR = np.array([[-1, 0, SIDE], [0, 1, 0.0]])
QUARTER_TURN = np.array([[0, -1, SIDE], [1, 0, 0.0]])


def test_koch_has_its_exact_numbers_and_no_reflections():
    koch = known("koch")
    assert written(affine.compose(koch.maps, MIRROR), koch.mask) == [
        {"scale": "1/3"},
        {"scale": "1/3", "rotate": 60, "translate": ["1/3", 0]},
        {"scale": "1/3", "translate": ["2/3", 0]},
        {"scale": "1/3", "rotate": -60, "translate": ["1/2", "sqrt(3)/6"]},
    ]


def test_the_carpet_does_not_turn():
    maps = known("carpet").maps.copy()
    maps[::2] = affine.compose(maps[::2], QUARTER_TURN)
    maps[::3] = affine.compose(maps[::3], MIRROR)
    thirds = [0, "1/3", "2/3"]
    places = [[x, y] for y in thirds for x in thirds if [x, y] != ["1/3", "1/3"]]
    assert written(maps, known("carpet").mask) == [
        {"scale": "1/3"},
        *({"scale": "1/3", "translate": each} for each in places[1:]),
    ]


def test_heighways_dragon_is_as_in_the_books():
    assert written(known("heighway").maps, known("heighway").mask) == [
        {"scale": "1/sqrt(2)", "rotate": 45},
        {"scale": "1/sqrt(2)", "rotate": 135, "translate": [1, 0]},
    ]


def test_a_ratio_that_is_only_near_a_half_is_not_called_one():
    corners = [(0, 0), (1, 0), (0.3, 0.9)]
    gasket = framed("", np.array([[[0.48, 0, x], [0, 0.48, y]] for x, y in corners]), SIDE)
    assert [each["scale"] for each in written(gasket.maps, gasket.mask)] == [0.48] * 3


def test_the_render_lies_over_a_picture_that_was_cropped_and_reduced():
    """With the fern's stem, whose map is flat."""
    fern = known("fern")
    target = Target(fern.mask, (500, 440), (70, 10), 2, "")
    data = scene_of(noisy(fern.maps), target)
    lit = ifsrender.render(ifsrender.load(data, overrides={"render.samples": 2e6})).density > 0
    assert lit.shape == (440, 500)
    reduced = lit[10:410, 70:470].reshape(SIDE, 2, SIDE, 2).any(axis=(1, 3))
    assert np.count_nonzero(reduced ^ fern.mask) < 0.08 * np.count_nonzero(fern.mask)
    assert reduced[fern.mask.any(axis=1)].any(axis=1)[-20:-1].all()
    assert report_on(data, target, 1).likeness.score > 0.995


def test_the_report_counts_what_is_missed_and_what_is_outside():
    """The unit square, against a picture of a rectangle that has half of it and as much beside."""
    quarters = [{"scale": 0.5, "center": [x, y]} for x in (0, 1) for y in (0, 1)]
    data = {"system": {"maps": quarters}, "view": {"center": [1, 0.5], "width": 2}}
    mask = np.zeros((100, 200), bool)
    mask[:, 50:150] = True
    report = report_on(data, whole(mask), 1)
    assert report.likeness == pytest.approx((0.51, 0.49, 0.51), abs=0.015)
    assert "poor" in report.doubt(Options(), is_finished=True)
    row = np.asarray(report.overlay())[77, 27:-27]
    assert row[[20, 75, 130, 180]].tolist() == [[30, 120, 230], [60] * 3, [230, 97, 0], [255] * 3]


def test_maps_whose_render_leaves_parts_out_are_not_called_good():
    """They fill a square, but to reach a corner one of them must be taken thirty times running."""
    corners = [(x, y) for x in (10, 70) for y in (10, 70)]
    maps = np.array([affine.about(0.9 * np.eye(2), each, (0, 0)) for each in corners])
    mask = np.pad(np.ones((60, 60), bool), 10)
    report = report_of(judged(mask, maps, np.ones(4, bool)), whole(mask), 1)
    assert report.verdict != "good"
    assert "too faint" in report.doubt(Options(), is_finished=True)
