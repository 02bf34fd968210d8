"""Continuations of Möbius maps, projective maps and formulas."""

import numpy as np
import pytest
from scipy.ndimage import binary_dilation

from ifsrender.constructions import curved_continuation
from ifsrender.errors import RenderWarning
from ifsrender.planning.plan import plan
from tests.support import load, refusal, render

EXP = {"maps": [{"formula": ["x/2", "sqrt(y)"]}, {"formula": ["(x + 1)/2", "sqrt(e*y)"]}]}
# Both keep the hyperbola y = 1/x, and their attractor is its arc from 1 to 2.
HYPERBOLA = {
    "maps": [
        {"projective": [[1, 1, 2], [0, 4, 0], [0, 2, 2]]},
        {"projective": [[1, 4, 4], [0, 4, 0], [0, 4, 2]]},
    ]
}


@pytest.fixture(autouse=True)
def few_dots(monkeypatch):
    """They are enough for small pictures."""
    monkeypatch.setattr(curved_continuation, "_MOST_DOTS", 2**13)


def dots_of(system, **continuation):
    layers = plan(load(system, continuation=continuation)).subject.layers
    dots = np.vstack([each.points[:, 0] for each in layers])
    return dots[np.isfinite(dots).all(axis=1)].T


def check_is_curve(system, continuation, bounds, x, y, side=96):
    """The picture is of these points, to within a pixel."""
    view = {"bounds": bounds, "stretch": True}
    lit = render(system, side, 3e5, view=view, continuation=continuation).density > 0
    left, bottom, right, top = bounds
    curve = np.histogram2d(-y, x, side, [[-top, -bottom], [left, right]])[0] > 0
    assert curve.any()
    assert not np.any(lit & ~binary_dilation(curve, np.ones((3, 3))))
    assert not np.any(curve & ~binary_dilation(lit, np.ones((3, 3))))


def test_the_graph_of_exp_continues_as_exp():
    x = np.linspace(-3, 4, 10_000)
    check_is_curve(EXP, {"depth": 2}, [-4, -1, 5, 60], x, np.exp(x))


def test_projective_maps_continue_a_hyperbola_through_its_pole():
    x = np.linspace(-5, 3, 40_000)  # from 1 to 2, through 2x − 2 twice and then 2x − 1
    check_is_curve(HYPERBOLA, {"word": "122"}, [-6, -3.1, 4, 3], x, 1 / x)


def test_mobius_maps_continue_an_arc_as_its_circle():
    # t/2 and (t + 1)/2, on the circle z = (t − i)/(t + i).
    to_circle = np.array([[1, -1j], [1, 1j]])
    maps = [to_circle @ [[1, n], [0, 2]] @ np.linalg.inv(to_circle) for n in (0, 1)]
    system = {"maps": [{"mobius": each.ravel().tolist()} for each in maps]}
    t = np.linspace(-2, 2, 10_000)
    z = (t - 1j) / (t + 1j)
    check_is_curve(system, {"word": "12"}, [-1.1, -1.1, 1.1, 1.1], z.real, z.imag)


def test_an_affine_map_among_mobius_ones_is_undone_too():
    system = {"maps": [{"mobius": [1, 0, 1, 1.5]}, {"scale": 0.6, "center": 1}]}
    scene = load(system, continuation={"word": [2]})
    extent = plan(scene).extent
    assert (extent.center[0], extent.width) == pytest.approx((1 / 6, 5 / 3), abs=0.03)


def test_a_steep_curve_is_followed_to_its_tips():
    """Both maps have an inverse wherever y is above 0, and y reaches the thousands."""
    maps = [["x/2", "sqrt(y)*exp(sin(pi*x)/5)"], ["(x + 1)/2", "sqrt(e*y)*exp(sin(pi*x)/5)"]]
    scene = load({"maps": [{"formula": each} for each in maps]}, continuation={"depth": 3})
    assert all(np.isfinite(each.points).all() for each in plan(scene).subject.layers)


def test_a_continuation_stops_at_a_fold_and_says_so():
    # The first map's values end at 5/4, at x = 5. Its inverse takes the set beyond that.
    system = {"maps": ["x/2 - x^2/20", "x/2 + 1/2"]}
    with pytest.warns(RenderWarning, match=r"maps\[0\]: no inverse was found .* at depth 2"):
        x, y = dots_of(system, word="11")
    assert 4.5 < x.max() <= 5
    assert not y.any()


@pytest.mark.parametrize(
    ("maps", "continuation", "words"),
    [
        (["z/2 + z^2/20", "z/2 + 1/2", "z/2 + i/2"], {"word": "1232"}, "no one inverse"),
        ([{"formula": ["(x - 1/2)^2", "y/2"]}, "z/2 + (1 + i)/2"], {"word": [1]}, "folds"),
        (EXP["maps"], {"word": [1], "depth": 40}, "continuation.depth: is too deep"),
        (EXP["maps"], {"word": [3]}, "number the maps from 1 to 2"),
    ],
)
def test_refusals(maps, continuation, words):
    assert words in refusal(render, {"maps": maps}, continuation=continuation)


def test_a_continuation_on_a_line_is_a_bar():
    """These are x/3 and x/3 + 2/3, seen through the square root."""
    cantor = {"maps": ["x/sqrt(3)", "sqrt(x^2/3 + 2/3)"]}
    sections = {"continuation": {"word": [1]}, "view": {"bounds": [0, -1, 2, 1]}}
    pixels = render(cantor, 100, **sections).pixels[..., :3]
    lit = pixels.any(axis=2)
    assert pixels.max() > 200
    assert lit.sum(axis=0).max() >= 10
    gaps = np.sqrt([0.5, 1.5, 2.5])
    assert not lit[:, (50 * gaps).astype(int)].any()
    assert lit[50, (50 * np.sqrt([0.25, 0.75, 2.25, 2.75])).astype(int)].all()
    assert "use bar" in refusal(render, cantor, style="graph", **sections)
    assert "is not one" in refusal(render, EXP, style="bar", continuation={"depth": 1})
