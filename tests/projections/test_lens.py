"""`view.camera`: where it puts a point, how it blurs one, and what it cannot go with."""

import numpy as np
import pytest

import ifsrender
from tests.support import GASKET, info, load, refusal, render

SIDE = 200
ACROSS = (np.arange(SIDE) + 0.5) / SIDE * 4 - 2


def seen(point, **camera):
    """The light of a tiny set at `point`, and the x and y of each cell."""
    maps = [{"scale": 0.5, "center": np.add(point, step).tolist()} for step in (0, 1e-4)]
    view = {"bounds": [-2, -2, 2, 2], "flip": True, "camera": camera}
    return render({"maps": maps}, SIDE, 50_000, view=view).density, *np.meshgrid(ACROSS, ACROSS)


def spot(point, **camera):
    light, x, y = seen(point, **camera)
    return pytest.approx([np.average(each, weights=light) for each in (x, y)], abs=0.015)


def mean_radius(point, **camera):
    light, x, y = seen(point, **camera)
    radii = np.hypot(x - point[0], y - point[1])
    return pytest.approx(np.average(radii, weights=light), abs=0.015)


@pytest.mark.parametrize(
    ("point", "camera", "expected"),
    [
        ([1, 0.5, 0.25], {}, [1, 0.5]),
        ([1, 0.5, 0.25], {"pitch": 90}, [1, -0.25]),
        ([1, 0.5, 0.25], {"yaw": 90}, [0.5, -1]),
        ([1, 0.5, 0.25], {"roll": 90}, [0.25, 0.5]),
        ([1, 0.5, 0.25], {"yaw": 90, "pitch": 90, "z": 1, "perspective": 1}, [0.25, 0.375]),
        ([1, 0.5, 1], {"perspective": 1 / 3}, [1.5, 0.75]),
        ([1, 0.5, 2], {"perspective": 1}, [-1, -0.5]),
        ([1, 0.5, 0], {"position": [1, 0, 1]}, [1, 0.25]),
        ([1, 1], {"pitch": 30, "perspective": 0.5}, [4 / 3, 2 / 3**0.5]),
    ],
)
def test_a_point_is_turned_and_then_divided_by_its_distance(point, camera, expected):
    assert spot(point, **camera) == expected


def test_clip_hides_what_is_behind_the_eye():
    assert "is behind the camera" in refusal(seen, [1, 0.5, 2], perspective=1, clip=True)


@pytest.mark.parametrize(
    ("camera", "radius"),
    [
        ({}, 0.5),
        ({"focus": -1}, 0.75),
        ({"blur_rim": 1}, 1),
        ({"blur_rim": 0.5}, 0.75),
        ({"blur_near": False}, 0),
        ({"blur_near": False, "focus": 3}, 0.25),
        ({"focus": [0.5, 1, 2]}, 0.25),
        ({"blur_power": 0.5}, 2**0.5 / 4),
        ({"in_focus": 4}, 0),
        ({"blur_ellipse": [1, 1]}, 0.125),
    ],
)
def test_blur_grows_with_the_distance_from_the_focus(camera, radius):
    assert mean_radius([0.5, 0, 2], blur=5, **camera) == radius


@pytest.mark.parametrize("system", ["fern-3d", GASKET])
def test_the_default_view_holds_the_set(system):
    result = render(system, view={"camera": {"pitch": -50, "yaw": 20, "perspective": 0.05}})
    assert result.mass_in_view > 0.999
    rows, columns = np.nonzero(result.density)
    assert max(np.ptp(rows), np.ptp(columns)) > 54


def test_a_camera_leaves_the_set_as_it_is():
    view = {"camera": {"pitch": 60, "perspective": 0.3}}
    assert info(GASKET, view=view)["dimension"] == info(GASKET)["dimension"]
    with_it, without = (ifsrender.points(load(GASKET, view=each), 99) for each in (view, {}))
    assert with_it == pytest.approx(without)


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"style": "solid"}, "cannot go with style: solid"),
        ({"draw": {"depth": 2}}, "remove it for draw"),
        ({"view": {"camera": {}, "projection": "sphere"}}, "cannot go with a projection"),
        ({"view": {"camera": {"focus": 1}}}, "add blur"),
        ({"view": {"camera": {"blur": 1, "focus": [1, 2]}}}, "give a depth, or a point"),
    ],
)
def test_what_cannot_go_with_a_camera_is_refused(sections, words):
    assert words in refusal(render, "tetrahedron", **{"view": {"camera": {"pitch": 9}}} | sections)
