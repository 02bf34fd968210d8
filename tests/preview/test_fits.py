"""Fitting the page's maps to a picture, which a plain chaos game draws here."""

import base64
import json
from functools import partial
from threading import Event

import numpy as np
import pytest
import yaml

import ifsrender
from ifsrender.editing import underlay
from ifsrender.editing.edits import PlaceMap, Recall, SetKey
from ifsrender.fitting.ground import ground_of
from ifsrender.fitting.polish import improved, judged
from ifsrender.preview.fit_request import FitRequest
from ifsrender.preview.fits import Fits
from ifsrender.stopping import check_stop
from tests.preview.test_edits import errand
from tests.preview.test_render_loop import Preview, _frozen_heap  # noqa: F401

SMALL = "image: {size: 32}\nrender: {samples: 1e4}\n"
ROUGH = f"""{SMALL}system:
  maps:
    - {{scale: 0.46, translate: [0.52, 0.03], name: right, weight: 2, color: red}} # first
    - {{scale: 0.37, translate: [0.03, 0.57], name: top, weight: 1}}
    - {{scale: 0.53, translate: [0.02, 0], name: foot, weight: 3}}
"""
TRUE = np.array(
    [[[0.5, 0, 0.5], [0, 0.5, 0]], [[0.4, 0, 0.1], [0, 0.4, 0.6]], [[0.5, 0, 0], [0, 0.5, 0]]]
)
# A picture's top left, top right and bottom left.
UPRIGHT = [[-0.1, 1.1], [1.1, 1.1], [-0.1, -0.1]]
FLIPPED = [[-0.1, -0.1], [1.1, -0.1], [-0.1, 1.1]]
TURNED = [[-0.7, 0.5], [0.5, 1.4], [0.2, -0.7]]
STRETCHED = [[-0.1, 1.6], [1.1, 1.6], [-0.1, -0.6]]


def picture_of(maps, corners=UPRIGHT, side=160):
    random, points = np.random.default_rng(0), np.zeros((30_000, 2))
    for _ in range(20):
        chosen = maps[random.integers(len(maps), size=len(points))]
        points = np.einsum("nij,nj->ni", chosen[:, :, :2], points) + chosen[:, :, 2]
    origin, *ends = np.array(corners)
    places = (side * (points - origin) @ np.linalg.inv(ends - origin)).astype(int)
    columns, rows = places[((places >= 0) & (places < side)).all(axis=1)].T
    pixels = np.full((side, side, 4), 255, np.uint8)
    pixels[rows, columns, :3] = 0
    return pixels


def body_of(pixels, corners=UPRIGHT):
    first, right, low = np.array(corners)
    return {
        "size": pixels.shape[1::-1],
        "pixels": base64.b64encode(pixels.tobytes()).decode(),
        "corners": np.array([first, right, right + low - first, low]).tolist(),
    }


def begun(preview, pixels, corners=UPRIGHT):
    fits = Fits(preview.board, 1)
    assert fits.begin(FitRequest.model_validate_json(json.dumps(body_of(pixels, corners))))
    return fits


def draw_until(preview, condition):
    while not condition():
        if preview.board.is_outdated.wait(0.005):
            preview.drawer.answer()


def told(preview):
    draw_until(preview, lambda: preview.board.latest("fit")["progress"] is None)
    return ". ".join(preview.board.latest("fit")["lines"])


def maps_in(text):
    maps = ifsrender.load(yaml.safe_load(text)).system.maps
    return np.array([each.geometry().affine[0] for each in maps])


@pytest.mark.parametrize("corners", [UPRIGHT, FLIPPED, TURNED, STRETCHED])
def test_a_fit_finds_the_maps_in_any_view_and_is_one_step_of_undo(write, corners):
    preview = Preview(write(ROUGH), may_write=True)
    begun(preview, picture_of(TRUE, corners), corners)
    assert "a good fit" in told(preview)
    text = errand(preview, writes=False)
    assert maps_in(text) == pytest.approx(TRUE, abs=0.015)
    assert "# first" in text and len(text) < len(ROUGH) + 30
    for old, new in zip(*(yaml.safe_load(x)["system"]["maps"] for x in (ROUGH, text)), strict=True):
        assert new | {key: old[key] for key in ("scale", "translate")} == old
        assert not isinstance(new["scale"], list)
    assert not preview.after(edit=Recall(do="undo"))["editing"]["can_undo"]
    assert errand(preview, writes=False) == ROUGH


@pytest.fixture
def paused(write, monkeypatch):
    """A fit whose search has told of its best, in another order, and waits to go on."""
    has_found, may_end = Event(), Event()

    def pausing(mask, options, on_best):
        are_all = np.ones(3, bool)
        maps = improved(mask, ground_of(mask), judged(mask, options.start, are_all), 25).maps
        on_best(found := judged(mask, maps[::-1], are_all), 0.5)
        has_found.set()
        may_end.wait()
        check_stop()
        return found

    monkeypatch.setattr(underlay, "refined", lambda mask, maps, gain: (maps, 0))
    monkeypatch.setattr(underlay, "search", pausing)
    preview = Preview(write(ROUGH), may_write=True)
    preview.fits, preview.go_on = begun(preview, picture_of(TRUE)), may_end.set
    draw_until(preview, lambda: has_found.is_set() or preview.board.latest("fit")["is_poor"])
    assert preview.board.latest("fit")["progress"] == 0.5
    return preview


def test_a_stopped_fit_places_its_best_and_keeps_a_colour_set_meanwhile(paused):
    assert not paused.fits.begin(None)
    paused.after(edit=SetKey(map=1, key="color", text="teal"))
    paused.fits.stop(keeps_best=True)
    paused.go_on()
    assert "stopped early" in told(paused)
    text = errand(paused, writes=False)
    assert "teal" in text and maps_in(text) == pytest.approx(TRUE, abs=0.015)


def test_a_map_that_is_moved_meanwhile_wins(paused):
    paused.after(edit=PlaceMap(map=1, affine=(0.3, 0, 0, 0.3, 0, 0.7)))
    moved = errand(paused, writes=False)
    paused.go_on()
    assert "changed during the fit" in told(paused) and errand(paused, writes=False) == moved


def test_a_dropped_fit_changes_nothing(paused):
    paused.fits.stop(keeps_best=False)
    paused.go_on()
    assert "given up" in told(paused) and errand(paused, writes=False) == ROUGH


def test_a_poor_fit_is_called_so(write, monkeypatch):
    monkeypatch.setattr(underlay, "Options", partial(underlay.Options, effort=0.02))
    preview = Preview(write(SMALL + "system: {maps: [z/2, z/2 + 0.5i]}"))
    pixels = np.full((100, 100, 4), 255, np.uint8)
    pixels[abs(np.hypot(*np.mgrid[-50:50, -50:50]) - 40) < 1, :3] = 0  # a ring
    begun(preview, pixels)
    assert "a poor fit" in told(preview) and preview.board.latest("fit")["is_poor"]


@pytest.mark.parametrize(
    ("system", "words"),
    [
        ("{maps: [z/2, z/2 + 1]}", "blank"),
        ("{maps: [z/2]}", "one map"),
        ("{type: digraph, sets: {A: [{of: A, scale: 0.5}]}}", "a digraph"),
        ("{maps: [z/2, {scale: 0.5, variations: {swirl: 1}}]}", "a flame"),
        ("{maps: [z/2, 1/(z + 3)]}", "map 2 cannot be fitted: it is curved"),
        ("{maps: [{each: {k: [0, 1]}, scale: 0.5, translate: [k, 0]}]}", "write them out"),
        ("{maps: [z/2, z/2 + 1], final: {scale: 2}}", "a final map"),
        ("{maps: [z/2, z/2 + 1], condensation: {points: [[0, 1]]}}", "a condensation set"),
        ("{maps: [z/2, z/2 + 1], forbid: [[1, 1]]}", "forbidden words"),
    ],
)
def test_a_fit_that_cannot_work_says_why(write, monkeypatch, system, words):
    monkeypatch.setattr("ifsrender.preview.render_loop.Drawer._draw", lambda *_: None)
    preview = Preview(write(f"{SMALL}system: {system}"))
    begun(preview, np.full((20, 20, 4), 255, np.uint8))
    assert words in told(preview)
