"""Conley attractors, basins, dual repellers and chain recurrence."""

import numpy as np
import pytest
from scipy.spatial import KDTree

import ifsrender
from ifsrender.constructions.conley.cell_graph import Landscape
from ifsrender.constructions.conley.grid import ProjectiveGrid, SphereGrid
from ifsrender.errors import RenderWarning
from ifsrender.maps import affine
from ifsrender.projections.disc import DISC
from ifsrender.projections.sphere import SPHERE
from ifsrender.systems.types import definition_of
from tests.support import GASKET, load, refusal, render, system_of

JULIA, Z0 = system_of("conley-julia"), (1 - 3**0.5) / 2
BLUE_TO_RED = {"palette": ["blue", "lime", "lime", "red"]}


def landscape(system, grid):
    return Landscape(definition_of(load(system).system), grid)


def cell(grid, point):
    return grid.cells_at(np.array([point], complex))[0]


@pytest.fixture(scope="module")
def julia():
    return landscape(JULIA, SphereGrid(0j, 1.5, 96))


def test_the_julia_example_is_recurrent_at_a_curve_a_fixed_point_and_infinity(julia):
    curve = np.array([(1 + 3**0.5) / 2], complex)
    for _ in range(11):
        curve = np.append(np.sqrt(curve + 0.5), -np.sqrt(curve + 0.5))
    cells = [julia.grid.cells_at(curve), [cell(julia.grid, Z0)], julia.grid.infinity]
    numbers = [set(julia.component[each]) for each in cells]
    assert sorted(number for (number,) in numbers) == [0, 1, 2] == [*range(julia.component_count)]
    found = julia.grid.middles(np.flatnonzero(julia.recurrent))
    known = KDTree(np.append(curve, Z0)[:, None].view(float))
    assert known.query(found[np.abs(found) < 30, None].view(float))[0].max() < 8 * 3 / 96


def test_it_has_the_papers_four_attractors_and_repellers(julia):
    """Escape under z² − λ tells the inside from the outside."""
    grid, pairs = julia.grid, julia.all_pairs(16)
    cells = np.flatnonzero(~julia.recurrent[: grid.side**2])
    z = grid.middles(cells)
    for _ in range(60):
        z = np.where(np.abs(z) < 9, z * z - 0.5, z)
    inside, outside = cells[np.abs(z) < 9], cells[np.abs(z) >= 9]
    told = [
        (
            pair.attractor[inside].mean(),
            pair.attractor[outside].mean(),
            pair.repeller[cell(grid, Z0)],
            pair.repeller[grid.infinity[0]],
            pair.repeller[cells].any(),
        )
        for pair in pairs
    ]
    assert told == [(0, 0, 1, 1, 0), (1, 0, 0, 1, 0), (0, 1, 1, 0, 0), (1, 1, 0, 0, 0)]


def test_what_is_in_every_attractor_or_its_repeller_is_chain_recurrent():
    """Theorem 12.7. Squaring has the attractors 0, infinity, both, and the whole sphere."""
    found = landscape({"maps": [{"formula": "z*z"}]}, SphereGrid(0j, 1.5, 48))
    pairs = found.all_pairs(16)
    assert len(pairs) == 4 and found.all_pairs(3) is None
    common = np.all([pair.attractor | pair.repeller for pair in pairs], axis=0)
    assert np.array_equal(common, found.recurrent)
    radii = np.abs(found.grid.middles(np.arange(48**2)))
    basin = ~found.pair_around(np.array([cell(found.grid, 0.5j)])).repeller[: 48**2]
    assert basin[radii < 0.85].all() and not basin[radii > 1].any()


def test_the_dual_repeller_is_the_attractor_of_the_inverse_maps():
    """Theorem 12.5, for a pair whose repeller is the Cantor set on [0, 1]."""
    pair = {"maps": [{"scale": 3}, {"scale": 3, "center": [1, 0]}]}
    grid = SphereGrid(0.5 + 0.01j, 0.6, 64)
    repeller = landscape(pair, grid).pair_around(grid.infinity).repeller
    attractor = landscape(pair | {"inverse": True}, grid).all_pairs(2)[0].attractor
    assert np.count_nonzero(repeller ^ attractor) < 0.1 * np.count_nonzero(repeller)
    assert [repeller[cell(grid, x)] for x in (0.25, 0.75, 0.5, 1 / 6)] == [1, 1, 0, 0]


def test_a_projective_map_is_recurrent_at_its_eigenvectors():
    vectors = np.array([[0.5, 0.2, 1], [-0.6, 0.4, 1], [3, -1, 1]]).T
    matrix = vectors @ np.diag([9, 3, 1]) @ np.linalg.inv(vectors)
    found = landscape({"maps": [{"projective": matrix.tolist()}]}, ProjectiveGrid(0j, 1.0, 48))
    points = found.grid.cells_at(vectors[0] + 1j * vectors[1])
    assert sorted(found.component[points]) == [*range(found.component_count)]
    held = [pair.attractor[points].tolist() for pair in found.all_pairs(16)]
    assert held == [[1, 0, 0], [1, 1, 0], [1, 1, 1]]


@pytest.mark.parametrize("globe", [SPHERE, DISC])
def test_a_globe_tells_the_point_under_a_spot(globe):
    points, turn = np.array([[0.3, -0.2], [-0.1, 0.5]]), affine.orbit(20, 30)
    assert globe.inverse(globe.seen(points, turn), turn) == pytest.approx(points)


def test_the_picture_has_attractor_basin_and_repeller_in_their_places():
    conley = {"around": [Z0, 0], "grid": 96, "bounds": [-1.5, -1.5, 1.5, 1.5]}
    view = {"bounds": [-2, -1, 2, 3]}
    pixels = render(JULIA, 200, conley=conley, color=BLUE_TO_RED, view=view).pixels
    fixed_point, inside, outside, rim = pixels[[150, 140, 50, 2], [82, 110, 100, 100]].tolist()
    assert fixed_point == [0, 0, 255] and rim == [255, 0, 0]
    assert inside[:2] == [0, 0] and 0 < inside[2] < 200
    assert 0 == outside[0] <= outside[2] < outside[1] < 100


def test_a_scene_is_written_as_it_was_read():
    scene = load(JULIA, conley={"around": ["inf", [1, 2]]})
    assert scene.conley.around == ["infinity", (1, 2)]
    assert ifsrender.load(scene.model_dump(mode="json", by_alias=True, exclude_none=True)) == scene


def test_a_grid_that_runs_components_together_says_so():
    with pytest.warns(RenderWarning, match="raise conley.grid"):
        render(JULIA, conley={"grid": 32, "bounds": [-1.5, -1.5, 1.5, 1.5]})


@pytest.mark.parametrize(
    ("system", "conley", "words"),
    [
        (GASKET, {"grid": 2000}, "conley.grid: is too fine for 3 maps; make it at most 1182"),
        (GASKET, {"around": 0, "show": "recurrent"}, "cannot go with show"),
        (GASKET | {"final": {"scale": 2}}, {}, "needs a plain list"),
        ({"maps": [{"scale": [0.5, 0.5, 0.5]}]}, {}, "is for 2-D systems"),
        ({"maps": [{"formula": ["sqrt(x)", "y/2"]}]}, {}, "system.maps[0]: has no value in"),
    ],
)
def test_what_cannot_be_put_on_a_grid(system, conley, words):
    assert words in refusal(render, system, conley=conley)
