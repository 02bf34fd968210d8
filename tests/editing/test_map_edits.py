"""Adding, copying, deleting and weighing maps, and all that counts them."""

import numpy as np
import pytest

from ifsrender.editing.edits import Refused
from ifsrender.editing.places import places_of
from ifsrender.errors import SceneError
from tests.editing.desk import Desk

THREE = """\
system:
  maps:
    - {name: a, scale: 1/2}
    - {name: b, scale: 1/4, translate: [0.5, 0]}
    - {name: c, scale: 1/4, translate: [0, 0.5]}
"""
DIGRAPH = """\
system:
  type: digraph
  sets:
    A: [{of: A, scale: 0.5}, {of: B, scale: 0.5, translate: [1, 0]}]
    B:
      - {of: A, scale: 0.5, translate: [0, 1]}
"""
MEMBERS = """\
system:
  type: superifs
  members:
    - maps: [{scale: 0.5, weight: 1}, {scale: 0.5, translate: [1, 0], weight: 3}]
    - maps: [{scale: 0.3}]
"""
EACH = """\
params: {n: 3}
system:
  maps:
    - {each: {k: -1..n-2}, name: "m{k}", scale: 0.3, translate: [2*k, k^2], rotate: k}
    - {scale: 0.5, translate: [0, 1]}
"""


def geometry(scene):
    return np.array([each.map.geometry().affine[0] for each in places_of(scene)])


def test_a_copy_comes_last_a_little_aside_with_its_originals_transitions(write):
    desk = Desk(write(THREE + "  transitions: [[1, 2, 3], [4, 5, 6], [7, 8, 9]]\n"))
    system = desk.do("copy", map=1).scene.system
    assert [each.name for each in system.maps] == ["a", "b", "c", "b 2"]
    original, copy = geometry(desk.scene)[[1, 3]]
    assert (original[:, :2] == copy[:, :2]).all() and 0.02 < np.abs(original - copy).max() < 0.2
    assert system.transitions == [[1, 2, 3, 2], [4, 5, 6, 5], [7, 8, 9, 8], [4, 5, 6, 5]]
    system = desk.do("delete", map=0).do("add").scene.system
    assert system.transitions == [[5, 6, 5, 1], [8, 9, 8, 1], [5, 6, 5, 1], [1, 1, 1, 1]]


def test_deleting_renumbers_words_and_addresses(write):
    rest = "  forbid: [[k, k], [2, 1], [3, 1, c], [a, b]]\nview: {address: 1 3 (c 3)}\n"
    data = Desk(write(THREE + rest + "tiling: {word: 133}\n")).do("delete", map=1).data
    assert data["system"]["forbid"] == [["k", "k"], [2, 1, "c"]]
    assert data["view"]["address"] == "1 2 (c 2)" and data["tiling"]["word"] == [1, 2, 2]


@pytest.mark.parametrize(
    "rest", ["view: {address: (2)}", "continuation: {word: 12}", "chaos_game: {sequence: [a, b]}"]
)
def test_a_map_that_a_word_needs_is_not_deleted(write, rest):
    with pytest.raises(Refused, match="depends on this map"):
        Desk(write(THREE + rest)).do("delete", map=1)


def test_a_second_ifs_keeps_a_map_for_each(write):
    color = "color: {by: ifs, maps: [{scale: 0.1}, {scale: 0.2}, {scale: 0.3}]}"
    desk = Desk(write(THREE + color)).do("copy", map=1).do("delete", map=0)
    assert [each.scale for each in desk.scene.color.maps] == [0.2, 0.3, 0.2]


def test_the_last_map_of_a_system_stays_but_that_of_a_set_may_go(write):
    with pytest.raises(Refused, match="needs a map"):
        Desk(write(THREE)).do("delete", map=0).do("delete", map=0).do("delete", map=0)
    desk = Desk(write(DIGRAPH)).do("delete", map=2)
    assert desk.scene.system.sets["B"] == []
    assert [each.of for each in desk.do("add", list=1).scene.system.sets["B"]] == ["A"]


def test_a_new_map_has_a_weight_just_if_its_list_has(write):
    first, second = Desk(write(MEMBERS)).do("add").do("add", list=1).scene.system.members
    assert [each.weight for each in first.maps + second.maps] == [1, 3, 2, None, None]


def test_the_first_weight_gives_the_others_those_that_they_had(write):
    desk = Desk(write(THREE)).do("set", map=0, key="weight", text="2/3")
    # The dimension is 1, so each map had its ratio.
    assert [each["weight"] for each in desk.data["system"]["maps"]] == ["2/3", 0.25, 0.25]
    assert desk.do("set", map=2, key="weight", text="").text == THREE


def test_a_bare_expression_can_be_given_a_key(write):
    desk = Desk(write("system: {maps: [x/3, x/3 + 2/3]}"))
    before = geometry(desk.scene)
    desk.do("set", map=1, key="color", text="#ff0000").do("set", map=0, key="weight", text="2")
    assert np.allclose(geometry(desk.scene), before)
    assert desk.scene.system.maps[1].color == "#ff0000"


def test_final_maps_come_last_and_are_not_counted_by_transitions(write):
    rest = "  transitions: [[1, 1, 1], [1, 1, 1], [1, 1, 0]]\n  final: {scale: 2}\n"
    desk = Desk(write(THREE + rest)).shift(3, 0.25).do("copy", map=3)
    assert geometry(desk.scene)[3:, 0, 0].tolist() == [0.5, 0.5]
    assert desk.do("delete", map=4).do("delete", map=3).text == THREE + rest.split("  final")[0]


def test_a_map_after_an_each_is_found_at_its_own_line_for_any_params(write):
    desk = Desk(write(EACH)).do("delete", map=5, params={"n": "5"})
    assert desk.text == EACH[: EACH.rindex("    - ")]


def test_the_maps_of_an_each_are_changed_only_once_they_are_written_out(write):
    desk = Desk(write(EACH))
    before = geometry(desk.scene)
    with pytest.raises(Refused, match="each"):
        desk.shift(1, 0.5)
    assert np.allclose(geometry(desk.do("write_out", map=1).scene), before)
    names = [each.name for each in desk.do("delete", map=1).scene.system.maps]
    assert names == ["m-1", "m1", None]


@pytest.mark.parametrize(
    ("overrides", "edit"),
    [
        ({"system.maps[0]": None}, {"do": "delete", "map": 1}),
        ({"system.maps[2].scale": "0.1"}, {"do": "delete", "map": 0}),
        ({"system.maps[1].scale": "0.1"}, {"do": "place", "map": 1, "affine": (1, 0, 0, 1, 0, 0)}),
        ({"system.maps[1].color": "red"}, {"do": "set", "map": 1, "key": "color", "text": "0"}),
        ({"system.maps": ["x/2"]}, {"do": "add"}),
    ],
)
def test_an_edit_that_an_override_would_hide_or_misplace_is_refused(write, overrides, edit):
    desk = Desk(write(THREE), overrides=overrides)
    with pytest.raises(Refused, match=r"--set system\.maps"):
        desk.do(**edit)
    assert desk.text == THREE


def test_a_morphs_maps_are_left_to_the_file(write):
    keys = "[{time: 0}, {time: 1, scene: {system: {maps: [x/2, x/2 + 1]}}}]"
    with pytest.raises(Refused, match="key frames"):
        Desk(write(f"{THREE}animate: {{keys: {keys}}}")).shift(0, 1)


@pytest.mark.parametrize("text", ["own.map", "red}\ncolor: {palette: own.map", "[own.map]", "*a"])
def test_a_colours_text_stays_one_value_and_names_no_file(write, text):
    write("255 0 0\n" * 256, "own.map")
    desk = Desk(write(THREE))
    with pytest.raises(SceneError, match=r"maps\[0\]\.color"):
        desk.do("set", map=0, key="color", text=text)
    assert desk.text == THREE and not desk.editor.files
