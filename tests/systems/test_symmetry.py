"""Rotations and reflections among the maps."""

from math import log

import pytest

from tests.oracles import affine_map, chaos_game, distance, histogram
from tests.support import fixture, info, render, with_maps

SYMMETRY = fixture("symmetry")
HALF, TURN = SYMMETRY["maps"]
MIRROR = {"scale": [-1, 1]}
ROUNDED = {"matrix": [[-0.5, -0.866025], [0.866025, -0.5]]}
GASKET = {"maps": [{"scale": 0.5, "center": f"i*exp(2*pi*i*{k}/3)"} for k in range(3)]}
CUBE_TURNS = [{"rotate": 90}, {"matrix": [[0, 1, 0], [0, 0, 1], [1, 0, 0]]}]


@pytest.mark.parametrize(
    ("system", "value"),
    [
        (SYMMETRY, log(3, 2)),
        ({"maps": [MIRROR, HALF, TURN]}, log(3, 2)),
        (with_maps({"maps": [MIRROR, HALF, TURN]}, weight=[1, 2, 3]), log(3, 2)),
        ({"maps": [HALF, ROUNDED]}, log(3, 2)),
        (SYMMETRY | {"restarts": True}, log(3, 2)),
        ({"maps": ["x/3", "1 - x"]}, log(2, 3)),
        ({"maps": [{"scale": "1/3", "center": [1, 1, 0]}, *CUBE_TURNS]}, log(12, 3)),
        (
            {
                "type": "digraph",
                "sets": {"A": [HALF | {"of": "B"}, TURN | {"of": "B"}], "B": [{"of": "A"}]},
            },
            log(3, 2),
        ),
    ],
    ids=["turn", "mirror", "weights", "rounded", "flame", "line", "cube", "digraph"],
)
def test_the_dimension_and_the_proof_are_the_expanded_systems(system, value):
    found = info(system)
    assert found["dimension"]["value"] == pytest.approx(value, abs=1e-5)
    assert found["bounds_proven"] and found["attractor"]["exists"]


def test_a_turn_of_no_finite_order_has_no_formula():
    found = info({"maps": [{"scale": 0.1, "center": 1}, {"rotate": "deg(1)"}]})["dimension"]
    assert found["kind"] == "box-counting"


def test_the_picture_is_that_of_the_expanded_maps():
    first, second = (render(each, view={"width": 2, "center": 0}) for each in (SYMMETRY, GASKET))
    assert distance(first.density, second.density) < 0.02


def test_written_weights_keep_their_measure():
    rows = [[0.4, 0.1, 0, 0.3, 0.5, 0.2], [0, -1, 1, 0, 0, 0], [1, 0, 0, -1, 0, 0]]
    system = with_maps({"maps": [{"affine": row} for row in rows]}, weight=[5, 3, 1])
    points = chaos_game([affine_map(*row) for row in rows], [5, 3, 1])
    density = render(system, 24, view={"bounds": [-1, -1, 1, 1]}).density
    assert distance(density, histogram(points, [-1, -1, 1, 1], 24)) < 0.02


def test_a_written_colour_goes_to_the_pieces_that_the_turn_makes():
    system = with_maps(SYMMETRY, color=["red", "blue"], mix=[1, 1])
    red, _, blue = render(system).pixels.transpose(2, 0, 1)
    assert red[:28].any() and not blue[:28].any()
    assert blue[36:].any() and not red[36:].any()


def test_a_deep_zoom_at_a_written_address():
    """Map 1 fixes the top corner, and map 2 turns that to the left one."""
    width = 2.0**-300
    zoom = render(SYMMETRY, view={"address": "2 (1)", "width": width}).density
    assert distance(zoom, render(GASKET, view={"address": "(2)", "width": width}).density) < 0.05


def test_a_deep_zoom_with_a_large_group():
    system = {"maps": [{"scale": 0.001, "center": 1}, {"rotate": 1}]}
    assert render(system, view={"address": "(2 2 1)", "width": 1e-40}).density.any()


def test_the_kneading_invariant_is_in_written_maps():
    for addresses in info(SYMMETRY)["kneading_invariant"]:
        first, second = (render(SYMMETRY, view={"address": each, "width": 1}) for each in addresses)
        assert first.extent == pytest.approx(second.extent)


def test_a_square_of_one_map_and_a_turn_tiles_the_plane():
    assert render(
        {"maps": [{"scale": 0.5, "center": [1, 1]}, {"rotate": 90}]}, tiling={}
    ).density.all()


@pytest.mark.parametrize("weighted", [False, True])
def test_a_julia_set_of_one_branch_and_a_half_turn(weighted):
    system = {"maps": [{"formula": "sqrt(z + 1)"}, {"rotate": 180}]}
    found = info(with_maps(system, weight=[2, 1]) if weighted else system)["dimension"]
    assert abs(found["value"] - 1.26835) <= found["error"] < 1e-3
