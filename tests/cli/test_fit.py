"""`ifsrender fit`."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
import yaml
from PIL import Image

from ifsrender.fitting import search
from ifsrender.fitting.reading import read_target

HALVES = np.array([[[0.5, 0, x], [0, 0.5, y]] for x, y in [(4, 36), (36, 36), (4, 4)]])
GASKET = [
    {"scale": "1/2"},
    {"scale": "1/2", "translate": ["1/2", 0]},
    {"scale": "1/2", "translate": [0, "1/2"]},
]


@pytest.fixture(autouse=True)
def picture(write):
    """The gasket with a right angle: Pascal's triangle modulo 2."""
    rows, columns = np.indices((64, 64))
    Image.fromarray(np.pad((rows & columns == 0)[::-1], 8)).save("in.png")


def in_mask(maps):
    """Maps of the picture's pixels, for the part of it that is taken."""
    target = read_target(Path("in.png"))
    linear, offsets = maps[:, :, :2], maps[:, :, 2]
    return np.dstack([linear, (offsets + linear @ target.corner - target.corner) / target.pitch])


@pytest.fixture
def finding(monkeypatch):
    """Puts in the search's place one that finds these maps, and then may be interrupted."""

    def find(maps, is_interrupted=False):
        def stand_in(mask, options, on_best):
            if maps is not None:
                fit = search.judged(mask, in_mask(maps), np.ones(len(maps), bool))
                on_best(fit, 0.5)
            if is_interrupted:
                raise KeyboardInterrupt
            return fit

        monkeypatch.setattr(search, "search", stand_in)

    return find


def test_a_picture_becomes_the_same_scene_on_any_threads(run):
    status, out, err = run("fit", "in.png", "-o", "a.yaml", "--threads", 1, "--effort", 0.2)
    assert (status, err) == (0, "")
    assert b"3 maps" in out and b"which is good" in out
    scene = yaml.safe_load(Path("a.yaml").read_text())
    assert (scene["system"]["maps"], scene["image"]) == (GASKET, {"size": [80, 80]})
    again = run("fit", "in.png", "-o", "-", "-q", "--threads", 3, "--effort", 0.2)
    assert again == (0, Path("a.yaml").read_bytes(), "")


def test_toml_json_and_the_overlay(run, finding):
    finding(HALVES)
    status, out, _ = run("fit", "in.png", "-o", "a.toml", "--json", "--overlay", "o.png")
    wanted = {"version": 1, "maps": 3, "covered": 1, "outside": 0, "verdict": "good"}
    assert status == 0 and json.loads(out).items() >= wanted.items()
    assert tomllib.loads(Path("a.toml").read_text())["system"]["maps"] == GASKET
    assert {color for _, color in Image.open("o.png").getcolors()} == {(255,) * 3, (60,) * 3}


@pytest.mark.parametrize("count", [1, 2])
def test_a_poor_fit_is_called_poor_even_when_quiet(run, finding, count):
    finding(HALVES[:count])
    status, out, err = run("fit", "in.png", "-o", "a.yaml", "-q")
    assert (status, out) == (0, b"")
    assert "warning: the fit is poor" in err and "--effort 4" in err


def test_a_good_score_on_a_tiny_set_is_doubted(run, finding):
    rows, columns = np.indices((16, 16))
    Image.fromarray(np.pad((rows & columns == 0)[::-1], 8)).save("in.png")
    finding(np.array([[[0.5, 0, x], [0, 0.5, y]] for x, y in [(4, 12), (12, 12), (4, 4)]]))
    status, out, err = run("fit", "in.png", "-o", "a.yaml")
    assert status == 0 and b"which is good" in out
    assert "warning: the set is only 16 pixels long" in err


@pytest.mark.parametrize(
    ("count", "options", "advice"),
    [
        (1, "--maps 1", "only a point; try --maps 2 or more"),
        (2, "--effort 500", "try --effort 1000, another --seed"),
        (2, "--effort 1000", "try another --seed"),
    ],
)
def test_the_advice_can_be_followed(run, finding, count, options, advice):
    finding(HALVES[:count])
    assert advice in run("fit", "in.png", "-o", "a.yaml", *options.split())[2]


def test_ctrl_c_writes_the_best_so_far(run, finding):
    finding(HALVES, is_interrupted=True)
    status, _, err = run("fit", "in.png", "-o", "a.yaml")
    assert status == 130 and "best so far" in err
    assert yaml.safe_load(Path("a.yaml").read_text())["system"]["maps"] == GASKET


def test_ctrl_c_before_any_fit_spares_the_old_scene(run, write, finding):
    finding(None, is_interrupted=True)
    write("old", "a.yaml")
    status, _, err = run("fit", "in.png", "-o", "a.yaml")
    assert status == 130 and "nothing was written" in err
    assert Path("a.yaml").read_text() == "old"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o in.png", "end it in .yaml or .toml"),
        ("-o a.yaml --overlay ./in.png", "is an input too"),
        ("-o a.yaml --overlay o.exr", "no known format"),
        ("-o - --json", "stdout"),
        ("-o in.png/a.yaml", "cannot be written"),
        ("-o a.yaml --effort nan", "give a number"),
    ],
)
def test_bad_options_are_refused_before_the_search(run, finding, options, message):
    finding(None, is_interrupted=True)
    status, _, err = run("fit", "in.png", *options.split())
    assert status in (1, 2) and message in err
