"""Both samplers against products of binomial measures, in views that cut across the pieces."""

import numpy as np
import pytest

import ifsrender
from ifsrender.samplers.pieces import sampler as pieces
from tests.oracles import BinomialProduct, distance
from tests.support import GASKET, SQUARE, UNIT_VIEW, refusal, render, with_maps

SIMILAR = BinomialProduct()
AFFINE = BinomialProduct(x_cut="1/4", y_cut="5/8")
CENTER, WIDTH, SIDE = (0.4631, 0.5273), 0.8317, 48


def errors(measure, samples, center=CENTER, width=WIDTH, **keywords):
    """The L1 error of the density, and the relative error of the mass in view."""
    view = {"center": center, "width": width}
    result = render(measure.system(), SIDE, samples, view=view, **keywords)
    exact = measure.pixel_masses(center, width, SIDE)
    return distance(result.density, exact), abs(result.mass_in_view / exact.sum() - 1)


@pytest.mark.parametrize("measure", [SIMILAR, AFFINE])
@pytest.mark.parametrize(("method", "most"), [("auto", 0.004), ("chaos", 0.03)])
def test_density_and_mass(measure, method, most):
    density, mass = errors(measure, 5e6, method=method)
    assert density < most
    assert mass < most / 10


@pytest.mark.parametrize("width", [WIDTH, 1.37e-3, 1.37e-8, 1e-12])
def test_at_any_zoom_the_error_keeps_falling(width):
    density, mass = errors(SIMILAR, 1e8, width=width)
    assert density < 4e-4
    assert mass < 4e-5


def test_a_zoom_across_the_seam_of_the_largest_pieces():
    assert errors(SIMILAR, 5e6, center=(0.5 + 1e-13, 0.5 - 2e-13), width=1e-12)[0] < 0.003


def test_a_zoom_on_pieces_that_grow_ever_thinner():
    density, mass = errors(AFFINE, 5e6, width=1e-6)
    assert density < 0.02
    assert mass < 0.005


def test_a_zoom_on_pieces_that_overlap_stays_unbiased():
    """Each quarter of the square is there twice, so 2^30 pieces share each place in this view."""
    width = 1e-9
    result = render({"maps": SQUARE["maps"] * 2}, 8, 1e6, view={"center": CENTER, "width": width})
    assert result.mass_in_view / width**2 == pytest.approx(1, abs=0.02)
    assert distance(result.density, np.ones((8, 8))) < 0.1


def test_pieces_need_under_a_third_of_the_chaos_games_points():
    assert errors(SIMILAR, 1e6)[0] < errors(SIMILAR, 3e6, method="chaos")[0]


@pytest.mark.parametrize("samples", [300, 30_000])
def test_few_samples_are_unbiased(samples):
    """Over many seeds, each pixel's mean is within chance of its exact mass."""
    view = {"center": CENTER, "width": WIDTH}
    results = [render(SIMILAR.system(), 5, samples, seed=seed, view=view) for seed in range(60)]
    masses = np.array([result.density * result.mass_in_view for result in results])
    error = masses.mean(axis=0) - SIMILAR.pixel_masses(CENTER, WIDTH, 5)
    z = error / (masses.std(axis=0, ddof=1) / np.sqrt(len(masses)))
    assert np.mean(z**2) < 2


def test_passes_add_up(monkeypatch):
    monkeypatch.setattr(pieces, "_PASS_SAMPLES", 1_500_000)
    density, mass = errors(SIMILAR, 5e6)
    assert density < 0.004
    assert mass < 0.0004


@pytest.mark.parametrize("method", ["auto", "chaos"])
def test_one_cell_counts_past_float32(method):
    result = render(GASKET, 3, 2**25, method, view={"center": [0, 0], "width": 100})
    assert result.mass_in_view == pytest.approx(1, abs=1e-6)


def test_a_set_on_the_edge_of_the_view_is_in_view():
    for corners in ([0, 0], [1, 0]), ([1, 0], [1, 1]):
        edge = {"maps": [{"scale": 0.5, "center": corner} for corner in corners]}
        assert render(edge, view=UNIT_VIEW).mass_in_view == pytest.approx(1, abs=1e-6)


def test_pieces_reach_the_faintest_parts():
    """The lightest of these pixels has 0.05^7, or 8e-10, of the mass."""
    result = render(with_maps(GASKET, weight=[18, 1, 1]), 128, 1e6, view=UNIT_VIEW)
    rows, columns = np.indices((128, 128))
    assert np.all(result.density[::-1][rows & columns == 0] > 0)


def test_running_out_of_precision_is_said():
    with pytest.warns(ifsrender.RenderWarning, match="precision runs out"):
        render(SQUARE, 512, method="auto-0.1", view={"center": CENTER, "width": 1e-14})
    assert "past the precision" in refusal(
        render, SQUARE, method="auto-0.1", view={"center": CENTER, "width": 1e-16}
    )
