"""Flames in space: carried maps, hidden points, direct colour and several final maps."""

import numpy as np
import pytest

import ifsrender
from tests.support import GASKET, SQUARE, UNIT_VIEW, load, refusal, render, with_maps

HALVES = {"maps": [{"scale": 0.5, "center": [x, 0]} for x in (0, 1)]}


def points(system):
    return ifsrender.points(load(system), 4000)


def test_maps_of_the_plane_carry_depth_along():
    lifted = {"variations": {"linear": 0.5, "ztranslate": 3}}
    maps = [lifted, {"scale": 0.5, "center": [1, 0]}, {"mobius": [1, 0, 1, 2]}]
    assert np.mean(points({"maps": maps})[:, 2] == 3) > 0.99


def test_depth_starts_at_0_and_a_final_map_alone_may_need_space():
    x, y, depth = points(GASKET | {"final": {"variations": {"linear3D": 1, "zcone": 2}}}).T
    assert depth == pytest.approx(2 * np.hypot(x, y))


def test_an_orbit_comes_back_from_an_infinite_depth():
    away = {"scale": 0.5, "variations": {"linearT3D": {"powx": 1, "powy": 1, "powz": -2}}}
    system = {
        "maps": [away, {"scale": 0.5, "variations": "linear"}],
        "transitions": [[0, 1], [1, 0]],
    }
    assert render(system, view={"bounds": [-1, -1, 1, 1]}).mass_in_view >= 0.49


def test_a_flame_in_space_is_seen_face_on():
    cone = GASKET | {"final": {"variations": {"linear": 1, "zcone": 2}}}
    flat, face_on = (render(each, 8, view=UNIT_VIEW).density for each in (GASKET, cone))
    assert face_on / face_on.sum() == pytest.approx(flat / flat.sum(), abs=0.003)


def test_affine_maps_of_two_dimensions_mix_only_in_a_flame():
    system = {"maps": [{"scale": [0.5, 0.5]}, {"scale": 0.5, "center": [1, 1, 1]}]}
    assert "is a 2-D map where 3-D ones are needed" in refusal(render, system)
    assert points(system | {"restarts": True}).shape == (4000, 3)


@pytest.mark.parametrize("final", [{"scale": [1, 1]}, {"variations": {"blur": 0.5, "flatten": 1}}])
def test_a_point_is_hidden_for_one_step_whatever_the_final_map(final):
    hiding = {"translate": [9, 0], "variations": "circlecrop_hide", "weight": 1}
    system = {"maps": [{"scale": [0.5, 0.5], "weight": 3}, hiding], "final": final}
    result = render(system, view={"bounds": [-1, -1, 1, 1]})
    assert result.mass_in_view == pytest.approx(0.75, abs=0.01)


def test_a_hidden_point_waits_for_a_map_that_reveals():
    hiding = {"translate": [9, 0], "variations": "circlecrop_hide"}
    maps = [{"scale": [0.5, 0.5], "reveals": each} for each in (False, False, True)]
    view = {"bounds": [-1, -1, 1, 1]}
    assert render({"maps": [*maps, hiding]}, view=view).mass_in_view == pytest.approx(0.5, abs=0.02)
    system = {"maps": [*maps, hiding], "final": {"scale": 1, "reveals": True}}
    assert render(system, view=view).mass_in_view == pytest.approx(1)


def test_final_maps_are_taken_in_order():
    finals = [{"translate": [1, 0]}, {"scale": 2, "opacity": 0.25}, {"rotate": 90}]
    for restarts in (False, True):
        x, y = points(HALVES | {"final": finals, "restarts": restarts}).T
        assert x == pytest.approx(0, abs=1e-4)
        assert np.histogram(y, [0.999, 2, 4.001])[0] / 4000 == pytest.approx([0.75, 0.25], abs=0.03)


def test_each_final_map_pulls_the_colour():
    finals = [{"scale": 1, "color": 1, "mix": 0.5}] * 2
    color = {"palette": ["black", "white"], "palette_mode": "linear"}
    pulled = with_maps(SQUARE, color=[0] * 4) | {"final": finals}
    first, second = (
        render(each, 4, view=UNIT_VIEW, color=color).pixels
        for each in (pulled, with_maps(SQUARE, color=[0.75] * 4))
    )
    assert first == pytest.approx(second, abs=2)


def test_a_list_of_final_maps_is_blamed_by_number_and_written_as_it_was():
    assert "final[1]" in refusal(load, GASKET | {"final": [{"scale": 1}, {"scale": "x"}]})
    for final in ({"scale": 2.0}, [{"scale": 2.0}, {"rotate": 9.0}]):
        system = load(GASKET | {"final": final}).system
        assert system.model_dump(mode="json", exclude_none=True)["final"] == final


STRIPES = {"variations": {"dc_linear": {"angle": 0, "offset": -0.5, "scale": 0.5}}}


@pytest.mark.parametrize("share", [1, 0.5])
def test_direct_colour_reaches_the_film(share):
    system = with_maps(SQUARE, color=[0] * 4) | {"final": STRIPES | {"direct_color": share}}
    color = {"palette": ["#f00"] * 3 + ["#00f"] * 5, "palette_mode": "step"}
    pixels = render(system, 8, view=UNIT_VIEW, color=color).pixels
    is_blue = pixels[..., 2] > pixels[..., 0]
    assert (is_blue == (share * (np.arange(8) + 0.5) / 8 > 3 / 8)).all()


def test_direct_colour_needs_places_on_a_palette():
    with pytest.warns(ifsrender.RenderWarning, match="named colours leave out direct colour"):
        render(with_maps(HALVES, color=["red", "blue"]) | {"final": STRIPES}, 8, 1000)
    with pytest.warns(ifsrender.RenderWarning, match="use by: map"):
        render(HALVES | {"final": STRIPES}, 8, 1000, color={"by": "density"})
