"""Frames, and the files that hold them."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from PIL import Image, ImageSequence

import ifsrender
from ifsrender.jobs import frames as frames_module
from ifsrender.runtime.renderer import Renderer
from ifsrender.styles.style import tones_of
from ifsrender.tonemap.curves import metered_range
from ifsrender.tonemap.flame import Flame
from tests.conftest import GASKET_YAML
from tests.output.test_output import metadata
from tests.support import system_of

GROWING = """\
params: {t: 1}
system:
  maps: [{scale: 1/2}, {scale: 1/2, center: [t, 0]}, {scale: 1/2, center: [0, t]}]
image: {size: 32}
render: {samples: 5e4}
animate: {param: t, from: 1, to: 4, frames: 4, fps: 20}
"""


def frame_scenes(run, source, *settings):
    outcome = run(source, "-o", "out/{frame:02d}.png", *(w for s in settings for w in ("--set", s)))
    assert outcome == (0, b"", "")
    return [
        yaml.safe_load(metadata(path)["ifsrender:scene"]) for path in sorted(Path("out").iterdir())
    ]


@pytest.mark.parametrize(
    ("settings", "values"),
    [
        ([], [1, 2, 3, 4]),
        (["animate.loop=true"], [1, 1.75, 2.5, 3.25]),
        (["animate.scale=log", "animate.to=1e-9"], [1, 1e-3, 1e-6, 1e-9]),
    ],
)
def test_the_values_of_the_frames(run, write, settings, values):
    text = GROWING.replace("center: [t, 0]", "center: [1 + t, 0]")
    scenes = frame_scenes(run, write(text), *settings)
    assert [each["system"]["maps"][2]["center"][1] for each in scenes] == pytest.approx(values)


def test_framing_and_exposure_hold_steady(run, write):
    first, *others = frame_scenes(run, write(GROWING))
    for section in ("view", "image", "tonemap"):
        assert all(each[section] == first[section] for each in others)
    assert first["view"]["bounds"] == pytest.approx([-0.16, -0.16, 4.16, 4.16], abs=0.02)
    assert first["image"]["white"] and first["tonemap"][0]["log"]["range"]
    assert run("out/02.png", "-o", "-").out == Path("out/02.png").read_bytes()


def test_a_turning_view_never_clips(run, write):
    text = (
        GASKET_YAML.replace("{r:", "{t: 0, r:")
        + "view: {rotate: t}\nanimate: {param: t, to: 300, frames: 7}"
    )
    frame_scenes(run, write(text))
    for path in Path("out").iterdir():
        assert float(metadata(path)["ifsrender:mass_in_view"]) == pytest.approx(1)


def test_a_superifs_goes_step_by_step(run, write):
    scene = {"system": system_of("sierpinski-v2"), "animate": {"param": "step", "from": 3, "to": 5}}
    scenes = frame_scenes(run, write(yaml.dump(scene)), "image.size=16", "render.samples=1e4")
    assert [each["system"]["step"] for each in scenes] == [3, 4, 5]


@pytest.mark.parametrize("background", ["#102030", "transparent"])
@pytest.mark.parametrize(
    ("name", "tolerance"), [("a.webp", 0), ("a.apng", 0), ("a.png", 0), ("a.gif", 1.5)]
)
def test_an_animated_file_holds_the_frames(run, write, name, tolerance, background):
    settings = ["--set", f"image.background={background}", "--set", "animate.loop=true"]
    assert run(write(GROWING), "-o", name, "-o", "out/{frame}.png", *settings).status == 0
    with Image.open(name) as movie:
        assert (movie.n_frames, movie.info["loop"]) == (4, 0)
        for number, frame in enumerate(ImageSequence.Iterator(movie)):
            shown = np.asarray(frame.convert("RGBA"), int)
            with Image.open(f"out/{number}.png") as still:
                meant = np.asarray(still.convert("RGBA"), int)
            assert frame.info["duration"] == 50
            assert np.array_equal(shown[..., 3] >= 128, meant[..., 3] >= 128)
            assert np.abs(shown - meant)[meant[..., 3] >= 128, :3].mean() <= tolerance * 4
            assert shown[0, -1, 3] == 0 or shown[0, -1].tolist() == [0x10, 0x20, 0x30, 255]


def test_an_animated_png_reproduces_itself(run, write):
    write("0 0 255\n255 255 0\n", "two.map")
    run(write(GROWING + "color: {palette: two.map}"), "-o", "a.png")
    Path("two.map").unlink()
    assert run("a.png", "-o", "-").out == Path("a.png").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("-o a.exr", "animate: cannot go into a.exr"),
        ("-o a.gif --set animate.param=tt", "did you mean 't'"),
        ("-o a.gif --set animate.param=step", "'step' is not a param"),
        ("-o a.gif --set animate.scale=log --set animate.from=0", "log cannot reach or cross 0"),
        ("-o a.gif --set system.maps[0].scale=t^3", "frame 1: system.maps[0]: the system diverges"),
    ],
)
def test_what_cannot_be_animated(run, write, arguments, words):
    outcome = run(write(GROWING), *arguments.split())
    assert outcome.status == 2
    assert words in outcome.err.replace(" (override)", "")
    assert not list(Path().glob("a.*"))


def test_setting_the_animated_param_is_pointed_out(run, write):
    assert "params.t: is animated" in run(write(GROWING), "-D", "t=2", "-o", "a.gif").err


def test_each_frame_is_compiled_once_while_there_is_room(run, write, compilations, monkeypatch):
    run(write(GROWING), "-o", "kept.apng", "--set", "animate.frames=5")
    assert len(compilations) == 5
    monkeypatch.setattr(frames_module, "_KEPT_BYTES", 0)
    run("scene.yaml", "-o", "again.apng", "--set", "animate.frames=5")
    assert len(compilations) > 10
    assert Path("kept.apng").read_bytes() == Path("again.apng").read_bytes()


def test_an_animated_png_says_that_it_is_srgb(run, write):
    run(write(GROWING), "-o", "a.apng")
    with Image.open("a.apng") as movie:
        assert (movie.is_animated, movie.info["srgb"]) == (True, 0)


def test_a_stage_is_metered_on_what_the_flame_stage_gives_it(run, write):
    text = GROWING.replace("from: 1, to: 4", "from: 3, to: 3.001") + "tonemap: [flame, log]"
    first, *_ = frame_scenes(run, write(text), "image.supersample=1")
    still = Renderer(1).render(ifsrender.load("out/01.png"))
    tones = Flame().apply(tones_of(still.scene, still.film, still.white))
    assert first["tonemap"][1]["log"]["range"] == pytest.approx(
        metered_range(tones.level), rel=0.02
    )


@pytest.mark.parametrize(
    ("chosen", "numbers"), [("1..2", [1, 2]), ("3", [3]), ("2..", [2, 3]), ("..0", [0])]
)
def test_chosen_frames_have_the_bytes_of_the_whole_run(run, write, chosen, numbers):
    source = write(GROWING)
    assert run(source, "-o", "all/{frame}.png") == (0, b"", "")
    assert run(source, "-o", "some/{frame}.png", "--frames", chosen) == (0, b"", "")
    assert sorted(path.name for path in Path("some").iterdir()) == [f"{n}.png" for n in numbers]
    for path in Path("some").iterdir():
        assert path.read_bytes() == Path("all", path.name).read_bytes()


def test_a_movie_of_chosen_frames_is_not_taken_for_the_whole(run, write):
    source = write(GROWING)
    for flags, count in [(["--frames", "2..99"], 2), ([], 4)]:
        assert run(source, "-o", "a.webp", "--skip-unchanged", *flags) == (0, b"", "")
        with Image.open("a.webp") as movie:
            assert movie.n_frames == count


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--frames", "4..9"], "has frames 0..3 only"),
        (["--frames", "2..1"], "runs backwards"),
        (["--frames", "1-2"], "write A..B"),
        (["--frames", "0", "--set", "animate=null"], "is no animation"),
    ],
)
def test_frames_that_cannot_be_chosen(run, write, flags, message):
    status, _, error = run(write(GROWING), "-o", "out/{frame}.png", *flags)
    assert status == 2 and message in error and not Path("out").exists()


def test_frames_are_numbered_from_the_first_frame(run, write):
    flags = ["--set", "animate.first_frame=10", "--frames", "..11"]
    assert run(write(GROWING), "-o", "out/{frame}.png", *flags) == (0, b"", "")
    assert sorted(path.name for path in Path("out").iterdir()) == ["10.png", "11.png"]
