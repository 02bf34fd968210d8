"""The scene of a fit draws what its maps do, in the frame of its picture."""

import numpy as np

import ifsrender
from ifsrender.fitting.likeness import likeness_of
from ifsrender.fitting.reading import Target
from ifsrender.fitting.scene import scene_of
from tests.crosschecks.seeds import members
from tests.fitting.systems import random_system

SIDE = 160


@members(6)
def test_the_render_lies_over_the_picture(random):
    known = random_system(int(random.integers(10)), int(random.integers(2**30)), SIDE)
    left, top, right, bottom = random.integers(40, size=4).tolist()
    picture = np.pad(known.mask, [(top, bottom), (left, right)])
    data = scene_of(known.maps, Target(known.mask, picture.shape[::-1], (left, top), 1, ""))
    scene = ifsrender.load(data, overrides={"render.samples": 2e6})
    assert likeness_of(picture, ifsrender.render(scene).density > 0, 0).score > 0.99
    if "similarities" in known.name:
        assert all("scale" in each for each in data["system"]["maps"])
