"""Compiled formulas give what the same expressions give as numbers, and can do nothing else."""

import numpy as np
import pytest

import ifsrender
from ifsrender.notation.expressions import FUNCTIONS, evaluate
from ifsrender.scene.writer import dump
from tests.support import fixture, info, load, refusal, render

POINTS = [0.3 + 0.4j, -0.6 + 0.2j, 0.1 - 0.7j, -0.5 - 0.5j]
ANALYTIC = "sqrt exp log ln log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
OF_Z = [*ANALYTIC.split(), "abs", "arg", "re", "im", "conj"]
OF_ONE_REAL = ["log2", "cbrt", "deg", "rad", "floor", "ceil", "round"]
OF_TWO_REALS = ["atan2", "hypot", "min", "max"]


def images(formula, points, **sections):
    geometry = load({"maps": [{"formula": formula}]}, **sections).system.maps[0].geometry()
    return geometry.apply([0] * len(points), np.column_stack([np.real(points), np.imag(points)]))


def test_every_function_is_tried_here():
    assert {*OF_Z, *OF_ONE_REAL, *OF_TWO_REALS} == set(FUNCTIONS)


@pytest.mark.parametrize(
    "text",
    [
        " + ".join(f"{n + 1}*{name}(z)" for n, name in enumerate(OF_Z)),
        "z^5 - z^-2 + z^0.5 + z^(1+i) + 2^z + sqrt(x) + (1 + 2i)/(z - i) + 1/y + -z",
    ],
    ids=["functions", "operators"],
)
def test_a_formula_in_z(text):
    expected = [evaluate(text, {"z": z, "x": z.real, "y": z.imag}) for z in POINTS]
    assert np.allclose(images(text, POINTS) @ [1, 1j], expected, rtol=1e-12)


def test_no_function_raises_beside_a_branch_point_or_at_the_ends_of_the_numbers():
    """A loop cannot raise: it would print a traceback, and leave its further points unmapped."""
    parts = [0.0, -0.0, 1, -1, 5e-324, -5e-324, 1e-162, 1e308, np.inf, np.nan]
    text = " + ".join(f"{name}(z)" for name in OF_Z) + " + z^z"
    found = images(text, [complex(x, y) for x in parts for y in parts] + POINTS)
    assert np.array_equal(found[-len(POINTS) :], images(text, POINTS))


def test_a_pair_in_x_and_y():
    pair = [
        " + ".join(f"{n + 1}*{name}(5 + 3*x)" for n, name in enumerate(OF_ONE_REAL)),
        " + ".join(f"{name}(x, 2*y)" for name in OF_TWO_REALS) + " + x % 0.25 + max(x, y, 0.2)^1.5",
    ]
    expected = [[evaluate(text, {"x": z.real, "y": z.imag}) for text in pair] for z in POINTS]
    assert np.allclose(images(pair, POINTS), expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("formula", "rows"),
    [
        ("(1 + i)*z/2 + 3i", [[0.5, -0.5, 0], [0.5, 0.5, 3]]),
        ("conj(z - i)/2", [[0.5, 0, 0], [0, -0.5, 0.5]]),
        ("re(z)/2 + i*im(z/4) + y", [[0.5, 1, 0], [0, 0.25, 0]]),
        (["1 - (x + y)/2", "-(y - x)^1/sqrt(4)"], [[-0.5, -0.5, 1], [0.5, -0.5, 0]]),
        ("(z + 1)/(bend*z + 2) + bend*sin(z)", [[0.5, 0, 0.5], [0, 0.5, 0]]),
        ("((z + 1)^2 - z*z)/4", [[0.5, 0, 0.25], [0, 0.5, 0]]),
        ("2i", [[0, 0, 0], [0, 0, 2]]),
    ],
)
def test_an_affine_formula_is_an_affine_map(formula, rows):
    maps = load({"maps": [{"formula": formula}]}, params={"bend": 0}).system.maps[0].geometry()
    assert maps.affine.tolist() == maps.precise.tolist() == [rows]


@pytest.mark.parametrize("formula", ["z*conj(z)", "abs(x)", "1/z", "z^1.5", "2^x", ["x", "x*y"]])
def test_no_other_formula_is(formula):
    assert not load({"maps": [{"formula": formula}]}).system.maps[0].geometry().is_affine


def test_a_dragon_of_formulas_has_a_boundary_and_tiles_the_plane():
    dragon = fixture("affine-formulas")
    assert info(dragon)["boundary_dimension"]["value"] == pytest.approx(1.523627, abs=1e-6)
    assert 0.02 < np.mean(render(dragon, 128, boundary={}).density > 0) < 0.2
    assert render(dragon, tiling={}).density.all()


def test_an_affine_formula_keeps_its_params_digits_in_a_deep_zoom(write):
    """At 1/3 the halves meet, and a float's rounding would open a gap 1e-17 wide."""
    system = {"maps": [{"formula": "r*z"}, {"formula": "r + 2*r*conj(z)"}]}
    scene = load(system, params={"r": "1/3"}, view={"center": "1/3", "width": 1e-60})
    for each in (scene, ifsrender.load(write(dump(scene)))):
        assert ifsrender.render(each).density.sum(axis=0).all()


def test_params_are_written_into_a_formula(write):
    params = {"c": "-1+2i", "e2": -3}
    assert np.allclose(images("c*z + e2^2 + 1e2", [1], params=params), [[108, 2]])
    scene = load({"maps": [{"formula": "c*z + e2^2"}]}, params=params)
    assert ifsrender.load(write(dump(scene))) == scene
    pair = load({"maps": [{"formula": ["e2*x", "y"]}]}, params=params)
    assert ifsrender.load(write(dump(pair))) == pair


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("__import__('os').system('true')", "cannot read"),
        ("z.real", "cannot read"),
        ("exec(z)", "is not a function"),
        ("np", "is not a number"),
        ("z if z else z", "cannot read"),
        ("radus*z", "did you mean 'radius'"),
        ("2z + 1", "write * to multiply"),
        ("floor(z)", "needs real numbers"),
        ("sin(z, z)", "takes 1"),
        (["i*x", "y"], "is complex"),
        (["x", "y", "x"], "one formula in z, or a pair"),
        ("z" + "+z" * 2000, "shorten it"),
        ("-" * 1500 + "z", "nested too deeply"),
    ],
    ids=lambda each: str(each)[:20],
)
def test_only_arithmetic_is_accepted(formula, words):
    error = refusal(load, {"maps": [{"formula": formula}]}, params={"radius": 1})
    assert "system.maps[0].formula: " in error
    assert words in error
