"""Morphs of plain IFSs."""

from itertools import permutations

import numpy as np
import pytest

import ifsrender
from ifsrender.maps.affine import rotation
from ifsrender.morphing.matching import pairs
from ifsrender.planning.stills import still_at
from ifsrender.scene.key_scenes import morph_document
from ifsrender.scene.loader import load_document
from ifsrender.scene.writer import readable
from tests.morphing.morphs import FIXED, affine_at, difference, maps_at, morph, pixels_at
from tests.support import refusal, system_of

GASKET = [{"scale": 0.5, "center": each} for each in ([0, 0], [1, 0], [0, 1])]


def pair(**form):
    return [form | {"translate": [x, 0]} for x in (-1, 1)]


def test_a_similarity_turns_the_short_way_and_stays_one():
    scene = morph(pair(scale=0.4, rotate=170), pair(scale=0.6, rotate=-110))
    assert affine_at(scene, 0.25)[0, :, :2] == pytest.approx(0.45 * rotation(190))


def test_linear_takes_the_mean_of_the_coefficients():
    scene = morph(pair(scale=0.4), GASKET[:2], maps="linear", match="order")
    assert affine_at(scene, 0.5)[1] == pytest.approx(np.array([[0.45, 0, 0.75], [0, 0.45, 0]]))


def test_a_reflection_passes_through_flat_only_to_become_a_rotation():
    mirror = pair(scale=[0.5, -0.5])
    flattening = affine_at(morph(mirror, pair(scale=0.5)), 0.5)[0, :, :2]
    assert flattening == pytest.approx(np.diag([0.5, 0]))
    turning = affine_at(morph(mirror, pair(scale=[0.5, -0.5], rotate=120)), 0.5)[0, :, :2]
    assert turning == pytest.approx(rotation(60) @ np.diag([0.5, -0.5]))


def test_a_rotation_in_space_goes_about_its_axis():
    cycle = 0.5 * np.roll(np.eye(3), 1, axis=0)  # a third of a turn about (1, 1, 1)
    ends = [
        [{"matrix": matrix.tolist(), "translate": [x, 0, 0]} for x in (0, 1)]
        for matrix in (0.5 * np.eye(3), cycle)
    ]
    half = affine_at(morph(*ends), 0.5)[0, :, :3]
    assert half @ half == pytest.approx(0.5 * cycle)
    assert half.trace() == pytest.approx(0.5 * (1 + 2 * np.cos(np.pi / 3)))


def test_the_same_maps_in_another_order_do_not_move():
    scene = morph(GASKET, GASKET[::-1])
    assert affine_at(scene, 0.5) == pytest.approx(affine_at(scene, 0))


@pytest.mark.parametrize("seed", range(5))
def test_the_matching_is_the_cheapest_that_uses_every_map(seed):
    costs = np.random.default_rng(seed).random((6, 4)) ** 3 + np.arange(4)
    rows, columns = pairs(costs, costs.shape)
    assert set(columns) == set(range(4))
    extra = costs - costs.min(axis=1, keepdims=True)
    best = min(extra[each, range(4)].sum() for each in permutations(range(6), 4))
    assert extra[rows, columns].sum() == pytest.approx(best)


@pytest.mark.parametrize(
    "later",
    [
        {"system": system_of("fern"), "color": {"palette": "meadow"}},
        {
            "system": {
                "maps": [
                    m | {"color": c} for m, c in zip(GASKET, ["red", "white", "blue"], strict=True)
                ]
            }
        },
        {"system": {"maps": GASKET * 2, "transitions": (1 - np.eye(6)).tolist()}},
        {"system": {"maps": [{"rotate": 72}, {"scale": 0.4, "translate": [1, 0]}]}},
        {
            "system": {
                "maps": [each | {"weight": n} for n, each in enumerate([*pair(scale=0.4), *GASKET])]
            }
        },
    ],
    ids=["more maps", "named colours", "transitions", "a symmetry", "no weight"],
)
def test_nothing_jumps_at_the_keys(later):
    scene = morph({"system": {"maps": GASKET}}, later)
    for key, beside in [(0, 1e-6), (1, 1 - 1e-6), (0.7 - 1e-6, 0.7 + 1e-6)]:
        assert difference(pixels_at(scene, key), pixels_at(scene, beside)) < 0.01


def test_a_far_and_tiny_set_stays_in_view():
    tiny = [{"scale": 0.6, "rotate": 50, "center": [900 + x, 0]} for x in (0, 1e-3)]
    scene = morph({"system": {"maps": GASKET}}, {"system": {"maps": tiny}})
    for moment in (0.03, 0.5, 0.9):
        picture = ifsrender.render(still_at(scene, moment))
        assert picture.mass_in_view > 0.999
        assert max(np.ptp(np.nonzero(picture.pixels[..., :3].any(axis=2)), axis=1)) > 30


def test_a_spin_turns_each_piece_in_its_place():
    maps = pair(scale=0.5)
    scene = morph([maps[0], maps[1] | {"spin": False}], spin=2)
    turned, still = affine_at(scene, 1 / 8)
    assert turned == pytest.approx(np.array([[0, -0.5, -1], [0.5, 0, 0]]))
    assert still == pytest.approx(np.array([[0.5, 0, 1], [0, 0.5, 0]]))


def test_a_spline_follows_a_parabola():
    scales = [0.2 + 0.04 * n**2 for n in range(4)]
    scene = morph(*(pair(scale=each) for each in scales), path="spline")
    assert affine_at(scene, 1.5)[0, 0, 0] == pytest.approx(0.2 + 0.04 * 1.5**2)


def test_params_move_the_keys_own_maps():
    keys = [
        {"time": 0},
        {"time": 1, "params": {"r": 0.6}, "scene": {"system": {"maps": pair(scale="r/2")}}},
    ]
    first = {"params": {"r": 0.2}, "system": {"maps": pair(scale="r")}, "view": FIXED}
    assert affine_at(morph(first, animate={"keys": keys}), 0.5)[0, 0, 0] == pytest.approx(0.3)


def test_a_param_may_change_the_count_of_maps():
    ring = {"maps": [{"each": {"k": "1..floor(n)"}, "scale": 0.3, "center": "i^k"}]}
    keys = [{"time": 0}, {"time": 1, "params": {"n": 2}, "scene": {"system": {"maps": GASKET}}}]
    scene = morph({"params": {"n": 4}, "system": ring, "view": FIXED}, animate={"keys": keys})
    assert len(maps_at(scene, 0.9)) == 3


def test_digraphs_that_are_written_alike_blend_their_numbers():
    def digraph(scale):
        sets = {"A": [each | {"of": "A"} for each in pair(scale=scale)]}
        return {"system": {"type": "digraph", "sets": sets}, "view": FIXED}

    still = still_at(morph(digraph("0.2 + 0.2i"), digraph(0.6)), 0.5)
    assert still.system.sets["A"][0].scale == pytest.approx(0.4 + 0.1j)


@pytest.mark.parametrize(
    ("later", "reason"),
    [
        ({"system": system_of("mauldin-williams")}, "types ifs and digraph"),
        ({"tonemap": ["flat"]}, "stages [log, gamma] and [flat]"),
        ({"color": {"by": "density"}}, "color.by"),
        ({"system": {"maps": ["sqrt(z)", "-sqrt(z)"]}}, "system.maps"),
    ],
)
def test_what_cannot_be_blended_names_both_keys(later, reason):
    first = {"title": "one", "system": {"maps": GASKET}, "view": FIXED}
    message = refusal(maps_at, morph(first, later | {"title": "two"}), 0.5)
    assert "keys[0] ('one') and keys[1] ('two') cannot be blended" in message
    assert reason in message


def test_a_fault_in_a_key_is_told_at_its_line(tmp_path):
    path = tmp_path / "a.yaml"
    path.write_text(
        "system: {maps: [x/2, x/2 + 1]}\nanimate:\n  keys:\n    - {time: 0}\n"
        "    - {time: 1, scene: {color: {palette: auroar}}}\n"
    )
    assert "a.yaml:5:" in refusal(ifsrender.load, path)
    sized = {"animate.keys[1].scene": {"image": {"size": 9}}}
    assert "same in all frames" in refusal(ifsrender.load, path, overrides=sized)


@pytest.mark.parametrize("view", [{}, FIXED])
def test_a_middle_that_diverges_names_its_frame_before_any_is_drawn(view, run, tmp_path):
    # Each shear contracts in the end, but halfway the eigenvalues are ±2.
    ends = [pair(matrix=each) for each in ([[0, 4], [0, 0]], [[0, 0], [4, 0]])]
    scenes = [{"system": {"maps": each}, "view": view} for each in ends]
    path = tmp_path / "a.yaml"
    path.write_text(readable(morph(*scenes, maps="linear", animate={"fps": 20})))
    result = run(path, "-o", tmp_path / "{frame}.png")
    assert "frame 2:" in result.err  # 16t(1 − t) passes 1 at t = 0.067
    assert not list(tmp_path.glob("*.png"))


def test_scenes_of_several_files_make_one_that_stands_alone(tmp_path):
    (tmp_path / "b").mkdir()
    (tmp_path / "b/red.map").write_text("255 0 0\n" * 256)
    (tmp_path / "a.yaml").write_text(
        "system: {maps: [x/2, x/2 + i]}\nimage: {background: white, size: 20}\nview: {rotate: 9}"
    )
    (tmp_path / "b/b.yaml").write_text(
        "params: {n: 3}\nsystem: {maps: [{each: {k: 1..n}, scale: 1/n, center: i^k}]}\n"
        "color: {palette: red.map}\nimage: {size: 30}"
    )
    scenes = [ifsrender.load(tmp_path / name) for name in ("a.yaml", "b/b.yaml")]
    document = morph_document([each._document for each in scenes], [{"time": 0}, {"time": 1}])
    (tmp_path / "c.yaml").write_text(readable(load_document(document, {"color.mix": 0.4}, {})))
    last = still_at(ifsrender.load(tmp_path / "c.yaml"), 30)
    assert last.system == scenes[1].system
    assert (last.image.background, last.image.size, last.view.rotate) == ("black", (20, 20), 0)
    assert (set(last.color.palette), last.color.mix) == ({"#ff0000"}, 0.4)


def test_only_a_plain_list_of_the_planes_maps_meets_a_flame():
    scene = morph(["sqrt(z)", "-sqrt(z)"], {"system": system_of("flame-nautilus")})
    assert "only one is a flame" in refusal(maps_at, scene, 0.5)


def test_what_cannot_spin_is_told_so_without_talk_of_blending():
    message = refusal(maps_at, morph(["sqrt(z)", "-sqrt(z)"], spin=1), 0.5)
    assert "keys[1].spin: only flames and" in message


def test_files_of_two_styles_take_the_firsts(run, write):
    plain = write("system: {maps: [z/2, z/2 + 1, z/2 + i]}", "plain.yaml")
    inked = write("system: {maps: [z/3, z/3 + 1, z/3 + i]}\nstyle: ink", "inked.yaml")
    status, _, err = run("check", plain, inked, "--morph", 2)
    assert status == 0
    assert "inked.yaml:2:1: style: is left out" in err


def test_check_tries_the_middle_of_a_morph(run, write):
    ends = [pair(matrix=each) for each in ([[0, 4], [0, 0]], [[0, 0], [4, 0]])]
    path = write(readable(morph(*ends, maps="linear", animate={"fps": 20})))
    status, _, err = run("check", path)
    assert status == 2
    assert "frame 2:" in err


def test_an_affine_final_map_grows_from_none():
    turned = {"maps": GASKET, "final": {"rotate": 90, "translate": [2, 0]}}
    scene = morph(GASKET, {"system": turned, "view": FIXED})
    final = still_at(scene, 0.5).system.final.geometry().affine[0]
    assert final == pytest.approx(np.column_stack([rotation(45), [1, 0]]))
