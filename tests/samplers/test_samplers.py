"""The samplers against each other and a textbook chaos game; what they promise and refuse."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import ifsrender
from ifsrender.film.channels import Channels
from ifsrender.film.deposits import Patch
from ifsrender.film.sums import Sums
from tests.oracles import affine_map, chaos_game, distance, histogram
from tests.support import FERN, FERN_ROWS, GASKET, load, refusal, render, system_of, with_maps

METHODS = ["auto", "chaos"]


@pytest.mark.parametrize(
    "name",
    [
        "fern",
        "golden-spiral",
        "mcclure-unequal-curves",
        "mauldin-williams",
        "hilbert-coordinates",
        "two-spirals",
        "koch-snowflake",
        "superfractal-curves",
        "sierpinski-vinf",
    ],
)
def test_the_samplers_agree_in_density_and_colour(name):
    pieces, chaos = (render(name, 32, 2e6, method, tonemap=["flat"]) for method in METHODS)
    assert distance(pieces.density, chaos.density) < 0.02
    both = (pieces.density > 5e-4) & (chaos.density > 5e-4)
    assert np.abs(pieces.pixels.astype(int) - chaos.pixels)[both].mean() < 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("rows", "weights", "bounds"),
    [
        (FERN_ROWS, [0.01, 0.85, 0.07, 0.07], [-5.1, -0.1, 5.2, 10.2]),
        ([[1.1, 0, 0, 0.5, 0, 0], [0.3, -0.3, 0.3, 0.3, 1, 0]], [0.3, 0.7], [0.7, -0.1, 1.9, 1.1]),
        ([[0, -1, 1, 0, 0, 0], [0.4, 0, 0, 0.4, 0.6, 0]], [1, 1], [-1.03, -1.03, 1.01, 1.01]),
        ([[0.5, 3, 0, 0.5, 0, 0], [0.5, 0, 0, 0.5, 0, 2]], [1, 1], [-1.1, -1.1, 13.2, 13.2]),
    ],
    ids=["fern", "contracting on average", "with a pure rotation", "with a strong shear"],
)
def test_against_a_textbook_chaos_game(rows, weights, bounds, method):
    system = with_maps({"maps": [{"affine": row} for row in rows]}, weight=weights)
    expected = histogram(chaos_game([affine_map(*row) for row in rows], weights), bounds, 24)
    result = render(system, 24, 3e6, method, view={"bounds": bounds})
    assert distance(result.density, expected) < 0.02


@pytest.mark.parametrize("method", METHODS)
def test_the_snowflake_has_six_fold_symmetry(method):
    def turned(degrees):
        view = {"center": [0.5, 3**0.5 / 6], "width": 1.3, "rotate": degrees}
        return render("koch-snowflake", 31, 2e6, method, view=view).density

    assert distance(turned(7), turned(67)) < 0.03
    assert distance(turned(7), turned(37)) > 0.5


@pytest.mark.parametrize("method", METHODS)
def test_a_grid_gives_each_shown_set_a_panel_and_the_same_mass(method):
    system, view = system_of("mcclure-unequal-curves"), {"bounds": [-0.1, -0.9, 1.1, 1]}
    grid = render(system | {"layout": "grid"}, "64x32", 2e6, method, view=view).density
    for panel, name in zip(np.hsplit(grid, 2), "AB", strict=True):
        alone = render(system | {"show": [name]}, 32, 1e6, view=view).density
        assert panel.sum() == pytest.approx(0.5)
        assert distance(panel, alone) < 0.02


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", ["fern", "two-spirals", "sierpinski-vinf"])
def test_bytes_depend_on_the_seed_and_not_on_threads(name, method, monkeypatch):
    """A film's float32 would hide the order of additions, so the sums are read after each."""
    add, submit = Sums.add, ThreadPoolExecutor.submit

    def sums_after_each_unit(threads, seed):
        seen, delays = [], iter([0.2])

        def added(sums, deposit):
            add(sums, deposit)
            seen.append(hash(sums.numbers.tobytes()))

        def first_is_late(pool, work, *arguments):
            delay = next(delays, 0)
            return submit(pool, lambda: time.sleep(delay) or work(*arguments))

        monkeypatch.setattr(Sums, "add", added)
        monkeypatch.setattr(ThreadPoolExecutor, "submit", first_is_late)
        ifsrender.render(load(name, 600, 2.5e6, method, seed), threads=threads)
        return seen

    one = sums_after_each_unit(1, 0)
    assert len(one) > 2
    assert sums_after_each_unit(3, 0) == one
    assert not set(sums_after_each_unit(2, 1)) & set(one)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("samples", [1, 1000, 1_234_567])
def test_the_samples_asked_for_are_drawn(method, samples, monkeypatch):
    """Counted where they reach the film, and not as the sampler reports them."""
    splatted, add = [], Channels.add

    def counted(channels, deposit, cells):
        if not isinstance(deposit, Patch):
            parts = deposit if isinstance(deposit, list) else list(deposit.splats)
            splatted.extend(each.runs["count"].sum() for each in parts)
            deposit = deposit if isinstance(deposit, list) else deposit._replace(splats=parts)
        add(channels, deposit, cells)

    monkeypatch.setattr(Channels, "add", counted)
    assert render(FERN, 64, samples, method).samples == sum(splatted) == samples


def test_a_rotation_rounded_to_six_places_does_not_spoil_the_picture():
    """It contracts by 4e-7, so the only bound that can be proven is millions wide."""
    rows = [[0.5, 0, 0, 0.5, 0, 0], [0.5, 0, 0, 0.5, 0.5, 0], [0.5, -0.866025, 0.866025, 0.5, 1, 0]]
    system = with_maps({"maps": [{"affine": row} for row in rows]}, weight=[1, 1, 1])
    bounds = [-1.1, -0.7, 2.1, 2.5]
    expected = histogram(chaos_game([affine_map(*row) for row in rows], [1, 1, 1]), bounds, 24)
    assert distance(render(system, 24, 2e6, view={"bounds": bounds}).density, expected) < 0.02
    assert np.count_nonzero(render(system, 24).density) > 100


def test_a_close_view_of_heavy_overlap_is_as_clean_as_the_chaos_game():
    system = {
        "maps": [{"scale": 0.9, "rotate": 10 * n, "center": [n % 2, n // 2]} for n in range(4)]
    }
    view = {"center": [0.5, 0.5], "width": 0.2}
    auto, chaos = (
        render(system, 16, 2e6, method, seed, view=view) for seed, method in enumerate(METHODS)
    )
    assert distance(auto.density, chaos.density) < 0.08


def test_a_slow_map_is_given_time_to_settle():
    """All mass is at (1, 1), and an orbit from elsewhere needs thousands of steps to get there."""
    system = {"maps": [{"scale": 0.995, "center": [1, 1]}, {"rotate": 10, "center": [1, 1]}]}
    result = render(system, 5, 1e4, view={"center": [1, 1], "width": 1e-4})
    assert result.density[2, 2] == 1


@pytest.mark.parametrize(
    ("maps", "named"),
    [
        ([{"scale": 0.9}, {"scale": 2, "translate": [1, 0], "name": "big"}], [1]),
        ([{"scale": 2}, {"scale": 0.5, "translate": [1, 0]}], [0]),
        ([{"translate": [1, 0]}], [0]),
        # Each has spectral radius 0, yet together they can double a length.
        ([{"matrix": [[0.1, 9], [0, 0.1]]}, {"matrix": [[0.1, 0], [9, 0.1]]}], [0, 1]),
    ],
)
def test_a_diverging_system_is_refused_by_its_maps(maps, named):
    lines = refusal(render, {"maps": maps}).splitlines()
    assert [line.split(": ")[1] for line in lines] == [f"system.maps[{n}]" for n in named]
    assert all("diverges" in line for line in lines)


def test_a_diverging_set_matters_only_if_it_is_needed():
    sets = {"A": [{"of": "A"} | map_ for map_ in GASKET["maps"]], "B": [{"of": "B", "scale": 2}]}
    system = {"type": "digraph", "sets": sets}
    assert "system.sets.B[0]" in refusal(render, system)
    assert render(system | {"show": ["A"]}).mass_in_view == pytest.approx(1)


@pytest.mark.parametrize("method", METHODS)
def test_a_view_that_misses_the_set_is_refused(method):
    error = refusal(render, GASKET, method=method, view={"center": [0.7, 0.7], "width": 0.1})
    assert "view: shows nothing: the set is 1 wide and 1 high, about [0.5" in error


def test_a_zoom_that_starves_the_chaos_game_is_said():
    with pytest.warns(ifsrender.RenderWarning, match="use method: auto"):
        render(GASKET, method="chaos", view={"center": [0, 0], "width": 0.01})
