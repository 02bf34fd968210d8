"""Solids, against rays that are followed through exact bodies."""

from itertools import product

import numpy as np
import pytest
from scipy.ndimage import binary_dilation

import ifsrender
from ifsrender.maps import affine
from tests.oracles import distance, histogram
from tests.output.test_output import read_exr
from tests.support import GASKET, ROOT, lit_box, refusal, render

CORNERS = list(product((0, 1), repeat=3))
CUBE = {
    "maps": [{"scale": 0.5, "center": each, "color": ["blue", "red"][each[2]]} for each in CORNERS]
}
THIRDS = [each for each in product((0, 0.5, 1), repeat=3) if each.count(0.5) < 2]
SPONGE = {"maps": [{"scale": "1/3", "center": each} for each in THIRDS]}
WHITE = {"palette": "white"}


def solid(system, side=81, style="solid", supersample=2, **sections):
    return render(system, side, 2e5, image={"supersample": supersample}, style=style, **sections)


def depths(result):
    result.save("a.exr")
    return read_exr("a.exr")[1]["Z"]


def depths_of_the_cube(result, orbit, angle):
    """Along the ray through each pixel's middle, by its entry into three slabs."""
    (left, right, bottom, top), side = result.extent, len(result.pixels)
    steps, turn, radius = (np.arange(side) + 0.5) / side, affine.orbit(*orbit), 3**0.5 / 2
    middle = turn @ np.full(3, 0.5)
    x, y = np.meshgrid(left + steps * (right - left), top + steps * (bottom - top))
    distance = radius / np.sin(np.radians(angle / 2)) if angle else radius
    targets = np.stack([x, y, np.full_like(x, middle[2])], axis=2)
    starts = (middle + 0 * targets if angle else targets) + np.array([0, 0, distance])
    rays = (targets - starts) / distance @ turn
    times = np.sort([(face - starts @ turn) / rays for face in (0, 1)], axis=0)
    enter, leave = times[0].max(axis=2), times[1].min(axis=2)
    return np.where(enter < leave, enter, np.inf)


@pytest.mark.parametrize(("orbit", "near"), [([0, 0], 0), ([180, 0], 2)])
def test_a_cube_shows_only_its_near_half(orbit, near):
    pixels = solid(CUBE, view={"orbit": orbit}, color={"mix": 1}).pixels
    assert pixels[4:-4, 4:-4, near].min() > 150
    assert not pixels[..., 2 - near].any()


@pytest.mark.parametrize("angle", [0, 50])
def test_the_depths_are_those_of_a_cube_which_is_framed_and_has_its_measure(write, angle):
    result = solid(
        CUBE, style={"solid": {"perspective": angle}}, supersample=1, view={"orbit": [35, 25]}
    )
    found, exact = depths(result), depths_of_the_cube(result, (35, 25), angle)
    pixel, is_hit = np.diff(result.extent)[0] / 81, np.isfinite(exact)
    assert np.isfinite(found[is_hit]).mean() > 0.995
    assert np.isfinite(found).sum() < 1.06 * is_hit.sum()
    both = is_hit & np.isfinite(found)
    assert np.abs(found[both] - exact[both]).max() < 3 * pixel
    assert lit_box(found < np.inf)[:2] == pytest.approx((3, 77), abs=1.5)

    points = affine.orbit(35, 25) @ (np.random.default_rng(0).random((3, 10**6)) - 0.5)
    nearness = np.sin(np.radians(angle / 2)) / (3**0.5 / 2)
    seen = (
        points[:2] / (1 - nearness * points[2])
        + affine.orbit(35, 25)[:2].sum(axis=1, keepdims=True) / 2
    )
    measure = histogram(seen, np.array(result.extent)[[0, 2, 1, 3]], 27)
    assert distance(result.density.reshape(27, 3, 27, 3).sum(axis=(1, 3)), measure) < 0.03


@pytest.mark.parametrize("corner", [1, 3.0**-18])
def test_the_sponges_holes_are_the_carpets_at_any_zoom(corner):
    view = {"orbit": [0, 0], "bounds": [0, 0, corner, corner]}
    lit = solid(SPONGE, view=view, color=WHITE, supersample=1).pixels[..., 0] > 0
    carpet = np.ones((1, 1))
    for _ in range(4):
        carpet = np.kron(carpet, [[1, 1, 1], [1, 0, 1], [1, 1, 1]])
    assert np.array_equal(lit, carpet)


def test_faces_are_evenly_lit_by_their_tilt_and_hollows_are_darker():
    """The top, the left and the right face."""
    pixels = solid(
        {"maps": [{"scale": 0.5, "center": each} for each in CORNERS]}, color=WHITE
    ).pixels
    faces = [
        pixels[row : row + 8, column : column + 8, 0]
        for row, column in [(14, 36), (42, 18), (42, 56)]
    ]
    assert all(face.std() < 3 for face in faces)
    assert np.all(np.diff([face.mean() for face in faces]) < -15)
    assert np.any((pixels[..., 0] > 0) & (pixels[..., 0] < 100))  # soft edges
    shaded, plain = (
        solid(SPONGE, style={"solid": {"occlusion": each}}, color=WHITE).pixels for each in (1, 0)
    )
    assert np.all(shaded <= plain)
    assert shaded.mean() < 0.95 * plain.mean()


def test_turning_a_little_changes_little():
    views = (
        {"orbit": [30 + step / 20, 25], "center": [0.66, 0.4], "width": 1.8} for step in range(4)
    )
    frames = np.array([solid(SPONGE, view=view, color=WHITE).pixels for view in views], float)
    assert np.abs(np.diff(frames, axis=0)).mean(axis=(1, 2, 3)).max() < 2.5
    assert np.ptp(frames.mean(axis=(1, 2, 3))) < 0.3


def test_an_address_is_in_the_middle_in_perspective(write):
    view = {"address": "(8)", "width": 1e-3}
    found = depths(solid(CUBE, style={"solid": {"perspective": 60}}, view=view, supersample=1))
    assert found[40, 40] == pytest.approx(3**0.5 - affine.orbit(35, 25)[2].sum() / 2, abs=1e-3)
    assert found[40, 40] == found.min() < found[[30, 50, 40, 40], [40, 40, 30, 50]].min()


def test_heavy_overlap_ends_with_a_warning():
    with pytest.warns(ifsrender.RenderWarning, match="overlap too heavily"):
        assert (
            solid({"maps": [each | {"scale": 0.8} for each in CUBE["maps"]]}, 24)
            .pixels[12, 12]
            .any()
        )


def test_an_exr_is_lit_again_and_a_checkpoint_goes_on(run):
    command = [ROOT / "scenes/fern-3d.yaml", "--size", 40, "--samples", 1e4, "--set"]
    run(*command, "style=solid", "-o", "a.exr", "--checkpoint", "a.ckpt")
    relit = "style={solid: {light: [60, 0]}}"
    direct = run(*command, relit, "-o", "-")
    assert run("tonemap", "a.exr", "--set", relit, "-o", "-") == direct
    assert run(*command, relit, "-o", "-", "--checkpoint", "a.ckpt") == direct
    assert (
        "style: needs new samples" in run("tonemap", "a.exr", "--set", "style=ink", "-o", "-").err
    )


def test_info_points_to_it_and_a_flat_set_is_refused(run):
    in_space = "system.maps=[{scale: 1/2, center: [1, 2, 3]}, {scale: 1/2}]"
    assert b"style: solid" in run("info", "gasket.yaml", "--set", in_space).out
    assert "solid is for 3-D systems" in refusal(solid, GASKET)


@pytest.mark.parametrize("side", [60, 100])
def test_a_cube_of_many_pieces_has_no_holes_and_the_same_depths(write, side):
    cells = product(range(7), repeat=3)
    many = {"maps": [{"scale": "1/7", "center": np.divide(each, 6).tolist()} for each in cells]}
    result = solid(many, side, supersample=1, view={"orbit": [35, 25]})
    found, exact = depths(result), depths_of_the_cube(result, (35, 25), 0)
    is_hit, pixel = np.isfinite(exact), np.diff(result.extent)[0] / side
    assert np.isfinite(found[is_hit]).mean() > 0.995
    both = is_hit & np.isfinite(found)
    assert np.abs(found[both] - exact[both]).max() < 3 * pixel


@pytest.mark.parametrize("screens", [2, "inf"])
def test_a_superifs_whose_members_differ_in_size_covers_its_own_points(screens):
    members = [
        {"maps": [{"scale": 0.5, "center": [x, y, height * z]} for x, y, z in CORNERS]}
        for height in (1, 3)
    ]
    system = {"type": "superifs", "V": screens, "members": members}
    view = {"orbit": [90, 0], "bounds": [-3.5, -1, 3.5, 2]}
    surface = solid(system, 140, supersample=1, view=view).pixels[..., :3].any(axis=2)
    points = render(system, 140, 2e5, view=view).density > 0
    assert points.any()
    assert not np.any(surface & ~binary_dilation(points, np.ones((3, 3))))
    assert not np.any(points & ~binary_dilation(surface, np.ones((3, 3))))
