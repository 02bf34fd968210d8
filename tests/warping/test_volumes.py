"""Tri-affine maps, and fractal transformations of volumes."""

import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy.interpolate import RegularGridInterpolator

import ifsrender
from ifsrender.examples import example_files
from ifsrender.maps import affine
from ifsrender.maps.families.multilinear import CUBE
from ifsrender.planning.plan import plan
from ifsrender.systems.types import definition_of
from tests.support import SQUARE, load, refusal, render, system_of

SOURCE, TARGET = (example_files()[f"warp-cube-{name}"] for name in ("source", "target"))
SHAPE = 12, 20, 24


def maps_of(system):
    return definition_of(load(system).system).equations.maps


def cubes(ratio):
    return {"maps": [{"scale": ratio, "center": each} for each in CUBE.tolist()]}


def with_corner(corner):
    return {"maps": [{"triaffine": [corner, *(CUBE[1:] / 2).tolist()]}, *cubes(0.5)["maps"][1:]]}


def places():
    """The x, y and z of each pixel of a volume."""
    z, down, x = np.meshgrid(*((np.arange(n) + 0.5) / n for n in SHAPE), indexing="ij")
    return np.stack([x, 1 - down, z], axis=-1)


def stack(folder):
    return np.array([Image.open(f"{folder}/{n}.png") for n in range(SHAPE[0])], int)


@pytest.fixture
def warp(run, write):
    """Writes the folder a, a volume whose red, green and blue are x, y and z."""
    Path("a").mkdir()
    for number, pixels in enumerate(np.rint(255 * places()).astype(np.uint8)):
        Image.fromarray(pixels).save(f"a/{number}.png")

    def warped(folder, *systems, flags=(), status=0):
        scenes = [
            write(json.dumps({"system": each}), f"{n}.yaml") if isinstance(each, dict) else each
            for n, each in enumerate(systems)
        ]
        outcome = run("warp", folder, *scenes, "-o", "warped-{name}/{frame}.png", *flags)
        assert outcome.status == status
        return outcome.err if status else stack(f"warped-{folder}")

    return warped


def test_a_triaffine_map_interpolates_its_corners():
    random = np.random.default_rng(0)
    corners, points = random.normal(size=(8, 3)), random.random((50, 3))
    table = np.empty((2, 2, 2, 3))
    table[*CUBE.astype(int).T] = corners
    images = maps_of({"maps": [{"triaffine": corners.tolist()}]}).apply(np.zeros(50), points)
    assert images == pytest.approx(RegularGridInterpolator([(0, 1)] * 3, table)(points))


def test_without_a_twist_it_is_affine():
    matrix = np.array([[0.5, 0.1, 0, 0.2], [0, 0.3, 0.2, 0.1], [0.1, 0, 0.4, 0.3]])
    maps = maps_of({"maps": [{"triaffine": (CUBE @ matrix[:, :3].T + matrix[:, 3]).tolist()}]})
    assert maps.is_affine and maps.affine[0] == pytest.approx(matrix)


def test_the_shipped_pieces_fill_the_cube():
    points = ifsrender.points(load(system_of("warp-cube-target")), 20_000)
    counts, _ = np.histogramdd(points, 5, [(0, 1)] * 3)
    assert counts.sum() == len(points) and counts.min() > 0


def test_an_address_leads_to_its_point_in_space():
    view = {"address": "1 (7 1)", "width": 1, "orbit": [90, 0]}
    system = system_of("warp-cube-target")
    point = maps_of(system).orbit(np.array([0, 6] * 40 + [0]), np.zeros(3))[-1]
    seen = (affine.orbit(90, 0) @ point)[:2]
    assert plan(load(system, view=view)).scene.view.center == pytest.approx(seen)


def test_a_twisted_system_that_runs_off_is_refused():
    corners = 3 * CUBE + 1
    corners[6] += 1
    assert "diverges" in refusal(render, {"maps": [{"triaffine": corners.tolist()}]})


@pytest.mark.parametrize("system", [TARGET, cubes(0.7)], ids=["tri-affine", "overlapping"])
def test_equal_systems_give_the_volume_back(warp, system):
    assert np.array_equal(warp("a", system, system), stack("a"))


def test_what_lies_at_an_address_moves_to_that_address(warp):
    """Each pixel of the result tells the source's point, whose address is found by folding."""
    points, digits = warp("a", SOURCE, TARGET).reshape(-1, 3) / 255, []
    number = np.empty((2, 2, 2), int)
    number[*CUBE.astype(int).T] = range(8)
    for _ in range(12):
        digits.append(number[*(points > 0.5).astype(int).T])
        points = 1 - np.abs(2 * points - 1)
    target = maps_of(system_of("warp-cube-target"))
    for chosen in reversed(digits):
        points = target.apply(chosen, points)
    inner = np.s_[1:-1, 1:-1, 1:-1]  # beyond the outer pixels' middles, the colour stays the same
    assert np.abs(points.reshape(*SHAPE, 3) - places())[inner].max() < 0.01
    assert np.abs(stack("warped-a") - stack("a")).max() > 10


def test_the_mask_decides_the_first_digit_in_depth_too(warp):
    blue = warp("a", cubes(0.5), cubes(0.7), flags=["--mask", "0.5,0.5,1/3"])[:, 9, 9, 2]
    assert np.flatnonzero(blue >= 128)[0] == SHAPE[0] / 3


def test_off_the_set_is_transparent(warp):
    ends = {"maps": [{"scale": 1 / 3, "center": each} for each in product((0, 1), repeat=3)]}
    alpha = warp("a", ends, ends)[..., 3]
    assert alpha[0, 0, 0] == alpha[-1, -1, -1] == 255
    assert not alpha[5:7].any() and not alpha[:, :, 9:15].any()


@pytest.mark.parametrize(
    ("arguments", "flags", "words"),
    [
        (["a", SQUARE, SQUARE], [], "is 2-D, so it warps one picture"),
        (["a/0.png", SOURCE, TARGET], ["-o", "b.png"], "is 3-D, so it warps a volume"),
        (["a", SOURCE, TARGET], ["-o", "b.png"], "put {frame} in it"),
        (["a", SOURCE, TARGET], ["-o", "a/{frame}.png"], "is an input too"),
        ([".", SOURCE, TARGET], [], "has 0 pictures"),
        (["a", SOURCE, cubes(0.7)], ["--mask", "0.5,0.5"], "has 2 coordinates; give 3"),
        (["a", SOURCE, with_corner([0.4, 0.4, 0.4])], [], "maps[0]: folds or flattens"),
        (["a", SOURCE, with_corner([-0.1, 0, 0])], [], "leaves the unit cube"),
    ],
)
def test_what_cannot_be_warped(warp, arguments, flags, words):
    assert words in warp(*arguments, flags=flags, status=2)


def test_slices_must_have_one_size(warp):
    Image.new("RGB", (3, 3)).save("a/7.png")
    assert "7.png: is not 24x20" in warp("a", SOURCE, TARGET, status=2)
