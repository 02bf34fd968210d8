"""What is written gives the picture on screen, whatever was chosen there."""

from pathlib import Path

import numpy as np
import pytest

import ifsrender
from ifsrender.editing.edits import CopyMap, DeleteMap, PlaceMap, Recall, Refused, SetKey
from ifsrender.preview.state import Change, Errand, Move
from tests.conftest import GASKET_YAML
from tests.preview.test_render_loop import ZOOM, Preview, _frozen_heap  # noqa: F401

GASKET_TOML = """\
params.r = { value = "1/2", min = 0, max = 1 } # the ratio
image.size = 32
render.samples = 5e4
system.maps = [
  { scale = "r", center = [0, 0] },
  { scale = "r", center = [1, 0] },
  { scale = "r", center = [0, 1] },
]
"""


def errand(preview, **keys):
    preview.board.ask(asked := Errand(**keys))
    preview.drawer.answer()
    preview.state = preview.board.news_since(0, 0)
    return asked.answer.result(0)


def shows_its_file(preview):
    return np.array_equal(preview.pixels, ifsrender.render(ifsrender.load(preview.source)).pixels)


def test_a_held_view_is_written_unless_the_drag_is_undone(write):
    preview = Preview(write(GASKET_YAML), may_write=True)
    drag = PlaceMap(map=1, affine=(0.5, 0, 0, 0.5, 1, 0))
    preview.after(edit=drag)
    preview.after(edit=Recall(do="undo"))
    assert errand(preview, writes=False) == GASKET_YAML

    preview.after(edit=drag)
    seen = preview.pixels
    errand(preview, writes=True)
    lost = set(GASKET_YAML.splitlines()) - set(Path(preview.source).read_text().splitlines())
    assert lost == {"    - {scale: r, center: [1, 0]}"}
    assert np.array_equal(preview.pixels, seen) and shows_its_file(preview)


@pytest.mark.parametrize(("text", "name"), [(GASKET_YAML, "a.yaml"), (GASKET_TOML, "a.toml")])
def test_a_zoom_and_slid_params_are_written_as_a_step_of_undo(write, text, name):
    preview = Preview(write(text, name), may_write=True)
    assert preview.after(params={"r": "0.6"}, move=ZOOM)["editing"]["is_unwritten"]
    seen, copied = preview.pixels, errand(preview, writes=False)
    assert "view" not in errand(preview, writes=False, with_view=False)
    errand(preview, writes=True)
    assert Path(name).read_text() == copied and not preview.state["editing"]["is_unwritten"]
    assert np.array_equal(preview.pixels, seen) and shows_its_file(preview)
    preview.after(edit=Recall(do="undo"))
    assert errand(preview, writes=False) == text


def test_a_slid_param_is_unwritten_work_at_the_end(write):
    preview = Preview(write(GASKET_YAML), may_write=True)
    preview.after(params={"r": "0.6"})
    ((_, patch),) = preview.drawer.choices.unwritten()
    assert "-params: {r: 1/2}\n+params: {r: 0.6}\n" in patch


def test_a_faulty_param_is_not_written(write):
    preview = Preview(write(GASKET_YAML), may_write=True)
    preview.after(params={"r": "1/"})
    with pytest.raises(Refused, match=r"params\.r"):
        errand(preview, writes=True)
    assert Path(preview.source).read_text() == GASKET_YAML


def test_a_refusal_is_told_and_the_picture_stays(write):
    preview = Preview(write(GASKET_YAML))
    state = preview.after(edit=DeleteMap(map=3))
    assert "no longer there" in state["refusal"]["message"] and shows_its_file(preview)


def test_a_blended_frame_has_no_handles_but_a_frame_of_params_has(write):
    spin = "animate: {keys: [{time: 0}, {time: 1, spin: 1}]}"
    for animate, is_blended in (spin, True), ("animate: {param: r, from: 0.4, to: 0.5}", False):
        preview = Preview(write(GASKET_YAML + animate))
        assert bool(preview.after(frame=1)["maps"]["items"][0]["why"]) == is_blended
        assert bool(preview.after(edit=DeleteMap(map=0))["refusal"]) == is_blended


def test_a_refused_drag_leaves_no_view_to_write(write):
    preview = Preview(write(GASKET_YAML), may_write=True)
    state = preview.after(edit=PlaceMap(map=7, affine=(0.5, 0, 0, 0.5, 1, 0)))
    assert state["refusal"] and not state["editing"]["has_view"]
    assert errand(preview, writes=False) == GASKET_YAML


def test_a_slid_param_conflicts_only_with_a_save_that_changes_it_too(write):
    preview = Preview(write(GASKET_YAML), may_write=True)
    preview.after(params={"r": "0.6"})
    state = preview.after_saving(GASKET_YAML + "title: Theirs\n")
    assert state["title"] == "Theirs" and not state["editing"]["conflict"]

    theirs = GASKET_YAML.replace("r: 1/2", "r: 0.4")
    state = preview.after_saving(theirs)
    assert state["editing"]["conflict"] and state["values"]["r"]["text"] == "0.6"
    with pytest.raises(Refused, match="changed on disk"):
        errand(preview, writes=True)
    assert Path(preview.source).read_text() == theirs
    assert preview.after(edit=Recall(do="take_file"))["values"]["r"]["text"] == "0.4"


def test_a_param_is_unwritten_even_at_a_value_that_was_once_written(write):
    preview = Preview(write(GASKET_YAML), may_write=True)
    preview.after(params={"r": "0.6"})
    errand(preview, writes=True)
    preview.after_saving(GASKET_YAML)
    assert preview.after(params={"r": "0.6"})["editing"]["is_unwritten"]


@pytest.mark.parametrize(
    "overrides",
    [{"view.width": "3"}, {"view.center": ["0", "0"]}, {"view": {"center": [0, 0], "width": 3}}],
)
def test_a_zoom_from_an_options_view_is_written_whole_and_stays_on_screen(write, overrides):
    preview = Preview(write(GASKET_YAML), may_write=True, overrides=overrides)
    preview.after(move=Move(scale=2.0))
    seen = preview.pixels
    errand(preview, writes=True)
    assert np.array_equal(preview.pixels, seen) and shows_its_file(preview)
    assert not preview.state["editing"]["has_view"]


FIRST, SECOND = (
    line + "\n" for line in GASKET_YAML.splitlines() if "scale" in line and "0]" in line
)


@pytest.mark.parametrize(
    "meanwhile",
    [
        lambda preview: preview.board.ask(Change(edit=DeleteMap(map=0))),  # not yet drawn
        lambda preview: preview.after_saving(GASKET_YAML.replace(FIRST, "")),
        lambda preview: preview.after_saving(GASKET_YAML.replace(FIRST + SECOND, SECOND + FIRST)),
    ],
    ids=["another tab", "a shorter file", "another order"],
)
def test_an_index_from_before_a_renumbering_edits_no_other_map(write, meanwhile):
    preview = Preview(write(GASKET_YAML), may_write=True)
    seen = preview.state["numbering"]
    meanwhile(preview)
    tint = SetKey(map=1, key="color", text="red")
    assert "renumbered" in preview.after(edit=tint, numbering=seen)["refusal"]["message"]
    assert "red" not in errand(preview, writes=False)
    assert not preview.after(edit=tint, numbering=preview.state["numbering"])["refusal"]


def test_edits_that_leave_the_numbers_can_follow_at_once(write):
    preview = Preview(write(GASKET_YAML), may_write=True)
    seen = preview.state["numbering"]
    for edit in (
        PlaceMap(map=1, affine=(0.5, 0, 0, 0.5, 1, 0)),
        SetKey(map=0, key="weight", text="2"),
        Recall(do="undo"),
        CopyMap(map=0),
        DeleteMap(map=0),
    ):
        assert not preview.after(edit=edit, numbering=seen)["refusal"]
    seen = preview.state["numbering"]
    assert preview.after(edit=Recall(do="undo"))["numbering"] != seen
