"""Digit tilings of space."""

from itertools import product

import numpy as np
import pytest

from ifsrender.planning.plan import plan
from tests.support import load, refusal, render

TWINDRAGON = np.array([[0, 0, -2], [1, 0, -1], [0, 1, -1]]), np.array([[0, 0, 0], [1, 0, 0]])
CUBE = 2 * np.eye(3), -np.array(list(product((0, 1), repeat=3)))


def digit_system(base, digits):
    """The maps L⁻¹(x − d)."""
    inverse = np.linalg.inv(base)
    return {
        "maps": [{"matrix": inverse.tolist(), "translate": (-inverse @ d).tolist()} for d in digits]
    }


def patch(system, **tiling):
    """Each tile's map and colour."""
    graph = plan(load(system, tiling=tiling)).work.graph
    own = graph.equations.target == 1
    return graph.equations.maps.affine[own], graph.coloring.color_transforms.affine[own, :, 3]


def check_patch(base, digits, word):
    """The tiles are the paper's: translates by one lattice point from each class modulo Lᵏ.

    Such translates of a digit tile meet in no volume, and together are a copy of Lᵏ times it.
    """
    maps, _ = patch(digit_system(base, digits), word=word, depth=len(word))
    powers = [np.linalg.matrix_power(base, k) for k in range(len(word) + 1)]
    first = sum(power @ digits[each - 1] for power, each in zip(powers, word, strict=False))
    wanted = {
        tuple(first - sum(power @ digit for power, digit in zip(powers, own, strict=False)))
        for own in product(digits, repeat=len(word))
    }
    shifts = maps[..., 3].round()
    assert np.allclose(maps[..., :3], np.eye(3))
    assert np.allclose(maps[..., 3], shifts)
    assert set(map(tuple, shifts)) == wanted
    classes = (np.linalg.solve(powers[-1], shifts.T) + 1e-7) % 1
    assert len(np.unique(classes.round(5), axis=1).T) == round(abs(np.linalg.det(powers[-1])))


def test_a_twindragon_is_moved_by_the_lattice():
    check_patch(*TWINDRAGON, [2, 1, 1, 2, 2])


def test_the_tiles_fill_space_evenly_and_without_overlap():
    """Seen along z, 4 × 4 × 4 unit cubes put the mass of 4 cubes in each unit square."""
    view = {"orbit": [0, 0], "bounds": [-4, -4, 4, 4]}
    sections = {"tiling": {"word": [8, 1], "depth": 2}, "style": "density", "view": view}
    wanted = np.zeros((8, 8))
    wanted[1:5, 3:7] = 4 / 64
    assert render(digit_system(*CUBE), 8, 1e6, **sections).density == pytest.approx(
        wanted, abs=1e-3
    )


def test_cubes_that_share_a_face_differ_in_colour():
    maps, colors = patch(digit_system(*CUBE))
    one, other = np.nonzero(np.abs(maps[:, None, :, 3] - maps[:, :, 3]).sum(axis=2) == 1)
    assert len(maps) == 64
    assert np.abs(colors[one] - colors[other]).max(axis=1).min() > 0.1


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"tiling": {"depth": 6}}, "tiling.depth: makes over 50,000 tiles"),
        ({"tiling": {"outline": True}}, "tiling.outline: is for flat tiles"),
        ({"tiling": {}, "style": "ink"}, "style: ink outlines flat tiles"),
    ],
)
def test_refusals(sections, words):
    assert words in refusal(render, digit_system(*CUBE), **sections)
