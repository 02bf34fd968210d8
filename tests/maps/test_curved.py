"""Möbius, projective, bi-affine, formula and 3-D maps, against textbook chaos games."""

import numpy as np
import pytest

from tests.oracles import BinomialProduct, chaos_game, distance, histogram
from tests.support import (
    UNIT_VIEW,
    graph_of,
    info,
    lit_box,
    load,
    refusal,
    render,
    with_maps,
)

METHODS = ["auto", "chaos"]
ROOT3, THIRD_TURN = 3**0.5, np.exp(2j * np.pi / 3)
CURVED_TRIANGLE = [[w * (ROOT3 - 1), w, -1, ROOT3 + 1] for w in THIRD_TURN ** np.arange(3)]


def of_z(function):
    return lambda x, y: ((z := function(x + 1j * y)).real, z.imag)


def mobius(a, b, c, d, conjugate=False):
    form = {"mobius": [complex(each) for each in (a, b, c, d)], "conjugate": conjugate}
    return form, of_z(lambda z: (a * (w := z.conj() if conjugate else z) + b) / (c * w + d))


def projective(*rows):
    def image(x, y):
        u, v, w = np.array(rows) @ [x, y, np.ones_like(x)]
        return u / w, v / w

    return {"projective": rows}, image


def biaffine(*corners):
    def image(x, y):
        return np.transpose(corners) @ [(1 - x) * (1 - y), x * (1 - y), x * y, (1 - x) * y]

    return {"biaffine": corners}, image


HALF = {"scale": 0.5, "center": [0.9, 0.1]}, lambda x, y: (x / 2 + 0.45, y / 2 + 0.05)
MIRROR = {"affine": [0, 0.4, 0.4, 0, 0, 0.5]}, lambda x, y: (0.4 * y, 0.4 * x + 0.5)
BENT = mobius(0.5 + 0.2j, 0.1, 0.3j, 1)
FLIPPED = mobius(0.4, 0.3 + 0.6j, 0.2 - 0.1j, 1, conjugate=True)
TILTED = projective([0.5, 0.1, 0], [-0.1, 0.6, 0.1], [0.3, -0.2, 1])
TWISTED = biaffine([0, 0.4], [0.5, 0.5], [0.6, 1], [0.1, 0.8])
WAVE = {"formula": ["sin(y)/2", "x*y/2 + 0.2"]}, lambda x, y: (np.sin(y) / 2, x * y / 2 + 0.2)
BRANCHES = [
    ({"formula": f"{sign}*sqrt(z - i)"}, of_z(lambda z, sign=sign: sign * np.sqrt(z - 1j)))
    for sign in (1, -1)
]
SYSTEMS = {
    "Möbius": ([BENT, FLIPPED, HALF, MIRROR], True),
    "cusps": ([mobius(*row) for row in CURVED_TRIANGLE], True),
    "projective": ([TILTED, HALF, MIRROR], True),
    "Julia": (BRANCHES, False),
    "mixed": ([BENT, TILTED, TWISTED, WAVE, HALF], False),
}


def weighed(pairs):
    forms, functions = zip(*pairs, strict=True)
    weights = list(range(2, len(forms) + 2))
    return with_maps({"maps": forms}, weight=weights), functions, weights


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", SYSTEMS)
def test_against_a_textbook_chaos_game(name, method):
    system, functions, weights = weighed(SYSTEMS[name][0])
    bounds = [-1.41, -1.43, 1.52, 1.5] if name in ("Julia", "cusps") else [-0.1, -0.11, 1.1, 1.09]
    expected = histogram(chaos_game(functions, weights, warm_up=50), bounds, 32)
    result = render(system, 32, 2e6, method, view={"bounds": bounds})
    assert distance(result.density, expected) < 0.02
    assert bool(graph_of(system).boxes) == SYSTEMS[name][1]


@pytest.mark.parametrize("name", SYSTEMS)
def test_the_default_view_holds_a_bounded_set_closely(name):
    result = render(weighed(SYSTEMS[name][0])[0], 100, 1e6, view={"stretch": True})
    assert result.mass_in_view == pytest.approx(1)
    assert np.allclose(lit_box(result.density), [3, 96, 3, 96], atol=3)


@pytest.mark.parametrize("kind", ["ifs", "digraph", "superifs"])
def test_a_map_gives_one_density_in_every_form(kind):
    rows = [
        [0.5, 0.1, -0.1, 0.4, 0, 0.1],
        [0.3, -0.3, 0.3, 0.4, 0.6, 0.2],
        [0.5, 0, 0, 0.3, 0.1, 0.6],
    ]
    forms = [
        lambda *row: {"affine": row},
        # A tiny term keeps each of these from being read as an affine map.
        lambda a, b, c, d, e, f: {"projective": [[a, b, e], [c, d, f], [1e-12, 0, 1]]},
        lambda a, b, c, d, e, f: {
            "formula": [f"{a}*x + {b}*y + {e}", f"{c}*x + {d}*y + {f} + x*y/1e12"]
        },
    ]
    densities = []
    for form in forms:
        f, g, h = (form(*row) for row in rows)
        system = {
            "ifs": {"maps": [f, g, h]},
            "digraph": {"sets": {"A": [f | {"of": "B"}, g | {"of": "A"}], "B": [h | {"of": "A"}]}},
            "superifs": {"members": [{"maps": [f, g]}, {"maps": [f, g, h]}]},
        }[kind] | {"type": kind, "probabilities": "uniform"}
        densities.append(render(system, 48, 2e6, view=UNIT_VIEW).density)
    assert distance(densities[0], densities[1]) < 0.02
    assert distance(densities[0], densities[2]) < 0.02


@pytest.mark.parametrize("form", ["mobius", "projective"])
def test_a_deep_zoom_on_a_curved_copy_of_an_exact_measure(form):
    """The final map is the identity to first order at 0, so about there it shows the measure."""
    measure, width = BinomialProduct(), 2e-12
    bend = {"mobius": [1, 0, 0.3, 1], "projective": [[1, 0, 0], [0, 1, 0], [0.3, 0.1, 1]]}[form]
    center = (0.47 * width, 0.51 * width)
    view = {"center": center, "width": width}
    result = render(measure.system() | {"final": {form: bend}}, 32, 2e6, view=view)
    assert distance(result.density, measure.pixel_masses(center, width, 32)) < 0.01


def test_the_gasket_is_lit_into_its_cusps():
    """Its three largest circles touch the rim and each other, and every point of them is in it."""
    side, rim = 512, 2 + ROOT3
    density = render("apollonian", side, 3e6, view={"center": [0, 0], "width": 7.7}).density
    turns = np.exp(2j * np.pi * np.arange(5000) / 5000)
    circles = np.concatenate([rim * turns, *(ROOT3 * turns - 2 * THIRD_TURN**k for k in range(3))])
    columns, rows = ((0.5 + part / 7.7) * side for part in (circles.real, -circles.imag))
    steps = [(across, down) for across in (-1, 0, 1) for down in (-1, 0, 1)]
    near = [
        density[rows.astype(int) + down, columns.astype(int) + across] for across, down in steps
    ]
    assert np.all(np.max(near, axis=0) > 0)


def test_an_orbit_goes_through_a_pole_and_comes_back():
    """0 goes to infinity, and infinity to 2."""
    maps = [{"scale": 0}, {"mobius": [2, 1, 1, 0]}]
    result = render(
        with_maps({"maps": maps}, weight=[1, 1]), 5, view={"center": [2, 0], "width": 0.1}
    )
    assert result.mass_in_view == pytest.approx(1 / 8, abs=0.005)


def test_an_unbounded_set_is_framed_about_its_bulk():
    maps = [{"mobius": [1, 1, -1, 1]}, {"mobius": [1.2, 0.5j, 0.5, 1]}, {"mobius": [0, 1j, 1, 0.3]}]
    result = render({"maps": maps}, 64, 1e6, "chaos")
    assert 0.8 < result.mass_in_view < 1
    assert np.count_nonzero(result.density > 1e-5) > 64**2 / 4


def test_a_formula_finds_a_basin_away_from_the_unit_square():
    """The Tinkerbell map; from most starts it runs off."""
    pair = ["x^2 - y^2 + 0.9*x - 0.6013*y", "2*x*y + 2*x + 0.5*y"]
    view = {"bounds": [-1.25, -1.57, 0.48, 0.57], "stretch": True}
    result = render({"maps": [{"formula": pair}]}, 50, method="chaos", view=view)
    assert result.mass_in_view == pytest.approx(1)
    assert np.allclose(lit_box(result.density), [0, 49, 0, 49], atol=1)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("z^2 + 3", "diverges"),
        ("z + 1", "diverges"),
        (["log(-1 - x^2)", "y"], "has no value"),
    ],
)
def test_a_formula_without_an_attractor_is_refused(formula, words):
    error = refusal(render, {"maps": [{"formula": formula}]})
    assert "system.maps[0]" in error
    assert words in error


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("orbit", "across", "up"), [([0, 0], 0, 1), ([90, 0], 2, 1), ([0, 90], 0, 2)]
)
def test_a_solid_product_measure_from_each_side(orbit, across, up, method):
    """Seen from the right or from above, z runs backwards."""
    shares = [0.3, 0.6, 0.8]
    maps = [
        {"scale": 0.5, "center": corner, "weight": np.abs(np.subtract(corner, shares)).prod()}
        for corner in np.ndindex(2, 2, 2)
    ]
    low = [str(round(share, 1)) for share in (0.3, 0.6, 1 - 0.8)]
    center = [0.503 - (across == 2), 0.497 - (up == 2)]
    view = {"orbit": orbit, "center": center, "width": 1.03}
    exact = BinomialProduct(low[across], low[up]).pixel_masses((0.503, 0.497), 1.03, 24)
    assert distance(render({"maps": maps}, 24, 2e6, method, view=view).density, exact) < 0.02


def test_a_solid_set_is_framed_at_any_orbit():
    result = render("fern-3d", 100, 1e6, view={"orbit": [70, -35], "stretch": True})
    assert result.mass_in_view == pytest.approx(1)
    assert np.allclose(lit_box(result.density), [3, 96, 3, 96], atol=1)


@pytest.mark.parametrize(
    ("map_", "words"),
    [
        ({"mobius": [1, 2, 2, 4]}, "mobius: has ad − bc = 0"),
        ({"conjugate": True}, "give mobius too"),
        ({"projective": [[1, 0, 0], [0, 1, 0], [0, 0, 0]]}, "to infinity"),
        ({"matrix": [[1, 0, 0], [0, 1, 0]]}, "is not square"),
        ({"matrix": [[1, 0], [0, 1]], "translate": [0, 0, 1]}, "mixes 2-D and 3-D"),
        (
            {"from": [[0, 0], [1, 0], [1, 1], [0, 1]], "to": [[0, 0], [1, 0], [1, 1]]},
            "give 4 points",
        ),
    ],
)
def test_a_faulty_map_is_refused(map_, words):
    assert words in refusal(load, {"maps": [map_]})


def test_flat_and_solid_maps_do_not_mix():
    maps = [{"scale": 0.5, "center": [0, 0, 1]}, {"scale": 0.5}, {"mobius": [1, 0, 1, 2]}]
    assert refusal(render, {"maps": maps}).startswith("scene: system.maps[2]: is a 2-D map")


def test_four_points_go_to_four_points():
    square, kite = [[0, 0], [1, 0], [1, 1], [0, 1]], [[0, 0], [2, 0.5], [1, 1], [0.2, 0.7]]
    for form in ({"from": square, "to": kite}, {"biaffine": kite}):
        geometry = load({"maps": [form]}).system.maps[0].geometry()
        assert np.allclose(geometry.apply([0] * 4, np.array(square)), kite)


def test_a_parallelogram_is_an_affine_map_in_spite_of_rounding():
    corners = [[0.1, 0.1], [0.3, 0.2], [0.4, 0.7], [0.2, 0.6]]
    found = info({"maps": [{"biaffine": corners}, {"scale": 0.5, "center": 1}]})
    assert found["dimension"]["kind"] == "affinity"
