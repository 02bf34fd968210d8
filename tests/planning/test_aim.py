"""`view.address` and `view.snap`, and the nearest point of a view that misses."""

import re
from fractions import Fraction

import numpy as np
import pytest
import yaml

import ifsrender
from ifsrender.planning.plan import plan
from tests.limit_sets.oracles import julia
from tests.support import GASKET, load, refusal, render, with_maps

CANTOR = {"maps": [{"scale": "1/3"}, {"scale": "1/3", "center": [1, 0]}]}
RABBIT = -0.122561 + 0.744862j
GROUP = {
    "type": "group",
    "generators": [
        {"name": "a", "mobius": [1, 0, "-2i", 1]},
        {"name": "b", "mobius": ["1 - i", 1, 1, "1 + i"]},
    ],
}
PAIR = {
    "type": "digraph",
    "sets": {
        "A": [{"of": "B", "scale": 0.5}, {"of": "A", "scale": 0.5, "center": 4}],
        "B": [{"of": "A", "scale": 0.5, "center": "i"}],
    },
}


def center(system, **view):
    return plan(load(system, view={"width": 1e-6} | view)).scene.view.center


def exactly(number):
    return Fraction(number.text)


@pytest.mark.parametrize(
    ("system", "address", "point"),
    [
        (GASKET, "1 2 (3 1)", 1 / 4 + 1j / 6),
        (GASKET, "3, 2", 1 / 2 + 1j / 2),
        (GASKET | {"final": {"translate": 5}}, "(2)", 6),
        (PAIR, "(1)", 1j / 3),
        (GROUP, "(a)", 0),
        (GROUP, "a (B)", 1j),
        (julia(RABBIT), "(2)", (1 - np.sqrt(1 - 4 * RABBIT)) / 2),
        ({"maps": [{"mobius": [0, 1, 1, 1]}, {"mobius": [0, 1, 1, 2]}]}, "1 (2)", 0.5**0.5),
        (
            {
                "maps": [
                    {"projective": [[1, 0, 0], [0, 1, 0], [1, 0, 2]]},
                    {"scale": 0.5, "center": 1},
                ]
            },
            "2 (1)",
            0.5,
        ),
    ],
)
def test_the_point_of_an_address(system, address, point):
    assert complex(*center(system, address=address)) == pytest.approx(point, abs=1e-13)


def test_an_address_has_all_its_digits():
    x, _ = center(CANTOR, address="2 (1 2)", width=1e-100)
    assert abs(exactly(x) - Fraction(3, 4)) < 1e-140


@pytest.mark.parametrize("system", ["sierpinski-v2", "sierpinski-vinf", "fern-3d"])
def test_the_set_passes_through_an_address_at_any_depth(system):
    result = render(system, 9, 2e4, view={"address": "2 3 (3 2 3)", "width": 1e-40})
    assert result.density[3:6, 3:6].any()


@pytest.mark.parametrize(
    ("system", "view", "error"),
    [
        (GASKET, {"address": "1 4"}, "'4' is no map here; give numbers from 1 to 3"),
        (GASKET, {"address": "(1) 2"}, "with any that repeat last"),
        (GASKET, {"address": "1", "center": 0}, "cannot go with center"),
        (GROUP, {"address": "a (A)"}, "has 1 before 3"),
        (with_maps(GASKET, weight=[1, 1, 0]), {"address": "3"}, "weight 0"),
        ({"maps": [{"rotate": 90}, *GASKET["maps"]]}, {"address": "(1)"}, "does not shrink"),
    ],
)
def test_a_faulty_address(system, view, error):
    assert error in refusal(render, system, view=view)


def test_an_override_of_the_centre_replaces_an_address(write):
    name = write(yaml.safe_dump({"system": GASKET, "view": {"address": "(1)", "width": 1}}))
    assert ifsrender.load(name, overrides={"view.center": 1}).view.address is None


def test_snapping_to_an_affine_set():
    assert center(GASKET, center=[0.9, 0.7], snap=True) == pytest.approx((0.6, 0.4), abs=1e-7)
    for given, nearest in [
        ("0.4", Fraction(1, 3)),
        ("1/3 + 1e-90", Fraction(1, 3)),
        ("1/4", Fraction(1, 4)),
    ]:
        x, _ = center(CANTOR, center=given, snap=True, width=1e-100)
        assert abs(exactly(x) - nearest) < 1e-104


def test_snapping_to_a_circle():
    point = complex(*center(julia(0), center=[0.3, 0.4], snap=True, width=0.01))
    assert abs(point) == pytest.approx(1, abs=1e-6)
    assert point == pytest.approx(0.6 + 0.8j, abs=0.02)


def test_a_view_that_misses_names_the_nearest_point_and_only_a_proven_gap():
    proven = refusal(render, GASKET, view={"center": [0.3, 0.45], "width": 1e-3})
    assert "in a gap" in proven
    assert "nearest point of the set is [0.3, 0.5]" in proven
    unproven = refusal(render, julia(0), view={"center": [0.5, 0], "width": 0.1})
    assert "gap" not in unproven
    assert re.search(r"nearest point of the set is \[(1|0.999\d*), ", unproven)


def test_an_address_that_crosses_a_cut_is_still_a_point_of_the_set():
    result = render(julia(RABBIT), 9, 2e4, view={"address": "(1 2 2)", "width": 1e-6})
    assert result.density[3:6, 3:6].any()
