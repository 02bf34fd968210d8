"""What the preview shows during a drag. A drag is made by asking for more while it draws."""

import gc
import re

import numpy as np
import pytest

import ifsrender
from ifsrender.editing.edits import PlaceMap
from ifsrender.engine.orbits import Orbits
from ifsrender.notation.digits import precise
from ifsrender.preview import render_loop
from ifsrender.preview.state import Change, Errand, Move
from ifsrender.runtime import renderer
from tests.conftest import GASKET_YAML
from tests.preview.test_render_loop import Preview

SOLID_YAML = """\
params: {r: 1/2}
system:
  maps:
    - {scale: r, center: [0, 0, 0]}
    - {scale: r, center: [1, 0, 0]}
    - {scale: r, center: [0, 1, 1]}
style: solid
image: {size: 32}
"""


@pytest.fixture(autouse=True)
def _no_waiting(monkeypatch):
    gc.freeze()
    monkeypatch.setattr(render_loop, "_REST", 0)


def placed(x, scale=0.5, **rest):
    return {"edit": PlaceMap(map=1, affine=(scale, 0.0, 0.0, scale, x, 0.0)), "gesture": 1} | rest


def overtaken(preview, monkeypatch, **change):
    """The news after a change, if another comes as soon as sampling starts."""
    run_plan = renderer.run_plan
    with monkeypatch.context() as patch:
        patch.setattr(
            renderer, "run_plan", lambda *a: preview.board.ask(Change(stamp=0)) and run_plan(*a)
        )
        return preview.after(**change)


@pytest.mark.parametrize(
    ("text", "change"),
    [
        (GASKET_YAML, {"params": {"r": "0.4"}}),
        (GASKET_YAML, {"move": Move(scale=2.0)}),
        (GASKET_YAML, placed(0.7, is_held=True)),
        (SOLID_YAML, {"move": Move(turn=(0.1, 0.0))}),
    ],
)
def test_a_drag_gets_a_frame_though_the_next_change_is_waiting(write, monkeypatch, text, change):
    preview = Preview(write(text))
    before = preview.state["picture"]["image"]
    state = overtaken(preview, monkeypatch, stamp=7, **change)
    assert state["picture"]["stamp"] == state["answered"] == 7
    assert state["picture"]["image"] != before and preview.pixels.std() > 5
    assert state["progress"] == 0


def test_the_view_holds_still_through_a_drag_and_after_it_until_it_is_reset(write, monkeypatch):
    preview = Preview(write(GASKET_YAML))
    bounds = preview.copied["view"]["bounds"]
    overtaken(preview, monkeypatch, **placed(0.8, is_held=True))
    view = preview.copied["view"]
    assert view["bounds"] == pytest.approx(bounds, abs=0.1 / 32)  # a tenth of a pixel
    preview.after(**placed(1.0))
    assert preview.copied["view"] == view

    preview.board.ask(errand := Errand(writes=False))
    preview.drawer.answer()
    scene = ifsrender.load(write(errand.answer.result(0), "copied.yaml"))
    assert np.array_equal(ifsrender.render(scene).pixels, preview.pixels)

    preview.after(reset_view=True)
    assert preview.copied["view"]["bounds"][2] > 2 > view["bounds"][2]


@pytest.mark.parametrize("view", ["{}", "{width: 1.23456}", "{rotate: 12.3456}"])
def test_a_held_view_is_written_with_short_numbers_beside_the_scenes_own(write, view):
    text = GASKET_YAML.replace("[1, 0]", "[1, 0], rotate: 25") + f"view: {view}\n"
    preview = Preview(write(text))
    preview.after(**placed(0.6))
    preview.board.ask(errand := Errand(writes=False))
    preview.drawer.answer()
    written = errand.answer.result().partition("view:")[2]
    own = view.strip("{}")
    assert own in written
    assert re.search(r"\d", added := written.replace(own, "")) and not re.search(r"\.\d{4}", added)


def test_a_deep_view_is_held_with_the_digits_that_it_needs(write):
    preview = Preview(write(GASKET_YAML + "view: {address: (1 2), width: 1e-30}"))
    preview.after(**placed(0.5, edit=PlaceMap(map=2, affine=(0.4, 0.0, 0.0, 0.4, 0.0, 0.6))))
    x, y = preview.drawer.choices.view.center
    assert abs(3 * precise(x) - 1) < 1e-31 and y == 0


def test_a_view_that_is_aimed_by_an_address_holds_still_too(write):
    preview = Preview(write(GASKET_YAML + "view: {address: (2), width: 0.5}"))
    preview.after(**placed(0.55, is_held=True))
    assert preview.copied["view"]["center"] == pytest.approx([1, 0])


@pytest.mark.parametrize(
    ("away", "back"),
    [
        (placed(0.5, 9.0, is_held=True), placed(0.5, 0.4)),
        (placed(0.5, 9.0), placed(0.5, 0.4)),
        ({"params": {"r": "1.2"}}, {"params": {"r": "0.4"}}),
    ],
)
def test_a_system_that_diverges_on_the_way_lapses_and_comes_back(write, away, back):
    preview = Preview(write(GASKET_YAML.replace("r, center", "r, weight: 1, center")))
    picture = preview.state["picture"]
    state = preview.after(stamp=1, **away)
    assert "diverges" in state["lapse"] and state["error"] is None
    assert (state["picture"], state["answered"], state["progress"]) == (picture, 1, None)
    state = preview.after(stamp=2, **back)
    assert state["lapse"] is None and state["picture"]["stamp"] == 2


def test_a_file_that_diverges_is_told_with_its_line(write):
    state = Preview(write(GASKET_YAML)).after_saving(GASKET_YAML.replace("1/2", "1.2"))
    assert state["error"].startswith("scene.yaml:4:") and state["lapse"] is None


@pytest.mark.parametrize(
    "text",
    [
        GASKET_YAML,
        GASKET_YAML + "style: ink",
        GASKET_YAML + "draw: {depth: 2}",
        GASKET_YAML + "figure: {width: 3cm, dpi: 50, colorbar: true}\ncolor: {by: density}",
        GASKET_YAML.replace("5e4", "5e4, method: chaos"),
        SOLID_YAML,
    ],
)
def test_blank_space_is_shown_as_it_is(write, text):
    preview = Preview(write(text))
    state = preview.after(move=Move(shift=(9.0, 0.0)))
    assert "Nothing is in view" in state["lapse"] and not state["warnings"]
    assert (preview.pixels == preview.pixels[0, 0]).all()
    assert preview.after(move=Move(shift=(-9.0, 0.0)))["lapse"] is None
    assert preview.pixels.std() > 5


def test_maps_that_barely_contract_do_not_hold_a_sketch_up(write, monkeypatch):
    preview = Preview(write(GASKET_YAML + "view: {center: [0, 0], width: 2}"))
    steps, advance = [], Orbits.advance
    monkeypatch.setattr(Orbits, "advance", lambda *a: steps.append(a[1]) or advance(*a))
    state = overtaken(preview, monkeypatch, stamp=1, params={"r": "0.9995"})
    assert state["picture"]["stamp"] == 1 and 0 < sum(steps) < 20_000


def test_nothing_made_in_haste_is_in_the_finished_picture(write):
    text = GASKET_YAML.replace("[1, 0]", "[1, 0], rotate: 25") + "view: {center: [0, 0], width: 3}"
    preview = Preview(write(text))
    preview.after(params={"r": "0.85"})
    assert preview.shows_what_it_copies()


def test_a_transparent_sketch_stays_transparent(write, monkeypatch):
    preview = Preview(write(GASKET_YAML.replace("size: 32", "size: 32, background: transparent")))
    overtaken(preview, monkeypatch, params={"r": "0.4"})
    assert np.ptp(preview.pixels[..., 3]) > 200


def test_of_the_places_that_wait_only_the_last_of_each_gesture_is_made(write, monkeypatch):
    preview, made = Preview(write(GASKET_YAML)), []
    monkeypatch.setattr(preview.drawer.choices.editor, "edit", lambda *a: made.append(a[1]))
    for x, gesture in [(0.1, 1), (0.2, 1), (0.3, 2), (0.4, None)]:
        preview.board.ask(Change(**placed(x, gesture=gesture)))
    preview.after(**placed(0.5, gesture=None))
    assert [each.affine[4] for each in made] == [0.2, 0.3, 0.4, 0.5]
