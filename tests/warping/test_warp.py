"""Fractal transformations."""

import json

import numpy as np
import pytest
from PIL import Image

from ifsrender.examples import example_files
from tests.support import FERN, GASKET, SQUARE

SOURCE, TARGET = (example_files()[name] for name in ("warp-source", "warp-target"))


def overlapping(ratio, **others):
    return {"maps": [map_ | {"scale": ratio} for map_ in SQUARE["maps"]], **others}


@pytest.fixture
def warp(run, write):
    """Writes a.png, a smooth picture whose red is x and whose green is y."""
    y, x = np.mgrid[159.5:0:-1, 0.5:200] / [[[160]], [[200]]]
    planes = np.dstack([x, y, (1 + np.sin(9 * x) * np.cos(7 * y)) / 2])
    Image.fromarray(np.rint(255 * planes).astype(np.uint8)).save("a.png")

    def warped(picture, source, target, *flags, status=0):
        scenes = [
            write(json.dumps({"system": each}), f"{number}.yaml")
            if isinstance(each, dict)
            else each
            for number, each in enumerate([source, target])
        ]
        outcome = run("warp", picture, *scenes, "-o", f"warped-{picture}", *flags)
        assert outcome.status == status
        return outcome.err if status else pixels(f"warped-{picture}")

    return warped


def pixels(name):
    with Image.open(name) as picture:
        return np.asarray(picture, int)


@pytest.mark.parametrize(
    "system", [SOURCE, TARGET, overlapping(0.7), overlapping(0.7, mask=[0.4, 0.6])], ids=range(4)
)
def test_equal_systems_give_the_picture_back(warp, system):
    assert np.array_equal(warp("a.png", system, system), pixels("a.png"))


def test_there_and_back_again(warp):
    assert np.abs(warp("a.png", SOURCE, TARGET) - pixels("a.png")).mean() > 5
    assert np.abs(warp("warped-a.png", TARGET, SOURCE) - pixels("a.png")).mean() < 0.5


def test_the_shipped_pair_is_a_homeomorphism(warp):
    positions = warp("a.png", SOURCE, TARGET)[..., :2]
    assert max(np.abs(np.diff(positions, axis=axis)).max() for axis in (0, 1)) < 8


def test_what_lies_at_an_address_moves_to_that_address(warp):
    """The target's quarters meet at (0.56, 0.44), and the source's in the middle."""
    assert warp("a.png", SOURCE, TARGET)[89, 112, :2] == pytest.approx([127.5, 127.5], abs=2)


@pytest.mark.parametrize(("flags", "border"), [([], 0.7), (["--mask", "0.4,0.5"], 0.4)])
def test_the_mask_decides_the_first_digit(warp, flags, border):
    red = warp("a.png", SQUARE, overlapping(0.7), *flags)[80, :, 0]
    assert np.flatnonzero(red >= 128)[0] == round(200 * border)


def test_off_the_set_is_transparent(warp):
    result = warp("a.png", GASKET, GASKET)
    is_set = result[..., 3] == 255
    assert 0.05 < is_set.mean() < 0.3
    assert is_set[:, 0].all() and not is_set[60, 150] and not is_set[100, 70]
    assert np.array_equal(result[is_set, :3], pixels("a.png")[is_set])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["a.png", GASKET, SQUARE], "has 4 maps, and the source has 3"),
        (["a.png", SQUARE, FERN], "system.maps[0]: folds or flattens"),
        (
            ["a.png", {"maps": [{"formula": "z^2"}]}, SQUARE],
            "0.yaml:1:22: system.maps[0]: cannot be",
        ),
        (["a.png", SQUARE, overlapping(0.7), "--mask", "0.1,0.5"], "system.mask: is not in every"),
        (["gasket.yaml", SQUARE, SQUARE, "-o", "b.png"], "gasket.yaml: cannot be read"),
        (["a.png", SQUARE, SQUARE, "-o", "a.png"], "is an input too"),
    ],
)
def test_what_cannot_be_warped(warp, arguments, words):
    assert words in warp(*arguments, status=2)
