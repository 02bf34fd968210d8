"""Colour from the same address in a second IFS: of the RGB cube, or over a picture."""

import numpy as np
import pytest
from PIL import Image

import ifsrender
from ifsrender.scene.writer import dump
from tests.support import GASKET, SQUARE, UNIT_VIEW, load, refusal, render

METHODS = ["auto", "chaos"]
SUPER_SQUARE = {"type": "superifs", "members": [SQUARE, SQUARE]}
CORNERS = [map_["center"] for map_ in SQUARE["maps"]]


def pixels(system, color, side=16, method="auto"):
    result = render(system, side, 5e5, method, view=UNIT_VIEW, color=color, tonemap=["flat"])
    return result.pixels.astype(int)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("system", [SQUARE, SUPER_SQUARE], ids=["ifs", "superifs"])
def test_a_colour_is_the_point_with_the_same_address(system, method):
    """Red is y and blue is x, and the lowest address in a pixel is at its lower left corner."""
    maps = [{"scale": 0.5, "center": [y, 0.4, x]} for x, y in CORNERS]
    steps = np.arange(16) / 16
    expected = np.stack(np.broadcast_arrays(steps[::-1, None], 0.4, steps), axis=-1) * 255
    assert np.abs(pixels(system, {"by": "ifs", "maps": maps}, 16, method) - expected).max() < 3


@pytest.mark.parametrize("method", METHODS)
def test_the_lowest_address_wins_however_light_it_is(method):
    maps = [{"scale": 0.75, "center": each, "weight": 1 + 2 * n} for n, each in enumerate(CORNERS)]
    flat = [{"scale": 0, "translate": rgb} for rgb in ([1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1])]
    picture = pixels({"maps": maps}, {"by": "ifs", "maps": flat}, 4, method) // 255
    red, green, blue, white = (each["translate"] for each in flat)
    assert picture.tolist() == [[blue] * 3 + [white]] + [[red] * 3 + [green]] * 3


@pytest.fixture
def photo(write):
    values = np.random.default_rng(0).integers(256, size=(4, 4, 3), dtype=np.uint8)
    Image.fromarray(values).save("photo.png")
    return values


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("system", [SQUARE, SUPER_SQUARE], ids=["ifs", "superifs"])
def test_stealing_from_the_same_ifs_gives_the_picture_back(photo, system, method):
    stolen = pixels(system, {"by": "picture", "picture": "photo.png"}, 16, method)
    assert np.abs(stolen[2::4, 2::4] - photo).max() <= 1


def test_a_second_ifs_of_formulas_can_mirror_the_picture(photo):
    maps = [{"formula": [f"(x + {1 - x})/2", f"(y + {y})/2 + x*y/1e12"]} for x, y in CORNERS]
    stolen = pixels(SQUARE, {"by": "picture", "picture": "photo.png", "maps": maps})
    assert np.abs(stolen[2::4, 2::4] - photo[:, ::-1]).max() <= 1


def test_a_picture_is_found_beside_its_scene_and_travels_inside_it(photo, write, tmp_path):
    scene = load(GASKET, color={"by": "picture", "picture": "photo.png"})
    text = "system: {maps: [{scale: 0.5}]}\ncolor: {by: picture, picture: ../photo.png}"
    assert ifsrender.load(write(text, "inner/a.yaml")).color == scene.color
    (tmp_path / "photo.png").unlink()
    assert ifsrender.load(write(dump(scene))) == scene


@pytest.mark.parametrize("mode", ["L", "P", "LA", "I;16", "turned"])
def test_an_ordinary_photograph_is_read_upright(mode, write):
    grey = np.kron([[40, 40], [200, 200]], np.ones((16, 16))).astype(np.uint8)
    if mode == "turned":
        exif = Image.Exif()
        exif[0x0112] = 6
        Image.fromarray(np.rot90(grey)).save("a.pic", "JPEG", exif=exif)
    elif mode == "I;16":
        Image.fromarray(grey.astype(np.uint16) * 257).save("a.pic", "PNG")
    else:
        Image.fromarray(grey).convert(mode).save("a.pic", "PNG")
    read = load(GASKET, color={"by": "picture", "picture": "a.pic"}).color.picture.pixels()
    assert np.abs(read[..., :3].astype(int) - grey[..., None]).max() <= 3


@pytest.mark.parametrize(
    ("color", "words"),
    [
        ({"by": "picture"}, "color.by: needs a picture"),
        ({"by": "picture", "picture": "none.png"}, "color.picture: 'none.png' cannot be read"),
        ({"by": "picture", "picture": "gasket.yaml"}, "not a picture"),
        ({"by": "ifs", "maps": [{"scale": 0.5}]}, "color.maps: has 1 maps; give 3"),
        ({"by": "ifs", "maps": GASKET["maps"]}, "color.maps[0]: is a 2-D map"),
        ({"by": "ifs", "maps": [{"scale": 2}] * 3}, "color.maps: do not contract"),
        ({"maps": [{"scale": 0.5}] * 3}, "add by: ifs"),
    ],
)
def test_a_faulty_second_ifs_is_refused(color, words, write):
    assert words in refusal(render, GASKET, color=color)
