"""Dimensions, spectral radii and walks, against the papers' figures."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from tests.support import GASKET, fixture, info, system_of


def linear(*matrices):
    return {"maps": [{"matrix": matrix} for matrix in matrices]}


FRACTAL_FUNCTION = {
    "maps": [{"affine": [0.5, 0, 0.5, 0.8, 0, 0]}, {"affine": [0.5, 0, -0.5, 0.8, 1, 1]}]
}


@pytest.mark.parametrize(
    ("system", "value", "kind"),
    [
        ("mcclure-curves", 1.271553, "Mauldin-Williams"),
        ("mcclure-unequal-curves", 1.247111, "Mauldin-Williams"),
        ("koch-snowflake", 1.261860, "Mauldin-Williams"),
        ("dragon-boundary", 1.523627, "Mauldin-Williams"),
        ("mauldin-williams", 1.127884, "Mauldin-Williams"),
        ("golden-spiral", 1.617171, "similarity"),
        ("hilbert-coordinates", 1.5, "affinity"),
        (FRACTAL_FUNCTION, 1.678072, "affinity"),
        ("sierpinski-v1", 1.226294, "V-variable"),
        ("sierpinski-vinf", 1.262462, "V-variable"),
        ({"maps": [{"scale": 0.5, "center": c} for c in np.eye(4, 3).tolist()]}, 2, "similarity"),
        (GASKET | {"transitions": (1 - np.eye(3)).tolist()}, 1, "Mauldin-Williams"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_dimension_with_a_formula(system, value, kind):
    found = info(system)["dimension"]
    assert (found["value"], found["kind"], found["error"]) == (
        pytest.approx(value, abs=1e-6),
        kind,
        0,
    )


def test_the_dimension_of_the_two_variable_triangle():
    found = info("sierpinski-v2")["dimension"]
    assert found["value"] == pytest.approx(1.240, abs=0.002)
    assert 0 < found["error"] < 0.002


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("is_sampled", [False, True])
def test_the_affinity_dimension_of_sheared_similarities(dimension, is_sampled):
    """They keep their dimension. Only if both sets have one shear is there an equation for it."""
    random = np.random.default_rng(0)
    shear = np.eye(dimension) + np.triu(np.ones((dimension, dimension)), 1)
    shears = {"A": shear, "B": shear.T if is_sampled else shear}
    turns = [np.linalg.qr(random.normal(size=shear.shape)).Q for _ in range(3)]
    sets = {
        own: [
            {"of": of, "matrix": 0.45 * shears[own] @ q @ np.linalg.inv(shears[of])} for q in turns
        ]
        for own, of in ("AB", "BA")
    }
    found = info({"type": "digraph", "sets": sets})["dimension"]
    assert (found["kind"], 0 < found["error"] < 0.004) == ("affinity", is_sampled)
    assert abs(found["value"] - math.log(3) / -math.log(0.45)) < found["error"] + 1e-9


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("turn", [0, 1], ids=["triangular", "sampled"])
def test_a_flat_map_counts_for_nothing_above_its_rank(dimension, turn):
    """The sum of lengths grows, but that of the two other maps' alone does not."""
    spiral = np.eye(dimension)
    spiral[:2, :2] = [[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]]
    stem, shear = np.diag(np.eye(dimension)[0]), np.random.default_rng(0).normal(size=spiral.shape)
    maps = (
        shear @ each @ np.linalg.inv(shear) for each in (0.45 * spiral, -0.45 * spiral, 0.8 * stem)
    )
    assert info(linear(*maps))["dimension"]["value"] == pytest.approx(1, abs=1e-9)


def test_a_superifs_of_sheared_similarities_keeps_its_formula():
    """Each map is a quarter turn, seen with y doubled."""
    members = [linear(*3 * [[[0, -ratio / 2], [2 * ratio, 0]]]) for ratio in (1 / 2, 1 / 3)]
    found = info({"type": "superifs", "V": 1, "members": members})["dimension"]
    assert (found["value"], found["error"]) == (pytest.approx(math.log(9, 6)), 0)


def test_a_kept_direction_that_typical_words_shrink_is_not_missed():
    """The pieces' heights add up to 1, and their widths to less."""
    found = info(fixture("screw"))["dimension"]
    assert abs(found["value"] - 1) <= found["error"] < 0.002


def test_the_error_of_counted_boxes_allows_for_slow_convergence():
    found = info(fixture("weierstrass"))["dimension"]
    assert abs(found["value"] - 1.137504) <= found["error"] < 0.2


@pytest.mark.parametrize(
    ("maps", "most"),
    [
        ("[{scale: 0.8}, {scale: 0.8, center: 1}, {scale: 0.8, center: i}]", 2),
        ("[x/2, x/pi, x/5 + 4/5, x/7]", 1),
    ],
)
def test_no_text_leads_with_more_than_the_dimension_of_the_space(run, write, maps, most):
    scene = write(f"system: {{maps: {maps}}}\nimage: {{size: 16}}\nrender: {{samples: 1e4}}")
    assert f"at most {most}," in run("info", scene).out.decode().splitlines()[1]
    assert run("gallery", scene, "-o", "site").status == 0
    assert f"dimension at most {most}" in Path("site/index.html").read_text("utf-8")
    assert f"<b>At most {most}</b>" in Path("site/pages/scene.html").read_text("utf-8")


def test_counting_boxes_on_a_gasket_that_is_bent_out_of_shape():
    found = info(GASKET | {"final": {"formula": ["x + y*y/4", "y"]}})["dimension"]
    assert found["kind"] == "box-counting"
    assert abs(found["value"] - math.log2(3)) < min(found["error"], 0.05) and found["error"] < 0.25


def test_the_walk_of_the_unequal_curves():
    found = info("mcclure-unequal-curves")
    walk = [0.698534, 0.411257, 0.411257, 0.301466, 0.177486]
    assert found["walk_probabilities"] == pytest.approx(walk, abs=1e-6)
    # The walk leaves A by b1, and B by a2 or a3; its time on A balances the two.
    leaving_a, leaving_b = found["walk_probabilities"][3], sum(found["walk_probabilities"][1:3])
    assert leaving_b / (leaving_a + leaving_b) == pytest.approx(0.731787, abs=1e-6)


@pytest.mark.parametrize(
    ("system", "radius", "most"),
    [
        (linear([[10, 10], [8, 0]], [[8, 0], [10, 10]]), 15.246951, 15.2515),
        (linear([[0.02, 0], [0, 1]], [[0.0594, -1.98], [0.495, 0.01547]]), 1, 1.044),
        (linear([[0, 2], [0, 0]], [[0, 0], [2, 0]]), 2, 2.000001),
    ],
)
def test_a_joint_spectral_radius_of_one_or_more(system, radius, most):
    found = info(system)
    lower, upper = found["joint_spectral_radius"].values()
    assert lower == pytest.approx(radius, abs=1e-6)
    assert lower <= upper <= most
    assert found["attractor"]["exists"] is False


def test_the_radius_of_triangular_maps_is_exact():
    assert list(info(FRACTAL_FUNCTION)["joint_spectral_radius"].values()) == pytest.approx(
        [0.8, 0.8]
    )


def test_a_graph_counts_only_the_words_that_it_allows():
    """One edge has ratio 1, but no cycle has."""
    found = info("mauldin-williams")
    assert found["joint_spectral_radius"]["upper"] < 1
    assert found["attractor"]["exists"] is True


def test_the_snowflake_has_two_components_and_no_walk():
    found = info("koch-snowflake")
    assert found["components"] == [[name] for name in system_of("koch-snowflake")["sets"]]
    assert found["walk_probabilities"] is None


def test_the_command_prints_text_or_json(run):
    found = json.loads(run("info", "gasket.yaml", "--json", "--set", "view.width=0.1").out)
    assert found["bounds"] == pytest.approx([0, 0, 1, 1], abs=0.002)
    assert found["weights"] == found["walk_probabilities"] == pytest.approx([1 / 3] * 3)
    assert "1.000000 (similarity)" in run("info", "gasket.yaml", "-D", "r=1/3").out.decode()
    assert "orbits do not settle" in run("info", "gasket.yaml", "-D", "r=3").out.decode()


def test_a_system_is_compiled_once_to_describe_it_or_to_exhibit_it(run, write, compilations):
    curved = write("system: {maps: [{formula: sin(z)/3}, {formula: z/3 + 1}]}\nimage: {size: 16}")
    assert run("info", curved).status == 0
    assert len(compilations) == 1
    assert run("gallery", "gasket.yaml", "-o", "site").status == 0
    assert len(compilations) == 2


def test_a_speck_may_be_the_thickest_component():
    sets = {
        "gasket": [{"of": "gasket", "scale": 0.5, "center": each} for each in (0, 1, 1j)],
        "dust": [
            {"of": "dust", "formula": ["x/3", "y/3 + x^2/10"]},
            {"of": "dust", "scale": 1 / 3, "center": 1},
        ],
        "both": [{"of": "gasket", "scale": 1e-4}, {"of": "dust", "translate": 3}],
    }
    found = info({"type": "digraph", "sets": sets, "show": "both"})["dimension"]
    assert found["value"] == pytest.approx(np.log2(3)) and found["error"] < 1e-6
