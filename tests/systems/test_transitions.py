"""Transitions that do not let every map lead to every other."""

import numpy as np
import pytest

import ifsrender
from tests.support import GASKET, UNIT_VIEW, fixture, info, render, with_maps

ONE_WAY, DEAD_END = fixture("one-way"), fixture("dead-end")
BENT = [{"mobius": [1, corner, 1e-9, 2]} for corner in (0, 1, 1j, 1 + 1j)]


@pytest.mark.parametrize("method", ["auto", "chaos"])
@pytest.mark.parametrize("maps", [ONE_WAY["maps"], BENT], ids=["affine", "curved"])
def test_maps_that_never_lead_back_draw_a_line_at_each_level(maps, method):
    view = {"bounds": [0.01, -0.01, 0.99, 1.02], "stretch": True}
    lit = render(ONE_WAY | {"maps": maps}, 64, 1e6, method, view=view).density[::-1] > 0
    heights = [0, 1, *(1 - 0.5 ** np.arange(1, 9))]
    rows = {int((height + 0.01) / 1.03 * 64) for height in heights}
    assert set(np.flatnonzero(lit.any(axis=1))) == rows
    assert lit[sorted(rows)].all()


def test_a_map_that_nothing_follows_adds_one_copy():
    lit = render(DEAD_END, view=UNIT_VIEW).density > 1e-4
    gasket = np.array([[(x & y) == 0 for x in range(64)] for y in range(64)])
    gasket[32:, 32:] = gasket[:32, :32]
    assert np.array_equal(lit[::-1], gasket)
    assert info(DEAD_END)["hausdorff_dimension"]["value"] == pytest.approx(1.584963, abs=1e-6)


@pytest.mark.parametrize(
    ("system", "names", "weights"),
    [
        (with_maps(ONE_WAY, weight=[1, 1, 1, 3]), r"maps\[0\], maps\[1\],", [0, 0, 0.25, 0.75]),
        (ONE_WAY | {"restarts": True}, r"maps\[0\], maps\[1\],", [0, 0, 0.5, 0.5]),
        (with_maps(DEAD_END, weight=[2, 1, 1, 1]), r"out maps\[3\],", [0.5, 0.25, 0.25, 0]),
        (GASKET | {"transitions": [[1, 1, 0]] * 3}, r"out maps\[2\],", [0.5, 0.5, 0]),
    ],
    ids=["weights", "a flame", "a dead end", "a map that follows none"],
)
def test_a_walk_keeps_its_measure_and_names_what_it_leaves_out(system, names, weights):
    with pytest.warns(ifsrender.RenderWarning, match=names):
        assert info(system)["weights"] == pytest.approx(weights)
    with pytest.warns(ifsrender.RenderWarning, match=names):
        assert render(system).density.any()
