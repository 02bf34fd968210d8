import numpy as np
import pytest
from PIL import Image

from ifsrender import SceneError
from ifsrender.fitting.reading import read_target, target_of
from ifsrender.scene import pictures
from tests.fitting import disguises
from tests.fitting.systems import random_system


def carpet(depth, pattern=((1, 1, 1), (1, 0, 1), (1, 1, 1))):
    return np.kron(pattern, carpet(depth - 1, pattern)).astype(bool) if depth else np.ones((1, 1))


GASKET = carpet(7, ((1, 0), (1, 1)))


def read(mask, ground=(255, 255, 255, 255), ink=(0, 0, 0, 255)):
    return target_of(np.where(mask[..., None], ink, ground).astype(np.uint8))


def placed(target):
    """The rows and columns in the picture of the target's pixels."""
    return np.argwhere(target.mask) * target.pitch + target.corner[::-1]


@pytest.mark.parametrize("margin", [0, 1, 20])
@pytest.mark.parametrize(
    "mask",
    [
        carpet(5),
        np.kron(carpet(3), np.ones((6, 6), bool)),
        GASKET,
        carpet(5, ((0, 1, 0), (1, 1, 1), (0, 1, 0))),
        np.kron(carpet(4, ((1, 0, 1), (0, 0, 0), (1, 0, 1))), np.ones((3, 3), bool)),
    ],
    ids=["carpet", "coarse carpet", "gasket", "cross", "dust"],
)
def test_a_sets_straight_edges_are_no_border_axes_grid_or_dots(mask, margin):
    mask = np.pad(mask, margin)
    assert np.array_equal(placed(read(mask)), np.argwhere(mask))


@pytest.mark.parametrize(
    ("ground", "ink", "words"),
    [
        ((255, 255, 255, 255), (0, 90, 0, 255), "dark on the white ground"),
        ((0, 0, 0, 255), (0, 0, 9, 255), "light on the black ground"),
        ((16, 32, 48, 255), (255, 255, 0, 255), "light on the #102030 ground"),
        ((0, 0, 0, 0), (0, 0, 0, 255), "not transparent"),
    ],
)
def test_it_says_what_it_took(ground, ink, words):
    assert read(np.pad(GASKET, 9), ground, ink).taken == f"Took for the set what is {words}."


def test_a_pale_grid_on_a_panel_is_left_out():
    mask = np.pad(GASKET, 60)
    shades = np.full(mask.shape, 230, np.uint8)
    shades[25::40] = shades[:, 25::40] = 255
    shades[mask] = 0
    picture = Image.fromarray(np.pad(shades, 30, constant_values=255)).convert("RGBA")
    target = target_of(np.asarray(picture))
    assert target.taken.endswith("without the border or the grid.")
    assert disguises.agreement(target, mask, disguises.Disguise(picture, (30, 30))) > 0.99


def test_a_large_picture_is_reduced_and_keeps_its_thin_lines():
    mask = np.zeros((300, 4200), bool)
    columns = np.arange(100, 4100)
    mask[(150 + 100 * np.sin(columns / 200)).astype(int), columns] = True
    target = read(mask)
    assert (target.size, target.pitch) == ((4200, 300), 9)
    assert "9 × 9 pixels count as one" in target.taken
    assert disguises.agreement(target, mask, disguises.Disguise(None)) == 1


def test_a_small_set_in_a_large_picture_keeps_its_pixels():
    mask = np.pad(GASKET, ((20, 50), (1300, 100)))
    assert np.array_equal(placed(read(mask)), np.argwhere(mask))


@pytest.mark.parametrize(
    ("mask", "words"),
    [
        (np.zeros((50, 50), bool), "is blank, or full"),
        (np.ones((50, 50), bool), "is blank, or full"),
        (np.pad(np.ones((2, 2), bool), 30), "blank but for a speck"),
        (np.eye(3, dtype=bool), "too small"),
    ],
)
def test_a_picture_of_nothing_is_refused(mask, words):
    with pytest.raises(SceneError, match=f"^the picture .*{words}.*; give a picture"):
        read(mask)


def test_noise_is_refused():
    pixels = np.random.default_rng(0).integers(0, 256, (100, 100, 3), np.uint8)
    with pytest.raises(SceneError, match="no shape stands out"):
        target_of(np.asarray(Image.fromarray(pixels).convert("RGBA")))


def test_a_file_that_cannot_be_used_is_named(tmp_path, monkeypatch):
    path = tmp_path / "leaf.png"
    with pytest.raises(SceneError, match=r"leaf\.png.*No such file"):
        read_target(path)
    path.write_text("system: {}")
    with pytest.raises(SceneError, match=r"leaf\.png.*not a picture"):
        read_target(path)
    Image.fromarray(GASKET).save(path)
    monkeypatch.setattr(pictures, "MAX_PIXELS", 1000)
    with pytest.raises(SceneError, match=r"leaf\.png.*scale it down"):
        read_target(path)


@pytest.mark.parametrize("member", [30, 84, 88])
def test_an_uneven_dust_is_no_cloud_of_dots(member):
    mask = random_system(member).mask
    assert np.array_equal(placed(read(mask)), np.argwhere(mask))
