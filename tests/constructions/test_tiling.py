"""Tilings, fractal functions and their continuations."""

import numpy as np
import pytest
import yaml
from scipy.ndimage import binary_dilation

import ifsrender
from ifsrender.examples import example_files
from ifsrender.planning.plan import plan
from tests.analysis.test_overlap import LEVY
from tests.oracles import distance
from tests.support import FERN, GASKET, SQUARE, fixture, load, refusal, render, system_of

TILINGS = ["chair-tiling", "twindragon-tiling", "triangle-tiling", "penrose-tiling"]
PARABOLA = {"type": "interpolation", "points": [[0, 0], [1, 1], [2, 0]], "scales": 0.25}
DATA = [[-1, 0.5], [0.2, 1.4], [1, -0.3], [3, 1]]


def tiles(scene):
    """Their maps, and the sets that they are copies of."""
    equations = plan(scene).work.graph.equations
    own = equations.target == equations.vertex_count - 1
    return equations.maps.affine[own], equations.source[own]


@pytest.mark.parametrize("name", TILINGS)
def test_no_gaps_or_overlaps(name):
    """Each tile has mass by its area, so a gap would be empty and an overlap twice as dense."""
    small = {"image.size": 48, "image.supersample": 1, "render.samples": 4e6}
    density = ifsrender.render(ifsrender.load(example_files()[name], overrides=small)).density
    assert density * density.size == pytest.approx(1, abs=0.1)


def test_penrose_tile_counts_tend_to_the_golden_ratio():
    _, sets = tiles(load("penrose-tiling", tiling={"depth": 10}))
    acute, obtuse = np.bincount(sets)
    assert obtuse / acute == pytest.approx((1 + 5**0.5) / 2, abs=1e-6)


def test_the_word_says_where_the_patch_lies():
    """Blown up about its upper right corner, the square goes on to the left and down."""
    maps, _ = tiles(load(SQUARE, tiling={"word": 4, "depth": 2}))
    assert sorted(maps[:, :, 2].tolist()) == [[x, y] for x in range(-3, 1) for y in range(-3, 1)]


def test_neighbours_differ_in_colour():
    colors = render(SQUARE, 60, 1e6, tiling={}, view={"bounds": [-6, -6, 6, 6]}).pixels[2::5, 2::5]
    assert (colors[1:] != colors[:-1]).any(axis=2).all()
    assert (colors[:, 1:] != colors[:, :-1]).any(axis=2).all()


@pytest.mark.parametrize(
    ("system", "sections", "words"),
    [
        (SQUARE, {"tiling": {"word": [5]}}, "tiling.word: has 5; number the maps from 1 to 4"),
        ("penrose-tiling", {"tiling": {"word": [1, 3]}}, "tiling.word: is no path"),
        (SQUARE, {"tiling": {"depth": 12}}, "over 50,000 tiles"),
        (
            SQUARE,
            {"tiling": {"word": 1}, "view": {"center": [-9, -9], "width": 1}},
            "does not reach",
        ),
        (FERN, {"tiling": {}}, "system.maps[0]: it flattens the plane"),
        ("sierpinski-v2", {"tiling": {}}, "tiling: cannot be made with a superIFS"),
        (SQUARE, {"continuation": {"depth": 9}}, "makes 262,144 words"),
        (SQUARE, {"tiling": {}, "draw": {"depth": 1}}, "cannot go with draw"),
        (PARABOLA | {"scales": [0.1, 0.2, 0.3]}, {}, "system.scales: has 3 numbers"),
        (PARABOLA | {"scales": 1}, {}, "make it less than 1"),
        (
            PARABOLA | {"points": [[0, 0], [2, 1], [1, 0]]},
            {},
            "system.points[2]: is not to the right",
        ),
    ],
)
def test_refusals(system, sections, words):
    assert words in refusal(render, system, **sections)


@pytest.mark.parametrize(
    "scales",
    [
        {"scales": [0.3, -0.4, 0.5]},
        {"V": 2, "members": [{"scales": 0.4}, {"scales": [-0.3, 0.2, 0]}]},
    ],
    ids=["plain", "V-variable"],
)
@pytest.mark.parametrize("point", DATA, ids=str)
def test_the_graph_passes_through_the_data(scales, point):
    system = {"type": "interpolation", "points": DATA} | scales
    density = render(system, 9, 1e5, view={"center": point, "width": 1e-6}).density
    assert density[4, 4] > 0


@pytest.mark.parametrize("continuation", [{"word": [1, 2], "depth": 4}, {"depth": 3}], ids=str)
def test_a_quarter_continues_as_the_parabola(continuation):
    view, side = {"bounds": [-3, -15, 5, 2], "stretch": True}, 200
    lit = render(PARABOLA, side, 2e6, view=view, continuation=continuation).density > 0
    x = np.linspace(-2.99, 4.99, 10_000)
    curve = np.zeros_like(lit)
    curve[((2 - x * (2 - x)) / 17 * side).astype(int), ((x + 3) / 8 * side).astype(int)] = True
    assert not np.any(lit & ~binary_dilation(curve))
    assert not np.any(curve & ~binary_dilation(lit))


def test_a_continuation_keeps_the_function_that_it_continues():
    system, view = PARABOLA | {"scales": 0.6}, {"bounds": [0, -0.5, 2, 2]}
    plain = render(system, 32, 1e6, view=view).density
    continued = render(system, 32, 1e6, view=view | {"stretch": False}, continuation={"word": "21"})
    assert distance(plain[:, 4:-4], continued.density[:, 4:-4]) < 0.03


def test_interpolation_is_the_papers_example():
    scene = load(system_of("continuation"))
    maps = plan(scene).work.graph.equations.maps.affine
    assert maps.tolist() == [[[0.5, 0, 0], [0.5, 0.8, 0]], [[0.5, 0, 1], [-0.5, 0.8, 1]]]


def substitution_tiles(polynomial, sets):
    """The Rauzy fractal of a substitution, scaled by the complex root of its polynomial."""
    root = max(np.roots(polynomial), key=lambda each: each.imag)
    pieces = {
        name: [{"of": each[0], "scale": root, "translate": len(each) - 1} for each in own.split()]
        for name, own in sets.items()
    }
    return {"type": "digraph", "sets": pieces}


RAUZY = substitution_tiles([1, -1, 0, -1], {"A": "A C", "B": "A+", "C": "B"})
TRIBONACCI = substitution_tiles([1, -1, -1, -1], {"A": "A B C", "B": "A+", "C": "B+"})


@pytest.mark.parametrize("system", [RAUZY, TRIBONACCI, "twindragon-tiling"], ids=range(3))
@pytest.mark.parametrize(
    "view", [{}, {"width": 50}, {"center": [-3e5, 4e5], "width": 5}], ids=["usual", "wide", "far"]
)
def test_a_default_tiling_covers_any_view(system, view):
    assert render(system, 48, 3e5, tiling={}, view=view).density.all()


@pytest.mark.parametrize("system", [fixture("holed-tiling"), LEVY], ids=["HD", "Lévy"])
def test_a_tile_that_is_nearly_all_boundary_leaves_no_hole(system):
    assert render(system, 300, 1e7, tiling={}).density.all()


def test_small_holes_are_told_of_where_the_neighbours_are_not_known():
    maps = yaml.safe_load(yaml.dump(fixture("holed-tiling")).replace("1/3", "0.3333334"))
    with pytest.warns(ifsrender.RenderWarning, match="cannot cover this view, as small holes"):
        assert not render(maps, 300, 2e7, tiling={}).density.all()


def test_a_tiling_that_cannot_cover_the_view_says_so():
    with pytest.warns(
        ifsrender.RenderWarning, match="cannot cover this view, as the tiles have no"
    ):
        render(GASKET, tiling={})
    assert not render(GASKET, tiling={"word": 123}).density.all()
    far = {"center": [1e11, 0], "width": 5}
    assert "does not reach this view" in refusal(render, SQUARE, tiling={}, view=far)


def test_only_the_tiles_in_view_count_towards_the_limit():
    assert render(RAUZY, tiling={"depth": 30}, view={"center": 0, "width": 4}).density.any()
    assert "over 50,000 tiles in view" in refusal(render, RAUZY, tiling={"depth": 30})


@pytest.mark.parametrize("depth", [45, 60, 90])
def test_a_deep_patch_covers_the_view_too(depth):
    assert render(RAUZY, tiling={"depth": depth}, view={"center": 0, "width": 12}).density.all()
