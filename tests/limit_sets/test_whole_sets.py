"""Limit sets and Julia sets, against a word search and a tree of preimages."""

import numpy as np
import pytest

import ifsrender
from ifsrender.planning.plan import plan
from ifsrender.samplers.pieces import sampler as pieces
from ifsrender.samplers.pieces.allocation import UNPOOLED
from tests.limit_sets.oracles import (
    grandmas_generators,
    group_of,
    julia,
    maskit_generators,
    pixels_of,
    preimages,
    share_near,
    word_search,
)
from tests.oracles import chaos_game, distance, histogram
from tests.support import load, render, with_maps

SIDE = 400
RABBIT = -0.122561 + 0.744862j
SPIRALS, GASKET = grandmas_generators(1.91 + 0.05j, 2), grandmas_generators(2, 2)
ROOT_3 = np.sqrt(3)
TOUCHING = [(2 * np.exp(2j * np.pi * k / 3), ROOT_3) for k in range(3)] + [(0j, 2 - ROOT_3)]


def drawn(system, center, width, side=SIDE, view=None, **sections):
    view = {"center": complex(center), "width": float(width)} | (view or {})
    return render(system, side, 2e6, image={"supersample": 2}, view=view, **sections)


def check_whole(result, points, center, width):
    expected, lit = pixels_of(points, center, width, len(result.density)), result.density > 0
    assert expected.sum() >= len(lit) / 2
    assert share_near(expected, lit) >= 0.998
    assert share_near(lit, expected) >= 0.97
    assert share_near(expected, result.pixels.max(axis=2) >= 64) >= 0.98


def fixed_point(*word):
    values, vectors = np.linalg.eig(np.linalg.multi_dot([np.eye(2), *word]))
    return np.divide(*vectors[:, np.argmax(np.abs(values))])


@pytest.mark.parametrize(
    ("generators", "center", "width", "special"),
    [
        (SPIRALS, 0, 2.1, ()),
        (GASKET, 1, 0.05, ()),
        (SPIRALS, fixed_point(*SPIRALS[[0, 1, 1, 0, 0]]), 1e-10, ()),
        (maskit_generators(0.05 + 1.91j), 1j, 4, ()),
        (grandmas_generators(1.958591030 - 0.011278560j, 2), 0, 2.1, [(0,) * 15 + (3,)]),
    ],
    ids=["spirals", "on a cusp", "zoom", "strip", "the 1/15 cusp"],
)
def test_a_group_is_whole(generators, center, width, special):
    points = word_search(generators, center, width, SIDE, special)
    check_whole(drawn(group_of(generators), center, width), points, center, width)


def test_a_cusp_is_a_line_at_a_width_of_1e_10():
    """The gasket's outer circle is upright at 1, and the circle that touches it is 1e-20 away."""
    line = 1 + 1e-10j * np.linspace(-0.5, 0.5, 2000)
    check_whole(drawn(group_of(GASKET), 1 + 2e-11, 1e-10, 101), line, 1 + 2e-11, 1e-10)


@pytest.mark.parametrize("key", ["generators", "maps"])
def test_inversions_in_four_touching_circles_close_the_circles_that_cross_them_squarely(key):
    mirrors = [{"inversion": {"center": center, "radius": radius}} for center, radius in TOUCHING]
    result = drawn({"type": "group" if key == "generators" else "ifs", key: mirrors}, 0, 2.1, 200)
    turn = np.exp(1j * np.linspace(0, 7, 4000))
    circles = np.concatenate([turn, 2 * ROOT_3 - 4 + (2 * ROOT_3 - 3) * turn])
    assert share_near(pixels_of(circles, 0, 2.1, 200), result.density > 0) == 1
    assert not result.density[90:110, 39:59].any()


def test_a_ring_of_mirrors_whose_cusps_no_orbit_nears():
    centers = 2 * np.exp(1j * np.pi * np.arange(6) / 3)
    mirrors = [{"inversion": {"center": each, "radius": 1}} for each in [*centers.tolist(), 0]]
    result = drawn({"type": "group", "generators": mirrors}, 0, 4, 200)
    circle = ROOT_3 * np.exp(1j * np.linspace(0, 7, 4000))
    assert share_near(pixels_of(circle, 0, 4, 200), result.pixels.max(axis=2) >= 64) == 1


def test_a_group_with_relations():
    """The modular group's limit set is the whole real line."""
    result = drawn(group_of(np.array([[[1, 1], [0, 1]], [[0, -1], [1, 0]]])), 1e-5j, 0.01, 100)
    check_whole(result, np.linspace(-0.005, 0.005, 1000), 1e-5j, 0.01)


@pytest.mark.parametrize("c", [RABBIT, -1, 1j])
def test_a_julia_set_is_whole(c):
    check_whole(drawn(julia(c), 0, 3.4), preimages(c, 3.4 / SIDE), 0, 3.4)


@pytest.mark.parametrize("seed", [None, 1, 2], ids=["on the pinch", "elsewhere", "and elsewhere"])
def test_a_zoom_on_the_rabbit(seed):
    """A small disc of the set goes through one branch after another, without crossing a cut."""
    points, random = preimages(RABBIT, 2e-3), np.random.default_rng(seed)
    center, radius = random.choice(points) if seed else (1 - np.sqrt(1 - 4 * RABBIT)) / 2, 0.1
    points = points[np.abs(points - center) < radius]
    while radius > 1e-10:
        image = np.sqrt(center - RABBIT) * (random.choice([1, -1]) if seed else -1)
        points = image * np.sqrt((points - RABBIT) / image**2)
        center, radius = image, radius / abs(2 * image)
    check_whole(drawn(julia(RABBIT), center, radius, 200), points, center, radius)


@pytest.mark.parametrize(("center", "width"), [(0, 2), (0.6 - 0.3j, 0.5)])
@pytest.mark.parametrize("is_group", [True, False])
def test_on_the_sphere(is_group, center, width):
    z = word_search(SPIRALS, 0, 2.1, 700) if is_group else preimages(RABBIT, 3e-3)
    x, y, height = np.array([2 * z.real, 2 * z.imag, 1 - np.abs(z) ** 2]) / (1 + np.abs(z) ** 2)
    across, depth = x * 0.8 - height * 0.6, x * 0.6 + height * 0.8
    view = {"projection": "sphere", "orbit": [float(np.degrees(np.arcsin(0.6))), 0]}
    result = drawn(group_of(SPIRALS) if is_group else julia(RABBIT), center, width, 100, view)
    check_whole(result, (across + 1j * y)[depth > 0], center, width)


def test_rauzys_gasket_on_the_disc():
    matrices = np.eye(3) + np.eye(3)[..., None] * (1 - np.eye(3))[:, None]
    words, corners = np.eye(3)[None], []
    while len(words):
        rays = words / np.linalg.norm(words, axis=1, keepdims=True)
        corners.append((rays[:, 0] + 1j * rays[:, 1]).ravel())
        words = (words[np.ptp(rays, axis=2).max(axis=1) > 0.01, None] @ matrices).reshape(-1, 3, 3)
    system = {"maps": [{"projective": each.tolist()} for each in matrices]}
    result = drawn(system, 0.5 + 0.5j, 1.1, 100, {"projection": "disc", "orbit": [0, 0]})
    check_whole(result, np.concatenate(corners), 0.5 + 0.5j, 1.1)


def test_a_julia_set_keeps_written_weights_and_flat_shows_all_of_it():
    def branch(sign):
        return lambda x, y: (lambda z: (z.real, z.imag))(sign * np.sqrt(x + 1j * y - RABBIT))

    result = drawn(with_maps(julia(RABBIT), weight=[7, 3]), 0, 3.2, tonemap=["flat"])
    check_whole(result, preimages(RABBIT, 3.2 / SIDE), 0, 3.2)
    expected = histogram(chaos_game([branch(1), branch(-1)], [7, 3]), [-1.6, -1.6, 1.6, 1.6], 25)
    assert distance(result.density.reshape(25, 16, 25, 16).sum(axis=(1, 3)), expected) < 0.02
    assert result.mass_in_view == pytest.approx(1, abs=1e-4)


def test_a_group_keeps_written_weights_in_a_zoom():
    system = group_of(SPIRALS, weight=1)
    system["generators"][0]["weight"] = 3
    view = {"center": [0.1, 0.2], "width": 0.5}
    traced, walked = (render(system, 20, 3e6, method, view=view) for method in ("auto", "chaos"))
    assert distance(traced.density, walked.density) < 0.03
    assert traced.mass_in_view == pytest.approx(walked.mass_in_view, rel=0.02)


def test_a_strip_is_shown_across_its_whole_width_and_for_two_periods():
    left, bottom, right, top = plan(load(group_of(maskit_generators(2j)))).scene.view.bounds
    assert (bottom, top, right - left) == pytest.approx((-0.08, 2.08, 4.32), abs=0.02)


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (group_of(grandmas_generators(1.8 + 0.02j, 2)), "is not discrete"),
        (
            {"maps": [{"formula": f"{sign}sqrt(z + 0.75 + re(z)/50)"} for sign in "+-"]},
            "may lack parts",
        ),
    ],
)
def test_what_cannot_be_drawn_whole_is_told_once(system, words):
    with pytest.warns(ifsrender.RenderWarning, match=words) as caught:
        render(system)
    assert len(caught) == 1


def test_a_long_render_of_many_sets_takes_its_points_from_pools(monkeypatch):
    shares, fill = [], pieces.fill_pools

    def watched(draw, wanted, random):
        pools = fill(draw, wanted, random)
        shares.append(np.average(pools.starts == UNPOOLED, weights=wanted.counts))
        return pools

    monkeypatch.setattr(pieces, "fill_pools", watched)
    sampler = plan(load("kleinian-spirals", 256, 1e9)).work.sampler()
    next(sampler.units(next(sampler.passes(0, 10**9))))
    assert shares[0] < 0.02


def test_the_sparse_dust_of_a_hairy_julia_set_is_found():
    """A tree of preimages that fits in memory misses much of it, so this goes one way only."""
    c = -0.8 + 0.156j
    expected = pixels_of(preimages(c, 0.034, most_levels=150), 0, 3.4, SIDE)
    assert share_near(expected, drawn(julia(c), 0, 3.4).pixels.max(axis=2) >= 64) >= 0.998


def test_a_julia_set_through_infinity_is_whole():
    """The rabbit, moved by 1/(z − pole). Far out its maps stretch much, yet do not overlap."""
    points = preimages(RABBIT, 0.002)
    pole = preimages(RABBIT, 10)[-1]
    maps = [f"1/({sign}sqrt(1/z + ({pole - RABBIT})) - ({pole}))" for sign in ("", "-")]
    result = drawn({"maps": [{"formula": each} for each in maps]}, 0, 4, side=200)
    check_whole(result, 1 / (points[points != pole] - pole), 0, 4)
