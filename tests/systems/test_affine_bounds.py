"""Boxes of maps that barely contract, against points that are sought by brute force."""

import numpy as np
import pytest

from ifsrender.graph import Equations
from ifsrender.maps.families.affine import of_affine
from ifsrender.systems import convex_hulls
from ifsrender.systems.affine_bounds import proven_boxes
from tests.support import info, render


def random_graph(random, dimension, sets, norms):
    target = np.repeat(np.arange(sets), 3)
    source = (target + np.tile([1, 0, 2], sets)) % sets
    maps = random.normal(size=(len(target), dimension, dimension + 1))
    sizes = random.uniform(*norms, len(maps)) / np.linalg.norm(maps[..., :-1], 2, axis=(1, 2))
    maps[..., :-1] *= sizes[:, None, None]
    return Equations(target, source, np.full(len(maps), 1 / 3), target, of_affine(maps))


def extreme_points(equations, directions, rounds=300):
    """Points of each set. Of their images, it keeps those that go farthest in some direction."""
    points = [np.zeros((1, directions.shape[1]))] * equations.vertex_count
    for _ in range(rounds):
        images = [[] for _ in points]
        for u, v, m in zip(equations.target, equations.source, equations.maps.affine, strict=True):
            images[u].append(points[v] @ m[:, :-1].T + m[:, -1])
        points = [np.vstack(each) for each in images]
        points = [each[np.unique((each @ directions.T).argmax(axis=0))] for each in points]
    return points


@pytest.mark.parametrize(("dimension", "sets"), [(2, 1), (2, 3), (3, 1), (3, 2)])
@pytest.mark.parametrize("seed", range(4))
def test_a_box_holds_its_set_and_little_else(dimension, sets, seed):
    random = np.random.default_rng(seed)
    equations = random_graph(random, dimension, sets, (0.7, 0.93))
    boxes, contracts, _ = proven_boxes(equations)
    axes = np.vstack([np.eye(dimension), -np.eye(dimension)])
    directions = np.vstack([axes, random.normal(size=(400, dimension))])
    assert contracts
    for center, half, points in zip(*boxes, extreme_points(equations, directions), strict=True):
        assert np.all(np.abs(points - center) <= half * (1 + 1e-6))
        assert np.all(np.ptp(points, axis=0) > 2 * half * 0.95)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_table_never_gives_too_little_support(dimension):
    random = np.random.default_rng(dimension)
    points, directions = random.normal(size=(2, 200, 3)) * (np.arange(3) < dimension)
    table = (convex_hulls._directions(dimension, 8) @ points.T).max(axis=-1)[None]
    hulls = convex_hulls._Hulls(None, None, None, None, table)
    found = np.array([convex_hulls._support(hulls, 0, *each) for each in directions])
    exact = (directions @ points.T).max(axis=1)
    assert np.all(found >= exact - 1e-12) and np.all(found < 1.2 * exact)


def test_a_cycle_that_expands_ends_the_proof(monkeypatch):
    """Each shear shrinks every vector in the end, but their product does not."""
    shears = np.array([[[0.5, 1.5, 0], [0, 0.5, 0]], [[0.5, 0, 1], [1.5, 0.5, 0]]])
    only, rounds = np.zeros(2, int), []
    equations = Equations(only, only, np.full(2, 0.5), np.arange(2), of_affine(shears))
    edges_of = Equations.edges_of
    monkeypatch.setattr(Equations, "edges_of", lambda *each: rounds.append(1) or edges_of(*each))
    assert proven_boxes(equations) == (None, False, False) and len(rounds) == 2


def test_a_roomy_box_serves_a_zoom_but_does_not_frame_the_set():
    system = {"maps": [{"scale": 0.95, "rotate": 41, "translate": [x, 0]} for x in (0, 1)]}
    whole = render(system)
    assert whole.mass_in_view > 0.99 and np.mean(whole.density > 0) > 0.3
    assert not info(system)["bounds_proven"]
    assert render(system, 16, 1e4, view={"center": [0, 0], "width": 1e-4}).density.all()
