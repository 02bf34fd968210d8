import numpy as np
import pytest
from scipy.spatial import ConvexHull

from ifsrender import RenderWarning
from tests.oracles import affine_map
from tests.support import FERN, GASKET, SQUARE, graph_of, info, lit_box, render, with_maps


def assert_fits(result):
    """Nothing is clipped, and the set fills the picture along one side at least."""
    top, bottom, left, right = lit_box(result.density)
    height, width = result.density.shape
    assert result.mass_in_view == pytest.approx(1, abs=1e-6)
    assert min(top, left, height - 1 - bottom, width - 1 - right) >= 1
    assert max((bottom - top) / height, (right - left) / width) > 0.88


@pytest.mark.parametrize("rotate", [0, 30, 90])
@pytest.mark.parametrize("name", ["fern", "golden-spiral", "mauldin-williams", "sierpinski-v2"])
def test_the_view_fits_the_set(name, rotate):
    assert_fits(render(name, "160x100", view={"rotate": rotate}))


def test_a_far_part_with_next_to_no_mass_is_not_clipped():
    assert_fits(render(with_maps(GASKET, weight=[1, 1, 1e-3]), 64, 1e6))


@pytest.mark.parametrize(("size", "offset"), [(1e-30, 0), (1e30, 0), (1, 1e9)])
def test_any_unit_and_any_place(size, offset):
    corners = [[offset + size * x for x in map_["center"]] for map_ in GASKET["maps"]]
    assert_fits(render(with_maps(GASKET, center=corners)))


def test_a_line_and_a_point():
    assert_fits(render({"maps": GASKET["maps"][:2]}))
    with pytest.warns(RenderWarning, match="a single point"):
        assert render({"maps": [{"scale": 0.5, "center": [3, 4]}]}, 9).density[4, 4] == 1


@pytest.mark.parametrize(
    ("maps", "advice"),
    [
        ([{"scale": 0.5}, {"scale": 0.5, "rotate": 90}], "add translate or center to one$"),
        ([{"scale": r, "center": [1, 2]} for r in (0.3, 0.5)], "add translate or center to one$"),
        ([{"affine": [r, 0, 0, r, 0, 0]} for r in (0.3, 0.5)], "last numbers are the translation"),
        ([{"formula": "z/2"}, {"formula": "i*z/2"}], "or change the numbers of one"),
        ([{"scale": 0.5}], "add a second map, with translate or center"),
        (with_maps(GASKET, weight=[1, 0, 0])["maps"], "give weight to two"),
    ],
)
def test_a_point_gets_advice_that_fits_its_maps(maps, advice):
    with pytest.warns(RenderWarning, match=f"a single point; .*{advice}"):
        render({"maps": maps}, 9)


@pytest.mark.parametrize("seed", range(12))
def test_proven_boxes_hold_random_systems_tightly(seed):
    rows = np.random.default_rng(seed).uniform(-0.6, 0.6, (3, 6))
    (center,), (half,) = graph_of({"maps": [{"affine": row.tolist()} for row in rows]}).boxes
    hull = np.eye(3, 2)
    for _ in range(300):
        hull = np.vstack([np.column_stack(affine_map(*row)(*hull.T)) for row in rows])
        hull = hull[ConvexHull(hull).vertices]
    assert np.all(np.abs(hull - center) <= half)
    assert np.all(np.ptp(hull, axis=0) > 1.98 * half)


def test_an_unbounded_set_is_framed_by_its_bulk():
    maps = [
        {"scale": [1.1, 0.5], "weight": 3},
        {"scale": "0.3+0.3i", "translate": [1, 0], "weight": 7},
    ]
    result = render({"maps": maps})
    assert 0.99 < result.mass_in_view < 1
    assert np.count_nonzero(result.density) > 200


def test_y_points_up_and_rotation_is_anticlockwise():
    """The gasket leaves the top right quarter empty; a quarter turn moves that to the top left."""
    assert not render(GASKET).density[:30, 34:].any()
    assert not render(GASKET, view={"rotate": 90}).density[:30, :30].any()


def test_bounds_widen_to_keep_pixels_square_unless_stretched():
    view = {"bounds": [0, 0, 1, 1]}
    widened = render(SQUARE, "40x20", view=view).density
    assert widened[:, 10:30].sum() == pytest.approx(1)
    assert render(SQUARE, "40x20", view=view | {"stretch": True}).density.all()


def test_a_centre_alone_keeps_the_whole_set_in_view():
    assert render(FERN, view={"center": [0, 0]}).mass_in_view == pytest.approx(1)


def _group(*matrices):
    return {"type": "group", "generators": [{"mobius": each} for each in matrices]}


@pytest.mark.parametrize("steps", [[2.5], [3], [10], [3, 3j]], ids=str)
def test_a_period_that_no_generator_shows(steps):
    """z/(wz + 1) is a translation by w, seen through −1/z."""
    found = info(_group(*([1, 0, each, 1] for each in steps), [0, -1, 1, 0]))
    left, _, right, _ = found["bounds"]
    assert not found["bounds_proven"] and 2 <= (right - left) / steps[0] <= 4


@pytest.mark.parametrize(
    "system",
    [
        {"maps": [{"mobius": [1, 0, 1, 1.2]}], "condensation": {"points": [[1, 0]]}},
        {"maps": [{"mobius": [1, 0, 1, 1]}], "condensation": {"points": [[1, 0]]}},
        {"maps": ["x/(1 + x)", "1 + (x - 1)/100"]},
    ],
    ids=["a point's images", "1/n", "a thin cusp"],
)
def test_a_lopsided_set_from_0_to_1_is_framed_whole(system):
    assert info(system)["bounds"][::2] == pytest.approx([0, 1], abs=0.011)
