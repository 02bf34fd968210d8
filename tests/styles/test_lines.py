"""Sets on a line: the bar, the density's graph and the distribution."""

import numpy as np
import pytest

import ifsrender
from ifsrender.jobs.frames import Frames
from ifsrender.planning.plan import plan
from tests.support import GASKET, load, refusal, render, with_maps

CANTOR = {"maps": [{"scale": "1/3"}, {"scale": "1/3", "center": 1}]}
WHITE = {"palette": "white"}


def cantor_function(x):
    total, step = np.zeros_like(x), 0.5
    x, is_open = np.clip(x, 0, 1 - 1e-15), np.ones(len(x), bool)
    for _ in range(30):
        digit, x = np.divmod(3 * x, 1)
        total, step = total + step * is_open * (digit > 0), step / 2
        is_open &= digit != 1
    return total


def coordinates(result):
    """Of the pixels' left edges, with the last one's right; and of the rows' middles."""
    (left, right, bottom, top), (height, width) = result.extent, result.density.shape
    return np.linspace(left, right, width + 1), top - (np.arange(height) + 0.5) / height * (
        top - bottom
    )


@pytest.mark.parametrize(
    "system",
    [
        CANTOR,
        {"maps": [{"mobius": [0, 1, 1, 1]}, {"mobius": [0, 1, 1, 2]}]},
        {"maps": [{"formula": "x/3"}, {"formula": "1 - x^2/3"}]},
        {"type": "superifs", "members": [CANTOR, {"maps": [{"scale": 0.5, "center": 2}]}]},
    ],
    ids=["affine", "Möbius", "formula", "superIFS"],
)
def test_a_set_on_a_line_is_a_bar_by_default(system):
    result = render(system, 240, color=WHITE, tonemap=["flat"])
    lit = result.pixels[..., 0] > 0
    assert np.array_equal(lit.sum(axis=0), 30 * result.density.any(axis=0))
    assert np.count_nonzero(result.density.any(axis=1)) <= 2


@pytest.mark.parametrize("degrees", [30, 45, 90, 110])
def test_a_bar_stands_across_a_line_of_any_direction(degrees):
    halves = {"maps": [{"scale": 0.5}, {"scale": 0.5, "center": f"exp(i*rad({degrees}))"}]}
    view = {"center": f"exp(i*rad({degrees}))/2", "width": 2}
    style = {"bar": {"height": 20}}
    pixels = render(halves, 200, view=view, color=WHITE, tonemap=["flat"], style=style).pixels
    rows, columns = np.nonzero(pixels[..., 0])
    turned = (columns - 99.5 - 1j * (rows - 99.5)) * np.exp(-1j * np.radians(degrees))
    assert (np.ptp(turned.real), np.ptp(turned.imag)) == pytest.approx((100, 20), abs=2.5)
    assert len(rows) == pytest.approx(2000, rel=0.06)


def test_a_faint_piece_off_the_line_counts():
    scene = load(with_maps(GASKET, weight=[1, 1, 1e-12]))
    assert (plan(scene).scene.style_name, plan(load(CANTOR, style="density")).scene.style_name) == (
        "density",
    ) * 2
    assert "is for a set on a line" in refusal(render, GASKET, style="bar")


@pytest.mark.parametrize(
    "view",
    [
        {},
        {"bounds": [0, 0, 1, 1]},
        {"center": [0.75, 0], "width": 0.01},
        {"bounds": [0.5, -0.1, 1, 0.1]},
    ],
)
def test_the_staircase_is_exact_to_a_pixel(view):
    style = {"distribution": {"width": 1}}
    result = render(CANTOR, 243, view=view, image={"supersample": 3}, color=WHITE, style=style)
    (xs, ys), lit = coordinates(result), result.pixels[..., 0] > 60
    exact, pixel = cantor_function(xs), ys[0] - ys[1]
    before, after = np.append(exact[0], exact[:-2]), np.append(exact[2:], exact[-1])
    lowest, highest = ys[len(ys) - 1 - lit[::-1].argmax(axis=0)], ys[lit.argmax(axis=0)]
    assert lit.any(axis=0).all()
    assert np.all((before - pixel < lowest) & (lowest < exact[:-1] + pixel))
    assert np.all((exact[1:] - pixel < highest) & (highest < after + pixel))
    assert np.ptp(exact) > 0.9 * np.ptp(ys)


def test_bounds_that_hold_the_curve_are_its_values():
    result = render(CANTOR, view={"bounds": [-1, -1, 2, 2]}, style="distribution")
    assert result.extent == pytest.approx((-1, 2, -1, 2))


def test_the_graph_is_the_density():
    """With the ratio 1/√2, the Bernoulli convolution is the sum of two uniform variables."""
    system = {"maps": [{"scale": "sqrt(1/2)", "translate": each} for each in (-1, 1)]}
    result = render(system, 200, 2e6, color=WHITE, style={"graph": {"width": 0.01}})
    (xs, ys), cover = coordinates(result), result.pixels[..., 0] / 255
    exact = np.clip((2 + 2**0.5 - np.abs(xs[1:] + xs[:-1]) / 2) / 8**0.5, 0, 1) / 4
    assert cover.sum(axis=0) * (ys[0] - ys[1]) == pytest.approx(exact, abs=0.004)


def test_a_plot_needs_a_level_line():
    upright = {"maps": [{"scale": "1/3"}, {"scale": "1/3", "center": "1 + i"}]}
    assert "set view.rotate to -45" in refusal(render, upright, style="graph")
    assert render(upright, view={"rotate": -45}, style="graph").pixels.any()


def test_a_set_that_passes_through_a_line_keeps_its_style():
    system = {"maps": [*CANTOR["maps"], {"scale": 0.3, "center": [0.5, "t"]}]}
    scene = load(system, params={"t": 0}, animate={"param": "t", "to": 1, "frames": 2})
    assert plan(*Frames(scene, 1)[0]).scene.style_name == "density"


@pytest.mark.parametrize(
    ("maps", "width", "error"),
    [(CANTOR["maps"], 1e-9, 1e-9), (["x/3 + x^2/1e12", "(x + 2)/3"], 0.01, 2e-3)],
)
def test_a_zoomed_staircase_counts_the_mass_to_its_left(maps, width, error):
    view, system = {"center": 0.25, "width": width}, {"maps": maps, "probabilities": "uniform"}
    left, right, bottom, top = render(system, view=view, style="distribution").extent
    assert (bottom + top) / 2 == pytest.approx(
        cantor_function(np.array([left, right])).mean(), abs=error
    )


def test_a_zoom_plots_the_same_function_where_pictures_are_spread_by_size(compilations):
    """With equal weights, which balance them, Farey's maps give Minkowski's ?(x)."""
    farey = {"maps": [{"mobius": [1, 0, 1, 1]}, {"mobius": [0, 1, -1, 2]}]}
    render(farey, style="distribution")
    assert len(compilations) == 1
    result = render(farey, view={"center": "5/12", "width": "1/6"}, style="distribution")
    assert np.mean(result.extent[2:]) == pytest.approx((1 / 4 + 1 / 2) / 2, abs=0.01)


@pytest.mark.parametrize("bounds", [[0.6, 0.4, 0.8, 0.8], [-5, 0, 5, 1]])
def test_bounds_are_the_plots_whatever_their_shape_and_wherever_the_line_is(bounds):
    extent = render(CANTOR, view={"bounds": bounds}, style="distribution").extent
    assert extent == pytest.approx(np.array(bounds)[[0, 2, 1, 3]])


def test_a_plot_is_not_upside_down_and_takes_no_tone_map():
    assert "set view.rotate to 0" in refusal(render, CANTOR, view={"rotate": 180}, style="graph")
    with pytest.warns(ifsrender.RenderWarning, match="tonemap: has no effect on graph"):
        render(CANTOR, style="graph", tonemap=["equalize"])
