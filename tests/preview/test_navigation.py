from fractions import Fraction

import numpy as np
import pytest

from ifsrender.maps import affine
from ifsrender.planning.plan import plan
from ifsrender.preview.navigation import moved, view_data
from ifsrender.preview.state import Move
from ifsrender.subjects.view import pixel_camera
from tests.support import FERN, GASKET, load

FAR_TETRAHEDRON = {
    "maps": [
        {"scale": 0.5, "center": list(corner)}
        for corner in np.add(np.eye(4, 3), [50, 20, -70]).tolist()
    ]
}


def in_picture(view, job, point):
    camera = pixel_camera(view, job.scene.image, 1)
    return (camera.to_cells(np.array(point)) - camera.half) / (2 * camera.half[0])


@pytest.mark.parametrize(
    "view",
    [
        {},
        {"rotate": 40},
        {"flip": True, "rotate": -70},
        {"bounds": [-3, 0, 3, 12], "stretch": True},
    ],
)
def test_every_point_goes_where_the_old_picture_went(view):
    job = plan(load(FERN, side="90x50", view=view))
    after = moved(job.scene.view, Move(scale=2.5, shift=(0.3, -0.1)), job)
    for point in ([0, 0], [2, 9], [-1, 4]):
        expected = 2.5 * in_picture(job.scene.view, job, point) + [0.3, -0.1]
        assert in_picture(after, job, point) == pytest.approx(expected, abs=1e-5)


def test_a_deep_view_moves_by_its_last_digits():
    job = plan(load(GASKET, view={"center": ["1/3", 0], "width": 1e-100}))
    data = view_data(moved(job.scene.view, Move(scale=2.0, shift=(-0.5, 0.0)), job))
    assert data["center"][0].startswith("0.333")
    assert data["width"] == pytest.approx(0.5e-100, abs=0)
    assert float((Fraction(data["center"][0]) - Fraction(1, 3)) * 10**100) == pytest.approx(
        0.25, 1e-4
    )


def test_a_zoom_about_the_middle_keeps_a_point_of_the_set_there():
    job = plan(load(GASKET, view={"address": "(1 2 3)", "width": 1}))
    view = job.scene.view
    for _ in range(10):
        view = moved(view, Move(scale=1e9), job)
    center = [Fraction(each) for each in view_data(view)["center"]]
    assert abs(center[0] - Fraction(2, 7)) + abs(center[1] - Fraction(1, 7)) < 1e-120


def test_a_body_far_from_the_origin_turns_about_itself():
    job = plan(load(FAR_TETRAHEDRON))
    view = job.scene.view
    for _ in range(5):
        view = moved(view, Move(turn=(0.2, 0.03)), job)
    assert view.orbit == pytest.approx((35 - 180, 25 + 27))
    middle = affine.orbit(*view.orbit)[:2] @ [50.5, 20.5, -69.5]
    assert np.abs(in_picture(view, job, middle)).max() < 0.25


def test_the_sphere_turns_with_the_pointer_at_any_zoom():
    view = {"projection": "sphere", "orbit": [20, 0], "center": [0, 0], "width": 1e-3, "rotate": 30}
    job = plan(load(GASKET, view=view))
    after = moved(job.scene.view, Move(turn=(0.2, -0.1)), job)
    nearest = affine.orbit(20, 0)[2]
    seen = affine.orbit(*after.orbit)[:2] @ nearest
    assert in_picture(after, job, seen) == pytest.approx([0.2, -0.1], abs=1e-4)


def test_a_drag_turns_the_orbit_and_keeps_the_camera():
    camera = {"pitch": 40.0, "blur": 1.0, "focus": [0.0, 1.0, 2.0]}
    job = plan(load("tetrahedron", view={"camera": camera}))
    data = view_data(moved(job.scene.view, Move(scale=2.0, turn=(0.2, 0.03)), job))
    assert data["camera"] == camera
    assert all(data["orbit"])
