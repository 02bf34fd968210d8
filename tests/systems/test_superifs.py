"""V-variable fractals, read back from their pictures.

Each member keeps three quarters of the square, so the pixels spell out the code tree.
"""

import numpy as np
import pytest

import ifsrender
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.tree import descend_each
from ifsrender.planning.plan import plan
from tests.oracles import distance
from tests.support import SQUARE, UNIT_VIEW, load, render

MEMBERS = [{"maps": SQUARE["maps"][:n] + SQUARE["maps"][n + 1 :]} for n in range(4)]


def system(screens, **keys):
    return {"type": "superifs", "V": screens, "realization": 5, "members": MEMBERS} | keys


def lit(system, side, view=UNIT_VIEW, **keywords):
    density = render(system, side, 1e6, view=view, **keywords).density
    return density > 0.1 * density.max()


def forms(picture, level, side=8):
    """The distinct pieces at a level, each seen through side × side pixels."""
    count = 2**level
    fine = len(picture) // count // side
    blocks = picture.reshape(count, side, fine, count, side, fine).any(axis=(2, 5)).swapaxes(1, 2)
    return {block.tobytes() for block in blocks.reshape(-1, side, side) if block.any()}


@pytest.mark.parametrize("screens", [1, 2, 3])
def test_at_most_v_forms_at_each_level(screens):
    picture = lit(system(screens), 256)
    assert max(len(forms(picture, level)) for level in range(1, 6)) == screens


def test_infinite_v_has_a_form_for_every_piece():
    assert len(forms(lit(system("inf"), 256), 4)) == 3**4


@pytest.mark.parametrize("screens", [1, 2, 1000, "inf"])
def test_size_seed_sampler_and_zoom_leave_the_fractal_alone(screens):
    fine = lit(system(screens), 128)
    coarse = fine.reshape(32, 4, 32, 4).any(axis=(1, 3))
    assert np.array_equal(lit(system(screens), 32, seed=9), coarse)
    assert np.array_equal(lit(system(screens), 32, method="chaos"), coarse)

    row, column = np.argwhere(coarse)[7]
    left, bottom = column / 32, 1 - (row + 1) / 32
    zoomed = lit(system(screens), 4, {"bounds": [left, bottom, left + 1 / 32, bottom + 1 / 32]})
    assert np.array_equal(zoomed, fine[4 * row : 4 * row + 4, 4 * column : 4 * column + 4])


def test_the_realization_changes_the_fractal():
    assert not np.array_equal(lit(system(2), 32), lit(system(2, realization=6), 32))


@pytest.mark.parametrize("step", [-1, 0, 41])
def test_the_next_steps_screens_are_made_of_this_steps(step):
    screens = {lit(system(3, step=step, screen=n), 16).tobytes() for n in (1, 2, 3)}
    for screen in (1, 2, 3):
        assert forms(lit(system(3, step=step + 1, screen=screen), 32), 1, side=16) <= screens


def test_all_screens_make_a_grid():
    panels = np.hsplit(lit(system(2, screen="all"), "64x32"), 2)
    for screen, panel in enumerate(panels, 1):
        assert np.array_equal(panel, lit(system(2, screen=screen), 32))


def test_members_are_chosen_as_often_as_their_weights_say():
    weights = [0.7, 0, 0.2, 0.1]
    members = [member | {"weight": w} for member, w in zip(MEMBERS, weights, strict=True)]
    picture = lit(system("inf", members=members), 256)[::-1]
    quarters = picture.reshape(128, 2, 128, 2).swapaxes(1, 2).reshape(-1, 4)
    assert (~quarters[quarters.any(axis=1)]).mean(axis=0) == pytest.approx(weights, abs=0.03)


def test_members_may_differ_in_their_number_of_maps():
    """However the square is cut into equal parts, its measure stays even."""
    ninths = [{"scale": 1 / 3, "translate": [x / 3, y / 3]} for x in range(3) for y in range(3)]
    result = render(system(2, members=[SQUARE, {"maps": ninths}]), 25, 1e6, view=UNIT_VIEW)
    assert distance(result.density, np.ones((25, 25))) < 0.005


@pytest.mark.parametrize(("screens", "step"), [(1, 0), (2, -3), (5, 41)])
def test_points_lie_on_the_realization_far_below_any_pixel(screens, step):
    """A plain walk down the code tree, by each point's binary digits."""
    scene = load(system(screens, step=step))
    packed = PackedGraph(plan(scene).work.graph)
    points = ifsrender.points(scene, 2**16)[::500]
    for x, y in points:
        (piece,) = packed.shown_pieces()
        node, vertex = np.array([piece["node"]]), np.array([piece["vertex"]])
        for _ in range(13):
            (right, x), (up, y) = divmod(2 * x, 1), divmod(2 * y, 1)
            edges = packed.graph.equations.edges_of(vertex)[1]
            offsets = packed.graph.equations.maps.affine[edges, :, 2]
            (taken,) = edges[(2 * offsets == [right, up]).all(axis=1)]
            descend_each(packed.tree, np.array([taken]), node, vertex)
    assert len(np.unique(points, axis=0)) == len(points)
