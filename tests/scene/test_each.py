"""One entry that stands for many maps."""

import math
import pickle
from fractions import Fraction

import jsonschema
import numpy as np
import pytest
import yaml

import ifsrender
from ifsrender.notation.conditions import holds
from ifsrender.notation.digits import arithmetic, precise
from ifsrender.scene.loader import with_params
from ifsrender.scene.schema import scene_schema
from ifsrender.scene.writer import dump, readable
from tests.support import UNIT_VIEW, info, load, refusal, render

CORNERS = {"each": {"k": "0..n-1"}, "scale": "1/3", "center": "exp(2*pi*i*k/n)"}
CARPET = {"each": {"x": "0..2", "y": "0..2"}, "where": "x != 1 or y != 1"}
CARPET |= {"scale": "1/3", "center": ["x/2", "y/2"]}
PAIR = {"each": {"k": [1, 2]}, "scale": "1/(k+2)", "translate": "k"}
BOTH = [{"scale": "1/3", "translate": 1}, {"scale": "1/4", "translate": 2}]


def shifts(each, **keys):
    entry = {"each": each, "scale": 0.1, "translate": "k"} | keys
    return [
        complex(*map_.translate) for map_ in load({"maps": [entry]}, params={"n": 3}).system.maps
    ]


def from_file(tmp_path, text, suffix="yaml", **options):
    path = tmp_path / f"scene.{suffix}"
    path.write_text(text)
    return ifsrender.load(path, **options)


def test_the_carpet_is_the_cells_that_have_no_two_ones_in_one_place():
    lit = render({"maps": [CARPET]}, 27, view=UNIT_VIEW).density > 1e-4
    cells = [
        [any(x // p % 3 == y // p % 3 == 1 for p in (1, 3, 9)) for x in range(27)]
        for y in range(27)
    ]
    assert np.array_equal(~lit, cells)


def test_the_shipped_sponge_has_its_dimension():
    assert len(load("menger-sponge").system.maps) == 20
    found = ifsrender.info(load("menger-sponge"))["dimension"]["value"]
    assert found == pytest.approx(math.log(20, 3))


@pytest.mark.parametrize(
    ("each", "keys", "expected"),
    [
        ({"k": "-1..1"}, {}, [-1, 0, 1]),
        ({"k": "n - 1 .. 2*n - 2"}, {}, [2, 3, 4]),
        ({"k": "0..n/2"}, {}, [0, 1]),
        ({"k": [0, "1+i", "n/2", "5..6", 2j]}, {}, [0, 1 + 1j, 1.5, 5, 6, 2j]),
        ({"j": "0..1", "k": "0..1"}, {"translate": ["j", "k"]}, [0, 1j, 1, 1 + 1j]),
        ({"j": "0..2", "k": "1..j"}, {"translate": ["j", "k"]}, [1 + 1j, 2 + 1j, 2 + 2j]),
        ({"j": "0..2", "k": "j^2"}, {}, [0, 1, 4]),
        ({"k": "0..5"}, {"where": "k % 2 == 1 and k != n"}, [1, 5]),
    ],
)
def test_the_values_and_their_order(each, keys, expected):
    assert shifts(each, **keys) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.1 + 0.2 == 0.3", True),
        ("0.1 + 0.2 > 0.3", False),
        ("1 < 2 <= 2 < 3", True),
        ("1 < 3 < 2", False),
        ("1 = 1 or 1 = 2 and 2 = 3", True),
        ("(1 = 1 or 1 = 2) and 2 = 3", False),
        ("not (i != i) and (1 + 1)*(2) ≥ max(3, 4)", True),
        ("1 = 1 or 1/0 = 1", True),
    ],
)
def test_conditions(text, expected):
    assert holds(text, {}) == expected


@pytest.mark.parametrize(
    "scene_with",
    [
        lambda maps: {"system": {"maps": [{"scale": 0.5}, *maps, "x/5"]}},
        lambda maps: {"system": {"type": "group", "generators": maps}},
        lambda maps: {"system": {"type": "superifs", "members": [{"maps": maps}] * 2}},
        lambda maps: {
            "system": {"type": "digraph", "sets": {"A": [m | {"of": "A"} for m in maps]}}
        },
        lambda maps: {"system": {"maps": BOTH}, "color": {"by": "ifs", "maps": maps}},
    ],
    ids=["ifs", "group", "superifs", "digraph", "color"],
)
def test_it_goes_in_every_list_of_maps(scene_with):
    assert ifsrender.load(scene_with([PAIR])) == ifsrender.load(scene_with(BOTH))


def test_the_schema_has_it():
    jsonschema.validate({"system": {"maps": [CARPET, PAIR], "forbid": [["k", 1]]}}, scene_schema())


def test_weights_colours_names_and_formulas_follow_the_values():
    entry = {"each": {"k": "1..3"}, "formula": "z/4 + k", "weight": "k", "color": "k/4"}
    system = {"maps": [entry | {"name": "c{k - 1}"}]}
    maps = load(system).system.maps
    assert [(each.name, each.color) for each in maps] == [("c0", 0.25), ("c1", 0.5), ("c2", 0.75)]
    facts = info(system)
    assert facts["weights"] == pytest.approx([1 / 6, 2 / 6, 3 / 6])
    assert facts["bounds"][::2] == pytest.approx([4 / 3, 4], abs=0.01)


def test_a_deep_scene_is_stored_with_all_its_digits(tmp_path):
    entry = CORNERS | {"each": {"k": "0..n-1", "r": ["1/sqrt(n + k)"]}, "scale": "r"}
    view = {"address": "2 (3)", "width": 1e-100}
    scene = load({"maps": [entry]}, params={"n": 7}, view=view)
    mp = arithmetic()
    for each in (scene, from_file(tmp_path, dump(scene)), pickle.loads(pickle.dumps(scene))):
        third = each.system.maps[2]
        assert abs(precise(third.center[0]) - mp.cos(4 * mp.pi / 7)) < 1e-150
        assert abs(precise(third.scale) - mp.mpf(1) / 3) < 1e-150


def test_the_carpet_is_the_same_at_a_depth_of_1e_100():
    width = Fraction(1, 3**210)
    view = {"center": [f"1/3 - {width}/2", f"1 - {width}/2"], "width": str(width)}
    deep, whole = (render({"maps": [CARPET]}, 27, view=each) for each in (view, UNIT_VIEW))
    lit = [each.density > each.density.max() / 10 for each in (deep, whole)]
    assert np.array_equal(*lit)


def test_params_overrides_and_frames_change_the_count(tmp_path):
    animate = {"param": "n", "from": 3, "to": 6, "frames": 7}
    text = yaml.dump({"params": {"n": 5}, "system": {"maps": [CORNERS]}, "animate": animate})
    assert len(from_file(tmp_path, text, params={"n": 8}).system.maps) == 8
    scene = from_file(tmp_path, text, overrides={"system.maps[0].each.k": "1..2"})
    assert len(scene.system.maps) == 2
    scene = from_file(tmp_path, readable(from_file(tmp_path, text), as_toml=True), "toml")
    assert [len(with_params(scene, {"n": n}).system.maps) for n in (3, 3.5, 4, 6)] == [3, 3, 4, 6]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("each: {k: 0..1e9}", "each.k: makes over 20,000 maps"),
        ("each: {j: 1..9999, k: 1..9999}", "each.k: makes over 20,000 maps"),
        ("each: {k: 0..1e50}", "keep its ends below"),
        ("each: {k: 4..0}", "write 0..4"),
        ("each: {k: 0..2.5}", "has the end 2.5"),
        ("each: {k: 0..m}", "'m' is not a number"),
        ("each: {k: [[0, 1]]}", "a point is x + y*i"),
        ("each: {i: 0..2}", "each.i: already has a meaning"),
        ("each: {k: 5}", "each.k: is '5', which is no range"),
        ("each: {k: 0-4}", "write a range such as 0..4"),
        ("each: {k: 0..2, where: k > 0}", "put it beside each"),
        ("each: {k: 0..2}, where: k > 0 && k < 2", "write and, or and not as words"),
        ("each: {k: 0..2}, where: k <> 1", "compare with ==, !="),
        ("each: {k: 0..2}, where: '(k, k) != (1, 1)'", "one number at a time"),
        ("each: 0..2", "as in {k: 0..4}"),
        ("each: {k: 0..2}, where: k", "where: 'k' is not a condition"),
        ("each: {k: 0..2}, where: k*i < 1", "abs, re or im (for k = 1)"),
        ("each: {k: 0..2}, rotate: 1/(k-1)", "change the divisor (for k = 1)"),
        ("each: {k: 0..4}, mix: k", "'k'; make it at most 1 (for k = 2, and 2 more)"),
        ("rotate: k", "rotate: 'k' is not a number"),
    ],
)
def test_a_fault_is_told_once_at_its_entry(tmp_path, entry, message):
    text = f"system:\n maps:\n  - {{each: {{k: 1..3}}, scale: 1/2}}\n  - {{scale: 1/2, {entry}}}"
    (told,) = refusal(from_file, tmp_path, text).splitlines()
    assert "scene.yaml:4:" in told
    assert "system.maps[1]" in told
    assert message in told


def test_a_fault_that_is_found_later_is_at_its_entry_too():
    entry = {"each": {"k": [2, 0, 3]}, "scale": "k", "translate": 1}
    told = refusal(render, {"maps": [PAIR, entry], "inverse": True})
    assert "system.maps[1]: " in told
    assert told.endswith("(for k = 0)")


def test_expanded_maps_count_towards_the_other_limits():
    formulas = {"each": {"k": "0..1000"}, "formula": "sqrt(z + k)"}
    assert "has 1,001 formulas" in refusal(load, {"maps": [formulas]})
    large = {"each": {"k": "1..19000"}, "affine": ["k"] * 12}
    assert "over 250,000 values" in refusal(load, {"maps": [large]})
    assert "has no maps left" in refusal(load, {"maps": [PAIR | {"where": "k > 2"}]})
