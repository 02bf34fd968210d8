"""Tilings by projective and Möbius maps, in the plane and on a globe."""

from functools import reduce
from itertools import product

import numpy as np
import pytest

import ifsrender
from ifsrender.planning.plan import plan
from tests.support import GASKET, SQUARE, load, refusal, render

CORNERS = np.array([[-0.4, -0.3, 1], [0.5, -0.2, 1], [0.0, 0.5, 1]]).T
QUARTERS = [(0, 5, 4), (3, 1, 5), (3, 4, 2), (3, 4, 5)]  # of the corners, and the opposite middles


def triangle_maps(weights):
    """Matrices that take the triangle to its quarters. `weights` (4, 3) make them projective."""
    points = np.hstack([CORNERS, (CORNERS.sum(axis=1, keepdims=True) - CORNERS) / 2])
    return [
        points[:, own] * weight @ np.linalg.inv(CORNERS)
        for own, weight in zip(QUARTERS, weights, strict=True)
    ]


def written(maps):
    return {"probabilities": "uniform", "maps": [{"projective": each.tolist()} for each in maps]}


def tiles_at(maps, word, rays):
    """The number of the tile that holds each ray (3, count), or −1, by barycentric coordinates."""

    def holds(matrix):
        inside = np.linalg.solve(matrix @ CORNERS, rays)
        return (inside > 1e-9).all(axis=0) | (inside < -1e-9).all(axis=0)

    whole = reduce(np.matmul, [np.linalg.inv(maps[each - 1]) for each in word])
    held = np.array([holds(reduce(np.matmul, w, whole)) for w in product(maps, repeat=len(word))])
    assert held.sum(axis=0).max() == 1
    return np.where(held.any(axis=0), held.argmax(axis=0), -1)


def check_picture(maps, word, projection, side=96):
    """Each of the paper's tiles has one colour, the next has another, and the rest is dark."""
    view = {"projection": projection, "bounds": [-1, -1, 1, 1]}
    tiling = {"word": word, "depth": len(word)}
    result = render(written(maps), side, 1e6, tiling=tiling, view=view)

    # Find the tile at each corner of a pixel, and keep the pixels that are well within one.
    x, y = np.meshgrid(*np.outer([1, -1], np.linspace(-1, 1, side + 1)))
    z = np.sqrt(np.maximum(1 - x * x - y * y, 0)) if projection == "disc" else np.ones_like(x)
    tiles = tiles_at(maps, word, np.array([x, y, z]).reshape(3, -1)).reshape(x.shape)
    near = np.lib.stride_tricks.sliding_window_view(np.where(z > 0, tiles, -2), (4, 4))
    inner = np.where(np.ptp(near, axis=(2, 3)) == 0, near[..., 0, 0], -2)
    is_lit, pixels = result.density[1:-1, 1:-1] > 0, result.pixels[1:-1, 1:-1].astype(int)

    assert is_lit[inner >= 0].all()
    assert is_lit[inner == -1].sum() <= 8  # the tip of a thin tile may slip between the corners
    colors = {tile: pixels[inner == tile] for tile in np.unique(inner[inner >= 0])}
    assert len(colors) >= 8
    assert all(np.ptp(each, axis=0).max() <= 1 for each in colors.values())
    pairs = np.column_stack([tiles[:, 1:].ravel(), tiles[:, :-1].ravel()])
    for (one, other), count in zip(*np.unique(pairs, axis=0, return_counts=True), strict=True):
        if one != other and count > 2 and one in colors and other in colors:
            assert np.abs(colors[one][0] - colors[other][0]).max() > 10


MAPS = triangle_maps([[1.2, 1, 1], [1, 0.9, 1], [1, 1, 1.1], [1.15, 1, 0.9]])


@pytest.mark.parametrize("projection", ["plane", "disc"])
def test_the_picture_is_of_the_papers_tiles(projection):
    check_picture(MAPS, [4, 2, 4], projection)


def test_a_tiling_covers_the_disc_and_outlines_part_its_tiles():
    sections = {"tiling": {"outline": 1, "fill": False}, "view": {"projection": "disc"}}
    result = render(written(MAPS), 64, 5e5, **sections)
    radius = np.hypot(*np.indices((64, 64)) - 31.5) / 32 * 1.08
    assert (result.density[radius < 0.97] > 0).all()
    assert not result.density[radius > 1.03].any()
    assert result.pixels[32, 32, :3].max() == 0  # within the first tile
    assert result.pixels[32, 32:48, :3].max() > 100


def test_a_mobius_tiling_is_the_image_of_the_one_that_it_is_conjugate_to():
    """The attractor holds the pole of z/(1 − (1 + i)z), so the first tile reaches infinity."""
    bend = np.array([[1, 0], [-1 - 1j, 1]])
    maps = [bend @ [[1, d], [0, 2]] @ np.linalg.inv(bend) for d in (0, 1, 1j, 1 + 1j)]
    numbers = [[f"{z.real} + {z.imag}*i" for z in each.ravel()] for each in maps]
    system = {"probabilities": "uniform", "maps": [{"mobius": each} for each in numbers]}
    view = {"projection": "sphere", "orbit": [0, 0], "bounds": [-1, -1, 1, 1]}
    lit = render(system, 64, 5e5, tiling={"word": 4, "depth": 1}, view=view).density > 0
    x, y = np.meshgrid(*np.outer([1, -1], (np.arange(64) - 31.5) / 32))
    w = (x + 1j * y) / (1 + np.sqrt(np.maximum(1 - x * x - y * y, 0)))
    z = w / (1 + (1 + 1j) * w)
    reach = np.where(x * x + y * y < 0.9, np.maximum(abs(z.real), abs(z.imag)), 1)
    assert lit[reach < 0.95].all()
    assert (reach > 1.3).any() and not lit[reach > 1.3].any()


def test_tiles_without_area_are_told_of():
    with pytest.warns(ifsrender.RenderWarning, match="cannot cover this view"):
        plan(load(GASKET, 32, tiling={}, view={"projection": "disc"}))


@pytest.mark.parametrize(
    ("system", "sections", "words"),
    [
        (written(MAPS), {"view": {"projection": "sphere"}}, "view.projection: does not suit"),
        (written(MAPS), {"tiling": {"depth": 200}}, "tiling.depth: is past the precision"),
        (SQUARE, {"style": "solid"}, "style: solid is for 3-D systems"),
    ],
)
def test_refusals(system, sections, words):
    assert words in refusal(render, system, **{"tiling": {}} | sections)
