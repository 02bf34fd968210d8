"""Groups that are hard to draw whole: near the edge of discreteness, and with lattices of cusps."""

from functools import cache

import numpy as np
import pytest

from ifsrender.planning.plan import plan
from tests.limit_sets.oracles import (
    closed_up,
    grandmas_generators,
    group_of,
    maskit_generators,
    pixels_of,
    share_near,
    word_search,
)
from tests.support import fixture, load, render

SIDE = 300
LATTICE = np.array([[[0, -1], [1, 0]], [[1, 2], [0, 1]], [[1, 2j], [0, 1]]])


def lit_pixels(system, center, width):
    view = {"center": complex(center), "width": float(width)}
    return render(system, SIDE, 2e6, image={"supersample": 2}, view=view).density > 0


def check_whole(lit, points, center, width):
    expected = pixels_of(points, center, width, SIDE)
    assert expected.sum() >= SIDE
    assert share_near(expected, lit) >= 0.998
    assert share_near(lit, expected) >= 0.97


def searched(generators, center, width):
    points = word_search(generators, center, width, SIDE)
    return closed_up(generators, points, abs(center) + 0.6 * width, width / SIDE / 6)


def test_a_group_near_the_edge_has_all_its_clumps():
    points = searched(grandmas_generators(1.887 + 0.05j, 2), 0, 2.1)
    check_whole(lit_pixels(fixture("near-the-edge"), 0, 2.1), points, 0, 2.1)


def test_a_strip_near_the_edge():
    generators = maskit_generators(0.05 + 1.89j)
    check_whole(lit_pixels(group_of(generators), 1j, 4), searched(generators, 1j, 4), 1j, 4)


@cache
def lattice_cell():
    """In each square of the lattice, the images under 1/z of the set in all the other squares."""
    steps = 2 * np.arange(-60, 61)
    shifts = np.add.outer(steps, 1j * steps).ravel()
    cell = np.array([1, -1, 1j, -1j])
    for gap in (0.2, 0.05, 0.02, *[0.004] * 2, 0.002):
        near = shifts[(abs(shifts) > 0) & (abs(shifts) < 6)]
        coarse = cell[:: max(1, len(cell) // 100)]
        images = [np.add.outer(near, cell), np.add.outer(shifts[abs(shifts) >= 6], coarse)]
        cell = np.concatenate([cell, *(-1 / each.ravel() for each in images)])
        cell = cell[np.unique((cell / gap).round(), return_index=True)[1]]
    cell = closed_up(LATTICE, cell, 3, 0.002)
    return cell[np.maximum(abs(cell.real), abs(cell.imag)) <= 1]


@pytest.mark.parametrize(
    ("center", "width"), [(0, 6), (0, 2.1), (100 - 60j, 4)], ids=["wide", "a cell", "far copies"]
)
def test_a_lattice_of_cusps_is_whole(center, width):
    lit = lit_pixels(fixture("lattice-cusp"), center, width)
    shifts = center + np.add.outer([-2, 0, 2], [-2j, 0, 2j])
    check_whole(lit, np.add.outer(shifts, lattice_cell()).ravel(), center, width)


def test_the_cusp_of_a_lattice_is_lit_all_round():
    """At a distance r from it, copies of the set are 2r² apart: here a pixel at the most."""
    assert lit_pixels(fixture("lattice-cusp"), 0, 1 / SIDE).mean() >= 0.998


@pytest.mark.parametrize(("name", "period"), [("hecke", 100), ("lattice-cusp", 2)])
def test_a_periodic_set_is_framed_a_few_periods_wide(name, period):
    left, bottom, right, top = plan(load(fixture(name))).scene.view.bounds
    assert 2 <= (right - left) / period <= 5
    assert (left + right, bottom + top) == pytest.approx((0, 0), abs=0.01 * period)
