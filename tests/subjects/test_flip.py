"""`view.flip` turns the picture upside down, whatever is drawn."""

import numpy as np
import pytest

import ifsrender
from tests.oracles import distance

MAPS = [
    {"scale": 0.6, "rotate": 40},
    {"scale": 0.5, "center": [1, 0.3]},
    {"scale": 0.3, "center": [0, 2]},
]


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"render": {"method": "chaos"}},
        {"draw": {"depth": 2}},
        {"view": {"projection": "sphere"}},
        {"view": {"center": [0.4, 0.5], "width": 1.5}},
        {"system": {"type": "roots", "degree": 8}, "view": {"center": [0.4, 0.5], "width": 1.5}},
        {"system": {"type": "connectedness"}, "view": {"center": [0.4, 0.3], "width": 1}},
    ],
)
def test_a_flipped_picture_is_the_mirror_image_of_one_turned_the_other_way(keys):
    def density(**view):
        data = {"system": {"maps": MAPS}, "image": {"size": 24}} | keys
        data["view"] = data.get("view", {}) | view
        return ifsrender.render(ifsrender.load(data)).density

    flipped, plain = density(flip=True, rotate=25), density(rotate=-25)
    assert distance(flipped, np.flipud(plain)) < 0.03
    assert distance(flipped, plain) > 0.2
