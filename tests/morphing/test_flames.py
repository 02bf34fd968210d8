"""Morphs of flames, by flam3's rules, and of palettes."""

import colorsys

import numpy as np
import pytest

from ifsrender.maps.affine import rotation
from ifsrender.planning.stills import still_at
from ifsrender.scene.colors import rgba
from ifsrender.scene.writer import readable
from tests.morphing.morphs import FIXED, maps_at, morph

HALF = {"scale": 0.5, "variations": {"linear": 1}}


def flame(*maps, final=None, **sections):
    return {"system": {"maps": list(maps), "final": final or HALF}, "view": FIXED} | sections


def linear_part(map_):
    return np.reshape(map_.coefficients[:4], (2, 2))


def test_columns_go_by_angle_and_log_length():
    scene = morph(flame(HALF | {"scale": [1, 0.25]}), flame(HALF | {"scale": 4, "rotate": -100}))
    assert linear_part(maps_at(scene, 0.5)[0]) == pytest.approx(rotation(-50) @ np.diag([2, 1]))


def test_a_map_that_stops_spinning_slows_down_to_meet_the_other():
    scene = morph(flame(HALF), flame(HALF | {"rotate": -90, "spin": False}), spin=1)
    assert linear_part(maps_at(scene, 0.5)[0]) == pytest.approx(0.5 * rotation((180 + 270) / 2))


@pytest.mark.parametrize(
    ("variations", "keys", "halfway"),
    [
        ({"swirl": 1}, {}, {"linear": 0.5, "swirl": 0.5}),
        ({"spherical": 1}, {}, {"linear": -0.5, "spherical": 0.5}),
        ({"spherical": 1}, {"maps": "linear"}, {"linear": 0.5, "spherical": 0.5}),
        ({"curl": 1}, {}, {"curl": 1}),
        ({"curl": 1}, {"pad": "identity"}, {"linear": 0.5, "curl": 0.5}),
    ],
)
def test_a_new_map_grows_from_an_identity_that_suits_it(variations, keys, halfway):
    scene = morph(flame(HALF), flame(HALF, {"variations": variations}), **keys)
    new = maps_at(scene, 0.5)[1]
    assert {name: each["weight"] for name, each in new.variations.items()} == halfway
    assert new.weight == 0.5


def test_a_variation_fades_in_with_its_own_parameters():
    later = {"variations": {"pre_spherical": 1, "julian": {"weight": 1, "power": 5}}}
    variations = maps_at(morph(flame(HALF), flame(later)), 0.3)[0].variations
    assert variations["julian"]["power"] == 5
    assert variations["pre_spherical"] == pytest.approx({"weight": 0.3, "keep": 0.7})


def test_a_camera_in_space_grows_from_none():
    tilted = flame(HALF, view=FIXED | {"camera": {"pitch": 40, "clip": True}})
    assert still_at(morph(flame(HALF), tilted), 0.5).view.camera.pitch == 20


def test_the_camera_and_the_tones_go_evenly():
    ends = [
        flame(HALF, view={"center": [x, 0], "width": width}, tonemap=[{"flame": {"gamma": gamma}}])
        for x, width, gamma in [(0, 1, 2), (4, 1 / 3, 4)]
    ]
    still = still_at(morph(*ends), 0.5)
    assert still.view.bounds == pytest.approx([1.75, -0.25, 2.25, 0.25])
    assert still.tonemap[0].stage.gamma == 3


@pytest.mark.parametrize(
    ("kind", "hues"),
    [
        ("hsv", [1 / 3] * 2),
        ("hsv_circular", [5 / 6] * 2),
        ("hue", [5 / 6] * 2),
        ("sweep", [0, 2 / 3]),
    ],
)
def test_from_red_to_blue(kind, hues):
    ends = [flame(HALF, color={"palette": each}) for each in ("red", "blue")]
    palette = still_at(morph(*ends, palette=kind), 0.5).color.palette
    for color, hue in zip((palette[0], palette[-1]), hues, strict=True):
        assert rgba(color)[:3] == pytest.approx(colorsys.hsv_to_rgb(hue, 1, 1))


def test_hue_leaves_no_seam_where_the_short_way_changes_sides():
    ends = [flame(HALF, color={"palette": each}) for each in ("red", ["lime", "cyan", "blue"])]

    def largest_step(kind):
        palette = still_at(morph(*ends, palette=kind), 0.5).color.palette
        return np.abs(np.diff([rgba(each) for each in palette], axis=0)).max()

    assert largest_step("hue") < 0.05 < 0.5 < largest_step("hsv_circular")


@pytest.mark.parametrize(("shear", "warnings"), [(4, 1), (1.5, 0)])
def test_a_middle_that_diverges_is_warned_of_with_its_frame(shear, warnings, run, write):
    # The eigenvalues are ±shear·√(t(1 − t)), which with a shear of 4 passes 1 at t = 0.067.
    keys = [
        flame(
            *({"matrix": matrix, "translate": [x, x], "variations": {"linear": 1}} for x in (0, 1))
        )
        for matrix in ([[0, shear], [0, 0]], [[0, 0], [shear, 0]])
    ]
    status, _, err = run("check", write(readable(morph(*keys, maps="linear", animate={"fps": 20}))))
    assert status == 0
    assert err.count("diverges") == err.count("diverges at frame 2,") == warnings
