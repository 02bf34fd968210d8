"""A default tiling covers the view, or warns; and projective and 3-D tiles are the paper's."""

import warnings

import numpy as np
import pytest

import ifsrender
from ifsrender import SceneError
from ifsrender.planning.plan import plan
from tests.constructions.test_digit_tilings import CUBE, check_patch, digit_system
from tests.crosschecks import families
from tests.crosschecks.affine_systems import written
from tests.crosschecks.pictures import View, view_of
from tests.crosschecks.seeds import each_of, members
from tests.crosschecks.test_curved_tilings import check_picture, triangle_maps
from tests.support import load, render


def tiled(pieces, random):
    """The lit pixels of a view some tiles wide, near the first or far off; and any complaints."""
    center, width = view_of(pieces)
    away = width * 10 ** random.uniform(-1, 2) * families.on_circle(random)
    view = View(center + away, width * random.uniform(0.5, 4))
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            lit = view.lit(written(pieces), 6e6, tiling={})
        except SceneError as refusal:
            return np.zeros(1, bool), [str(refusal)]
    return lit, [str(each.message) for each in caught]


@each_of(families.compact_tile, families.digraph_of_tiles)
@members(4)
def test_a_tile_covers_the_view(family, random):
    lit, cautions = tiled(family(random), random)
    assert lit.all()
    assert not cautions


@each_of(families.compact_tile, families.digraph_of_tiles)
@members(2)
def test_a_tile_covers_its_default_view_at_any_angle(family, random):
    view = {"rotate": random.uniform(0, 360)}
    assert render(written(family(random)), "200x60", 2e6, view=view, tiling={}).density.all()


@each_of(
    families.lattice_tile,
    families.square_tile,
    families.overlapping_tile,
    families.on_a_grid,
    families.similar_digraph,
)
@members(3)
def test_any_other_system_covers_the_view_or_warns(family, random):
    lit, cautions = tiled(family(random), random)
    assert lit.all() or any("tiling: " in each for each in cautions)


@pytest.mark.parametrize("projection", ["plane", "disc"])
@members(3)
def test_a_projective_tiling_has_the_papers_tiles(projection, random):
    maps = triangle_maps(random.uniform(0.85, 1.15, (4, 3)))
    check_picture(maps, [4, *random.integers(1, 5, 2).tolist()], projection)


@members(4)
def test_a_digit_tiling_of_space_is_by_the_lattice(random):
    """The base has the polynomial x³ + ax² + bx + c; one that does not expand is drawn again."""
    c = int(random.integers(3, 6))
    a, b = c, 0
    while np.abs(np.roots([1, a, b, c])).min() < 1.15:
        a, b = random.integers(-1, 3, 2)
    base = np.array([[0, 0, -c], [1, 0, -b], [0, 1, -a]])
    digits = np.outer(range(c), [1, 0, 0]) + random.integers(-1, 2, (c, 3)) @ base.T
    check_patch(base, digits, random.integers(1, c + 1, 3).tolist())


def test_a_patch_is_a_whole_solid_by_default():
    scene = load(digit_system(*CUBE), 32, tiling={"depth": 1})
    assert plan(scene).scene.style.solid
    is_lit = ifsrender.render(scene).pixels[..., :3].any(axis=2)
    assert is_lit[10:22, 10:22].all()
    assert not (is_lit[[0, -1]].any() or is_lit[:, [0, -1]].any())
