"""The sphere and the disc, inverses, transitions, opacities and final maps."""

import numpy as np
import pytest

from tests.oracles import affine_map, chaos_game, distance, histogram
from tests.support import GASKET, SQUARE, UNIT_VIEW, load, refusal, render, with_maps

METHODS = ["auto", "chaos"]
GLOBE = {"bounds": [-1, -1, 1, 1]}


def spot(system, **view):
    """Where a one-point set is drawn, in the globe's coordinates."""
    density = render(system, 201, 1e3, view=GLOBE | view).density
    row, column = np.unravel_index(density.argmax(), density.shape)
    return pytest.approx([(column - 100) / 100.5, (100 - row) / 100.5], abs=0.01)


def point(x, y):
    return {"maps": [{"scale": 0.5, "center": [x, y]}]}


def test_the_sphere_is_stereographic():
    assert spot(point(0.5, 0), projection="sphere", orbit=[0, 0]) == [0.8, 0]
    assert spot(point(1, 0), projection="sphere", orbit=[90, 0]) == [0, 0]
    assert spot(point(0, 2), projection="sphere", orbit=[0, 90]) == [0, 0.6]


def test_infinity_is_a_point_of_the_sphere():
    assert spot({"maps": [{"scale": 2}]}, projection="sphere", orbit=[180, 0]) == [0, 0]


def test_the_far_side_of_the_sphere_is_hidden_unless_the_view_is_left_open():
    view = {"projection": "sphere", "orbit": [0, 0]}
    assert "this side of the sphere" in refusal(render, point(3, 1), view=view)
    assert render(point(3, 1), view={"projection": "sphere"}).mass_in_view == pytest.approx(1)


def test_a_repeller_at_infinity_is_explained_and_does_not_hide_the_attractor():
    assert "the repeller is at infinity" in refusal(render, GASKET | {"inverse": True})
    result = render(GASKET | {"inverse": "both"}, view={"projection": "sphere"})
    assert np.count_nonzero(result.density) > 100


def test_the_disc_has_infinity_as_its_rim():
    assert spot(point(2, -2), projection="disc") == [2 / 3, -2 / 3]
    x, y = spot({"maps": [{"scale": [2, 3], "rotate": 0}]}, projection="disc").expected
    assert [x, abs(y)] == pytest.approx([0, 1], abs=0.01)


def test_a_globe_lies_under_the_set():
    view = {"projection": "disc", "globe": "#204060"}
    pixels = render(point(2, -2), 65, view=view).pixels
    assert pixels[32, 32].tolist() == [0x20, 0x40, 0x60]
    assert pixels[0, 0].tolist() == [0, 0, 0]


def test_the_inverse_of_an_expanding_system_is_the_gasket():
    corners = [map_["center"] for map_ in GASKET["maps"]]
    doubling = {"maps": [{"scale": 2, "center": each} for each in corners], "inverse": True}
    assert distance(render(doubling).density, render(GASKET).density) < 0.02


@pytest.mark.parametrize(
    "form",
    [
        {"mobius": [1 + 1j, 2, 0.5j, 1]},
        {"mobius": [1 + 1j, 2, 0.5j, 1], "conjugate": True},
        {"projective": [[1, 2, 3], [0, 1, 4], [5, 6, 0]]},
        {"affine": [1, 2, 3, 4, 5, 6]},
    ],
)
def test_an_inverse_undoes_its_map(form):
    geometry, points = load({"maps": [form]}).system.maps[0].geometry(), np.array([[0.3, 0.7]])
    assert np.allclose(geometry.inverse().apply([0], geometry.apply([0], points)), points)


def test_an_attractor_and_its_repeller_share_a_picture():
    """The map draws points from −1/2 to 1/2."""
    system = {"maps": [{"mobius": [3, 0.5, 2, 3]}], "inverse": "both"}
    density = render(system, 3, view={"center": [0, 0], "width": 1.5}).density
    assert density[1].tolist() == pytest.approx([0.5, 0, 0.5])


@pytest.mark.parametrize("form", [{"scale": [1, 0]}, {"formula": "z^2"}])
def test_a_map_without_an_inverse_is_named(form):
    system = {"maps": [{"scale": 2}, form], "inverse": True}
    assert refusal(render, system).startswith("scene: system.maps[1]: ")


@pytest.mark.parametrize("method", METHODS)
def test_transitions_multiply_the_next_weight(method):
    weights = np.array([1, 2, 3, 4])
    rows = np.array([[0, 1, 1, 1], [2, 0, 1, 0], [1, 3, 1, 1], [1, 1, 0, 0.5]])
    corners = np.array([map_["center"] for map_ in SQUARE["maps"]])
    above = np.cumsum(rows * weights / (rows @ weights)[:, None], axis=1)
    random, last, points = np.random.default_rng(2), np.zeros(500_000, int), np.zeros((500_000, 2))
    for _ in range(20):
        last = (random.random((len(last), 1)) > above[last]).sum(axis=1)
        points = (points + corners[last]) / 2
    system = with_maps(SQUARE, weight=weights.tolist()) | {"transitions": rows.tolist()}
    result = render(system, 16, 2e6, method, view=UNIT_VIEW)
    assert distance(result.density, histogram(points.T, [0, 0, 1, 1], 16)) < 0.02


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([[0, 1, 1], [0, 0, 1], [0, 0, 0]], "system.transitions: lets no word"),
        ([[1, 1, 1], [1, 1], [1, 1, 1]], "system.transitions[1]: has 2 entries; give 3"),
        ([[1, 1, 1]], "system.transitions: has 1 rows; give 3"),
        ([[1, 1, 1], [1, 1, 1], [1, -1, 1]], "system.transitions[2][1]: is -1"),
    ],
)
def test_a_faulty_row_is_named(rows, words):
    assert words in refusal(load, GASKET | {"transitions": rows})


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("extra", [{}, {"transitions": [[1] * 4] * 4}], ids=["plain", "chained"])
def test_opacity_and_a_final_map_touch_only_what_is_drawn(extra, method):
    system = with_maps(SQUARE, opacity=[0, 1, 1, 2]) | {"final": {"scale": [-1, 1]}} | extra
    density = render(system, 4, 1e6, method, view={"bounds": [-1, 0, 0, 1]}).density
    assert np.allclose(density, np.kron([[2, 1], [1, 0]], np.ones((2, 2))) / 16, atol=0.002)


def test_a_system_on_the_sphere_against_a_textbook_chaos_game():
    rows = [[0.5, 0, 0, 0.5, 0, 0], [0.4, -0.4, 0.4, 0.4, 1, 0], [0.5, 0, 0, 0.5, -0.2, 0.6]]
    x, y = chaos_game([affine_map(*row) for row in rows], [1, 1, 1])
    seen = np.array([2 * x, 2 * y])[:, x * x + y * y <= 1] / (1 + x * x + y * y)[x * x + y * y <= 1]
    system = {"maps": [{"affine": row} for row in rows], "probabilities": "uniform"}
    result = render(system, 24, 2e6, view=GLOBE | {"projection": "sphere", "orbit": [0, 0]})
    assert distance(result.density, histogram(seen, GLOBE["bounds"], 24)) < 0.02
    assert result.mass_in_view == pytest.approx(seen.shape[1] / len(x), abs=0.005)
