"""--animate, --spin and --morph: which frames there are, and what is refused or warned of."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import ifsrender
from ifsrender.jobs.frames import Frames
from ifsrender.jobs.inputs import Selection, items_of
from ifsrender.jobs.movements import Movement
from ifsrender.planning.stills import still_at
from ifsrender.scene.writer import data_of
from tests.flames import with_settings
from tests.key_flames import CLIPS, A, B, C

ANIMATE = Movement(animates=True)
IDLE_CURL = A.replace('linear="1"', 'linear="1" curl_c1=".5"')
FRACTINT = "\n".join(
    f"{name} {{\n{r} 0 0 {r} 0 0 .5\n{r} 0 0 {r} 1 1 .5\n}}"
    for name, r in [("a", 0.2), ("b", 0.3), ("c", 0.4)]
)


def timed(*times, flames=(A, B, C)):
    return "".join(
        with_settings(flame, time=time) for flame, time in zip(flames, times, strict=False)
    )


def moving(movement, *sources, **selection):
    (item,) = items_of(sources, Selection(movement=movement, **selection))
    if item.error:
        raise item.error
    return item.scene


def coefficients(scene, moment):
    """Of each map, before its variations."""
    return np.array([each["affine"] for each in data_of(still_at(scene, moment))["system"]["maps"]])


@pytest.mark.parametrize(
    ("times", "numbers"),
    [
        ((0, 3), range(3)),
        ((5, 6, 9), range(5, 9)),
        ((-2, 1), range(-2, 1)),
        ((1.5, 4.9), range(1, 4)),
        ((0, 0.5), range(1)),
        ((7,), range(7, 8)),
    ],
)
def test_frames_are_numbered_by_time_and_stop_before_the_last_key(times, numbers, write):
    assert moving(ANIMATE, write(timed(*times), "a.flam3")).animate.numbers == numbers


@pytest.mark.parametrize("overrides", [{}, {"animate.fps": 12}])
def test_a_frame_lies_between_the_keys_as_its_time_does(overrides, write):
    scene = moving(ANIMATE, write(timed(1.5, 5.5, 7), "a.flam3"), overrides=overrides)
    weights = [still_at(scene, each).system.maps[0].weight for each in (1, 2, 5, 6)]
    assert weights == pytest.approx([2.125, 1.875, 1.125, 1])


def test_the_command_writes_a_file_for_each_time(run, write):
    source = write(timed(8, 11), "a.flam3")
    outcome = run(source, "--animate", "--size", 16, "--samples", 2000, "-o", "f/{frame:05d}.png")
    assert (outcome.status, outcome.err) == (0, "")
    assert sorted(each.stem for each in Path("f").iterdir()) == ["00008", "00009", "00010"]


def test_settings_reach_every_key(write):
    overrides = {
        "image.size": 32,
        "render.quality": 7,
        "view.rotate": 5,
        "system.maps[1].weight": 9,
    }
    overrides["tonemap[0].flame.gamma"] = 3
    scene = moving(ANIMATE, write(timed(0, 2, 4), "a.flam3"), overrides=overrides)
    for number in scene.animate.numbers:
        still = still_at(scene, number)
        own = still.render.quality, still.view.rotate, still.system.maps[1].weight
        assert (*own, still.tonemap[0].stage.gamma) == pytest.approx((7, 5, 9, 3))
        assert still.image.size == (32, 32)


@pytest.mark.parametrize("flags", [["--animate"], ["--spin", 4], ["--spin", 4, "--morph", 3]])
def test_a_converted_animation_has_the_same_frames(flags, run, write):
    source = write(timed(0, 4), "a.flam3")
    chosen = ["--entry", "flame-2"] if flags == ["--spin", 4] else []
    assert run("convert", source, *flags, *chosen, "-o", "a.yaml").status == 0
    spin, morph = ([*flags[1::2], None, None])[:2]
    direct = moving(Movement(not spin, spin, morph), source, entry=chosen[1] if chosen else None)
    converted = ifsrender.load("a.yaml")
    assert converted.animate.numbers == direct.animate.numbers
    for number in direct.animate.numbers:
        assert data_of(still_at(converted, number)) == data_of(still_at(direct, number))


def test_a_loop_turns_by_the_same_angle_in_every_step_and_in_the_last(write):
    resting = B.replace('linear=".6"', 'linear=".6" symmetry="1"')
    scene = moving(Movement(spin=5), write(resting, "a.flame"))
    assert (scene.animate.numbers, scene.animate.loop) == (range(5), True)
    rows = np.array([coefficients(scene, number) for number in scene.animate.numbers])
    columns = rows[..., :2] + 1j * rows[..., 2:4]
    steps = np.degrees(np.angle(np.roll(columns, -1, axis=0) / columns))
    assert steps == pytest.approx(np.broadcast_to([[72], [0], [72]], steps.shape), abs=1e-6)
    assert np.ptp(rows[..., 4:], axis=0) == pytest.approx(0)


def test_a_motion_swings_its_numbers_and_comes_back(write):
    scene = moving(Movement(spin=8), write(CLIPS["spin with motion"].text, "a.flame"))
    across = [coefficients(scene, number)[0, 4] for number in range(9)]
    assert across == pytest.approx(0.5 + 0.6 * np.sin(np.arange(9) * np.pi / 4))


def test_a_flame_in_space_keeps_its_depth_on_the_way_from_a_flat_one(write):
    deep = A.replace('linear="1"', 'linear3D="1" ztranslate=".4"')
    text = timed(0, 4, flames=(deep, with_settings(B, cam_pitch=1)))
    still = still_at(moving(ANIMATE, write(text, "a.flame")), 2)
    assert still.view.camera.pitch == pytest.approx(np.degrees(0.5))
    assert "ztranslate" in data_of(still)["system"]["maps"][0]["variations"]


def test_flames_of_two_programs_blend_from_settings_that_do_nothing(write):
    curved = with_settings(A, version="EMBER", red_curve="0 .2 1 1")
    tilted = with_settings(B, version="JWildfire", saturation=0.6, cam_persp=0.2, cam_dof=0.1)
    with pytest.warns(ifsrender.RenderWarning, match="way of filtering"):
        scene = moving(Movement(morph=2), write(curved + tilted, "a.flame"))
    middle = still_at(scene, 1)
    stages = dict(middle.tonemap)
    assert stages["saturation"].change == pytest.approx(-0.2)
    assert stages["curves"].red[0] == pytest.approx((0, 0.1))
    assert (middle.view.camera.perspective, middle.view.camera.blur) == pytest.approx((0.1, 0.05))


@pytest.mark.parametrize(
    ("sources", "chosen", "scales"),
    [
        (["a.ifs"], (), [0.2, 0.3, 0.4]),
        (["a.ifs"], ("c", "a"), [0.4, 0.2]),
        (["gasket.yaml", "a.ifs"], ("b",), [0.5, 0.3]),
        (["a.ifs", "a.ifs"], ("c", "b"), [0.4, 0.3]),
    ],
)
def test_a_morph_goes_through_the_chosen_entries(sources, chosen, scales, write):
    write(FRACTINT, "a.ifs")
    scene = moving(Movement(morph=4, chosen=chosen), *sources)
    assert scene.animate.numbers == range(4 * len(scales) - 3)
    firsts = [still_at(scene, number).system.maps[0] for number in scene.animate.numbers[::4]]
    assert [each.geometry().matrix[0, 0, 0] for each in firsts] == pytest.approx(scales)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("keys.flam3 --animate --spin 9", "give either --animate"),
        ("keys.flam3 --animate --morph 9", "give either --animate"),
        ("keys.flam3 --animate --entry flame-1", "leave --entry out"),
        ("keys.flam3 --spin 9", "choose one with --entry"),
        ("keys.flam3 --spin 0", "--spin"),
        ("keys.flam3 --spin 5000 --morph 9", "makes 10,009 frames"),
        ("gasket.yaml --animate", "has no flames"),
        ("gasket.yaml --morph 9", "needs two or more"),
        ("gasket.yaml lost.yaml --morph 9", "lost.yaml: cannot be read"),
        ("equal.flam3 --animate", "flame-2: has time 0, and the flame before it 0"),
        ("unsorted.flam3 --animate", "flame-3: has time 2, and the flame before it 4"),
        ("long.flam3 --animate", "at most 10,000"),
    ],
)
def test_what_cannot_move_so_is_refused(arguments, message, run, write):
    files = {"keys": (0, 4), "equal": (0, 0), "unsorted": (0, 4, 2), "long": (0, 1e9)}
    for name, times in files.items():
        write(timed(*times), f"{name}.flam3")
    outcome = run(*arguments.split(), "-o", "{frame}.png")
    assert outcome.status == 2
    assert message in outcome.err


@pytest.mark.parametrize(
    ("movement", "text", "message"),
    [
        (Movement(), timed(0, 4), "drawn as a still; --animate"),
        (ANIMATE, timed(0, 4, flames=(A, with_settings(B, size="9 9"))), "all frames are 64x64"),
        (ANIMATE, timed(0, 4, flames=(A, with_settings(B, temporal_samples=9))), "temporal"),
        (ANIMATE, timed(0, 4, flames=(with_settings(A, interpolation_type="x"), B)), "log is used"),
        (ANIMATE, timed(0, 4, flames=(A, with_settings(B, supersample=2))), "supersample"),
        (ANIMATE, with_settings(IDLE_CURL, interpolation_type="old"), "curl_c1 has no weight"),
        (ANIMATE, CLIPS["spin with motion"].text, "only with --spin"),
        (Movement(spin=4), A.replace("<xform", '<xform animate="0"'), "nothing turns"),
        (Movement(spin=4), with_settings(A, stagger=0.5), "stagger left out"),
        (Movement(spin=4, morph=4), CLIPS["spin with motion"].text + B, "<motion> is left out"),
    ],
    ids=range(10),
)
def test_what_is_left_out_gets_one_warning(movement, text, message, write):
    entry = "flame-1" if movement == Movement() else None
    with warnings.catch_warnings(record=True, action="always") as told:
        moving(movement, write(text, "a.flam3"), entry=entry)
    assert [message in str(each.message) for each in told] == [True]


def test_a_scene_that_moves_by_itself_is_warned_of(run, write):
    write(Path("gasket.yaml").read_text() + "\nanimate: {param: r, to: 1}")
    assert "animate: is left out" in run("check", "scene.yaml", "--spin", 4).err


def test_no_file_of_a_morph_is_written_over(run, write):
    write(Path("gasket.yaml").read_text(), "b.yaml")
    assert run("convert", "gasket.yaml", "b.yaml", "--morph", 3, "-o", "b.yaml").status == 2
    assert Path("b.yaml").read_text() == Path("gasket.yaml").read_text()


def test_a_later_flames_param_can_be_set(write):
    later = with_settings(B, version="EMBER").replace('linear=".7"', 'cross="1"')
    source = write(A + later, "a.flame")
    for value in (0, 1):
        scene = moving(Movement(morph=2), source, params={"flam3_compat": value})
        assert still_at(scene, 2).params == {"flam3_compat": value}


AWAY = A, with_settings(A, center="900 0"), A, A


def test_a_flame_may_leave_its_view_for_some_frames(run, write):
    write(timed(0, 1, 2, 3, flames=AWAY), "a.flam3")
    outcome = run("a.flam3", "--animate", "--samples", 5000, "-o", "{frame}.png")
    assert outcome.status == 0
    (warning,) = [line for line in outcome.err.splitlines() if "warning" in line]
    assert "frame 1: view: shows nothing of the flame, so the frame is blank" in warning
    assert [np.any(Image.open(f"{n}.png")) for n in range(3)] == [True, False, True]
    assert run("a.flam3", "--entry", "flame-2", "--samples", 5000, "-o", "still.png").status == 2


@pytest.mark.filterwarnings("ignore:.*the frame is blank")
def test_blank_frames_do_not_count_for_the_exposure(write):
    def white(*flames):
        source = write(timed(0, 1, 2, 3, flames=flames), "a.flam3")
        scene = moving(ANIMATE, source, overrides={"tonemap": ["log"], "render.samples": 20_000})
        return Frames(scene, 1)[0][0].image.white

    assert white(*AWAY) == pytest.approx(white(A, A, A, A), rel=0.01)
