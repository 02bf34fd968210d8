"""Conformal systems, against published dimensions."""

import numpy as np
import pytest

from ifsrender.analysis import weighted_points, whole_sets
from tests.conformal_dimensions import (
    conjugated,
    hecke,
    of_hecke_group,
    of_julia_set,
    of_large_digits,
)
from tests.limit_sets.oracles import grandmas_generators, group_of, julia
from tests.support import fixture, info

DIGITS = {"maps": [{"mobius": [0, 1, 1, 1]}, {"mobius": [0, 1, 1, 2]}]}
# Three similarities, seen through w = z/(1 + z/4), with one of them in a mirror.
BEND = np.array([[1, 0], [0.25, 1]])
BENT = [BEND @ [[0.4, shift], [0, 1]] @ np.linalg.inv(BEND) for shift in (0, 0.6, 0.6j)]
BENT_DUST = {"maps": [{"mobius": each.tolist(), "conjugate": not n} for n, each in enumerate(BENT)]}
THROUGH_INFINITY = conjugated(
    ["sqrt(z + 1)", "-sqrt(z + 1)"], np.array([[0, 1], [1, -(1 + np.sqrt(5)) / 2]])
)


@pytest.mark.parametrize(
    ("system", "value", "rounding", "most"),
    [
        (DIGITS, 0.531280506277205, 1e-15, 1e-9),
        (BENT_DUST, np.log(3) / np.log(2.5), 0, 1e-9),
        ({"maps": ["1/(x + 1)", "1/(x + 2)"]}, 0.531280506277205, 0, 1e-4),
        (julia(-1), 1.26835, 5e-6, 1e-4),
        (julia(-0.122561 + 0.744862j), 1.3934, 0, 1e-4),
        (julia(0.02), 1 + 0.02**2 / (4 * np.log(2)), 1e-5, 1e-4),  # Ruelle's series
        (julia(-0.75), 1.2342, 0, 1e-2),  # McMullen's; it is parabolic
        ("apollonian", 1.3056867, 0, 1e-3),
        (group_of(grandmas_generators(2, 2)), 1.3056867, 0, 1e-3),
        (hecke(4), 0.683671, 0, 1e-3),
        (fixture("hecke"), 0.509279, 0, 1e-3),
        (hecke(1, weight=1), 1, 0, 1e-3),
        (fixture("rational-julia"), 1.26835, 5e-6, 1e-4),
        (THROUGH_INFINITY, 1.26835, 5e-6, 1e-3),
        (julia(-2), 1, 0, 1e-2),
    ],
    ids=[
        "E2",
        "bent",
        "E2 in x",
        "basilica",
        "rabbit",
        "near a circle",
        "fat basilica",
        "gasket",
        "its group",
        "Hecke",
        "Hecke, just above a half",
        "relations and written weights",
        "the basilica, inverted",
        "the basilica through infinity",
        "an interval",
    ],
)
def test_the_error_is_small_and_holds_the_value(system, value, rounding, most):
    found = info(system)["dimension"]
    assert found["kind"] == "transfer operator"
    assert abs(found["value"] - value) - rounding <= found["error"] <= most


@pytest.mark.parametrize(("width", "value"), [(3, 0.751940), (10, 0.576607), (100, 0.509279)])
def test_the_oracle_for_heckes_groups_gives_the_known_values(width, value):
    assert of_hecke_group(width) == pytest.approx(value, abs=1e-6)


def test_a_group_with_a_cusp_is_above_a_half_however_thin_it_is():
    found = info(hecke(1e4))["dimension"]
    assert found["value"] > 0.5
    assert abs(found["value"] - of_hecke_group(1e4)) <= found["error"] <= 1e-3


@pytest.mark.parametrize(
    ("c", "rows"),
    [
        (0.176 - 1.204j, [[-1.97 - 1.947j, -1.315 + 1.14j], [0.96 + 0.701j, -0.291 + 0.851j]]),
        (1.35 + 0.837j, [[-0.763 - 0.089j, -1.813 + 0.697j], [-1.368 + 0.858j, -0.239 - 0.752j]]),
    ],
    ids=["s could swing", "two clumps could seem to run off"],
)
def test_dust_in_a_lopsided_coordinate(c, rows):
    found = info(conjugated([f"{sign}sqrt(z - {c})" for sign in "+-"], np.array(rows)))["dimension"]
    assert abs(found["value"] - of_julia_set(c)[0]) <= found["error"] <= 1e-3


@pytest.mark.parametrize(("map_", "most"), [("{0}", 0.002), ("asinh({0})", 0.1)])
def test_a_thin_parabolic_system_on_a_line(map_, most):
    u, back = map_.format("x"), "sinh" * (map_ != "{0}")
    found = info({"maps": [f"{back}({u}/(1 + {u}))", f"{back}(1/({u} + 60))"]})["dimension"]
    assert abs(found["value"] - of_large_digits(60)) <= found["error"] <= most


@pytest.mark.parametrize("system", ["apollonian", julia(-1)], ids=["many sets", "one set"])
def test_the_dimension_does_not_depend_on_the_threads(system, monkeypatch):
    monkeypatch.setattr(weighted_points, "_THREAD_WORK", 500)
    found = []
    for threads in (1, 3):
        monkeypatch.setattr(whole_sets, "core_count", lambda threads=threads: threads)
        found.append(info(system)["dimension"])
    assert found[0] == found[1]
