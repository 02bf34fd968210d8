"""The dimension and the multifractal spectrum of the measure."""

import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tests.measures import kaplan_yorke, local_dimension, on_a_line, tau_of
from tests.oracles import affine_map, chaos_game
from tests.support import FERN, GASKET, info, with_maps

LOG_3 = np.log(3)


def entropy(*shares):
    return -np.dot(shares, np.log(shares))


def cantor(share, **keys):
    return {"maps": on_a_line([1 / 3, 1 / 3], [share, 1 - share]), **keys}


def cantors_tau(q, share):
    return -np.log(share**q + (1 - share) ** q) / LOG_3


def columns(found):
    return np.array([list(each.values()) for each in found["multifractal_spectrum"]]).T


def claim(found):
    return found["measure_dimension"]["value"], found["measure_dimension"]["kind"]


def about(value, kind="entropy"):
    return pytest.approx(value, abs=1e-9), kind


@pytest.mark.parametrize(
    "system",
    [
        cantor(0.2),
        cantor(0.2, final={"scale": [2, 1], "rotate": 20}),
        with_maps(cantor(0.2), opacity=[1, 0.1]),
        {"maps": [*cantor(0.2)["maps"], {"scale": [0.9, 0.5], "weight": 0}]},
        with_maps({"maps": cantor(0.2)["maps"] * 2}, weight=[0.1, 0.5, 0.1, 0.3]),
        {
            "type": "digraph",
            "show": ["A"],
            "sets": {
                "A": [{"of": "B", "scale": 1}],
                "B": on_a_line([1 / 3, 1 / 3], [0.2, 0.8], "AA"),
            },
        },
    ],
    ids=["plain", "final", "opacity", "weight 0", "written twice", "ratio 1"],
)
def test_the_binomial_measure_however_it_is_written(system):
    found = info(system)
    q, tau, alpha, f = columns(found)
    tilted = 0.2**q / (0.2**q + 0.8**q)
    assert claim(found) == about(entropy(0.2, 0.8) / LOG_3)
    assert tau == pytest.approx(cantors_tau(q, 0.2), abs=1e-9)
    assert alpha == pytest.approx(-(tilted * np.log(0.2) + (1 - tilted) * np.log(0.8)) / LOG_3)
    assert f == pytest.approx([entropy(each, 1 - each) / LOG_3 for each in tilted], abs=1e-9)


def test_a_plain_chaos_game_has_that_local_dimension():
    weights = [0.7, 0.1, 0.2]
    maps = on_a_line([0.2, 0.35, 0.3], weights)
    plain = [affine_map(m["scale"], 0, 0, m["scale"], *m["translate"]) for m in maps]
    xs = chaos_game(plain, weights, steps=20, warm_up=30)[0]
    expected = local_dimension(xs, 1e-2, 1e-6)
    assert claim(info({"maps": maps}))[0] == pytest.approx(expected, abs=0.01)


def test_default_weights_shrink_the_spectrum_to_a_point():
    found = info("mcclure-unequal-curves")
    assert columns(found)[2:] == pytest.approx(1.247111, abs=1e-6)
    assert "open set condition" in found["spectrum_note"]


def test_transitions_have_the_entropy_of_their_chain():
    found = info(cantor(0.5, transitions=[[1, 1], [1, 0]]))
    assert claim(found) == about(2 / 3 * np.log(2) / LOG_3)
    q, tau, _, _ = columns(found)
    assert tau[q == 0] == pytest.approx(-np.log((1 + 5**0.5) / 2) / LOG_3)


def test_a_forbidden_word_takes_away_a_choice():
    """The walk is free but after 1 1, where it is 1 time in 7."""
    found = info(cantor(0.5, forbid=[[1, 1, 1]]))
    assert claim(found) == about(6 / 7 * np.log(2) / LOG_3)


def test_a_symmetry_is_expanded_with_its_weight():
    """An address has an even number of half turns before the other map 2 times in 3."""
    maps = [{"scale": 1 / 3, "weight": 1}, {"rotate": 180, "center": 0.5, "weight": 1}]
    found = info({"maps": maps})
    assert claim(found) == about(entropy(2 / 3, 1 / 3) / LOG_3)
    q, tau, _, _ = columns(found)
    assert tau == pytest.approx(cantors_tau(q, 2 / 3))


def test_pieces_that_only_a_symmetry_makes_one_overlap():
    """The middle piece comes twice, by two maps that take the uneven measure different ways."""
    ends = [{"scale": 0.2}, {"scale": 0.2, "center": 0.5}, {"rotate": 180, "center": 0.5}]
    found = info(with_maps({"maps": ends}, weight=[1, 1, 1]))
    assert found["overlap"]["class"] == "disjoint"
    assert claim(found)[1] == "entropy bound"
    assert claim(found)[0] <= LOG_3 / np.log(5) + 1e-9
    assert found["multifractal_spectrum"] is None


@pytest.mark.parametrize(
    ("system", "value"),
    [
        ({"maps": [{"scale": 0.7}, {"scale": 0.7, "center": 1}]}, 1),
        (with_maps(GASKET, scale=[0.8] * 3), 2),
        (with_maps(GASKET, weight=[1, 2, 3]) | {"final": {"scale": [1, 0]}}, 1),
    ],
)
def test_overlap_leaves_a_bound_within_the_space(system, value):
    found = info(system)
    assert claim(found) == about(value, "entropy bound")
    assert found["multifractal_spectrum"] is None


def test_a_map_onto_a_point_makes_atoms():
    found = info({"maps": on_a_line([0.4, 0, 0.4], [1, 1, 1])})
    assert claim(found) == (0, "entropy")
    assert found["multifractal_spectrum"] is None


def test_a_closed_component_has_the_mass_and_another_makes_corners():
    sets = {
        "A": on_a_line([1 / 3, 1 / 5, 1 / 3], [0.45, 0.1, 0.45], "ABA"),
        "B": on_a_line([1 / 3, 1 / 3], [0.15, 0.85], "BB"),
    }
    found = info({"type": "digraph", "sets": sets, "show": ["A"]})
    assert claim(found) == about(entropy(0.15, 0.85) / LOG_3)
    q, tau, alpha, _ = columns(found)
    rivals = np.array([cantors_tau(q, 0.15), -np.log(2 * 0.45**q) / LOG_3])
    assert tau == pytest.approx(rivals.min(axis=0), abs=1e-9)
    is_corner = np.diff(q) == 0
    assert np.ptp(rivals, axis=0)[1:][is_corner] == pytest.approx([0, 0], abs=1e-9)
    assert np.all(np.diff(alpha) < 1e-12)
    assert "upper bound" in found["spectrum_note"]


def test_the_thickest_closed_component_stands():
    sets = {"A": on_a_line([1 / 3] * 2, [1, 1], "AA"), "B": on_a_line([1 / 4] * 2, [1, 1], "BB")}
    found = info({"type": "digraph", "sets": sets})
    assert claim(found) == about(np.log(2) / LOG_3)
    assert "0.500000" in found["measure_dimension"]["assumes"]
    q, _, alpha, _ = columns(found)
    assert alpha[q == 1] == pytest.approx([np.log(2) / LOG_3, 0.5])


@pytest.mark.parametrize(
    ("shape", "value"), [({"points": [[0.5, 1]]}, 0), ({"line": [[0.5, 0], [0.5, 1]]}, 1)]
)
def test_condensation_holds_all_of_the_mass(shape, value):
    assert claim(info(cantor(0.2, condensation=[shape]))) == about(value)


@pytest.mark.parametrize("screens", [1, "inf"])
def test_a_superifs_takes_means_over_its_members(screens):
    members = [cantor(0.05, weight=1), {"maps": on_a_line([1 / 3] * 3, [1] * 3), "weight": 3}]
    found = info({"type": "superifs", "V": screens, "members": members})
    assert claim(found) == about((entropy(0.05, 0.95) / LOG_3 + 3) / 4, "entropy bound")
    q, tau, _, f = columns(found)
    sums = np.array([0.05**q + 0.95**q, 3 ** (1 - q)])
    means = [0.25, 0.75] @ np.log(sums) if screens == 1 else np.log([0.25, 0.75] @ sums)
    assert tau == pytest.approx(-means / LOG_3)
    assert f.min() >= 0


def test_weights_far_apart_do_not_overflow():
    shares = [1 - 1e-9, 1e-9]
    sets = {"A": on_a_line([0.3, 0.2], shares, "AB"), "B": on_a_line([0.4, 0.1], shares, "BA")}
    q, tau, _, _ = columns(info({"type": "digraph", "sets": sets}))
    edges = list(zip([0, 0, 1, 1], [0, 1, 1, 0], shares * 2, [0.3, 0.2, 0.4, 0.1], strict=True))
    assert tau[::8] == pytest.approx([tau_of(each, edges) for each in q[::8]], abs=1e-8)


def test_triangular_maps_have_an_exact_lyapunov_bound():
    rows = [[0.6, 0.1, 0, 0.2, 0, 0], [0.3, -0.2, 0, 0.4, 1, 1], [0.5, 0, 0, 0.3, 0, 1]]
    shares = [0.5, 0.3, 0.2]
    found = info(with_maps({"maps": [{"affine": row} for row in rows]}, weight=shares))
    exponents = shares @ np.log(np.array(rows)[:, [0, 3]])
    assert claim(found) == about(kaplan_yorke(entropy(*shares), exponents), "Lyapunov bound")
    assert found["measure_dimension"]["error"] == 0
    assert found["multifractal_spectrum"] is None


def test_the_ferns_mass_is_on_its_stems():
    assert claim(info(FERN)) == (1, "Lyapunov bound")


def test_curved_maps_and_diverging_ones_have_neither():
    for system in cantor(0.2, final={"mobius": [1, 0, 1, 2]}), with_maps(GASKET, scale=[2] * 3):
        found = info(system)
        assert found["measure_dimension"] is found["multifractal_spectrum"] is None


BINOMIAL = """
title: _a $\\bad{$ <title>
system: {maps: [{scale: 1/3, weight: 1}, {scale: 1/3, center: 1, weight: 4}]}
"""


def test_the_readable_report(run, write):
    text = run("info", write(BINOMIAL)).out.decode()
    assert f"Measure's dimension    {entropy(0.2, 0.8) / LOG_3:.6f} (entropy)" in text
    assert "alpha from 0.2031" in text


def test_the_plot_has_a_curve_for_each_scene(run, write):
    status, out, _ = run("info", write(BINOMIAL), "gasket.yaml", "--spectrum", "new/f.png")
    assert (status, out.count(b"Measure's dimension")) == (0, 2)
    pixels = np.asarray(Image.open("new/f.png").convert("RGB"))[130:700]  # between the legends
    curve, dot = ((pixels == rgb).all(axis=2) for rgb in ([31, 119, 180], [255, 127, 14]))
    heights = [np.argmax(column) for column in curve.T if column.any()]
    assert all(a > b for a, b in pairwise(heights[: len(heights) // 3 : 40]))  # it rises
    assert heights[-1] > min(heights) + 100  # and falls
    assert np.ptp(np.argwhere(dot), axis=0).max() < 30


def test_long_titles_stay_on_the_page_and_lacking_letters_are_told(run, write):
    scene = write(BINOMIAL.replace("_a", "日 " + "a long title " * 30))
    status, _, err = run("info", scene, "gasket.yaml", "--spectrum", "f.png")
    assert status == 0 and "title: the plot's font lacks some letters" in err and "('日')" in err
    assert np.asarray(Image.open("f.png").convert("L"))[:, [0, 1, -2, -1]].min() == 255


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("gasket.yaml --spectrum f.jpg", "must end in .png, .svg or .pdf"),
        ("gasket.yaml scene.yaml --spectrum f.png", "not known, as the pieces overlap"),
        ("gasket.yaml scene.yaml", "give one scene"),
        ("gasket.yaml scene.yaml --json --spectrum f.png", "give one scene"),
        ("gasket.yaml --dot --json", "either --dot or --json"),
    ],
)
def test_what_cannot_be_done_is_refused(run, write, arguments, message):
    write("system: {maps: [{scale: 0.7}, {scale: 0.7, center: 1}]}")
    write("mine", "f.png")
    status, out, err = run("info", *arguments.split())
    assert (status, out) == (2, b"")
    assert message in err
    assert Path("f.png").read_text() == "mine"


def test_the_plot_spares_a_picture_that_is_the_scene(run):
    run("gasket.yaml", "-o", "g.png", "--size", 8, "--samples", 1e3)
    assert "would replace the scene" in run("info", "g.png", "--spectrum", "./g.png").err


def test_the_plot_needs_matplotlib(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "--spectrum needs Matplotlib" in run("info", "gasket.yaml", "--spectrum", "f.svg").err


@pytest.mark.parametrize(
    "members",
    [
        [GASKET, {"maps": []}],
        [with_maps(GASKET, keep=[1, 1, 0.5])],
        [GASKET | {"condensation": {"line": [[0, 0], [1, 1]]}}],
    ],
    ids=["empty member", "keep", "condensation"],
)
def test_nothing_is_claimed_where_random_pieces_may_be_missing(members):
    found = info({"type": "superifs", "V": "inf", "members": members})
    assert found["dimension"]["value"] > 0
    assert (found["measure_dimension"], found["multifractal_spectrum"]) == (None, None)
    assert "may be missing" in found["spectrum_note"]


def test_what_is_never_missing_or_never_there_changes_nothing():
    weighed = with_maps(GASKET, weight=[2, 1, 1])  # 1.5 bits for each halving
    members = [with_maps(weighed, keep=[1, 1, 1]) | {"weight": 1}, {"maps": [], "weight": 0}]
    own = [{"of": "E", "weight": 5}, *with_maps(weighed, of="AAA")["maps"]]
    for system in (
        {"type": "superifs", "V": "inf", "members": members},
        {"type": "digraph", "sets": {"E": [], "A": own}},
    ):
        assert info(system)["measure_dimension"]["value"] == pytest.approx(1.5)
