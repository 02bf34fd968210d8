import numpy as np
import pytest

from tests.support import FERN, GASKET, graph_of, load, refusal, render, system_of, with_maps

# McClure's walk probabilities for his unequal curves.
UNEQUAL_WALK = [0.698534, 0.411257, 0.411257, 0.301466, 0.177486]


def shares(system):
    return graph_of(system).equations.share


def walking(system, chances):
    chances = iter(chances)
    sets = {
        name: [piece | {"weight": next(chances)} for piece in pieces]
        for name, pieces in system["sets"].items()
    }
    return system | {"sets": sets, "probabilities": "walk"}


def test_given_weights_are_normalised_and_zero_drops_a_piece():
    assert shares(with_maps(GASKET, weight=[1, 0, 3])) == pytest.approx([0.25, 0.75])


def test_uniform():
    assert shares(FERN | {"probabilities": "uniform"}) == pytest.approx([0.25] * 4)


def test_similarities_weigh_ratio_to_the_dimension():
    assert shares("golden-spiral") == pytest.approx(np.array([0.985, 0.1]) ** 1.617171, abs=1e-6)


def test_a_digraph_is_weighed_with_perron_numbers():
    """A = ¾A ∪ ¼B ∪ ¼B and B = ¾A ∪ ¼B, so A's own copy has (¾)^s of A, and B's (¼)^s of B."""
    big, small = 0.75**1.247111, 0.25**1.247111
    expected = [big, (1 - big) / 2, (1 - big) / 2, 1 - small, small]
    assert shares("mcclure-unequal-curves") == pytest.approx(expected, abs=1e-6)


def test_mcclures_walk_gives_the_same_measure_as_auto():
    system = system_of("mcclure-unequal-curves")
    assert shares(walking(system, UNEQUAL_WALK)) == pytest.approx(shares(system), abs=2e-6)


def test_a_walk_needs_a_strongly_connected_graph():
    system = system_of("koch-snowflake") | {"probabilities": "walk"}
    assert "system.probabilities: a walk cannot" in refusal(graph_of, system)


def test_affine_pieces_that_tile_are_weighed_by_area():
    strips = [
        {"scale": [w, 0.5], "translate": [x, y]}
        for w, x in [(0.2, 0), (0.8, 0.2)]
        for y in (0, 0.5)
    ]
    assert shares({"maps": strips}) == pytest.approx([0.1, 0.1, 0.4, 0.4])


def test_the_ferns_stem_is_as_bright_as_its_leaves():
    result = render(FERN, 201, 2e6, view={"bounds": [-5, 0, 5, 10]}, color={"palette": "white"})
    assert result.pixels[190:199, 100].min() > 200


def test_a_line_in_a_set_of_higher_dimension_keeps_some_mass():
    sets = {
        "tree": [
            *({"of": "tree"} | map_ for map_ in GASKET["maps"]),
            {"of": "line", "rotate": -90},
        ],
        "line": [{"of": "line", "scale": 0.5, "center": [x, 0]} for x in (0, 1)],
    }
    assert 0.01 < shares({"type": "digraph", "sets": sets})[3] < 0.25


def test_a_constant_map_keeps_some_mass():
    assert shares({"maps": [*GASKET["maps"], {"scale": 0, "center": [2, 2]}]})[3] > 1e-4


def test_auto_does_not_make_a_system_diverge_that_equal_weights_settle():
    scene = load({"maps": [{"scale": 1.3}, {"scale": 0.3, "translate": [1, 0]}]})
    assert shares(scene.system) == pytest.approx([0.5, 0.5])
