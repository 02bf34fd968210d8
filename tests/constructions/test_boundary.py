"""A tile's boundary is the rim of its picture."""

import numpy as np
import pytest
from scipy.ndimage import binary_dilation, binary_erosion

from tests.analysis.test_overlap import FILLED_CARPET, HEIGHWAY, RAUZY_TILE, corners
from tests.support import FERN, GASKET, SQUARE, fixture, refusal, render, system_of

SIDE = 150


@pytest.mark.parametrize(
    "system",
    [
        SQUARE,
        "twindragon",
        "penrose-tiling",
        HEIGHWAY,
        RAUZY_TILE,
        fixture("filled-koch"),
        FILLED_CARPET,
    ],
    ids=range(7),
)
def test_it_is_the_rim_and_nothing_else(system):
    system = system_of(system) | {"show": ["acute"]} if system == "penrose-tiling" else system
    tile = render(system, SIDE, 2e6)
    view = {"bounds": np.array(tile.extent)[[0, 2, 1, 3]].tolist()}
    drawn, is_tile = render(system, SIDE, 1e6, view=view, boundary={}).density > 0, tile.density > 0
    rim, square = is_tile & ~binary_erosion(is_tile), np.ones((3, 3))
    assert not np.any(rim & ~binary_dilation(drawn, square))
    assert not np.any(drawn & binary_erosion(is_tile, square, iterations=12))


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (GASKET, "it has no area"),
        (corners("1/phi", 0, 1, 1j), "its pieces overlap"),
        (FERN, "needs invertible"),
    ],
)
def test_only_a_tile_has_one(system, words):
    assert words in refusal(render, system, boundary={})
