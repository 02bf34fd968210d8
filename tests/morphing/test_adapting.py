"""Morphs between keys that must first be made alike: by their flip, or as flames."""

import numpy as np
import pytest

import ifsrender
from ifsrender.morphing.adapting import SYMMETRIC
from ifsrender.planning.stills import still_at
from tests.morphing.morphs import affine_at, difference, morph, pixels_at
from tests.support import load

ASKEW = [
    {"scale": 0.5, "rotate": 30},
    {"scale": [0.6, -0.4], "translate": [0.7, 0.2]},
    {"scale": 0.4, "translate": [0, 0.9]},
]
VIEW = {"bounds": [-1, -0.8, 2, 2.2], "rotate": 20}
BENT = {"scale": 0.7, "rotate": 10, "translate": [0.2, 0.3], "post": {"translate": [0.1, 0.4]}}


def scene_of(maps, flip, **system):
    return {"system": {"maps": maps, **system}, "view": VIEW | {"flip": flip}}


def alone(sections):
    picture = ifsrender.render(load(side=48, samples=100_000, **sections), threads=1)
    return picture.pixels[..., :3].astype(float)


@pytest.mark.parametrize(
    ("maps", "system"),
    [
        (ASKEW, {"final": {"rotate": 40, "translate": [0.3, 0]}}),
        ([ASKEW[0], {"mobius": ["0.4i", "1 + i", "0.1i", 1], "conjugate": True}], {}),
        ([*ASKEW, BENT | {"variations": dict.fromkeys(sorted(SYMMETRIC), 0.07)}], {}),
        ([*ASKEW, BENT | {"variations": {"swirl": 1}}], {}),
    ],
    ids=["affine", "mobius", "symmetric variations", "swirl"],
)
def test_a_flipped_key_meets_one_that_is_not_and_both_keep_their_pictures(maps, system):
    keys = [scene_of(maps, flip, **system) for flip in (True, False)]
    scene = morph(*keys)
    for key, moment in zip(keys, (1e-6, 1 - 1e-6), strict=True):
        assert difference(alone(key), pixels_at(scene, moment)) < 0.04


def test_a_plain_ifs_meets_a_flame_as_a_copy_of_itself_in_the_flames_view():
    flame = {
        "system": {"maps": [*ASKEW, BENT | {"variations": {"swirl": 1}}]},
        "view": {"bounds": [10, 10, 16, 16], "flip": True},
        "tonemap": ["flame"],
    }
    plain = scene_of([each | {"weight": 1} for each in ASKEW], False)
    scene = morph(plain, flame)
    move = np.array([[2, 0, 12], [0, -2, 14.4], [0, 0, 1]])  # from the one view to the other
    own = affine_at(morph(plain, plain), 0)
    assert affine_at(scene, 0) @ move == pytest.approx(move[:2, :2] @ own + move[:2] * [0, 0, 1])
    assert [stage.name for stage in still_at(scene, 0).tonemap] == ["flame"]
    assert still_at(scene, 0.5).system.restarts
