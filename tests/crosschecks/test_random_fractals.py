"""Random superIFSs with empty members, `keep` and condensation, against branching processes."""

from dataclasses import replace

import numpy as np
import pytest

import ifsrender
from ifsrender.constructions.random_steps import first_generation, next_generation
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.systems.compiler import colored, compile_system
from ifsrender.systems.types import definition_of
from tests.crosschecks.seeds import members
from tests.support import SQUARE, UNIT_VIEW, info, load, render
from tests.systems.test_extinction import cells, lit, percolation, squares

pytestmark = pytest.mark.filterwarnings("ignore:.*dies out in the end")


def random_law(random):
    """Three members' chances, the last one's empty; and the others' chances of each quarter."""
    return random.dirichlet([8, 8, 2]), random.uniform(0.3, 0.8, (2, 4))


def system_of(chances, keeps, ratios=(0.5,) * 4, **keys):
    maps = [each | {"scale": float(r)} for each, r in zip(SQUARE["maps"], ratios, strict=True)]
    lists = [[m | {"keep": k} for m, k in zip(maps, row, strict=True)] for row in keeps.tolist()]
    own = [{"maps": m, "weight": w} for m, w in zip([*lists, []], chances.tolist(), strict=True)]
    return {"type": "superifs", "V": "inf", "members": own} | keys


def extinct_by(chances, keeps, steps):
    """The generating function of the count of pieces, iterated from 0."""
    chance = 0.0
    for _ in range(steps):
        chance = chances[2] + chances[:2] @ np.prod(1 - keeps + keeps * chance, axis=1)
    return chance


@members(6)
def test_info_solves_the_branching_process(random):
    (chances, keeps), ratios = random_law(random), random.uniform(0.2, 0.5, 4)
    found = info(system_of(chances, keeps, ratios, realization=int(random.integers(100))))
    assert found["survival"]["chance"] == pytest.approx(
        1 - extinct_by(chances, keeps, 9999), abs=1e-3
    )
    if found["survival"]["chance"]:
        assert chances[:2] @ keeps @ ratios ** found["dimension"]["value"] == pytest.approx(1)


@members(2)
def test_the_steps_have_the_law_that_is_written(random):
    """Fates are drawn first, yet over all realizations each step must be an independent trial."""
    chances, keeps = random_law(random)
    scene = load(system_of(chances, keeps))
    graph = colored(scene, compile_system(scene)).plain
    counts, dead = [], []
    for realization in random.integers(1, 10**9, 100).tolist():
        system = scene.system.model_copy(update={"realization": realization})
        packed = PackedGraph(replace(graph, variability=definition_of(system).variability))
        pieces = first_generation(packed)
        dead.append(pieces.is_doomed[0])
        row = np.zeros(6)
        for _ in range(5):
            parents, edges, children = next_generation(packed, pieces)
            row[:4] += np.bincount(packed.graph.equations.written[edges] % 4, minlength=4)
            row[4:] += len(pieces.nodes) - len(set(parents)), len(pieces.nodes)
            pieces = children
        counts.append(row)
    *seen, trials = np.sum(counts, axis=0)
    expected = [*chances[:2] @ keeps, extinct_by(chances, keeps, 1)]
    assert np.divide(seen, trials) == pytest.approx(expected, abs=2.2 / np.sqrt(trials))
    assert np.mean(dead) == pytest.approx(extinct_by(chances, keeps, 999), abs=2.2 / np.sqrt(100))


@members(4)
def test_every_sampler_size_and_view_draws_one_measure(random):
    chances, keeps = random_law(random)
    system = system_of(chances, keeps + 0.2, V=["inf", 300][random.integers(2)])
    if random.random() < 0.5:
        system["members"][0]["condensation"] = {"polygon": [[0.1, 0.1], [0.7, 0.2], [0.3, 0.6]]}
    x, y = ifsrender.points(load(system), 100_000).T
    counted = np.histogram2d(1 - y, x, 16, [[0, 1], [0, 1]])[0] / len(x)
    for side, method in [(16, "auto"), (64, "auto"), (16, "chaos")]:
        density = render(system, side, 1e5, method, view=UNIT_VIEW).density
        density = density.reshape(16, side // 16, 16, -1).sum(axis=(1, 3))
        assert np.abs(density / density.sum() - counted).sum() < 0.05
    row, column = np.unravel_index(counted.reshape(4, 4, 4, 4).sum(axis=(1, 3)).argmax(), (4, 4))
    bounds = np.array([column, 3 - row, column + 1, 4 - row]) / 4
    zoomed = render(system, 4, 1e5, view={"bounds": bounds.tolist()}).density
    part = counted[4 * row : 4 * row + 4, 4 * column : 4 * column + 4]
    assert np.abs(zoomed / zoomed.sum() - part / part.sum()).sum() < 0.06


@members(1)
def test_a_finite_v_survives_if_no_member_can_be_empty(random):
    """With V = 1 a level has 1 or 2 pieces of ratio 1/3."""
    keep = random.uniform(0.3, 0.9)
    maps = ["x/3", {"scale": 1 / 3, "center": 1, "keep": keep}]
    found = info({"type": "superifs", "V": 1, "members": [{"maps": maps}]})
    assert found["survival"] is None
    dimension = found["dimension"]
    assert abs(dimension["value"] - keep * np.log(2) / np.log(3)) <= 3 * dimension["error"] < 0.03


@pytest.mark.filterwarnings("ignore:.*dies out in the end")
@pytest.mark.parametrize("screens", ["inf", 200])
def test_the_set_is_what_the_steps_come_to(screens):
    system = percolation(0.42, V=screens)
    lasting = squares(system, 19, 4)
    assert lasting < squares(system, 4, 4)
    assert cells(ifsrender.points(load(system), 20_000), 4) == lasting
    for method in ("auto", "chaos"):
        rows, columns = np.nonzero(lit(system, 16, method=method, seed=3)[::-1])
        assert set(zip(columns.tolist(), rows.tolist(), strict=True)) == lasting
