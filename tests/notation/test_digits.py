"""Numbers keep the digits that they were written with."""

from fractions import Fraction

import numpy as np
import pytest
import yaml

import ifsrender
from ifsrender.notation.digits import arithmetic, precise, remembering
from ifsrender.notation.expressions import FUNCTIONS, evaluate
from ifsrender.scene.writer import data_of, dump
from tests.support import load

THIRD = "0." + "3" * 120


def error(number, exact):
    return abs(Fraction(arithmetic().nstr(number, 190)) - exact)


@pytest.mark.parametrize("name", sorted(FUNCTIONS))
def test_every_function_agrees_with_its_float(name):
    text = f"{name}(-0.6, 0.3)" if name in ("atan2", "hypot", "min", "max") else f"{name}(0.6)"
    value = evaluate(text, {})
    assert precise(remembering(value, text, {})) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    "form",
    [
        {"affine": ["r", 0, 0, "-r", "1/7", 0]},
        {"matrix": [["sqrt(3)^-2", 0], [0, "-r"]], "translate": "1/7"},
        {"scale": ["-r", "r"], "rotate": "30*6", "center": "3/28"},
        {"from": [[0, 0], [3, 0], [0, 3]], "to": [["1/7", 0], ["8/7", 0], "1/7 - i"]},
    ],
)
def test_each_affine_form_is_built_with_all_digits_and_is_stored_so(form):
    expected = np.array([[Fraction(1, 3), 0, Fraction(1, 7)], [0, Fraction(-1, 3), 0]])
    if "center" in form:
        expected[0, 2] = Fraction(1, 14)
    scene = load({"maps": [form]}, params={"r": "1/3"}, view={"center": 0, "width": 1e-50})
    for each in (scene, ifsrender.load(yaml.safe_load(dump(scene)))):
        (map_,) = each.system.maps[0].geometry().precise
        assert max(map(error, map_.flat, expected.flat)) < 1e-150


def test_a_shallow_view_stores_floats():
    assert data_of(load({"maps": [{"scale": "1/3"}]}))["system"]["maps"] == [{"scale": 1 / 3}]


def test_toml_keeps_long_numbers_and_a_width_may_be_a_tiny_difference(write):
    text = "system.maps = [{scale = 0.5}]\n"
    text += f'view = {{center = [{THIRD}, 0], width = "1/3 - {THIRD}"}}'
    view = ifsrender.load(write(text, "a.toml")).view
    assert error(precise(view.center[0]), Fraction(THIRD)) < 1e-150
    assert view.width == pytest.approx(1e-120 / 3, abs=0)
