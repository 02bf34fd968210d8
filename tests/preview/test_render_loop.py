"""What the preview draws, without a server or a page between."""

import gc
import weakref
from pathlib import Path

import numpy as np
import pytest
import yaml

import ifsrender
from ifsrender.jobs.inputs import Selection
from ifsrender.preview import render_loop
from ifsrender.preview.choices import Choices
from ifsrender.preview.state import Board, Change, Move, Watcher
from ifsrender.runtime import renderer
from tests.conftest import GASKET_YAML
from tests.preview.live import pixels_of, rendered_with

ZOOM = Move(scale=2.0, shift=(0.3, -0.2), turn=(0.1, 0.05))


class Preview:
    def __init__(self, source="scene.yaml", may_write=False, **selection):
        self.source, self.board, self.watcher = source, Board(), Watcher(list)
        choices = Choices(source, Selection(**selection), self.watcher, self.board.post, may_write)
        self.drawer = render_loop.Drawer(self.board, choices, 1)
        self.after()

    def after(self, **change):
        self.board.ask(Change(**change))
        self.drawer.answer()
        self.state = self.board.news_since(0, 0)
        return self.state

    def after_saving(self, text):
        Path(self.source).write_text(text)
        self.watcher.saves += 1
        return self.after()

    @property
    def pixels(self):
        assert not self.state["error"]
        return pixels_of(self.state["picture"]["image"])

    @property
    def copied(self):
        return yaml.safe_load(self.state["picture"]["copy"])

    def shows_what_it_copies(self):
        return np.array_equal(
            self.pixels, rendered_with(self.source, self.state["picture"]["copy"])
        )


@pytest.fixture(autouse=True)
def _frozen_heap():
    """As in a real preview: each drawing ends with a collection."""
    gc.freeze()


@pytest.fixture
def samplings(monkeypatch):
    jobs, run_plan = [], renderer.run_plan
    monkeypatch.setattr(renderer, "run_plan", lambda *a: jobs.append(a[0]) or run_plan(*a))
    return jobs


@pytest.mark.parametrize(
    "extra",
    [
        "",
        "view: {rotate: 30, flip: true}",
        "view: {bounds: [0, 0, 1, 1/2], stretch: true}",
        "view: {address: (1 2 3), width: 1e-60}",
        "view: {projection: sphere}",
        "draw: {depth: [1, 2, 3]}",
        "figure: {width: 1cm, dpi: 100}",
    ],
)
def test_rendering_the_copied_sections_gives_the_picture_on_screen(write, extra):
    preview = Preview(write(GASKET_YAML + extra))
    first = preview.pixels
    assert preview.shows_what_it_copies()
    preview.after(params={"r": "0.5 - 1e-70"})
    preview.after(move=ZOOM)
    assert preview.shows_what_it_copies() and not np.array_equal(preview.pixels, first)
    preview.after(reset_view=True, reset_params=True)
    assert np.array_equal(preview.pixels, first)
    assert Path("scene.yaml").read_text() == GASKET_YAML + extra


def test_a_zoom_goes_as_deep_as_the_engine_and_stops_there(write):
    preview = Preview(write(GASKET_YAML + "view: {center: [0, 0], width: 1}"))
    for _ in range(14):
        state = preview.after(move=Move(scale=1e9))
    assert preview.copied["view"]["width"] == pytest.approx(1e-117, abs=0)
    assert "past the deepest zoom" in state["warnings"][0] and preview.pixels.any()


def test_a_new_tone_map_takes_no_new_samples(write, samplings):
    text = GASKET_YAML.replace("5e4", "2e6")
    preview = Preview(write(text))
    first = preview.pixels
    assert [each.work.samples for each in samplings] == [500_000, 2_000_000]
    preview.after_saving(text + "tonemap: [log, {gamma: 0.5}]\ntitle: Darker")
    assert len(samplings) == 2 and preview.pixels.sum() < first.sum()
    assert preview.shows_what_it_copies()
    samplings.clear()
    preview.after_saving(text + "color: {palette: viridis}")
    assert len(samplings) == 2


def test_a_newer_change_cancels_the_drawing_in_hand(write, monkeypatch):
    preview = Preview(write(GASKET_YAML))
    monkeypatch.setattr(preview.drawer, "_tell_progress", lambda *_: preview.board.ask(Change()))
    state = preview.after_saving(GASKET_YAML.replace("5e4", "1e7"))
    assert state["picture"]["samples"] < 10**7 and state["progress"] is not None


def test_a_choice_outlasts_a_save_unless_the_file_changes_the_same_thing(write):
    preview = Preview(write(GASKET_YAML))
    preview.after(params={"r": "0.45"}, move=ZOOM)
    chosen = preview.copied
    preview.after_saving(GASKET_YAML + "title: New")
    assert preview.copied == chosen
    preview.after_saving(GASKET_YAML.replace("1/2", "0.4"))
    assert preview.copied == chosen | {"params": {"r": 0.4}}
    preview.after_saving(GASKET_YAML + "view: {center: [0, 0], width: 3}")
    assert preview.copied["view"] == {"center": [0, 0], "width": 3}


def test_a_fault_keeps_the_last_picture_and_the_next_save_mends_it(write):
    preview = Preview(write(GASKET_YAML))
    picture = preview.state["picture"]
    state = preview.after_saving(GASKET_YAML.replace("center: [1", "centr: [1"))
    assert state["error"].startswith("scene.yaml:5:18: system.maps[1].centr")
    assert state["picture"] == picture
    assert "params.r" in preview.after_saving(GASKET_YAML.replace("1/2", "1/"))["error"]
    assert preview.after_saving(GASKET_YAML)["error"] is None
    away = GASKET_YAML + "view: {center: [9, 0], width: 1}"
    assert "shows nothing" in preview.after_saving(away)["error"]


def test_nothing_is_kept_of_earlier_scenes(write):
    preview = Preview(write(GASKET_YAML))
    first = weakref.ref(preview.drawer.choices.written.params["r"])
    preview.after_saving(GASKET_YAML + "title: Second")
    preview.after_saving(GASKET_YAML.replace("1/2", "0.4"))
    assert first() is None


def test_a_param_is_only_ever_a_number(write):
    preview = Preview(write(GASKET_YAML))
    assert "params.r" in preview.after(params={"r": "gasket.yaml"})["error"]
    assert preview.state["values"]["r"]["text"] == "gasket.yaml"
    assert preview.after(params={"r": "", "system.maps": "0"})["error"] is None


def test_sliders_suit_their_params(write):
    params = "{r: 1/2, n: 3, far: 3, c: 1 + i}"
    sliders = Preview(write(GASKET_YAML.replace("{r: 1/2}", params) + "draw: {depth: n}")).state[
        "sliders"
    ]
    assert sliders["r"] == [{"min": 0, "max": 1, "step": 0.001}]
    assert sliders["n"][0]["step"] == 1 > sliders["far"][0]["step"] and len(sliders["c"]) == 2


def test_frames_share_one_framing_and_each_can_be_copied(write):
    text = GASKET_YAML.replace("[1, 0]", "[2*r, 0]")
    preview, views = Preview(write(text + "animate: {param: r, from: 0.3, to: 0.5, frames: 3}")), []
    for frame, value in enumerate([0.3, 0.4, 0.5, 0.5]):
        preview.after(frame=frame)
        assert preview.copied["params"] == {"r": pytest.approx(value)}
        assert preview.shows_what_it_copies()
        views.append(preview.copied["view"])
    assert views == [views[0]] * 4


def test_every_entry_of_a_file_can_be_chosen(write):
    write("a {\n.5 0 0 .5 0 0 .5\n.5 .2 0 .5 1 1 .5\n}\nbad {\n1 2\n}\n", "some.ifs")
    preview = Preview("some.ifs", overrides={"image.size": 32, "render.samples": 10**4})
    assert preview.state["entries"] == ["a", "bad"] and preview.pixels.any()
    assert preview.after(entry=1)["error"].startswith("some.ifs:")
    assert preview.after(entry=0)["error"] is None


def test_a_picture_too_large_for_the_page_is_saved_whole(write, monkeypatch):
    monkeypatch.setattr(render_loop, "_LONGEST_SIDE", 16)
    preview = Preview(write(GASKET_YAML))
    assert preview.pixels.shape == (16, 16, 3)
    whole = ifsrender.render(ifsrender.load("scene.yaml")).pixels
    assert np.array_equal(pixels_of(preview.board.full_png()), whole)
