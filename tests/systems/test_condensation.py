"""Condensation sets."""

import numpy as np
import pytest
from scipy.spatial import KDTree

import ifsrender
from ifsrender.planning.plan import plan
from tests.support import UNIT_VIEW, info, load, refusal, render

BRANCHES = [{"scale": 0.6, "rotate": turn, "translate": [0, 1]} for turn in (35, -35)]
TREE = {"maps": BRANCHES, "condensation": {"line": [[0, 0], [0, 1]]}}
ELL = [[0, 0], [0.5, 0], [0.5, 0.25], [0.25, 0.25], [0.25, 0.5], [0, 0.5], [0, 0.1]]
HALVE = {"scale": 0.5, "center": [1, 1]}


def test_the_tree_is_the_union_of_its_branches():
    level, exact = 1j * np.linspace(0, 1, 60), []
    for _ in range(11):
        exact.append(level)
        level = np.concatenate(
            [0.6 * np.exp(1j * np.radians(turn)) * level + 1j for turn in (35, -35)]
        )
    spots = (np.concatenate(exact) + 1.5 + 0.2j) * 40
    rows, columns = np.nonzero(render(TREE, 120, view={"bounds": [-1.5, -0.2, 1.5, 2.8]}).density)
    pairs = np.column_stack([spots.real, 120 - spots.imag]), np.column_stack([columns, rows]) + 0.5
    assert all(KDTree(first).query(second)[0].max() < 1.2 for first, second in (pairs, pairs[::-1]))


@pytest.mark.parametrize("method", ["auto", "chaos"])
@pytest.mark.parametrize("corners", [ELL, ELL[::-1]])
def test_a_polygon_is_evenly_filled_and_has_its_weight(method, corners):
    system = {"maps": [HALVE | {"weight": 1}], "condensation": {"polygon": corners, "weight": 3}}
    density = render(system, 8, method=method, view=UNIT_VIEW).density[::-1]
    exact = np.kron([[1, 1], [1, 0]], np.ones((2, 2))) / 16
    assert density[:4, :4] == pytest.approx(exact, abs=0.002)
    assert density[4:6, 4:6] == pytest.approx(exact[::2, ::2], abs=0.002)


def test_points_in_space_and_their_images():
    system = {
        "maps": [{"scale": 0.5, "weight": 1}],
        "condensation": {"points": [[1, 2, 4]], "weight": 1},
    }
    found = ifsrender.points(load(system), 10_000)
    levels = -np.log2(found / [1, 2, 4])
    assert levels == pytest.approx(np.rint(levels[:, [0, 0, 0]]), abs=1e-6)
    assert levels.mean() == pytest.approx(1, abs=0.05)


def test_a_mobius_map_and_a_final_map():
    system = {
        "maps": [{"mobius": [1, 0, 1, 2]}],
        "condensation": {"line": ["i", "1 + i"]},
        "final": {"scale": 2},
    }
    x, y = ifsrender.points(load(system), 2000).T / 2
    assert render(system).pixels.any()
    assert np.mean(np.isclose(y, 1)) == pytest.approx(0.1, abs=0.03)
    assert x.min() >= 0


def test_a_drawing_has_the_shapes_of_every_step():
    layers = plan(load(TREE, draw={"depth": 3})).work.vectors()
    assert [len(each.points) for each in layers] == [8, 4, 2, 1]
    assert layers[-1].points.tolist() == [[[0, 0], [0, 1]]]


def test_its_dimension_is_the_larger_of_the_two():
    assert info(TREE)["dimension"]["value"] == pytest.approx(np.log(2) / -np.log(0.6))
    found = info(TREE | {"maps": [each | {"scale": 0.3} for each in BRANCHES]})
    assert found["dimension"]["value"] == pytest.approx(1)
    assert (found["joint_spectral_radius"]["upper"], len(found["weights"])) == (
        pytest.approx(0.3),
        2,
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"condensation": {"line": [0, 0]}}, "condensation[0]: has no length"),
        ({"condensation": {"polygon": [0, "1 + i", 1, "2i"]}}, "crosses itself"),
        ({"condensation": {"line": [0, 1], "weight": 1}}, "maps[0]: has no weight"),
        ({"transitions": [[1, 1], [1, 1]]}, "cannot go with transitions"),
    ],
)
def test_what_cannot_be_condensed(keys, words):
    assert words in refusal(render, TREE | keys)
