"""The frames and maps that the page's handles are drawn from."""

import json

import numpy as np
import pytest

import ifsrender
from ifsrender.planning.plan import plan, subject_of
from ifsrender.preview.handles import MapNews, to_panel

CORNERS = [(0, 0), (1, 0), (0, 1)]
GASKET = [{"scale": 0.5, "translate": [x / 2, y / 2]} for x, y in CORNERS]


def box(left, bottom, right, top):
    corners = [[left, bottom], [right, bottom], [right, top], [left, top]]
    return pytest.approx(np.array(corners), abs=1e-9)


def items_of(system, news=None, **sections):
    scene, news = ifsrender.load({"system": system, **sections}), news or MapNews()
    news.measure(subject_of(scene))
    return json.loads(json.dumps(news.of(scene), allow_nan=False))["items"]


@pytest.mark.parametrize(
    "more",
    [{}, {"forbid": [[1, 2]]}, {"final": {"scale": 3, "rotate": 20}}],
    ids=str,
)
def test_the_gasket_has_the_unit_square_in_any_view(more):
    items = items_of({"maps": GASKET, **more}, view={"rotate": 30})
    assert [each["affine"] for each in items[:3]] == [
        [0.5, 0, 0, 0.5, x / 2, y / 2] for x, y in CORNERS
    ]
    assert all(np.array(each["frame"]) == box(0, 0, 1, 1) for each in items)


def test_maps_are_seen_through_an_affine_final_map_but_not_a_curved_one():
    *own, final = items_of({"maps": GASKET, "final": {"affine": [2, 1, 0, 3, 4, 5]}})
    assert [each["through"] for each in own] == 3 * [[2, 1, 0, 3, 4, 5]]
    assert (final["affine"], final["through"]) == ([2, 1, 0, 3, 4, 5], [1, 0, 0, 1, 0, 0])
    *own, final = items_of({"maps": GASKET, "final": {"mobius": [1, 0, 1, 3]}})
    assert own[0]["through"] == [1, 0, 0, 1, 0, 0]
    assert "Möbius" in final["why"]


def test_a_piece_copies_its_source_into_its_target_panel():
    sets = {
        "unused": [{"of": "A", "scale": 0.1}],
        "A": [{"of": "B", "scale": [2, 3], "translate": [5, 0]}],
        "B": [{"of": "B", **each} for each in GASKET],
    }
    system = {"type": "digraph", "sets": sets, "show": ["B", "A"], "layout": "grid"}
    _, of_a, of_b, *_ = items_of(system)
    assert np.array(of_a["frame"]) == box(0, 0, 1, 1)
    assert np.array(of_a["home"]) == box(5, 0, 7, 3)
    assert (of_a["panel"], of_b["panel"]) == (1, 0)


def test_a_frame_holds_every_realization_of_a_superifs():
    members = [{"maps": GASKET}, {"maps": [{"scale": 0.5}, {"scale": 0.5, "translate": [1, 1]}]}]
    items = items_of({"type": "superifs", "members": members})
    assert [each["list"] for each in items] == [0, 0, 0, 1, 1]
    assert all(np.array(each["frame"]) == box(0, 0, 2, 2) for each in items)


def test_a_line_and_a_point_have_frames_with_an_area():
    first, _ = items_of({"maps": ["x/3", "x/3 + 2/3"]})
    assert first["is_on_line"]
    assert np.array(first["frame"]) == box(0, -1 / 16, 1, 1 / 16)
    (only,) = items_of({"maps": [{"scale": 0.5, "translate": [1, 0]}]})
    assert np.array(only["frame"]) == box(1.5, -0.5, 2.5, 0.5)


def test_a_flame_shows_what_comes_before_its_variations():
    varied = {"affine": [1, 2, 3, 4, 5, 6], "variations": "spherical", "post": {"scale": 2}}
    scene = ifsrender.load({"system": {"maps": [varied, GASKET[1]]}})
    first, second = MapNews().of(scene)["items"]
    assert (first["affine"], first["through"]) == ([1, 2, 3, 4, 5, 6], [1, 0, 0, 1, 0, 0])
    assert all(np.array(each["frame"]) == box(-0.5, -0.5, 0.5, 0.5) for each in (first, second))


def test_a_system_that_diverges_or_has_no_bounds_keeps_the_last_frame():
    news = MapNews()
    items_of({"maps": GASKET}, news)
    first, _ = news.of(ifsrender.load({"system": {"maps": ["3*x", "3*x + 1"]}}))["items"]
    assert first["affine"] == [3, 0, 0, 3, 0, 0]
    assert np.array(first["frame"]) == box(0, 0, 1, 1)
    first, *_ = items_of({"maps": [*GASKET[:2], {"scale": 1.2, "translate": [0, 1]}]}, news)
    assert np.array(first["frame"]) == box(0, 0, 1, 1)


@pytest.mark.parametrize(
    ("system", "view", "word"),
    [
        ({"maps": [{"mobius": [1, 0, 1, 3]}]}, {}, "Möbius"),
        ({"maps": ["z^2"]}, {}, "formula"),
        ({"maps": [{"scale": 0.5}, {"scale": 0.5, "translate": [0, 0, 1]}]}, {}, "3-D"),
        ({"maps": GASKET}, {"projection": "sphere"}, "curved"),
        ({"maps": GASKET, "inverse": True}, {}, "inverses"),
        ({"maps": [{"each": {"k": [0, 1]}, "scale": 0.5, "translate": "k"}]}, {}, "each"),
    ],
)
def test_other_maps_say_why_they_have_no_handles(system, view, word):
    items = MapNews().of(ifsrender.load({"system": system, "view": view}))["items"]
    assert items
    assert all(each["affine"] is None and word in each["why"] for each in items)


@pytest.mark.parametrize(
    ("view", "seen"),
    [
        ({"center": [1, 2], "width": 4}, [0.25, -0.25]),
        ({"center": [1, 2], "width": 4, "flip": True}, [0.25, 0.25]),
        ({"center": [1, 2], "width": 4, "rotate": 90}, [-0.25, -0.25]),
        ({"bounds": [-1, 1, 3, 3], "stretch": True}, [0.25, -0.5]),
    ],
)
def test_a_point_goes_to_its_place_in_the_panel(view, seen):
    job = plan(ifsrender.load({"system": {"maps": GASKET}, "view": view}))
    assert np.array(to_panel(job)) @ [2, 3, 1] == pytest.approx(seen)
