"""The variations in space, the blurs and the crops, against what each is meant to be."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.maps.test_variations import SPOTS, Z, images, images_in_space


def inverted(points):
    return points / np.sum(points**2, axis=1, keepdims=True)


def test_curl3D_is_a_step_between_two_inversions():
    found = images_in_space({"curl3D": {"cx": 0.3, "cy": 0.5, "cz": -2}})
    assert found == pytest.approx(inverted(inverted(SPOTS) + np.array([0.3, -0.5, -2])))


def test_poincare3D_keeps_hyperbolic_distances():
    def distances(points):
        room = 1 - np.sum(points**2, axis=1)
        return np.sum(np.diff(points, axis=0) ** 2, axis=1) / (room[1:] * room[:-1])

    points = np.vstack([np.zeros(3), SPOTS / 9])
    found = images_in_space({"poincare3D": {"r": 0.6, "a": 1, "b": 1 / 3}}, points)
    assert found[0] == pytest.approx([0, -0.3 * 3**0.5, 0.3])
    assert distances(found) == pytest.approx(distances(points))


def test_affine3D_scales_then_shears_then_turns():
    settings = {"scaley": 2, "shearxy": 3, "rotatex": 20, "rotatey": 50, "rotatez": -70}
    turn = Rotation.from_euler("xyz", [20, 50, -70], degrees=True)
    expected = turn.apply(SPOTS @ [[1, 0, 0], [6, 2, 0], [0, 0, 1]]) + np.array([0, 0, 5])
    assert images_in_space({"affine3D": settings | {"translatez": 5}}) == pytest.approx(expected)


@pytest.mark.parametrize("power", [3, -2])
def test_julia3D_is_a_root_in_the_plane(power):
    found = images_in_space({"julia3D": {"power": power}}, SPOTS * [1, 1, 0])
    assert (found @ [1, 1j, 0]) ** power == pytest.approx(SPOTS @ [1, 1j, 0])


def test_sineblur_has_the_stated_radii():
    radii = np.abs(images({"sineblur": {"power": 2}}, np.zeros(20_000, complex)))
    levels = np.linspace(0.1, 0.9, 9)
    assert np.quantile(np.cos(np.pi / 2 * radii), levels) == pytest.approx(levels, abs=0.015)


def test_a_crop_sends_what_is_outside_to_its_edge_or_to_the_origin():
    box = {"left": 1, "right": -0.5, "top": 0, "bottom": 2}
    clipped = np.clip(Z.real, -0.5, 1) + 1j * np.clip(Z.imag, 0, 2)
    assert images({"crop": box}) == pytest.approx(clipped)
    assert images({"crop": box | {"zero": 1}}) == pytest.approx(np.where(clipped == Z, Z, 0))


def test_the_sum_that_a_variation_reads_has_only_those_before_it():
    crop = {"replaces": 1, "left": -9, "right": 9, "top": -9, "bottom": 9}
    assert images({"linear": 3, "crop": crop}) == pytest.approx(Z)
    assert images({"crop": crop, "linear": 3}) == pytest.approx(4 * Z)


def test_falloff2_grows_from_its_least_distance():
    settings = {"scatter": 25, "mindist": 1, "mul_y": 0}
    steps = images_in_space({"falloff2": settings}) - SPOTS
    beyond = np.linalg.norm(SPOTS, axis=1) - 1
    assert not steps[beyond < 0].any() and not steps[:, 1:].any()
    shares = steps[beyond > 0, 0] / beyond[beyond > 0]
    assert np.quantile(shares, [0, 0.5, 1]) == pytest.approx([0, 0.5, 1], abs=0.05)


def test_point_symmetry_makes_each_copy_as_often():
    settings = {"weight": 2, "order": 5, "centre_x": 1, "centre_y": 0}
    variations = {"linear3D": 1, "post_point_symmetry_wf": settings}
    found = images_in_space(variations, np.tile([2.0, 0, 7], (10_000, 1)))
    arms = (found @ [1, 1j, 0] - 1) / 2
    assert (arms**5, found[:, 2]) == (pytest.approx(1), pytest.approx(7))
    assert np.unique(arms.round(6), return_counts=True)[1] == pytest.approx([2000] * 5, rel=0.08)
